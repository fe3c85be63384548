"""Which of many projections leave the same of a formula, found for all of them at once by bit slicing."""

from collections.abc import Sequence

from stringgrammar.elimination.allowance import BITS_IN_A_BYTE, RECORD_BYTES
from stringgrammar.elimination.constraints.restrictions.formulas import Formulas


class Agreement:
    """`tested` has, for each projection of one position, the predicates that hold. Results are masks of them.

    `holders` has, for each predicate, the projections in which it holds.
    """

    def __init__(
        self, formulas: Formulas, position: int, tested: Sequence[int], holders: dict[int, int]
    ) -> None:
        self._formulas, self.position, self.tested = formulas, position, tested
        self.everything = (1 << len(tested)) - 1
        self._mask_bytes = RECORD_BYTES + len(tested) // BITS_IN_A_BYTE
        self._holders = holders
        self._decided: dict[int, tuple[int, int]] = {}
        self._agreeing: dict[tuple[int, int], int] = {}

    @property
    def size(self) -> int:
        """About how many bytes are kept."""
        return (len(self._holders) + 2 * len(self._decided) + len(self._agreeing)) * self._mask_bytes

    def agreeing(self, formula: int, projection: int) -> int:
        """Projections that settle the formula as this one does. It is among them; a few others may be missing."""
        asked = self._formulas.asked(formula).get(self.position)
        if asked is None:
            return self.everything
        key = (formula >> 1, self.tested[projection] & asked)
        found = self._agreeing.get(key)
        if found is None:
            true, false = self._decide(formula)
            if true >> projection & 1:
                found = true
            elif false >> projection & 1:
                found = false
            else:
                found = self.everything
                for operand in self._formulas.disjuncts(formula & ~1):
                    found &= self.agreeing(operand, projection)
            self._agreeing[key] = found
        return found

    def _decide(self, formula: int) -> tuple[int, int]:
        """The projections that make the formula true whatever the other elements are; and likewise false."""
        if self.position not in self._formulas.asked(formula):
            return 0, 0
        if formula >> 1 not in self._decided:
            true, false = 0, self.everything
            if leaf := self._formulas.as_leaf(formula):
                true = self._holders.get(leaf.predicate, 0)
                false ^= true
            else:
                for operand in self._formulas.disjuncts(formula & ~1):
                    affirming, denying = self._decide(operand)
                    true, false = true | affirming, false & denying
            self._decided[formula >> 1] = true, false
        true, false = self._decided[formula >> 1]
        return (false, true) if formula & 1 else (true, false)
