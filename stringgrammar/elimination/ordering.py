"""Ordered adjunct sets (type B(c)): a set becomes a row of slots, each of which may be empty.

The options are cut into as many consecutive slots as the orders allow. Inside a slot, a member is followed by
the string for whatever may still come. This step precedes substitution, so that a question about a set's
content is passed to the one slot that can answer it. In a grammar that is cut to examples, a set
becomes a prefix tree of the rows that they use.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from stringgrammar.algorithms.graphs import components
from stringgrammar.elimination.allowance import ENTRY_BYTES, RULE_BYTES, blaming
from stringgrammar.elimination.constraints.restrictions.answers import OptionAnswer, counts, total
from stringgrammar.elimination.constraints.restrictions.formulas import FALSE, Formulas, Predicate, no
from stringgrammar.elimination.intermediate import (
    Condition,
    IntermediateGrammar,
    Narrowing,
    Nonterminal,
    Rule,
)
from stringgrammar.model import limits
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.restrictions import (
    And,
    Ask,
    Carries,
    Contains,
    Fits,
    Has,
    IsEmpty,
    Not,
    Order,
    SomeMember,
    Test,
)
from stringgrammar.model.specialisation import EXAMPLES, Adjuncts
from stringgrammar.model.symbols import Role

Members = tuple[Rule, ...]


def order_sets(
    intermediate: IntermediateGrammar, budget: float = 1, *, tolerant: bool = False
) -> IntermediateGrammar:
    """Spell out each adjunct set. `tolerant` leaves the sets unordered and makes each order a condition."""
    ordered = intermediate.copy()
    for number, nonterminal in enumerate(intermediate.nonterminals):
        string = intermediate.grammar.by_name.get(nonterminal.source)
        if nonterminal.role is Role.STRING and string and string.is_set:
            if nonterminal.usage and nonterminal.usage.rows is not None:
                _list_rows(ordered, number, nonterminal.usage.rows)
            else:
                orders = [order for order in intermediate.grammar.orders if order.string == string.name]
                _Slots(ordered, number, orders, tolerant).build(budget)
    return ordered


@dataclass(frozen=True, slots=True)
class _SetAnswer:
    """The answers of a stretch of a set: perhaps one member, then further stretches."""

    formulas: Formulas
    member: OptionAnswer | None
    stretches: range

    def __call__(self, question: Predicate) -> int:
        formulas, member = self.formulas, self.member
        match question:
            case IsEmpty() if member is None:
                return formulas.all(formulas.ask(at, question) for at in self.stretches)
            case Fits(subcategory, group):
                rest = [formulas.ask(at, question) for at in self.stretches]
                if member is None:
                    return formulas.all(rest)
                is_marked = formulas.any(member(Carries(each)) for each in group)
                carries = member(Carries(subcategory)) if subcategory in group else FALSE
                return formulas.all([formulas.any([carries, no(is_marked)]), *rest])
            case SomeMember(test=test):
                here = _of_member(test, member) if member else FALSE
                return formulas.any([here, *(formulas.ask(at, question) for at in self.stretches)])
            case Has(name, subcategories):
                here = member.carries(subcategories) if member and member.option.name == name else FALSE
                return formulas.any([here, *(formulas.ask(at, question) for at in self.stretches)])
            case Contains():
                found = member.counts(question) if member else []
                return total(formulas, question, found + counts(formulas, question, self.stretches))
        return FALSE


def _of_member(test: Test, member: OptionAnswer) -> int:
    if isinstance(test, Ask):
        return member(test.question)
    if isinstance(test, Not):
        return no(_of_member(test.test, member))
    assert isinstance(test, And)
    return member.formulas.all(_of_member(part, member) for part in test.tests)


def _answer(member: Rule) -> OptionAnswer:
    assert isinstance(member.answer, OptionAnswer)
    return member.answer


def _name(member: Rule) -> str | None:
    return _answer(member).option.name


def _excluded(order: Order) -> set[tuple[str | None, str | None]]:
    """The pairs (a, b) such that a may not come after b."""
    return {*order.before, *((name, name) for name in order.once)}


def _row_rule(formulas: Formulas, string: str, slots: tuple[int, ...]) -> Rule:
    positions = range(len(slots))
    return Rule(slots, Shape(Fold.SLOTS, string), _SetAnswer(formulas, None, positions), tuple(positions))


def _member_rule(
    formulas: Formulas, member: Rule, rest: tuple[int, ...], checks: Iterable[Condition] = ()
) -> Rule:
    size = len(member.rhs)
    stretches = range(size, size + len(rest))
    return Rule(
        member.rhs + rest,
        Shape(Fold.MEMBER, member.shape.string, member.shape.option, size),
        _SetAnswer(formulas, _answer(member), stretches),
        (*member.order, *stretches),
        (*member.conditions, *checks),
        penalties=member.penalties,
    )


def _list_rows(intermediate: IntermediateGrammar, number: int, rows: tuple[Adjuncts, ...]) -> None:
    """Let a set take these sorted rows alone. They come from analyses, so they obey its orders."""
    whole = intermediate.nonterminals[number]
    intermediate.nonterminals[number] = replace(whole, rules=[])
    numbers = {rows: number}
    waiting = [rows]
    for allowed in waiting:
        rules = intermediate.nonterminals[numbers[allowed]].rules
        if () in allowed:
            rules.append(_row_rule(intermediate.formulas, whole.source, ()))
        for member in whole.rules:
            later = tuple(row[1:] for row in allowed if row and row[0] == member.shape.option)
            if any(later) and later not in numbers:
                name = _name(member) or "other"
                piece = Narrowing(f"after_{name}", f"what follows {name} in the examples", (EXAMPLES,))
                numbers[later] = intermediate.add(
                    Nonterminal(Role.STRING, whole.source, context=whole.context, piece=piece)
                )
                waiting.append(later)
            if later:
                rules.append(
                    _member_rule(intermediate.formulas, member, (numbers[later],) if any(later) else ())
                )


class _Slots:
    def __init__(
        self, intermediate: IntermediateGrammar, number: int, orders: list[Order], tolerant: bool
    ) -> None:
        self.intermediate, self.number, self.source = intermediate, number, intermediate.nonterminals[number]
        self.checked, self.orders = (orders, []) if tolerant else ([], orders)
        self.excluded = {pair for order in self.orders for pair in _excluded(order)}
        self.barred = {
            member: {other for other in self.source.rules if (_name(other), _name(member)) in self.excluded}
            for member in self.source.rules
        }
        self.causes = tuple(sorted({order.name for order in self.orders}))
        self.numbers: dict[Members, int] = {}
        self.waiting: list[Members] = []

    def build(self, budget: float) -> None:
        members = tuple(self.source.rules)
        whole = self.intermediate.nonterminals[self.number] = replace(self.source, rules=[])
        slots = self._slots(members)
        if self.intermediate.grammar.by_name[whole.source].needs_member:
            whole.rules += [self._member(member, members) for member in members]
        elif len(slots) == 1:
            self.numbers[members] = self.number
            self.waiting.append(members)
        else:
            whole.rules.append(self._row(tuple(map(self._stretch, slots))))
        for allowed in self.waiting:
            if len(self.numbers) > limits.SPLIT_STRINGS.limit(budget):
                raise limits.SPLIT_STRINGS.exceeded(budget, self._culprits())
            with blaming(self._culprits):
                rules = [self._row(()), *(self._member(member, allowed) for member in allowed)]
                self.intermediate.pay_for(rules)
            self.intermediate.nonterminals[self.numbers[allowed]].rules = rules

    def _culprits(self) -> str:
        return f"{self.source.source} must remember too many members, for {', '.join(self.causes)}."

    def _slots(self, members: Members) -> list[Members]:
        """The finest cut in which every option of a slot must precede every option of the later slots."""

        def not_later(member: Rule) -> list[Rule]:
            return [other for other in members if not self._precedes(_name(member), _name(other))]

        return [tuple(sorted(slot, key=members.index)) for slot in components(members, not_later)]

    def _precedes(self, first: str | None, second: str | None) -> bool:
        return (first, second) in self.excluded and (second, first) not in self.excluded

    def _stretch(self, allowed: Members) -> int:
        if allowed not in self.numbers:
            self.intermediate.memory.spend(RULE_BYTES + len(allowed) * ENTRY_BYTES // 4)
            names = list(dict.fromkeys(_name(member) or "other" for member in allowed))
            label = "_".join(names) if len(names) <= 3 else f"from_{names[0]}"
            piece = Narrowing(label, f"the slot for {', '.join(names)}", self.causes)
            if self.source.source in self.intermediate.grammar.transparent:
                piece = Narrowing("more", "the members after the first")
            nonterminal = Nonterminal(
                Role.STRING, self.source.source, context=self.source.context, piece=piece
            )
            self.numbers[allowed] = self.intermediate.add(nonterminal)
            self.waiting.append(allowed)
        return self.numbers[allowed]

    def _row(self, slots: tuple[int, ...]) -> Rule:
        return _row_rule(self.intermediate.formulas, self.source.source, slots)

    def _member(self, member: Rule, allowed: Members) -> Rule:
        formulas, size, name = self.intermediate.formulas, len(member.rhs), _name(member)
        later = tuple([other for other in allowed if other not in self.barred[member]])
        rest = (self._stretch(later),) if later else ()
        checks = (
            Condition(no(formulas.ask(size, Has(earlier))), order)
            for order in self.checked
            for earlier in sorted(a for a, b in _excluded(order) if a and b == name)
        )
        return _member_rule(formulas, member, rest, checks)
