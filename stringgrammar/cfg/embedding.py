"""Self-embedding (Chomsky 1959): a string that derives itself with something on both sides."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import Generic, NamedTuple, TypeVar

from stringgrammar.algorithms.graphs import components

_N = TypeVar("_N", bound=Hashable)


class Descent(NamedTuple, Generic[_N]):
    """From a string to one element of an option, and whether anything can stand `left` and `right` of it."""

    target: _N
    left: bool
    right: bool
    option: int
    at: int


def self_embedding_groups(
    starts: Iterable[_N], descents: Callable[[_N], Sequence[Descent[_N]]]
) -> Iterator[list[_N]]:
    """The groups of strings that lead to each other, and can gain something on each side on the way."""
    for group in components(starts, lambda node: [descent.target for descent in descents(node)]):
        members = set(group)
        inner = [descent for node in group for descent in descents(node) if descent.target in members]
        if any(descent.left for descent in inner) and any(descent.right for descent in inner):
            yield group


def shortest_cycle(
    origin: _N, descents: Callable[[_N], Sequence[Descent[_N]]]
) -> list[tuple[_N, Descent[_N]]]:
    """From a member of a self-embedding group to itself, gaining something on each side."""
    first, goal = (origin, False, False), (origin, True, True)
    reached: dict[tuple[_N, bool, bool], tuple[tuple[_N, bool, bool], Descent[_N]]] = {}
    agenda = [first]
    for point in agenda:
        node, left, right = point
        for descent in descents(node):
            later = descent.target, left or descent.left, right or descent.right
            if later not in reached:
                reached[later] = point, descent
                agenda.append(later)
        if goal in reached:
            break
    cycle = []
    while goal != first:
        goal, descent = reached[goal]
        cycle.append((goal[0], descent))
    return cycle[::-1]


def self_embedding_cycle(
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
