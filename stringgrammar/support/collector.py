"""Pausing the cycle collector, which would rescan the millions of small objects that a step builds."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def paused_collector() -> Iterator[None]:
    """Only a thread that finds it running stops it, and that thread starts it again, so threads need no lock."""
    if was_running := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
