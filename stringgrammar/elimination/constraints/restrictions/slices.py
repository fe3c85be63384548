"""What is left of a formula for each of many projections, found for all of them at once by bit slicing."""

from collections.abc import Iterable

from stringgrammar.algorithms.graphs import mask_of
from stringgrammar.elimination.allowance import BITS_IN_A_BYTE, RECORD_BYTES
from stringgrammar.elimination.constraints.restrictions.formulas import FALSE, TRUE, Formulas, no


class Slices:
    """A `count` of projections at a position. `holders` has the mask of those that affirm each predicate."""

    def __init__(self, formulas: Formulas, position: int, count: int, holders: dict[int, int]) -> None:
        self._formulas, self._position, self._holders = formulas, position, holders
        self._everything = (1 << count) - 1
        self._affirmed = mask_of(predicate for predicate, mask in holders.items() if mask == self._everything)
        self._varying = mask_of(holders) ^ self._affirmed
        self._mask_bytes = RECORD_BYTES + count // BITS_IN_A_BYTE
        self.size = len(holders) * self._mask_bytes  # about how many bytes are kept
        self._settled: dict[int, dict[int, int]] = {}

    def settled(self, formula: int) -> dict[int, int]:
        """The masks of the projections, by what they leave of the formula."""
        if (found := self._settled.get(formula)) is None:
            formulas = self._formulas
            if not formulas.asked(formula).get(self._position, 0) & self._varying:
                found = {formulas.settle(formula, self._position, self._affirmed): self._everything}
            elif leaf := formulas.as_leaf(formula):
                holders = self._holders[leaf.predicate]
                found = {TRUE ^ formula & 1: holders, FALSE ^ formula & 1: self._everything ^ holders}
            elif formula & 1:
                found = {no(left): mask for left, mask in self.settled(no(formula)).items()}
            else:
                found = self._any(formulas.disjuncts(formula))
            self._settled[formula] = found
            self.size += len(found) * self._mask_bytes
        return found

    def _any(self, operands: Iterable[int]) -> dict[int, int]:
        cases, true = list(map(self.settled, operands)), 0
        for case in cases:
            true |= case.get(TRUE, 0)
        found = {TRUE: true} if true else {}
        open_cases = [case for case in cases if max(case) > TRUE]
        for left, mask in self.combined(open_cases, self._everything ^ true):
            formula = self._formulas.any(left)
            found[formula] = found.get(formula, 0) | mask
        return found

    def combined(self, cases: list[dict[int, int]], among: int) -> list[tuple[list[int], int]]:
        """Part the projections `among` some by what they leave of each of several formulas."""
        found = []
        while among:
            first, alike, row = among & -among, among, []
            for case in cases:
                for left, mask in case.items():
                    if mask & first:
                        row.append(left)
                        alike &= mask
                        break
            found.append((row, alike))
            among ^= alike
        self._formulas.steps.spend(len(found) * sum(map(len, cases)))
        return found
