"""Remembering what was built for a grammar, so that a library call can be repeated cheaply."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, TypeVar, cast

_T = TypeVar("_T")


class _Same:
    """Compares by identity: hashing a whole grammar would cost more than most calls."""

    def __init__(self, thing: object) -> None:
        self.thing = thing

    def __hash__(self) -> int:
        return id(self.thing)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.thing is self.thing


@lru_cache(maxsize=8)
def _built(build: Callable[..., Any], grammar: _Same, options: tuple[Hashable, ...]) -> Any:
    return build(grammar.thing, *options)


def remembered(build: Callable[..., _T], grammar: object, *options: Hashable) -> _T:
    """`build(grammar, *options)`, kept for the last few grammars."""
    return cast(_T, _built(build, _Same(grammar), options))
