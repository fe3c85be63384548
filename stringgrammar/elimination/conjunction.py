"""Conjunctional strings: rows of conjuncts, some of which share their first elements.

A conjoined string is a single conjunct or a row. A *cut* is a place up to which an option may be zeroed. At
cut 0 and at each later cut k there are two strings:

    ITEM(k) = the elements from k on  /  the elements from k to m, ROW(m)     for each later cut m
    ROW(k)  = ITEM(k) CONJ ITEM(k)  /  ITEM(k) CONJ ROW(k)

So shared elements are derived once, and each row has one derivation. A restriction that links a shared element
to the rest becomes a `Some` question to the row: does any conjunct have what would break it?
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial

from stringgrammar.algorithms.graphs import bits
from stringgrammar.elimination.allowance import blaming
from stringgrammar.elimination.constraints.restrictions.answers import assigned
from stringgrammar.elimination.constraints.restrictions.formulas import (
    FALSE,
    TRUE,
    FormulaLeaf,
    Formulas,
    Predicate,
    Some,
    no,
)
from stringgrammar.elimination.intermediate import (
    Answer,
    Condition,
    ConjunctRow,
    IntermediateGrammar,
    Narrowing,
    Nonterminal,
    Penalties,
    Rule,
)
from stringgrammar.elimination.preferences import conditions_for, residues
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.restrictions import CONJOINED, Carries, Contains, IsEmpty, Took
from stringgrammar.model.symbols import Role

# The signatures that a nonterminal might have under a demand: any superset of those that it does have.
Oracle = Callable[[int, int], Iterable[int]]
_FEW_QUESTIONS = 3  # asking the oracle about so few too makes `english` take about 1.5 times as long


def conjoin(intermediate: IntermediateGrammar, oracle: Oracle | None = None) -> IntermediateGrammar:
    """Add the conjoined forms of each string that has them.

    With an `oracle`, a row is asked one question for each kind of shared element, not one for each
    restriction. Conjuncts can break restrictions in any combination, but they suit few sets of subjects.
    """
    conjoined = intermediate.copy()
    for number, nonterminal in enumerate(intermediate.nonterminals):
        if nonterminal.row:
            with blaming(partial(_culprits, nonterminal)):
                rules = _Conjoiner(conjoined, nonterminal, nonterminal.row, oracle).rules()
            conjoined.nonterminals[number] = replace(nonterminal, rules=rules, row=None)
    return conjoined


def _culprits(nonterminal: Nonterminal) -> str:
    names = sorted({source.name for rule in nonterminal.rules for _, source in rule.conditions if source})
    causes = ", ".join(names) or "what is asked of them"
    return f"The conjuncts of {nonterminal.source} have too many cases, by {causes}."


def _answered(formulas: Formulas, formula: int, answer: Answer) -> int:
    """A formula about a whole phrase, restated over its elements."""
    return formulas.rewrite(formula, lambda leaf: answer(formulas.predicates[leaf.predicate]))


@dataclass(frozen=True, slots=True)
class _JoinAnswer:
    formulas: Formulas

    def __call__(self, question: Predicate) -> int:
        assert isinstance(question, Some)
        formulas = self.formulas
        here = FALSE
        if question.joiners:
            here = formulas.rewrite(
                question.formula, lambda leaf: formulas.leaf(FormulaLeaf(1, leaf.predicate))
            )
        return formulas.any([formulas.ask(0, question), here, formulas.ask(2, question)])


@dataclass(frozen=True)
class _Item:
    """The elements of an option from `first` to `last`, then the row that shares them, if any are left.

    At cut 0 a `Some` question is about whole conjuncts; at later cuts, about the option's own positions.
    """

    formulas: Formulas
    option: Rule
    first: int
    last: int
    oracle: Oracle | None

    @cached_property
    def shares(self) -> bool:
        return self.last < len(self.option.rhs)

    def __call__(self, question: Predicate) -> int:
        assert isinstance(question, Some)
        if question.joiners:
            return self.formulas.ask(self.last - self.first, question) if self.shares else FALSE
        if self.first:
            return self.some(question.formula)
        return self.some(_answered(self.formulas, question.formula, self.option.answer))

    def some(self, formula: int) -> int:
        """When some conjunct here satisfies a formula over the option's positions."""
        formulas = self.formulas
        asked = formulas.asked(formula)
        if all(at < self.last for at in asked):
            return formulas.rewrite(
                formula, lambda leaf: formulas.leaf(leaf._replace(position=leaf[0] - self.first))
            )
        if min(asked) >= self.last:
            return formulas.ask(self.last - self.first, Some(formula))
        choices = list(formulas.disjuncts(formula))
        linked = formulas.any(choice for choice in choices if self._links(choice))
        if linked != formula:
            shared = [choice for choice in choices if max(formulas.asked(choice)) < self.last]
            later = [choice for choice in choices if min(formulas.asked(choice)) >= self.last]
            return formulas.any(map(self.some, (formulas.any(shared), linked, formulas.any(later))))
        position = min(asked)
        if self.oracle and asked[position].bit_count() > _FEW_QUESTIONS:
            atoms = self.oracle(self.option.rhs[position], asked[position])
            return self._by_cases(formula, position, {atom & asked[position] for atom in atoms})
        if len(choices) > 1:
            return formulas.any([self.some(choice) for choice in choices])
        return self._by_cases(formula, position, None)

    def _links(self, formula: int) -> bool:
        asked = self.formulas.asked(formula)
        return min(asked) < self.last <= max(asked)

    def _by_cases(self, formula: int, position: int, atoms: set[int] | None) -> int:
        """Decide the questions to a shared element one by one, following only answers that it might give."""
        formulas = self.formulas
        if position not in formulas.asked(formula):
            return self.some(formula)
        decided = FormulaLeaf(position, bits(formulas.asked(formula)[position])[0])
        cases = []
        for value in (TRUE, FALSE):
            left = atoms and {atom for atom in atoms if atom >> decided.predicate & 1 == value}
            if left != set():
                rest = formulas.given(formula, decided, value)
                cases.append(
                    [self.some(formulas.leaf(decided) ^ no(value)), self._by_cases(rest, position, left)]
                )
        if len({answer for _, answer in cases}) == 1:
            return cases[0][1]
        return formulas.any(map(formulas.all, cases))

    def conditions(self) -> tuple[Condition, ...]:
        """The option's conditions whose first element stands here, and the words that zeroing needs."""
        formulas = self.formulas
        spoken = [self.last - 1] if self.shares else range(self.first, self.last)
        found = [Condition(no(formulas.all(formulas.ask(at - self.first, IsEmpty()) for at in spoken)))]
        linked = []
        for formula, source in self.option.conditions:
            for operand in formulas.conjuncts(formula) or [TRUE]:
                if self.first <= min(formulas.asked(operand), default=0) < self.last:
                    if self.oracle and operand > TRUE and self._links(operand):
                        linked.append(operand)
                    else:
                        found.append(Condition(no(self.some(no(operand))), source))
        return (*found, Condition(no(self.some(no(formulas.all(linked))))))


