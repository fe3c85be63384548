"""The rule automaton of a string grammar: a state is the answers so far, and what is left of the formulas."""

from collections.abc import Iterator, Sequence

from stringgrammar.algorithms.graphs import union
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.elimination.allowance import BITS_IN_A_BYTE, ENTRY_BYTES, RECORD_BYTES
from stringgrammar.elimination.constraints.restrictions.agreement import Agreement
from stringgrammar.elimination.constraints.restrictions.formulas import FALSE, TRUE, Formulas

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
        self._open: dict[tuple[int, int], tuple[int, int, list[int]]] = {}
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

    def _state(self, condition: int, answers: Sequence[tuple[int, int]]) -> PredicateState | None:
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

    def agreement(self, position: int, tested: Sequence[int], holders: dict[int, int]) -> Agreement:
        return Agreement(self._formulas, position, tested, holders)

    def steps(self, residue: int, agreement: Agreement) -> Iterator[tuple[PredicateState, int]]:
        """The steps from a residue by the projections of an agreement, each with a mask of those that take it."""
        position, left = agreement.position, agreement.everything
        if (residue, position) not in self._open:
            self._open[residue, position] = self._mentioning(residue, position)
        asked, condition, answers = self._open[residue, position]
        while left:
            number = left.bit_length() - 1
            key = (residue, position, agreement.tested[number] & asked)
            if key not in self._steps:
                self._steps[key] = self._step(*key)
            step, alike = self._steps[key], left
            if left.bit_count() > 1:
                alike &= agreement.agreeing(condition, number)
                for formula in answers if step else ():
                    alike &= agreement.agreeing(formula, number)
            if step is not None:
                self._formulas.steps.spend(len(answers))
                yield step, alike
            left ^= alike

    def _mentioning(self, residue: int, position: int) -> tuple[int, int, list[int]]:
        """The predicates that a residue puts to the position, its condition, and the answers that put any."""
        condition, answers = self._residues.by_number[residue]
        asked = self._formulas.asked
        formulas = list({formula & ~1: None for _, formula in answers if position in asked(formula)})
        self._formulas.memory.spend(self.state_bytes + ENTRY_BYTES * len(formulas))
        return union(asked(each).get(position, 0) for each in (condition, *formulas)), condition, formulas

    def quick_check(self, position: int) -> None:
        """None is needed: a projection holds so little that most of them fit."""

    def finish(self, state: PredicateState) -> int:
        affirmed, _ = state
        return affirmed
