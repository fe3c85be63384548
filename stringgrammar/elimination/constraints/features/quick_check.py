"""An index on the projections of an element, so that a state meets only those that may unify with it.

This is the quick check of Kiefer et al. (1999), made on every compared value and for all projections at once.
A rule that conjoins two phrases compares dozens of features, and nearly all pairs clash.
"""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from stringgrammar.elimination.constraints.features.terms import FeatureTerm, Terms

_Holder = TypeVar("_Holder")  # a state or a projection


class FeatureQuickCheck(Generic[_Holder]):
    """`compared` pairs a column of the state's values with one of the projection's."""

    def __init__(
        self,
        terms: Terms,
        compared: Sequence[tuple[int, int]],
        values: Callable[[_Holder], Sequence[FeatureTerm]],
    ) -> None:
        self._terms, self._compared, self._values = terms, compared, values
        self._holders: list[dict[int, int]] = [{} for _ in compared]  # masks of projections, by their value
        self._passing: list[dict[int, int]] = [{} for _ in compared]  # the same, by a state's value
        self._size = 0

    def add(self, projection: _Holder) -> None:
        values, bit = self._values(projection), 1 << self._size
        self._size += 1
        for (_, column), holders, passing in zip(self._compared, self._holders, self._passing, strict=True):
            value = self._settled(values[column])
            holders[value] = holders.get(value, 0) | bit
            passing.clear()

    def candidates(self, state: _Holder) -> int:
        values, mask = self._values(state), (1 << self._size) - 1
        for (column, _), holders, passing in zip(self._compared, self._holders, self._passing, strict=True):
            if value := self._settled(values[column]):
                if value not in passing:
                    passing[value] = sum(held for other, held in holders.items() if self._fits(value, other))
                mask &= passing[value]
        return mask

    def _fits(self, one: int, other: int) -> bool:
        return not other or one == other or self._terms.merge(one, other) is not None

    def _settled(self, term: FeatureTerm) -> int:
        """The term if all of it is known; or else 0, which fits anything."""
        return term if isinstance(term, int) and term > 0 and term not in self._terms.opaque else 0
