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
from stringgrammar.support.collector import paused_collector

_NOTATIONS = tuple(dict.fromkeys(NOTATIONS.values()))
_SIGNS = {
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
        grammar = _read(source, notation, path, encoding)
        return replace(
            grammar, files=grammar.files or ((str(path.resolve()), f"{notation} {source.digest}"),)
        )

    # These two are read as quickly as the cache could rebuild them.
    grammar = read() if notation in ("bnf", "cfg") else read_cached(path, encoding, read)
    return replace(grammar, as_read=grammar)


def _notation_of(path: Path, text: str) -> str:
    """The notation that the file's ending names, or else the first whose sign is in the text."""
    if named := NOTATIONS.get(path.suffix.lower()):
        return named
    return next((notation for notation, sign in _SIGNS.items() if re.search(sign, text, re.MULTILINE)), "sg")


def loads(text: str, notation: str = "sg") -> Grammar:
    if notation not in _NOTATIONS:
        raise InputError(f"unknown notation '{notation}'; choose from {', '.join(_NOTATIONS)}")
    return _read(Source("grammar", tidy(text)), notation, None, None)


@paused_collector()
def _read(source: Source, notation: str, path: Path | None, encoding: str | None) -> Grammar:
    # Only the reader in use is imported: two of them need Lark, which is slow to load.
    if notation == "bnf":
        from stringgrammar.read.bnf import read_bnf

        return read_bnf(source)
    if notation == "cfg":
        from stringgrammar.read.cfg import read_cfg

        return read_cfg(source)
    if notation == "fcfg":
        from stringgrammar.read.fcfg.reader import read_fcfg

        return read_fcfg(source)
    if notation == "dcg":
        from stringgrammar.read.dcg.reader import read_dcg

        return read_dcg(source)
    from stringgrammar.read.sg.reader import read_sg

    return read_sg(source, path, encoding)
