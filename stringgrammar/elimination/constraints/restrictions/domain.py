"""The type B restrictions of a string grammar: demands and signatures are masks of yes-or-no predicates."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from stringgrammar.algorithms.graphs import bits, components, transposed, union
from stringgrammar.algorithms.interning import Numbering, memoised
from stringgrammar.elimination.allowance import BITS_IN_A_BYTE, ENTRY_BYTES, RECORD_BYTES
from stringgrammar.elimination.constraints.domain import (
    Fact,
    Projection,
    RuleAutomaton,
    RuleState,
    abstract_states,
)
from stringgrammar.elimination.constraints.restrictions.agreement import Agreement
from stringgrammar.elimination.constraints.restrictions.answers import word_answer
from stringgrammar.elimination.constraints.restrictions.descriptions import describe
from stringgrammar.elimination.constraints.restrictions.formulas import FALSE, TRUE, FormulaLeaf, Formulas, no
from stringgrammar.elimination.constraints.restrictions.guarded_predicates import answer_of, guarded
from stringgrammar.elimination.intermediate import IntermediateGrammar, Narrowing, Rule
from stringgrammar.model import limits
from stringgrammar.model.bnf import Role
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.restrictions import Carries, Contains

Topic = tuple[int, int]  # a nonterminal, and a predicate put to it
# The inner loop makes millions of these two, so they are plain tuples.
PredicateState = tuple[int, int]  # the mask of the answers known to be yes, and the number of a residue
PredicateProjection = tuple[int, int]  # of the predicates that hold: those passed up, and those tested


class _Residue(NamedTuple):
    """What is still open: the rule's condition, and the formula for each predicate that has no answer yet."""

    condition: int
    answers: tuple[tuple[int, int], ...]


class PredicateAutomaton:
    """Each element simplifies the rule's formulas, as a letter does in Brzozowski's (1964) derivatives."""

    def __init__(self, formulas: Formulas, size: int, condition: int, answers: dict[int, int]) -> None:
        self._formulas = formulas
        self.state_bytes = RECORD_BYTES + len(formulas.predicates) // BITS_IN_A_BYTE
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
        residue = _Residue(condition, tuple(undecided))
        if residue not in self._residues:
            self._formulas.memory.spend(RECORD_BYTES + ENTRY_BYTES * len(residue.answers))
        return affirmed, self._residues[residue]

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

    def relevant(self, position: int) -> int:
        """The predicates that a projection keeps."""
        return self._copied[position] | self._tested[position]

    def agreement(self, position: int, projections: Sequence[PredicateProjection]) -> Agreement:
        return Agreement(self._formulas, position, [tested for _, tested in projections])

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
            step, alike = self._steps[key], left & agreement.agreeing(condition, number)
            if step is not None:
                self._formulas.steps.spend(len(answers))
                for formula in answers:
                    alike &= agreement.agreeing(formula, number)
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


