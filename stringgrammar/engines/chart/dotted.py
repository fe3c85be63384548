"""Symbols and dotted rules that are made as a sentence needs them, for the restricted parser and `explain`."""

from dataclasses import dataclass, field
from typing import Generic, Self, TypeVar

from stringgrammar.algorithms.interning import Numbering
from stringgrammar.elimination.constraints.domain import ConstraintDomain, DemandT, Projection, SignatureT
from stringgrammar.elimination.intermediate import IntermediateGrammar, Rule
from stringgrammar.elimination.substitution.demand import Demands
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.symbols import Role
from stringgrammar.model.tree import Word

_Automaton = TypeVar("_Automaton")


class Symbols(Generic[DemandT, SignatureT]):
    """A symbol is the number of a nonterminal with one signature. Each nonterminal has a single demand."""

    def __init__(
        self, intermediate: IntermediateGrammar, domain: ConstraintDomain[DemandT, SignatureT]
    ) -> None:
        self._domain = domain
        demands = Demands(intermediate, domain, overlap=0)
        self.demands = [
            demands.cover(nonterminal, domain.no_demand)
            for nonterminal in range(len(intermediate.nonterminals))
        ]
        self.terminals = {
            (nonterminal.role, nonterminal.source): number
            for number, nonterminal in enumerate(intermediate.nonterminals)
            if nonterminal.role is not Role.STRING
        }
        self.nonterminals: list[int] = []
        self.signatures: list[SignatureT] = []
        self._numbers: Numbering[tuple[int, SignatureT]] = Numbering()
        self._words: dict[str | Entry, int] = {}

    def given(self, rule: Rule) -> list[DemandT]:
        return [self.demands[element] for element in rule.rhs]

    def of_phrase(self, nonterminal: int, signature: SignatureT) -> int:
        symbol = self._numbers[nonterminal, signature]
        if symbol == len(self.nonterminals):
            self.nonterminals.append(nonterminal)
            self.signatures.append(signature)
        return symbol

    def of_word(self, word: Word) -> int | None:
        """None if no rule has a place for the word."""
        entry = word.entry
        key = Entry("", entry.category, entry.subcategories, entry.features) if entry else word.text
        if key not in self._words:
            nonterminal = self.terminals.get(
                (Role.WORD_CLASS, entry.category) if entry else (Role.LITERAL, word.text)
            )
            if nonterminal is None:
                return None
            self._words[key] = self.of_phrase(
                nonterminal, self._domain.signature(entry, self.demands[nonterminal])
            )
        return self._words[key]


@dataclass(slots=True, eq=False)
class DottedRule(Generic[_Automaton]):
    """A place in a rule (Earley 1970), with the projections so far of the element that comes next."""

    nonterminal: int
    rule: Rule
    automaton: _Automaton
    position: int
    following: Self | None
    projections: Numbering[Projection] = field(default_factory=Numbering)

    @classmethod
    def first(cls, nonterminal: int, rule: Rule, automaton: _Automaton) -> Self:
        """The place before the first element, which leads to the others."""
        dot = cls(nonterminal, rule, automaton, len(rule.rhs), None)
        for position in reversed(range(len(rule.rhs))):
            dot = cls(nonterminal, rule, automaton, position, dot)
        return dot
