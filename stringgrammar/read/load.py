"""Finding a grammar, and choosing its reader."""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path

from stringgrammar.model.errors import InputError, did_you_mean
from stringgrammar.model.grammar import Grammar
from stringgrammar.read.bundled import GRAMMAR_ENDINGS, NOTATIONS, bundled_names, find_bundled
from stringgrammar.read.cache import read_cached
from stringgrammar.read.decoding import Source, read_source, tidy
from stringgrammar.read.foreign import read_unless_foreign
from stringgrammar.read.notations import read_other_notation
from stringgrammar.support.collector import paused_collector

_NOTATIONS = tuple(dict.fromkeys(NOTATIONS.values()))
_SIGNS = {
    "jsgf": r"\A\s*#JSGF",
    "sg": r"^start\s+\w+\s*(#|$)",
    "bnf": r"^[^#\n]*::=",
    "dcg": r"^[a-z][^#\"\n]*-->",
    "fcfg": r"^(?>[^#\"'\n]*?\w\[).*->",
    "cfg": r"^[^#\n]*->",
}


def locate(name: str | PathLike[str], endings: tuple[str, ...], what: str) -> Path:
    """The file at this path, or else the bundled one of this name."""
    path = Path(name)
    try:
        if path.exists() and not path.is_dir():
            return path
        if bundled := find_bundled(str(name), endings):
            return bundled
        beside = [other.name for other in path.parent.iterdir() if other.suffix in endings]
    except (OSError, ValueError):
        beside = []
    names = bundled_names(endings)
    hint = did_you_mean(path.name, [*beside, *names]) or f". Give a path, or one of: {', '.join(names)}"
    raise InputError(f"there is no file or bundled {what} '{name}'{hint}")


def load(name: str | PathLike[str], encoding: str | None = None) -> Grammar:
    path = locate(name, GRAMMAR_ENDINGS, "grammar")
    source = read_source(path, encoding)
    notation = _notation_of(path, source.text)

    def read() -> Grammar:
        grammar = read_notation(source, notation, path, encoding)
        own = () if notation == "sg" else ((str(path.resolve()), f"{notation} {source.digest}"),)
        return replace(grammar, files=(*own, *grammar.files))

    # These are read as quickly as the cache could rebuild them.
    return read() if notation in ("bnf", "cfg", "pcfg") else read_cached(path, encoding, read)


def _notation_of(path: Path, text: str) -> str:
    """The notation that the file's ending names, or else the first whose sign is in the text."""
    if named := NOTATIONS.get(path.suffix.lower()):
        return named
    return next((notation for notation, sign in _SIGNS.items() if re.search(sign, text, re.MULTILINE)), "sg")


def loads(text: str, notation: str = "sg") -> Grammar:
    if notation not in _NOTATIONS:
        raise InputError(f"unknown notation '{notation}'; choose from {', '.join(_NOTATIONS)}")
    return read_notation(Source("grammar", tidy(text)), notation)


@paused_collector()
def read_notation(
    source: Source, notation: str, path: Path | None = None, encoding: str | None = None
) -> Grammar:
    if notation != "sg":
        return read_other_notation(source, notation)
    from stringgrammar.read.sg.reader import read_sg

    return read_unless_foreign(source, notation, lambda: read_sg(source, path, encoding))