class RestrictionDomain:
    """The domain for string grammars. A predicate whose answer is the same for a whole nonterminal is never put.

    `watched` gives further formulas of a rule, whose predicates its elements must answer.
    """

    no_demand = 0
    budgets = (limits.JOINS, limits.STATES)

    def __init__(
        self, intermediate: IntermediateGrammar, watched: Callable[[Rule], Iterable[int]] = lambda rule: ()
    ) -> None:
        self._intermediate, self._formulas, self._watched = intermediate, intermediate.formulas, watched
        self._profiles: defaultdict[str, list[Entry]] = defaultdict(list)
        for entry in intermediate.grammar.lexicon.profiles:
            self._profiles[entry.category].append(entry)
        self._words: dict[
            Hashable, tuple[int, int]
        ] = {}  # the predicates put to like words, and those affirmed
        self._values: dict[Topic, set[bool]] = {}
        self._answers: defaultdict[Rule, dict[int, int]] = defaultdict(dict)
        self._conditions: dict[Rule, int] = {}
        self._askers: defaultdict[Topic, set[Topic]] = defaultdict(set)
        self._restrictions: defaultdict[Topic, set[str]] = defaultdict(set)
        self._causes: dict[Topic, tuple[str, ...]] = {}

    def union(self, demand: int, other: int) -> int:
        return demand | other

    def size(self, demand: int) -> int:
        return demand.bit_count()

    def demands(self, nonterminal: int, rule: Rule, demand: int) -> list[int]:
        asks = [0] * len(rule.rhs)
        condition, answers = self._condition(rule), self._answers_in(nonterminal, rule, demand)
        for formula in {condition, *answers.values(), *self._watched(rule)}:
            for position, mask in self._formulas.asked(formula).items():
                asks[position] |= mask
        return asks

    def automaton(
        self, nonterminal: int, rule: Rule, demand: int, given: Sequence[int], order: Sequence[int]
    ) -> RuleAutomaton[int, Projection, RuleState]:
        return abstract_states(self.answering(nonterminal, rule, demand, {}))

    def answering(
        self, nonterminal: int, rule: Rule, demand: int, more: dict[int, int]
    ) -> PredicateAutomaton:
        """The rule's automaton. It also sets each bit of `more` where that bit's formula holds."""
        answers = self._answers_in(nonterminal, rule, demand) | more
        return PredicateAutomaton(self._formulas, len(rule.rhs), self._condition(rule), answers)

    def signature(self, entry: Entry | None, demand: int) -> int:
        if entry is None:
            return 0
        key = (entry.category, entry.subcategories)
        answered, affirmed = self._words.get(key, (0, 0))
        if unanswered := demand & ~answered:
            predicates = self._formulas.predicates
            affirmed |= sum(
                [1 << number for number in bits(unanswered) if word_answer(entry, predicates[number])]
            )
            self._words[key] = answered | demand, affirmed
        return affirmed & demand

    def facts(self, nonterminal: int, demand: int, signatures: Sequence[int]) -> list[Fact]:
        facts = []
        holders, everything = transposed(signatures, demand), (1 << len(signatures)) - 1
        for value in (True, False):
            for number, affirming in holders.items():
                narrowing = Narrowing(*self._described(number, value), self._causes_of((nonterminal, number)))
                facts.append(Fact(narrowing, affirming if value else everything ^ affirming))
        return facts

    @memoised
    def _described(self, predicate: int, value: bool) -> tuple[str, str]:
        return describe(self._formulas, self._formulas.predicates[predicate], value)

    def simplified(self, rule: Rule, formula: int) -> int:
        """The formula without the predicates that have only one possible answer."""

        if formula <= TRUE:
            return formula

        def replacement(leaf: FormulaLeaf) -> int:
            values = self._possible((rule.rhs[leaf.position], leaf.predicate))
            if len(values) == 2:
                return formulas.leaf(leaf)
            return TRUE if True in values else FALSE

        formulas = self._formulas
        if leaf := formulas.as_leaf(formula):
            return replacement(leaf) ^ (formula & 1)
        return formulas.rewrite(guarded(formulas, formulas.rewrite(formula, replacement)), replacement)

    def _condition(self, rule: Rule) -> int:
        if not rule.conditions:
            return TRUE
        if rule not in self._conditions:
            formulas = [self.simplified(rule, condition.formula) for condition in rule.conditions]
            for formula, (_, source) in zip(formulas, rule.conditions, strict=True):
                for topic in self._topics(rule, formula):
                    self._restrictions[topic].add(source.name if source else f"conjoin {rule.shape.string}")
            self._conditions[rule] = self._formulas.all(formulas)
        return self._conditions[rule]

    def _answers_in(self, nonterminal: int, rule: Rule, demand: int) -> dict[int, int]:
        answers, known = {}, self._answers[rule]
        for number in self._bits(demand):
            if (formula := known.get(number)) is None:
                formula = known[number] = self.simplified(rule, self._answer_of(rule, number))
                for topic in self._topics(rule, formula) if formula > TRUE else ():
                    self._askers[topic].add((nonterminal, number))
            answers[number] = formula
        return answers

    @memoised
    def _answer_of(self, rule: Rule, predicate: int) -> int:
        return answer_of(self._formulas, rule, self._formulas.predicates[predicate])

    @memoised
    def _bits(self, predicates: int) -> list[int]:
        return bits(predicates)

    def _topics(self, rule: Rule, formula: int) -> Iterable[Topic]:
        asked = self._formulas.asked(formula)
        return [
            (rule.rhs[position], number) for position, mask in asked.items() for number in self._bits(mask)
        ]

    def _possible(self, wanted: Topic) -> set[bool]:
        """The answers that a nonterminal might give: the least fixed point over all that the predicate leads to."""
        if wanted in self._values:
            return self._values[wanted]
        self._values[wanted] = set()
        agenda, found = [], [wanted]
        readers: defaultdict[Topic, list[tuple[Topic, Rule, int]]] = defaultdict(list)
        for topic in found:
            nonterminal = self._intermediate.nonterminals[topic[0]]
            if nonterminal.role is Role.LITERAL:
                self._values[topic].add(False)
            elif nonterminal.role is Role.WORD_CLASS:
                self._values[topic].update(self._word_answers(nonterminal.source, topic[1]))
            for rule in nonterminal.rules:
                answer = self._answer_of(rule, topic[1])
                if answer <= TRUE:
                    self._values[topic].add(answer == TRUE)
                    continue
                agenda.append((topic, rule, answer))
                for below in self._topics(rule, answer):
                    readers[below].append(agenda[-1])
                    if below not in self._values:
                        self._values[below] = set()
                        found.append(below)
        while agenda:
            topic, rule, formula = agenda.pop()
            values = self._values[topic]
            for value in (False, True):
                if value not in values and self._may_hold(rule, formula if value else no(formula)):
                    values.add(value)
                    agenda += readers[topic]
        return self._values[wanted]

    @memoised
    def _word_answers(self, category: str, number: int) -> set[bool]:
        predicate = self._formulas.predicates[number]
        if not isinstance(predicate, Carries | Contains):
            return {False} if self._profiles[category] else set()
        answers = set()
        for entry in self._profiles[category]:
            answers.add(word_answer(entry, predicate))
            if len(answers) == 2:
                break
        return answers

    def _may_hold(self, rule: Rule, formula: int) -> bool:
        return self._formulas.may_hold(
            formula, lambda leaf, value: value in self._values[rule.rhs[leaf.position], leaf.predicate]
        )

    def _causes_of(self, topic: Topic) -> tuple[str, ...]:
        """The restrictions that put the predicate, or one that leads to it."""

        def open_askers(asked: Topic) -> list[Topic]:
            return [asker for asker in self._askers[asked] if asker not in self._causes]

        if topic not in self._causes:
            for group in components([topic], open_askers):
                above = {self._causes.get(asker, ()) for member in group for asker in self._askers[member]}
                names = set[str]().union(*above, *[self._restrictions[member] for member in group])
                self._causes.update(dict.fromkeys(group, tuple(sorted(names))))
        return self._causes[topic]
