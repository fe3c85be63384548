"""Spreading sentences over processes, in order, without reading far ahead."""

import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from threading import RLock, Thread

from stringgrammar.model.errors import InputError
from stringgrammar.model.result import Result

Parse = Callable[[str, int], Result]
_BATCH = 32  # sentences that go to a process together
_worker: list[Parse] = []
_hiding = RLock()


def parse_in_pool(parse: Parse, sentences: Iterable[str], max_analyses: int, jobs: int) -> Iterator[Result]:
    jobs = jobs or os.cpu_count() or 1
    if jobs <= 1:
        yield from (parse(sentence, max_analyses) for sentence in sentences)
        return
    from concurrent.futures import (
        BrokenExecutor,
        Future,
        ProcessPoolExecutor,
    )  # slow to import, and seldom needed

    remaining = iter(sentences)
    running: deque[Future[list[Result]]] = deque()
    pool = ProcessPoolExecutor(jobs, initializer=_start, initargs=(parse,))
    try:
        while batch := list(islice(remaining, _BATCH)):
            with _main_hidden(parse):
                running.append(pool.submit(_parse_batch, batch, max_analyses))
            while running and (len(running) > 2 * jobs or running[0].done()):
                yield from running.popleft().result()
        while running:
            yield from running.popleft().result()
    except BrokenExecutor:
        raise InputError("a worker process was killed, perhaps for lack of memory; use fewer jobs") from None
    finally:
        pool.shutdown(wait=not running, cancel_futures=True)


@contextmanager
def _main_hidden(parse: Parse) -> Iterator[None]:
    """A process that is not forked would run the caller's script again, which only a subclass in it needs."""
    main = vars(sys.modules["__main__"])
    is_needed = type(getattr(parse, "__self__", None)).__module__ == "__main__"
    with _hiding:
        hidden: dict[str, object] = {
            name: main[name] for name in ("__file__", "__spec__") if name in main and not is_needed
        }
        main.update(dict.fromkeys(hidden))
        try:
            yield
        finally:
            main.update(hidden)


def _end_with_parent() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _start(parse: Parse) -> None:
    Thread(target=_end_with_parent, daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker without a traceback
    _worker.append(parse)


def _parse_batch(sentences: list[str], max_analyses: int) -> list[Result]:
    return [_worker[0](sentence, max_analyses) for sentence in sentences]