@dataclass(frozen=True, slots=True)
class _Passed:
    """The answers of a string that is nothing but its one element."""

    formulas: Formulas

    def __call__(self, question: Predicate) -> int:
        return self.formulas.ask(0, question)


def _lone_conjunct(question: Predicate) -> int:
    assert isinstance(question, Some)
    return FALSE if question.joiners else question.formula


@dataclass(frozen=True, slots=True)
class _WholeAnswer:
    """The answers of the conjoined string, from those of the run of conjuncts that it is."""

    formulas: Formulas
    row: ConjunctRow

    def __call__(self, question: Predicate) -> int:
        formulas = self.formulas
        asked = formulas.ask(0, question)
        every = no(formulas.ask(0, Some(no(asked))))
        match question:
            case Took(name):
                return TRUE if name == CONJOINED else every
            case Carries(subcategory):
                return assigned(formulas, self.row.assignments, subcategory, every)
            case Contains():
                return formulas.any(formulas.ask(0, Some(asked, joiners)) for joiners in (False, True))
        return FALSE


class _Conjoiner:
    def __init__(
        self,
        intermediate: IntermediateGrammar,
        nonterminal: Nonterminal,
        row: ConjunctRow,
        oracle: Oracle | None,
    ) -> None:
        self.intermediate, self.nonterminal, self.row, self.oracle = intermediate, nonterminal, row, oracle
        self.string = intermediate.grammar.by_name[nonterminal.source]
        self.rows: dict[tuple[Rule, int, Penalties], int] = {}

    def rules(self) -> list[Rule]:
        """The string is a single conjunct, or a row, or conjuncts that share their first elements."""
        formulas = self.intermediate.formulas
        passed = _Passed(formulas)
        single = self._piece("single", "not conjoined", self.nonterminal.rules)
        sharing = [
            rule
            for option in self.nonterminal.rules
            for rule in self._items(option, 0, self._cuts(option), option.penalties)
        ]
        runs = (
            [self._piece("zeroing", "conjuncts that share their first elements", sharing)] if sharing else []
        )
        spoken = (Condition(no(formulas.ask(0, IsEmpty()))),)
        items = [self._unit(single, _lone_conjunct, spoken), *(self._unit(run, passed) for run in runs)]
        runs.append(self._row(items, "", ""))
        whole = _WholeAnswer(formulas, self.row)
        rows = [self._unit(run, whole, self.row.conditions) for run in runs]
        return [self._unit(single, passed), *(replace(row, penalties=self.row.penalties) for row in rows)]

    def _unit(self, element: int, answer: Answer, conditions: tuple[Condition, ...] = ()) -> Rule:
        return Rule((element,), Shape(Fold.SPLICE, self.nonterminal.source), answer, (0,), conditions)

    def _cuts(self, option: Rule) -> dict[int, str]:
        assert self.string.conjunction and option.shape.option is not None
        source = self.string.options[option.shape.option]
        found = {
            at + 1: name for name in self.string.conjunction.zeroing for at in source.positions(name)[:1]
        }
        if usage := self.nonterminal.usage:
            found = {cut: name for cut, name in found.items() if (option.shape.option, cut) in usage.zeroing}
        return {cut: found[cut] for cut in sorted(found) if cut < len(option.rhs)}

    def _items(self, option: Rule, first: int, ends: Iterable[int], penalties: Penalties) -> list[Rule]:
        """Each conjunct pays where it ends, so what the shared elements leave of the penalties is passed on."""
        rules = []
        for last in ends:
            item = _Item(self.intermediate.formulas, option, first, last, self.oracle)
            rhs, shape = option.rhs[first:last], option.shape
            order = tuple(at - first for at in option.order if first <= at < last)
            if not item.shares:
                own = tuple(each._replace(formula=item.some(each.formula)) for each in penalties)
                rules.append(Rule(rhs, shape, item, order, item.conditions(), penalties=own))
                continue
            shape = shape._replace(fold=Fold.SHARE, size=last - first)
            for left, case in residues(item.formulas, penalties, last).items():
                row = self._shared_row(option, last, left)
                conditions = (*item.conditions(), *conditions_for(item.some(case), penalties))
                rules.append(Rule((*rhs, row), shape, item, (*order, last - first), conditions))
        self.intermediate.pay_for(rules)
        return rules

    def _shared_row(self, option: Rule, cut: int, penalties: Penalties) -> int:
        key = option, cut, penalties
        if key not in self.rows:
            cuts = self._cuts(option)
            items = self._items(
                option, cut, [len(option.rhs), *(later for later in cuts if later > cut)], penalties
            )
            self.rows[key] = self._row(items, f"_after_{cuts[cut]}", f" after a shared {cuts[cut]}")
        return self.rows[key]

    def _row(self, items: list[Rule], label: str, text: str) -> int:
        item = self._piece(f"conjunct{label}", f"a conjunct{text}", items)
        row = self._piece(f"conjuncts{label}", f"two or more conjuncts{text}", [])
        shape, answer = Shape(Fold.JOIN, self.nonterminal.source), _JoinAnswer(self.intermediate.formulas)
        self.intermediate.nonterminals[row].rules += [
            Rule((item, self.row.joiner, rest), shape, answer, (1, 0, 2)) for rest in (item, row)
        ]
        return row

    def _piece(self, label: str, text: str, rules: list[Rule]) -> int:
        piece = Narrowing(label, text, (f"conjoin {self.nonterminal.source}",))
        return self.intermediate.add(
            Nonterminal(Role.STRING, self.nonterminal.source, rules, self.nonterminal.context, piece)
        )
