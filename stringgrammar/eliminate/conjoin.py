"""Conjunctional strings: rows of conjuncts, some of which share their first elements.

A *cut* is a place up to which an option may be zeroed. At cut 0 and at each later cut k there are two strings:

    ITEM(k) = the elements from k on  /  the elements from k to m, ROW(m)     for each later cut m
    ROW(k)  = ITEM(k) CONJ ITEM(k)  /  ITEM(k) CONJ ROW(k)

So shared elements are derived once, and each row has one derivation. A restriction that links a shared element
to the rest becomes a `Some` question to the row: does any conjunct have what would break it?
"""

from dataclasses import dataclass, replace
from functools import cached_property

from stringgrammar.eliminate.answers import assigned
from stringgrammar.eliminate.draft import Answer, Condition, Draft, Narrowing, Part, Row, Rule
from stringgrammar.eliminate.formulas import FALSE, TRUE, Formulas, Leaf, Question, Some, no
from stringgrammar.model.bnf import Role
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.graphs import bits
from stringgrammar.model.restrictions import CONJOINED, Carries, Contains, IsEmpty, Took


def conjoin(draft: Draft) -> Draft:
    """Add the conjoined forms of each string that has them."""
    conjoined = draft.copy()
    for number, part in enumerate(draft.parts):
        if part.row:
            rules = _Conjoiner(conjoined, part, part.row).rules()
            conjoined.parts[number] = replace(part, rules=part.rules + rules, row=None)
    return conjoined


def _answered(formulas: Formulas, formula: int, answer: Answer) -> int:
    """A formula about a whole phrase, restated over its elements."""
    return formulas.rewrite(formula, lambda leaf: answer(formulas.questions[leaf.question]))


@dataclass(frozen=True, slots=True)
class _JoinAnswer:
    formulas: Formulas

    def __call__(self, question: Question) -> int:
        assert isinstance(question, Some)
        formulas = self.formulas
        here = FALSE
        if question.joiners:
            here = formulas.rewrite(question.formula, lambda leaf: formulas.leaf(Leaf(1, leaf.question)))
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

    @cached_property
    def shares(self) -> bool:
        return self.last < len(self.option.rhs)

    def __call__(self, question: Question) -> int:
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
        if len(choices := list(formulas.disjuncts(formula))) > 1:
            return formulas.any([self.some(choice) for choice in choices])
        parts = formulas.conjuncts(formula)
        if shared := [part for part in parts if max(formulas.asked(part)) < self.last]:
            rest = formulas.all(part for part in parts if part not in shared)
            return formulas.all([self.some(formulas.all(shared)), self.some(rest)])
        decided = Leaf(min(asked), bits(asked[min(asked)])[0])
        return formulas.any([self._given(formula, decided, TRUE), self._given(formula, decided, FALSE)])

    def _given(self, formula: int, decided: Leaf, value: int) -> int:
        formulas = self.formulas
        rest = formulas.rewrite(formula, lambda leaf: value if leaf == decided else formulas.leaf(leaf))
        return formulas.all([self.some(formulas.leaf(decided) ^ no(value)), self.some(rest)])

    def conditions(self) -> tuple[Condition, ...]:
        """The option's conditions whose first element stands here, and the words that zeroing needs."""
        formulas = self.formulas
        spoken = [self.last - 1] if self.shares else range(self.first, self.last)
        found = [Condition(no(formulas.all(formulas.ask(at - self.first, IsEmpty()) for at in spoken)))]
        for formula, source in self.option.conditions:
            for part in formulas.conjuncts(formula) or [TRUE]:
                if self.first <= min(formulas.asked(part), default=0) < self.last:
                    found.append(Condition(no(self.some(no(part))), source))
        return tuple(found)


@dataclass(frozen=True, slots=True)
class _WholeAnswer:
    """The answers of the conjoined string, from those of the run of conjuncts that it is."""

    formulas: Formulas
    run: Answer
    row: Row

    def __call__(self, question: Question) -> int:
        formulas = self.formulas
        asked = formulas.ask(0, question)
        match question:
            case Took(name):
                return TRUE if name == CONJOINED else no(self.run(Some(no(asked))))
            case Carries(subcategory):
                inherited = no(formulas.ask(0, Some(no(asked))))
                return _answered(
                    formulas, assigned(formulas, self.row.assignments, subcategory, inherited), self.run
                )
            case Contains():
                return formulas.any([self.run(Some(asked)), self.run(Some(asked, joiners=True))])
        return FALSE


class _Conjoiner:
    def __init__(self, draft: Draft, part: Part, row: Row) -> None:
        self.draft, self.part, self.row = draft, part, row
        self.string = draft.grammar.by_name[part.source]
        self.rows: dict[tuple[Rule, int], int] = {}

    def rules(self) -> list[Rule]:
        """The rules that make the string itself a row."""
        items = [rule for option in self.part.rules for rule in self._items(option, 0)]
        joins = self.draft.parts[self._row(items, "", "")].rules
        return [self._whole(rule) for rule in (*joins, *items) if rule.shape.fold is not Fold.OPTION]

    def _whole(self, rule: Rule) -> Rule:
        formulas = self.draft.formulas
        checks = (
            Condition(_answered(formulas, test, rule.answer), source) for test, source in self.row.conditions
        )
        answer = _WholeAnswer(formulas, rule.answer, self.row)
        return replace(rule, answer=answer, conditions=(*rule.conditions, *checks))

    def _cuts(self, option: Rule) -> dict[int, str]:
        assert self.string.conjunction and option.shape.option is not None
        source = self.string.options[option.shape.option]
        found = {
            at + 1: name for name in self.string.conjunction.zeroing for at in source.positions(name)[:1]
        }
        return {cut: found[cut] for cut in sorted(found) if cut < len(option.rhs)}

    def _items(self, option: Rule, first: int) -> list[Rule]:
        rules = []
        for last in (len(option.rhs), *(cut for cut in self._cuts(option) if cut > first)):
            item = _Item(self.draft.formulas, option, first, last)
            rhs, shape = option.rhs[first:last], option.shape
            order = tuple(at - first for at in option.order if first <= at < last)
            if item.shares:
                rhs, order = (*rhs, self._shared_row(option, last)), (*order, last - first)
                shape = shape._replace(fold=Fold.SHARE, size=last - first)
            rules.append(Rule(rhs, shape, item, order, item.conditions()))
        return rules

    def _shared_row(self, option: Rule, cut: int) -> int:
        if (option, cut) not in self.rows:
            name = self._cuts(option)[cut]
            self.rows[option, cut] = self._row(
                self._items(option, cut), f"_after_{name}", f" after a shared {name}"
            )
        return self.rows[option, cut]

    def _row(self, items: list[Rule], label: str, text: str) -> int:
        item = self._piece(f"conjunct{label}", f"a conjunct{text}")
        row = self._piece(f"conjuncts{label}", f"two or more conjuncts{text}")
        shape, answer = Shape(Fold.JOIN, self.part.source), _JoinAnswer(self.draft.formulas)
        self.draft.parts[item].rules = items
        self.draft.parts[row].rules = [
            Rule((item, self.row.joiner, rest), shape, answer, (1, 0, 2)) for rest in (item, row)
        ]
        return row

    def _piece(self, label: str, text: str) -> int:
        piece = Narrowing(label, text, (f"conjoin {self.part.source}",))
        return self.draft.add(Part(Role.STRING, self.part.source, context=self.part.context, piece=piece))
