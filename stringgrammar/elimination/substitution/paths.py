"""Counting and listing the paths through the cases of a diagram. `kernel/paths.pxi` is the compiled twin."""

from collections.abc import Callable
from typing import NamedTuple

from stringgrammar import kernel
from stringgrammar.elimination.substitution.cases import Moves

Tails = list[tuple[int, ...]]  # for each path from a case to the end, its elements in their order in the rule


def path_counts(level: list[Moves], later: list[int]) -> list[int]:
    """How many paths leave each case, given how many leave those of the next layer."""
    counts = []
    for moves in level:
        count = 0
        for _, case in moves:
            count += later[case]
        counts.append(count)
    return counts


def extended(level: list[Moves], tails: list[Tails], elements: dict[int, int], at: int) -> list[Tails]:
    """The tails of each case: those of the next layer, with the element of each move put in `at` a place."""
    longer = []
    for moves in level:
        found = []
        for projections, case in moves:
            middle = (elements[projections],)
            for tail in tails[case]:
                found.append(tail[:at] + middle + tail[at:] if at else middle + tail)
        longer.append(found)
    return longer


class Paths(NamedTuple):
    counts: Callable[[list[Moves], list[int]], list[int]]
    extended: Callable[[list[Moves], list[Tails], dict[int, int], int], list[Tails]]


def paths() -> Paths:
    """The two functions, from the kernel if there is one."""
    if not kernel.is_compiled():
        return Paths(path_counts, extended)
    from stringgrammar.kernel import elimination

    return Paths(elimination.path_counts, elimination.extended)
