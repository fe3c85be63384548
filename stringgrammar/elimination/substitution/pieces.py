"""Finding variants of a node that share out the signatures of another: an exact cover, by a bounded search."""

from bisect import bisect, insort
from collections.abc import Callable

_MOST_TRIES = 200


class Pieces:
    """Some variants of one node."""

    def __init__(self) -> None:
        # By their last signature: how many signatures each has, its number, and its mask; the smallest first.
        self._by_last: dict[int, list[tuple[int, int, int]]] = {}

    def add(self, number: int, signatures: int) -> None:
        entries = self._by_last.setdefault(signatures.bit_length(), [])
        insort(entries, (signatures.bit_count(), number, signatures))

    def partition(
        self, signatures: int, most: int, pay: Callable[[int], object] = lambda compared: None
    ) -> list[int] | None:
        """Two or more of them, as large as can be found quickly, that share out these signatures between them."""
        stack: list[tuple[int, list[int]]] = [(signatures, [])]
        seen = set()
        for _ in range(_MOST_TRIES):
            if not stack:
                break
            missing, chosen = stack.pop()
            if not missing:
                return chosen
            if len(chosen) == most:
                continue
            candidates = self._by_last.get(missing.bit_length(), [])
            largest = missing.bit_count() if chosen else missing.bit_count() - 1
            pay(fitting := bisect(candidates, (largest + 1,)))
            for _, number, piece in candidates[:fitting]:
                if piece & missing == piece and (left := missing ^ piece) not in seen:
                    seen.add(left)
                    stack.append((left, [*chosen, number]))
        return None
