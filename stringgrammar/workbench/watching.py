"""Following the saves of a grammar and of all that it includes."""

import logging
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from threading import Event, Thread
from time import monotonic

from stringgrammar import api
from stringgrammar.diagnosis.meanings import unreadable_meaning
from stringgrammar.model.errors import InputError, StringGrammarError
from stringgrammar.model.grammar import Grammar
from stringgrammar.read.bundled import find_bundled
from stringgrammar.read.load import locate
from stringgrammar.workbench.revision import Revision

Stamp = tuple[int, ...]
_SUITE_ENDINGS = (".txt", ".jsonl")
_SECONDS_BETWEEN_LOOKS = 0.2
_IDLE_FOR_EACH_SECOND_READ = 20


def stamp(path: Path) -> Stamp:
    """What any save changes, also one that renames a new file into place. It is empty for a missing file."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


class Watcher:
    """`revision` is the last good state of the grammar, and `error` says what is wrong with the files now.

    `lists` has the files of examples, words and vocabulary to cut it to, and `preset` the first values of Export.
    """

    def __init__(
        self,
        grammar: str | PathLike[str],
        suite: str | PathLike[str] | None = None,
        *,
        start: str | Sequence[str] = (),
        ignore: str | Sequence[str] = (),
        only: str | Sequence[str] | None = None,
        encoding: str | None = None,
        lexicon: Sequence[str | PathLike[str]] = (),
        lists: Mapping[str, str | PathLike[str]] = {},
        preset: Mapping[str, object] = {},
        budget: float = 1,
        tell: Callable[[str], object] = lambda message: None,
    ) -> None:
        # The path is fixed now, so that a bundled grammar never stands in for a file that is briefly missing.
        bundled = None if os.path.isfile(grammar) else find_bundled(str(grammar))
        self.path = Path(bundled or grammar).absolute()
        if os.path.exists(self.path) and not self.path.is_file():
            raise InputError(f"{grammar} is no ordinary file, so its saves cannot be followed; give a file")
        self._suite = None if suite is None else locate(suite, _SUITE_ENDINGS, "suite").absolute()
        self._load = partial(
            api.load, self.path, start=start, ignore=ignore, only=only, encoding=encoding, lexicon=lexicon
        )
        self._encoding, self._budget, self._tell = encoding, budget, tell
        self.revision: Revision | None = None
        self.error: str | None = None
        self.is_reading, self.is_read = True, False
        self._lists, self.preset = {name: Path(path).absolute() for name, path in lists.items()}, dict(preset)
        self._stamps: dict[Path, Stamp | None] = {self.path: None}
        self._retry_at = 0.0

    @property
    def suite(self) -> Path | None:
        beside = (self.path.with_suffix(ending) for ending in _SUITE_ENDINGS)
        return self._suite or next((p for p in beside if p != self.path and os.path.isfile(p)), None)

    def shortened(self, message: str) -> str:
        """The message with the grammar's folder left out of its paths."""
        folder = self.path.parent
        return message.replace(f"{folder}{os.sep}", "") if folder.name else message

    @contextmanager
    def following(self) -> Iterator[None]:
        stopped = Event()
        Thread(target=self._follow, args=[stopped], daemon=True).start()
        try:
            yield
        finally:
            stopped.set()
            if self.revision:
                self.revision.tasks.cancel()

    def _follow(self, stopped: Event) -> None:
        self.refresh()
        seen = self._look()
        while not stopped.wait(_SECONDS_BETWEEN_LOOKS):
            before, seen = seen, self._look()
            if seen == before:  # otherwise an editor may be halfway through a save
                self.refresh()

    def _look(self) -> dict[Path, Stamp | None]:
        return {path: stamp(path) for path in self._stamps}

    def refresh(self) -> None:
        """Read the grammar if a file has changed.

        A broken grammar is also read now and then, since the cure may lie in a file that is not yet known.
        """
        stamps, began = self._look(), monotonic()
        has_changed = stamps != self._stamps
        if not has_changed and (self.is_read or began < self._retry_at):
            return
        self.is_reading = has_changed
        paths = self._read()
        # A file that is new here has no stamp from before the reading, so it is read once more.
        self._stamps = {path: stamps.get(path) for path in (self.path, *self._lists.values(), *paths)}
        self._retry_at = monotonic() + max(1, (monotonic() - began) * _IDLE_FOR_EACH_SECOND_READ)
        self.is_reading = False

    def _read(self) -> list[Path]:
        """Take in what the files say now, and return those to watch."""
        self.is_read = False
        try:
            grammar = self._cut(self._load())
        except StringGrammarError as error:
            self._fail(str(error))
            return [*self._stamps, *([Path(error.place.file)] if error.place else [])]
        except Exception as error:  # the next save must still be followed
            if self._fail(f"a fault in stringgrammar itself: {error!r}"):
                logging.getLogger(__name__).exception("reading failed")
            return list(self._stamps)
        last = self.revision
        if last is None or last.grammar.files != grammar.files:
            self.revision = Revision(grammar, self._budget, self._encoding, last)
            if last:
                last.tasks.cancel()
        self.is_read = True
        if broken := unreadable_meaning(grammar):
            self._fail(str(broken))
        else:
            self.error = None
        return [Path(name) for name, _ in grammar.files]

    def _cut(self, grammar: Grammar) -> Grammar:
        if not self._lists:
            return grammar
        lists = map(self._lists.get, ("examples", "words", "vocabulary"))
        cut = api.cut(grammar, *lists, budget=self._budget, encoding=self._encoding, warn=self._tell)
        return replace(
            cut, files=(*cut.files, *((str(each), str(stamp(each))) for each in self._lists.values()))
        )

    def _fail(self, message: str) -> bool:
        """Keep the error, and say whether it is a new one."""
        last, self.error = self.error, self.shortened(message)
        if self.error != last:
            self._tell(f"error: {message}")
        return self.error != last
