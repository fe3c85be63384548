"""The automaton of a grammar that still has its restrictions: elimination on demand.

A symbol is a part of the draft with one signature, and a state is a rule with the state of its join. These are the
eliminator's own steps, taken only for the phrases that a sentence brings, and remembered for the next.
"""

from dataclasses import dataclass, field
from typing import cast

from stringgrammar.eliminate import domain
from stringgrammar.eliminate.demand import Demands
from stringgrammar.eliminate.draft import ROOT, Draft, Rule
from stringgrammar.model.bnf import Role
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.tree import Word
from stringgrammar.parse.backbone import Backbone
from stringgrammar.parse.chart import Automaton, End, Move, State
from stringgrammar.parse.forest import NOWHERE


@dataclass(slots=True, eq=False)
class _Dot:
    """A place in a rule, with the states found there and the projections of the element that comes next."""

    part: int
    rule: Rule
    join: domain.AbstractAutomaton
    position: int
    following: "_Dot | None"
    states: dict[domain.RuleState, State] = field(default_factory=dict)
    by_symbol: dict[int, int] = field(default_factory=dict)
    numbers: dict[domain.Projection, int] = field(default_factory=dict)
    projections: list[domain.Projection] = field(default_factory=list)

    def state(self, joined: domain.RuleState) -> State:
        state = self.states.get(joined)
        if state is None:
            state = self.states[joined] = State((self, joined))
        return state

    def project(self, symbol: int, signature: domain.Signature) -> int:
        """The number of the symbol's projection; -1 if the rule cannot take it."""
        projection = self.join.project(self.position, signature)
        number = -1 if projection is None else self.numbers.setdefault(projection, len(self.projections))
        if number == len(self.projections):
            self.projections.append(projection)
        self.by_symbol[symbol] = number
        return number


class _Table(dict[int, State | None]):
    """Where a state goes with each symbol, worked out on first use."""

    __slots__ = ("_by_projection", "_dot", "_joined", "_signatures")

    def __init__(self, dot: _Dot, joined: domain.RuleState, signatures: list[domain.Signature]) -> None:
        self._dot, self._joined, self._signatures = dot, joined, signatures
        self._by_projection: dict[int, State | None] = {-1: None}

    def __missing__(self, symbol: int) -> State | None:
        dot = self._dot
        number = dot.by_symbol.get(symbol)
        if number is None:
            number = dot.project(symbol, self._signatures[symbol])
        if number in self._by_projection:
            state = self._by_projection[number]
        else:
            joined = dot.join.advance(self._joined, dot.position, dot.projections[number])
            state = None if joined is None or dot.following is None else dot.following.state(joined)
            self._by_projection[number] = state
        self[symbol] = state
        return state


class RestrictedAutomaton(Automaton):
    def __init__(self, draft: Draft, restrictions: domain.AbstractDomain) -> None:
        self._domain, self._formulas = restrictions, draft.formulas
        demands = Demands(draft, restrictions, overlap=0)
        self._demands = [demands.cover(part, restrictions.no_demand) for part in range(len(draft.parts))]
        self._signatures: list[domain.Signature] = []
        self._symbols: dict[tuple[int, domain.Signature], int] = {}
        self._words: dict[str | Entry, list[tuple[int, int]]] = {}
        self._terminals = {
            (part.role, part.source): number
            for number, part in enumerate(draft.parts)
            if part.role is not Role.STRING
        }
        self.roots = []
        rules = []
        for number, part in enumerate(draft.parts):
            for rule in part.rules:
                given = [self._demands[element] for element in rule.rhs]
                join = restrictions.automaton(
                    number, rule, self._demands[number], given, range(len(rule.rhs))
                )
                if join.start is not None:
                    dot = _Dot(number, rule, join, len(rule.rhs), None)
                    for position in reversed(range(len(rule.rhs))):
                        dot = _Dot(number, rule, join, position, dot)
                    self.roots.append(dot.state(join.start))
                    rules.append((number, rule.rhs))
        self.backbone = Backbone(len(draft.parts), rules, self._terminals.values(), [ROOT])

    def begin_sentence(self) -> None:
        self._formulas.renew_budgets()

    def _symbol(self, part: int, signature: domain.Signature) -> int:
        symbol = self._symbols.setdefault((part, signature), len(self._signatures))
        if symbol == len(self._signatures):
            self._signatures.append(signature)
        return symbol

    def expand(self, state: State) -> tuple[list[End], list[Move]]:
        dot, joined = cast(tuple[_Dot, domain.RuleState], state.content)
        if dot.following:
            return [], [
                Move(dot.rule.rhs[dot.position], 1 << dot.part, _Table(dot, joined, self._signatures))
            ]
        signature = dot.join.finish(joined)
        if signature is None:
            return [], []
        return [
            End(self._symbol(dot.part, signature), dot.part, 1 << dot.part, [1, NOWHERE, dot.rule.shape])
        ], []

    def terminals(self, word: Word) -> list[tuple[int, int]]:
        entry = word.entry
        key = Entry("", entry.category, entry.subcategories, entry.features) if entry else word.text
        if key not in self._words:
            part = self._terminals.get(
                (Role.WORD_CLASS, entry.category) if entry else (Role.LITERAL, word.text)
            )
            self._words[key] = []
            if part is not None:
                self._words[key].append(
                    (self._symbol(part, self._domain.signature(entry, self._demands[part])), part)
                )
        return self._words[key]
