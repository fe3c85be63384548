"""The automaton of a grammar that still has its restrictions: elimination on demand.

A symbol is a part of the draft with one atom, and a state is a rule with the state of its join. These are the
eliminator's own steps, taken only for the phrases that a sentence brings, and remembered for the next.
"""

from dataclasses import dataclass, field
from typing import cast

from stringgrammar.algorithms.first_follow import FirstFollow
from stringgrammar.eliminate import method
from stringgrammar.eliminate.draft import ROOT, Draft, Rule
from stringgrammar.eliminate.views import Views
from stringgrammar.model.bnf import Role
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.tree import Word
from stringgrammar.parse.chart import Automaton, Reduction, Shift, State
from stringgrammar.parse.forest import Leaf


@dataclass(slots=True, eq=False)
class _Dot:
    """A place in a rule, with the states found there and the projections of the element that comes next."""

    part: int
    rule: Rule
    join: method.Join
    position: int
    following: "_Dot | None"
    states: dict[method.State, State] = field(default_factory=dict)
    by_symbol: dict[int, int] = field(default_factory=dict)
    numbers: dict[method.Projection, int] = field(default_factory=dict)
    projections: list[method.Projection] = field(default_factory=list)

    def state(self, joined: method.State) -> State:
        state = self.states.get(joined)
        if state is None:
            state = self.states[joined] = State((self, joined))
        return state

    def project(self, symbol: int, atom: method.Atom) -> int:
        """The number of the symbol's projection; -1 if the rule cannot take it."""
        projection = self.join.project(self.position, atom)
        number = -1 if projection is None else self.numbers.setdefault(projection, len(self.projections))
        if number == len(self.projections):
            self.projections.append(projection)
        self.by_symbol[symbol] = number
        return number


class _Table(dict[int, State | None]):
    """Where a state goes with each symbol, worked out on first use."""

    __slots__ = ("_atoms", "_by_projection", "_dot", "_joined")

    def __init__(self, dot: _Dot, joined: method.State, atoms: list[method.Atom]) -> None:
        self._dot, self._joined, self._atoms = dot, joined, atoms
        self._by_projection: dict[int, State | None] = {-1: None}

    def __missing__(self, symbol: int) -> State | None:
        dot = self._dot
        number = dot.by_symbol.get(symbol)
        if number is None:
            number = dot.project(symbol, self._atoms[symbol])
        if number in self._by_projection:
            state = self._by_projection[number]
        else:
            joined = dot.join.advance(self._joined, dot.position, dot.projections[number])
            state = None if joined is None or dot.following is None else dot.following.state(joined)
            self._by_projection[number] = state
        self[symbol] = state
        return state


class RestrictedAutomaton(Automaton):
    def __init__(self, draft: Draft, restrictions: method.Method) -> None:
        self._method = restrictions
        views = Views(draft, restrictions, overlap=0)
        self._views = [views.cover(part, restrictions.blind) for part in range(len(draft.parts))]
        self._atoms: list[method.Atom] = []
        self._symbols: dict[tuple[int, method.Atom], int] = {}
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
                given = [self._views[element] for element in rule.rhs]
                join = restrictions.join(number, rule, self._views[number], given, range(len(rule.rhs)))
                if join.start is not None:
                    dot = _Dot(number, rule, join, len(rule.rhs), None)
                    for position in reversed(range(len(rule.rhs))):
                        dot = _Dot(number, rule, join, position, dot)
                    self.roots.append(dot.state(join.start))
                    rules.append((number, rule.rhs))
        self.first_follow = FirstFollow(len(draft.parts), rules, self._terminals.values(), [ROOT])

    def _symbol(self, part: int, atom: method.Atom) -> int:
        symbol = self._symbols.setdefault((part, atom), len(self._atoms))
        if symbol == len(self._atoms):
            self._atoms.append(atom)
        return symbol

    def expand(self, state: State) -> tuple[list[Reduction], list[Shift]]:
        dot, joined = cast(tuple[_Dot, method.State], state.content)
        if dot.following:
            return [], [Shift(dot.rule.rhs[dot.position], 1 << dot.part, _Table(dot, joined, self._atoms))]
        atom = dot.join.finish(joined)
        if atom is None:
            return [], []
        return [Reduction(self._symbol(dot.part, atom), dot.part, 1 << dot.part, Leaf(dot.rule.shape))], []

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
                    (self._symbol(part, self._method.atom(entry, self._views[part])), part)
                )
        return self._words[key]
