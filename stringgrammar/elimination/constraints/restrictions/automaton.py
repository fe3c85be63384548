"""The rule automaton of a string grammar: a state is the answers so far, and what is left of the formulas."""

from collections.abc import Iterable, Iterator

from stringgrammar.algorithms.interning import Numbering
from stringgrammar.elimination.allowance import BITS_IN_A_BYTE, ENTRY_BYTES, RECORD_BYTES
from stringgrammar.elimination.constraints.restrictions.formulas import FALSE, TRUE, Formulas
from stringgrammar.elimination.constraints.restrictions.slices import Slices

# The inner loop makes millions of these, so they are plain tuples.
PredicateState = tuple[int, int]  # the mask of the answers known to be yes, and the number of a residue
PredicateProjection = tuple[int, int]  # of the predicates that hold: those passed up, and those tested
# What is still open: the rule's condition, and the formula for each predicate that has no answer yet.
_Residue = tuple[int, tuple[tuple[int, int], ...]]


class PredicateAutomaton:
    """Each element simplifies the rule's formulas, as a letter does in Brzozowski's (1964) derivatives."""

    def __init__(self, formulas: Formulas, size: int, condition: int, answers: dict[int, int]) -> None:
        self._formulas = formulas
        self.state_bytes = RECORD_BYTES + len(formulas.predicates) // BITS_IN_A_BYTE
        self.answer_bits = max(answers, default=-1) + 1
        formulas.memory.spend(ENTRY_BYTES * len(answers))
        self._residues: Numbering[_Residue] = Numbering()
        self._steps: dict[tuple[int, int, int], PredicateState | None] = {}
        # Most answers are simply passed up from an element, which a mask does at once.
        self._copied = [0] * size
        self._tested = [0] * size
        computed = []
        for predicate, formula in answers.items():
            rest = []
            for operand in formulas.disjuncts(formula):
                leaf = formulas.as_leaf(operand)
                if leaf and leaf.predicate == predicate and not operand & 1:
                    self._copied[leaf.position] |= 1 << predicate
                else:
                    rest.append(operand)
            if rest:
                computed.append((predicate, formulas.any(rest)))
        for formula in (condition, *(formula for _, formula in computed)):
            for position, mask in formulas.asked(formula).items():
                self._tested[position] |= mask
        self.start = self._state(condition, computed)

    def _state(self, condition: int, answers: Iterable[tuple[int, int]]) -> PredicateState | None:
        if condition == FALSE:
            return None
        affirmed, undecided = 0, []
        for number, formula in answers:
            if formula > TRUE:
                undecided.append((number, formula))
            elif formula == TRUE:
                affirmed |= 1 << number
        known = len(self._residues)
        if (residue := self._residues[condition, tuple(undecided)]) == known:
            self._formulas.memory.spend(RECORD_BYTES + ENTRY_BYTES * len(undecided))
        return affirmed, residue

    def project(self, position: int, signature: int) -> PredicateProjection:
        return signature & self._copied[position], signature & self._tested[position]

    def advance(
        self, state: PredicateState, position: int, projection: PredicateProjection
    ) -> PredicateState | None:
        affirmed, residue = state
        copied, tested = projection
        try:
            step = self._steps[residue, position, tested]
        except KeyError:
            step = self._steps[residue, position, tested] = self._step(residue, position, tested)
        if step is None:
            return None
        newly_affirmed, residue = step
        return affirmed | newly_affirmed | copied, residue

    def _step(self, residue: int, position: int, true: int) -> PredicateState | None:
        settle = self._formulas.settle
        condition, answers = self._residues.by_number[residue]
        self._formulas.steps.spend(1 + len(answers))
        state = None
        if (condition := settle(condition, position, true)) != FALSE:
            state = self._state(
                condition, [(number, settle(formula, position, true)) for number, formula in answers]
            )
        affirmed, _ = state or (0, 0)
        self._formulas.memory.spend(RECORD_BYTES + affirmed.bit_length() // BITS_IN_A_BYTE)
        return state

    def slices(self, position: int, count: int, holders: dict[int, int]) -> Slices:
        return Slices(self._formulas, position, count, holders)

    def steps(self, residue: int, slices: Slices) -> Iterator[tuple[PredicateState, int]]:
        """The steps from a residue by many projections, each with the mask of those that take it."""
        condition, answers = self._residues.by_number[residue]
        for left, among in slices.settled(condition).items():
            if left != FALSE:
                predicates = [predicate for predicate, _ in answers]
                for row, alike in slices.combined([formula for _, formula in answers], among):
                    if step := self._state(left, zip(predicates, row, strict=True)):
                        yield step, alike

    def quick_check(self, position: int) -> None:
        """None is needed: a projection holds so little that most of them fit."""

    def finish(self, state: PredicateState) -> int:
        affirmed, _ = state
        return affirmed
