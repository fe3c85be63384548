"""The grammars and suites that ship with the product."""

from pathlib import Path

NOTATIONS = {  # by the ending of a file
    ".sg": "sg",
    ".fcfg": "fcfg",
    ".cfg": "cfg",
    ".pcfg": "pcfg",
    **dict.fromkeys((".bnf", ".ebnf"), "bnf"),
    **dict.fromkeys((".gram", ".jsgf"), "jsgf"),
    **dict.fromkeys((".dcg", ".pl", ".pro", ".prolog"), "dcg"),
}
COMPILED_ENDING = ".sgc"
GRAMMAR_ENDINGS = (*NOTATIONS, COMPILED_ENDING)

_PACKAGE = Path(__file__).parent.parent
# A wheel holds the data inside the package; a checkout holds it beside the package.
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"


def bundled_names(endings: tuple[str, ...] = GRAMMAR_ENDINGS) -> list[str]:
    return sorted(path.stem for path in DATA.iterdir() if path.suffix in endings)


def find_bundled(name: str, endings: tuple[str, ...] = GRAMMAR_ENDINGS) -> Path | None:
    """The bundled file of this name, given with or without its ending."""
    files = (path for path in sorted(DATA.iterdir()) if path.suffix in endings)
    return next((path for path in files if name in (path.name, path.stem)), None)
