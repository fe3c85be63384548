"""Locks for the tables that an engine fills as it goes."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock
from weakref import WeakSet

from stringgrammar.support.collector import paused_collector

_locks: WeakSet[Lock] = WeakSet()
_registry = Lock()
_held: list[Lock] = []


def fork_safe_lock() -> Lock:
    """A lock that a fork waits for, so that no child inherits a half-filled table. Never hold two at once."""
    with _registry:
        _locks.add(lock := Lock())
    return lock


def _acquire_all() -> None:
    _registry.acquire()
    _held.append(_registry)
    for lock in _locks:
        lock.acquire()
        _held.append(lock)


def _release_all() -> None:
    held, _held[:] = _held[:], []  # another thread may fork as soon as the registry is free
    for lock in reversed(held):
        lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_acquire_all, after_in_parent=_release_all, after_in_child=_release_all)

# The finite-state engines, the interpreter and the semantics all remember what they build. They never release the
# GIL, so threads lose nothing by taking turns at one lock, and what holds none can be pickled.
_turn = fork_safe_lock()


@contextmanager
def in_turn() -> Iterator[None]:
    with _turn, paused_collector():
        yield
