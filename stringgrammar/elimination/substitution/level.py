"""The cases of one layer, and the paths through them. `kernel/level.pxi` is the compiled twin."""

from collections.abc import Callable, Hashable

Moves = list[tuple[int, int]]  # a mask of projections, and the case of the next layer that they lead to
Tails = list[tuple[int, ...]]  # for each path from a case to the end, its elements in their order in the rule


class Level:
    """The moves of each case. They lead to the `targets` cases of the next layer."""

    def __init__(self, cases: list[Moves], targets: int) -> None:
        self._cases, self._targets = cases, targets

    def __len__(self) -> int:
        return len(self._cases)

    def leaving(self, later: list[int]) -> list[int]:
        """How many paths leave each case, given how many leave those of the next layer."""
        counts = []
        for moves in self._cases:
            count = 0
            for _, target in moves:
                count += later[target]
            counts.append(count)
        return counts

    def arriving(self, entering: list[int]) -> list[int]:
        """How many paths enter each case of the next layer, given how many enter these."""
        counts = [0] * self._targets
        for count, moves in zip(entering, self._cases, strict=True):
            for _, target in moves:
                counts[target] += count
        return counts

    def extended(
        self, tails: list[Tails], at: int, elements: dict[Hashable, int], make: Callable[[int], int]
    ) -> list[Tails]:
        """The tails of each case: those of the next layer, with the element of each move put in `at` a place.

        `make` gives the element for a mask of projections, and `elements` remembers it.
        """
        longer = []
        for moves in self._cases:
            found = []
            for projections, target in moves:
                if (element := elements.get(projections)) is None:
                    element = elements[projections] = make(projections)
                middle = (element,)
                for tail in tails[target]:
                    found.append(tail[:at] + middle + tail[at:] if at else middle + tail)
            longer.append(found)
        return longer
