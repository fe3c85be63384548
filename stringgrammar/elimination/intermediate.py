"""The grammar between the steps: plain rules that still have conditions on their elements."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from stringgrammar.elimination.allowance import ENTRY_BYTES, RULE_BYTES, Allowance
from stringgrammar.elimination.constraints.restrictions.formulas import Formulas, Predicate
from stringgrammar.model.bnf import Stage, Step
from stringgrammar.model.features import FeatureRule
from stringgrammar.model.folding import Shape
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.restrictions import Order, Preference, Restriction
from stringgrammar.model.specialisation import Usage
from stringgrammar.model.symbols import Role

ROOT = 0
Answer = Callable[[Predicate], int]


class Condition(NamedTuple):
    """A formula that must hold in a rule. Without a `source` it belongs to the meaning of the notation."""

    formula: int
    source: Restriction | Order | None = None


class Penalty(NamedTuple):
    """A rule costs the weight of the `source` where the formula holds."""

    formula: int
    source: Preference


Penalties = tuple[Penalty, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Rule:
    """An option of a nonterminal.

    `answer` turns a question about the whole into a formula over the elements. Substitution decides the
    elements in `order`: an early one is cut into disjoint classes, and the last takes whatever then fits.
    """

    rhs: tuple[int, ...]
    shape: Shape
    answer: Answer
    order: tuple[int, ...]
    conditions: tuple[Condition, ...] = ()
    features: FeatureRule | None = None
    penalties: Penalties = ()


class Narrowing(NamedTuple):
    """One way in which a variant differs from its source: as part of a name, in words, and why."""

    label: str
    text: str
    causes: tuple[str, ...] = ()


class ConjunctRow(NamedTuple):
    """What a conjoined string needs besides its options. The formulas ask `Some` questions at position 0."""

    joiner: int
    conditions: tuple[Condition, ...]
    assignments: tuple[tuple[str, bool, int], ...]
    penalties: Penalties


@dataclass(slots=True, eq=False)
class Nonterminal:
    """A source string in one context, a piece of one, a category or a literal."""

    role: Role
    source: str
    rules: list[Rule] = field(default_factory=list)
    context: tuple[Narrowing, ...] = ()
    piece: Narrowing | None = None
    row: ConjunctRow | None = None
    usage: Usage | None = None


def diagram_bytes(rule: Rule) -> int:
    return RULE_BYTES * (1 + len(rule.rhs))


@dataclass(frozen=True, eq=False)
class IntermediateGrammar:
    """The parts of a grammar. Nonterminal ROOT is no string: it has one rule for each start.

    If substitution is to follow, `foreseen` is the memory that will be left once it has a diagram for each rule.
    A grammar that cannot get so far is then refused before most of its rules are made.
    """

    grammar: Grammar
    formulas: Formulas
    nonterminals: list[Nonterminal]
    foreseen: Allowance | None = None

    @property
    def memory(self) -> Allowance:
        return self.formulas.memory

    def pay_for(self, rules: list[Rule]) -> None:
        """Spend the memory that these new rules take."""
        items = sum(len(rule.rhs) + len(rule.conditions) for rule in rules)
        size = RULE_BYTES * len(rules) + ENTRY_BYTES * items
        self.memory.spend(size)
        if self.foreseen:
            self.foreseen.spend(size + sum(map(diagram_bytes, rules)))

    def add(self, nonterminal: Nonterminal) -> int:
        self.nonterminals.append(nonterminal)
        return len(self.nonterminals) - 1

    def copy(self) -> "IntermediateGrammar":
        """An intermediate grammar in which a step may replace and add nonterminals."""
        return IntermediateGrammar(self.grammar, self.formulas, list(self.nonterminals), self.foreseen)

    def step(self, name: str) -> Step:
        nonterminals = self.nonterminals[ROOT + 1 :]
        categories = Counter(
            nonterminal.source for nonterminal in nonterminals if nonterminal.role is Role.WORD_CLASS
        )
        size = Stage(
            name,
            strings=sum(nonterminal.role is Role.STRING for nonterminal in nonterminals),
            options=sum(len(nonterminal.rules) for nonterminal in nonterminals),
            word_classes=categories.total(),
            symbols=sum(len(rule.rhs) or 1 for nonterminal in nonterminals for rule in nonterminal.rules),
        )
        return Step(size, tuple(categories[entry.category] for entry in self.grammar.lexicon.profiles))
