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
    is_edited, found = recall(entry, partial(_recalled, encoding)) or (False, None)
    if found:
        return found
    found = read()
    with suppress(OSError, RecursionError), paused_collector():
        if all(Path(name).is_file() for name, _ in found.files):
            # Storing takes a quarter of the wait after an edit, and the next run may well follow another edit.
            parts: dict[str, object] = {"files": found.files, "times": _folder_times(found.files)}
            parts |= {} if is_edited else {"grammar": found}
            store(entry, {name: json_bytes(to_columns(part)) for name, part in parts.items()})
    return found


def _folder_times(files: Files) -> tuple[int, ...]:
    """A new file or link in one of the folders can change what an `include` finds."""
    return tuple(Path(name).parent.stat().st_mtime_ns for name, _ in files) if len(files) > 1 else ()


def _recalled(encoding: str | None, members: Members) -> tuple[bool, Grammar | None]:
    """Whether the files have changed since the last reading; and if not, the grammar, if that was stored."""
    files = from_columns(json_in(members, "files"), Files)
    if not all(digest.endswith(digest_of(Path(name).read_bytes(), encoding)) for name, digest in files):
        return True, None
    if from_columns(json_in(members, "times"), tuple[int, ...]) != _folder_times(files):
        return False, None
    return False, from_columns(json_in(members, "grammar"), Grammar)
