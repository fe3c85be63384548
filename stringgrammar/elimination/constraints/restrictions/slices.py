"""What is left of a formula for each of many projections, found for all of them at once by bit slicing."""

from collections.abc import Iterable, Iterator

from stringgrammar.algorithms.graphs import bits, mask_of
from stringgrammar.elimination.allowance import BITS_IN_A_BYTE, ENTRY_BYTES, RECORD_BYTES
from stringgrammar.elimination.constraints.restrictions.formulas import FALSE, TRUE, Formulas, no

_FEW_CASES = 16  # more get an index, since a search of them for each projection would take quadratic time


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
        self._left: dict[int, dict[int, int]] = {}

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
            formulas.memory.require(self.size)
        return found

    def _any(self, operands: Iterable[int]) -> dict[int, int]:
        true, undecided = 0, []
        for operand in operands:
            true |= (cases := self.settled(operand)).get(TRUE, 0)
            if max(cases) > TRUE:
                undecided.append(operand)
        found = {TRUE: true} if true else {}
        for left, mask in self.combined(undecided, self._everything ^ true):
            formula = self._formulas.any(left)
            found[formula] = found.get(formula, 0) | mask
        return found

    def combined(self, formulas: list[int], among: int) -> Iterator[tuple[list[int], int]]:
        """Part the projections `among` some by what they leave of each of several formulas."""
        settled = list(map(self.settled, formulas))
        while among:
            self._formulas.steps.spend(len(formulas))
            last, alike, row = among.bit_length() - 1, among, []
            for formula, cases in zip(formulas, settled, strict=True):
                for left in cases if len(cases) <= _FEW_CASES else [self._by_projection(formula)[last]]:
                    if cases[left] >> last & 1:
                        row.append(left)
                        alike &= cases[left]
                        break
            yield row, alike
            among ^= alike

    def _by_projection(self, formula: int) -> dict[int, int]:
        if formula not in self._left:
            cases = self._settled[formula].items()
            self._left[formula] = {projection: left for left, mask in cases for projection in bits(mask)}
            self.size += ENTRY_BYTES * len(self._left[formula])
        return self._left[formula]
