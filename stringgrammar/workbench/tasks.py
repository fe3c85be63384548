"""Work that runs in the background, so that no request waits for long."""

import logging
from collections.abc import Callable, Hashable
from threading import Event, Lock, Thread, local
from time import monotonic
from typing import Generic, TypeVar, cast

from stringgrammar.model.errors import StringGrammarError
from stringgrammar.support.progress import Progress

_T = TypeVar("_T")
_KEPT_OF_A_KIND = 2
_SECONDS_UNTIL_ABANDONED = 3
_SECONDS_BETWEEN_LOOKS = 0.1
_thread = local()


class Superseded(Exception):
    """Nobody wants the result any more."""


class Task(Generic[_T]):
    """A function in a thread of its own. Once cancelled, it stops when it next reports its progress, or waits.

    Unless it `is_always_wanted`, it also stops when nobody has waited for it for some seconds.
    """

    def __init__(self, label: str, work: Callable[[Progress], _T], is_always_wanted: bool = False) -> None:
        self._is_always_wanted, self._last_wanted = is_always_wanted, monotonic()
        self.label, self._step, self.made = label, "", 0
        self.error: Exception | None = None
        self._value: _T | None = None
        self._ended = Event()
        self._is_cancelled = False
        Thread(target=self._run, args=[work], daemon=True).start()

    def _run(self, work: Callable[[Progress], _T]) -> None:
        _thread.task = self
        try:
            self._value = work(self._progress)
        except (StringGrammarError, Superseded) as error:
            self.error = error.with_traceback(None)  # its frames hold all that was built
        except MemoryError:
            self.error = StringGrammarError("out of memory; untick some restrictions in Cost")
        except Exception as error:
            logging.getLogger(__name__).exception("%s failed", self.label)
            self.error = StringGrammarError(f"a fault in stringgrammar itself: {error!r}")
        finally:
            self._ended.set()

    def _progress(self, step: str, made: int) -> None:
        self._stop_if_unwanted()
        self._step, self.made = step, made + (self.made if step == self._step else 0)

    def _stop_if_unwanted(self) -> None:
        is_abandoned = monotonic() - self._last_wanted > _SECONDS_UNTIL_ABANDONED
        if self._is_cancelled or (is_abandoned and not self._is_always_wanted):
            raise Superseded

    def cancel(self) -> None:
        self._is_cancelled = True

    def wait(self, seconds: float = _SECONDS_BETWEEN_LOOKS) -> bool:
        """Whether it has ended, after waiting at most so long. A task that waits may stop here."""
        if seconds:
            self._last_wanted = monotonic()
            if waiter := getattr(_thread, "task", None):
                waiter._stop_if_unwanted()
        return self._ended.wait(seconds)

    def join(self) -> None:
        while not self.wait():
            pass

    @property
    def succeeded(self) -> bool:
        return self.wait(0) and self.error is None

    def result(self) -> _T:
        self.join()
        if self.error:
            raise self.error.with_traceback(None)
        return cast(_T, self._value)

    def __str__(self) -> str:
        return f"{self.label}: {self.made:,} {self._step}" if self.made else self.label


class Tasks:
    """Tasks by their label and arguments. Asking again finds the same task, and only the newest few are kept."""

    def __init__(self) -> None:
        self._by_label: dict[str, dict[Hashable, Task[object]]] = {}
        self._lock = Lock()
        self._is_cancelled = False

    def get(
        self, label: str, work: Callable[[Progress], _T], *arguments: Hashable, is_always_wanted: bool = False
    ) -> Task[_T]:
        with self._lock:
            kept = self._by_label.setdefault(label, {})
            task = kept.pop(arguments, None)
            if task is None or isinstance(task.error, Superseded):
                if self._is_cancelled:
                    raise Superseded
                task = Task(label, work, is_always_wanted)
            kept[arguments] = task
            if len(kept) > _KEPT_OF_A_KIND:
                kept.pop(next(iter(kept))).cancel()
            return cast(Task[_T], task)

    def _all(self) -> list[Task[object]]:
        with self._lock:
            return [task for kept in self._by_label.values() for task in kept.values()]

    def running(self) -> list[str]:
        """Those that count their progress come first, since the others mostly wait for them."""
        tasks = sorted(self._all(), key=lambda task: not task.made)
        return [str(task) for task in tasks if not task.wait(0)]

    def cancel(self) -> None:
        self._is_cancelled = True
        for task in self._all():
            task.cancel()
