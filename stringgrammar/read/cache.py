"""Grammars kept as they were read, since reading one takes longer than parsing a sentence with it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from stringgrammar.model.grammar import Grammar
from stringgrammar.read.bundled import DATA
from stringgrammar.read.decoding import digest_of
from stringgrammar.support.archive import Members, json_bytes, json_in
from stringgrammar.support.cache import entry_for, recall, store
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.columns import from_columns, to_columns

Files = tuple[tuple[str, str], ...]


def read_cached(path: Path, encoding: str | None, read: Callable[[], Grammar]) -> Grammar:
    if not path.is_file():  # a pipe can be read only once
        return read()
    entry = entry_for("grammar", str(path), str(path.resolve()), str(DATA), encoding)
    if found := recall(entry, partial(_if_current, encoding)):
        return found
    found = read()
    with suppress(OSError, RecursionError), paused_collector():
        if all(Path(name).is_file() for name, _ in found.files):
            parts = {"files": found.files, "times": _folder_times(found.files), "grammar": found}
            store(entry, {name: json_bytes(to_columns(part)) for name, part in parts.items()})
    return found


def _folder_times(files: Files) -> tuple[int, ...]:
    """A new file or link in one of the folders can change what an `include` finds."""
    return tuple(Path(name).parent.stat().st_mtime_ns for name, _ in files) if len(files) > 1 else ()


def _if_current(encoding: str | None, members: Members) -> Grammar | None:
    files = from_columns(json_in(members, "files"), Files)
    if from_columns(json_in(members, "times"), tuple[int, ...]) != _folder_times(files):
        return None
    if not all(digest.endswith(digest_of(Path(name).read_bytes(), encoding)) for name, digest in files):
        return None
    return from_columns(json_in(members, "grammar"), Grammar)
