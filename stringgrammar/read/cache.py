"""Large grammars kept as they were read, since reading one takes longer than parsing a sentence with it."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import partial
from pathlib import Path
from typing import Any

from stringgrammar.model import features, grammar, lexicon, restrictions
from stringgrammar.model.grammar import Grammar
from stringgrammar.read.bundled import DATA
from stringgrammar.read.decoding import digest_of
from stringgrammar.read.tables import cells
from stringgrammar.support.cache import entry_for, recall, store
from stringgrammar.support.collector import paused_collector

_WORTH_KEEPING = 50_000  # bytes
# An entry can build nothing but tuples and the model's own plain classes.
_CLASSES: dict[str, Any] = {
    name: value
    for module in (features, grammar, lexicon, restrictions)
    for name, value in vars(module).items()
    if is_dataclass(value)
} | {"CellPlace": cells.CellPlace}
_FIELDS = {kind: [field.name for field in fields(kind)] for kind in _CLASSES.values()}


def read_cached(path: Path, encoding: str | None, read: Callable[[], Grammar]) -> Grammar:
    if not path.is_file():  # a pipe can be read only once
        return read()
    entry = entry_for("read", str(path), str(path.resolve()), str(DATA), encoding)
    if found := recall(entry, partial(_if_current, encoding)):
        return found
    found = read()
    with suppress(OSError, RecursionError):
        paths = [Path(name) for name, _ in found.files]
        if all(map(Path.is_file, paths)) and sum(each.stat().st_size for each in paths) >= _WORTH_KEEPING:
            store(entry, [found.files, _folder_times(paths), *_as_table(found)])
    return found


def _folder_times(paths: list[Path]) -> list[int]:
    """A new file or link in one of the folders can change what an `include` finds."""
    return [path.parent.stat().st_mtime_ns for path in paths] if len(paths) > 1 else []


def _if_current(encoding: str | None, data: Any) -> Grammar | None:
    files, times, values, rows = data
    if times != _folder_times([Path(name) for name, _ in files]):
        return None
    if not all(digest.endswith(digest_of(Path(name).read_bytes(), encoding)) for name, digest in files):
        return None
    return _from_table(values, rows)


@paused_collector()
def _as_table(whole: Grammar) -> tuple[list[object], list[list[object]]]:
    """The distinct plain values, and a row for each distinct compound: its class, then its parts.

    A part is the number of an earlier row; or, if it is negative, counts from the end of the values.
    """
    values: dict[tuple[bool, object], int] = {}
    rows: dict[tuple[object, ...], int] = {}

    def number(thing: Any) -> int:
        parts: Iterable[object]
        if isinstance(thing, tuple):
            kind, parts = "", thing
        elif type(thing) in _FIELDS:
            kind, parts = type(thing).__name__, [getattr(thing, name) for name in _FIELDS[type(thing)]]
        else:
            return values.setdefault((isinstance(thing, bool), thing), ~len(values))
        return rows.setdefault((kind, *map(number, parts)), len(rows))

    number(whole)
    return [value for _, value in reversed(values)], list(map(list, rows))


def _from_table(values: list[object], rows: list[list[Any]]) -> Grammar:
    made: list[Any] = [None] * len(rows) + values
    part = made.__getitem__
    for at, (kind, *parts) in enumerate(rows):
        made[at] = _CLASSES[kind](*map(part, parts)) if kind else tuple(map(part, parts))
    whole: Grammar = made[len(rows) - 1]
    return whole
