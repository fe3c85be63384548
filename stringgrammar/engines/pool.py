"""Spreading sentences over processes, in order, without reading far ahead."""

import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from stringgrammar.model.result import Result

Parse = Callable[[str, int], Result]
_BATCH = 32  # sentences that go to a process together
_worker: list[Parse] = []


def parse_in_pool(parse: Parse, sentences: Iterable[str], max_analyses: int, jobs: int) -> Iterator[Result]:
    jobs = jobs or os.cpu_count() or 1
    if jobs <= 1:
        yield from (parse(sentence, max_analyses) for sentence in sentences)
        return
    from concurrent.futures import Future, ProcessPoolExecutor  # slow to import, and seldom needed

    remaining = iter(sentences)
    running: deque[Future[list[Result]]] = deque()
    pool = ProcessPoolExecutor(jobs, initializer=_start, initargs=(parse,))
    try:
        while batch := list(islice(remaining, _BATCH)):
            running.append(pool.submit(_parse_batch, batch, max_analyses))
            while running and (len(running) > 2 * jobs or running[0].done()):
                yield from running.popleft().result()
        while running:
            yield from running.popleft().result()
    finally:
        pool.shutdown(wait=not running, cancel_futures=True)


def _start(parse: Parse) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker without a traceback
    _worker.append(parse)


def _parse_batch(sentences: list[str], max_analyses: int) -> list[Result]:
    return [_worker[0](sentence, max_analyses) for sentence in sentences]
