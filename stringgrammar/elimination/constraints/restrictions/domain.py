"""The type B restrictions of a string grammar: demands and signatures are masks of yes-or-no predicates."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from stringgrammar.algorithms.graphs import bits, components, transposed, union
from stringgrammar.algorithms.interning import memoised
from stringgrammar.elimination.constraints.domain import (
    Fact,
    Projection,
    RuleAutomaton,
    RuleState,
    abstract_states,
)
from stringgrammar.elimination.constraints.restrictions.answers import word_answer
from stringgrammar.elimination.constraints.restrictions.automaton import PredicateAutomaton
from stringgrammar.elimination.constraints.restrictions.descriptions import describe
from stringgrammar.elimination.constraints.restrictions.formulas import (
    FALSE,
    TRUE,
    FormulaLeaf,
    Predicate,
    no,
)
from stringgrammar.elimination.constraints.restrictions.guarded_predicates import answer_of, guarded
from stringgrammar.elimination.intermediate import IntermediateGrammar, Narrowing, Rule
from stringgrammar.model import limits
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.restrictions import Carries, Contains
from stringgrammar.model.symbols import Role

Topic = tuple[int, int]  # a nonterminal, and a predicate put to it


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
        self._carried = _carried(intermediate.grammar)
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
        carried, others = self._word_questions(entry.category, demand)
        affirmed = union([carried.get(subcategory, 0) for subcategory in entry.subcategories])
        return affirmed | sum([bit for bit, predicate in others if word_answer(entry, predicate)])

    @memoised
    def _word_questions(
        self, category: str, demand: int
    ) -> tuple[dict[str, int], list[tuple[int, Predicate]]]:
        """The masks of the predicates that ask for one subcategory, and the others that a word could affirm."""
        carried: dict[str, int] = {}
        others: list[tuple[int, Predicate]] = []
        for number in bits(demand):
            if isinstance(predicate := self._formulas.predicates[number], Carries):
                carried[predicate.subcategory] = carried.get(predicate.subcategory, 0) | 1 << number
            elif isinstance(predicate, Contains) and predicate.target.string == category:
                others.append((1 << number, predicate))
        return carried, others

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

        def replacement(leaf: FormulaLeaf) -> int:
            values = self._possible((rule.rhs[leaf.position], leaf.predicate))
            if len(values) == 2:
                return formulas.leaf(leaf)
            return TRUE if True in values else FALSE

        formulas = self._formulas
        formula = formulas.rewrite(formula, replacement)
        narrower = guarded(formulas, formula)
        return formula if narrower == formula else formulas.rewrite(narrower, replacement)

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
                if (formula := self._answer_of(rule, number)) > TRUE:
                    formula = self.simplified(rule, formula)
                    for topic in self._topics(rule, formula):
                        self._askers[topic].add((nonterminal, number))
                known[number] = formula
            answers[number] = formula
        return answers

    @memoised
    def _answer_of(self, rule: Rule, predicate: int) -> int:
        return answer_of(self._formulas, rule, self._formulas.predicates[predicate])

    @memoised
    def _bits(self, predicates: int) -> list[int]:
        return bits(predicates)

    def _topics(self, rule: Rule, formula: int) -> Iterable[Topic]:
        if leaf := self._formulas.as_leaf(formula):
            return [(rule.rhs[leaf.position], leaf.predicate)]
        asked = self._formulas.asked(formula)
        return [
            (rule.rhs[position], number) for position, mask in asked.items() for number in self._bits(mask)
        ]

    def _possible(self, wanted: Topic) -> set[bool]:
        """The answers that a nonterminal might give: the least fixed point over all that the predicate leads to."""
        if wanted in self._values:
            return self._values[wanted]
        self._values[wanted] = set()
        predicates, agenda, found = self._formulas.predicates, [], [wanted]
        readers: defaultdict[Topic, list[tuple[Topic, Rule, int]]] = defaultdict(list)
        for topic in found:
            nonterminal = self._intermediate.nonterminals[topic[0]]
            predicate = predicates[topic[1]]
            if nonterminal.role is Role.LITERAL or (
                type(predicate) is Carries and predicate.subcategory not in self._carried[nonterminal.source]
            ):
                self._values[topic].add(False)
                continue
            if nonterminal.role is Role.WORD_CLASS:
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
        fullest = Entry("", category, tuple(self._carried[category]))
        if not word_answer(fullest, predicate):  # then every word of the category denies it
            return {False}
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


def _carried(grammar: Grammar) -> defaultdict[str, set[str]]:
    """For each string and category, the subcategories that may reach it through the cores."""
    carried: defaultdict[str, set[str]] = defaultdict(set)
    for entry in grammar.lexicon.profiles:
        carried[entry.category].update(entry.subcategories)
    for assignment in grammar.assignments:
        carried[assignment.string].add(assignment.subcategory)
    cores = {
        string.name: {each.elements[each.core].name for each in string.options if each.core is not None}
        for string in grammar.strings
    }
    for group in components(cores, lambda name: cores.get(name, ())):
        below = [carried[each] for name in group for each in (name, *cores.get(name, ()))]
        carried.update(dict.fromkeys(group, set[str]().union(*below)))
    return carried
