"""A short cycle that shows a grammar to be self-embedding."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache
from typing import TypeVar

from stringgrammar.model.embedding import Descent, self_embedding_groups, shortest_cycle

__all__ = ["Descent", "self_embedding"]

_N = TypeVar("_N", bound=Hashable)


def self_embedding(
    starts: Iterable[_N], descents: Callable[[_N], Sequence[Descent[_N]]]
) -> list[tuple[_N, Descent[_N]]]:
    """A cycle that gains something on each side, or nothing if there is none."""
    known = cache(descents)
    for group in self_embedding_groups(starts, known):
        members = set(group)
        inner = [(node, descent) for node in group for descent in known(node) if descent.target in members]
        # A short cycle is likeliest through an option that has both sides.
        origin, _ = max(inner, key=lambda pair: (pair[1].left, pair[1].right))
        return shortest_cycle(origin, known)
    return []
