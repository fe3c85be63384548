"""The search for the derivations that break the fewest restrictions.

It is Knuth's best-first parsing, with a set of violations in each item, run for a bound of 0, 1, 2, … names. An
item is dropped once the same item with a subset of the violations is known, so every smallest set is found. Among
derivations with the same set, the one with the fewest violations and then the plainest tree wins.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from math import log1p
from typing import Any, NamedTuple

from stringgrammar.diagnosis.relaxed import Phrase, Relaxation, RelaxedAutomaton
from stringgrammar.diagnosis.spans import Spans, Stops
from stringgrammar.eliminate.domain import Projection, RuleState, Signature
from stringgrammar.eliminate.draft import ROOT, Rule
from stringgrammar.model import limits
from stringgrammar.model.bnf import Role
from stringgrammar.model.lexicon import Entry
from stringgrammar.parse.scanner import Match

_NODE, _VIOLATION = 10, 1 << 30  # costs; a node costs more the later its option is written
_ITEM_STEPS = 10  # keeping an item is this much dearer than trying a pair
_BEAMS = (1, 4, 16)  # how many items a rough search keeps for each rule or part over each span


Words = dict[tuple[int, int, int], Entry | None]  # an entry for each symbol, start and end


class Found(NamedTuple):
    """One derivation for each smallest set of violations, best first. No smaller set than `at_least` would do."""

    derivations: list[Phrase]
    at_least: int


@dataclass(slots=True, eq=False)
class _Dot:
    """A place in a rule. It remembers the join's answers, from one bound and one sentence to the next."""

    part: int
    rule: Rule
    join: RelaxedAutomaton
    position: int
    following: _Dot | None
    states: dict[RuleState, _State] = field(default_factory=dict)
    by_symbol: dict[int, tuple[int, int]] = field(default_factory=dict)
    numbers: dict[Projection, int] = field(default_factory=dict)
    projections: list[Projection] = field(default_factory=list)

    def state(self, joined: RuleState) -> _State:
        if joined not in self.states:
            self.states[joined] = _State(self, joined)
        return self.states[joined]

    def project(self, symbol: int, signature: Signature) -> tuple[int, int]:
        projection, broken = self.join.project(self.position, signature)
        number = self.numbers.setdefault(projection, len(self.projections))
        if number == len(self.projections):
            self.projections.append(projection)
        self.by_symbol[symbol] = number, broken
        return number, broken


class _State(dict[int, "tuple[_State, int] | None"]):
    """Maps the number of a projection to the next state, and what is broken on the way."""

    __slots__ = ("dot", "joined", "symbol")
    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __init__(self, dot: _Dot, joined: RuleState) -> None:
        self.dot, self.joined = dot, joined
        self.symbol: int | None = None

    def __missing__(self, projection: int) -> tuple[_State, int] | None:
        dot = self.dot
        assert dot.following
        step = dot.join.advance(self.joined, dot.position, dot.projections[projection])
        self[projection] = found = step and (dot.following.state(step[0]), step[1])
        return found


class _Item(NamedTuple):
    """Part of a rule, whose `what` is a state; or a phrase, whose `what` is a symbol. `own` is the rule's share."""

    size: int
    cost: int
    serial: int
    what: Any
    start: int
    end: int
    broken: int
    own: int = 0
    before: _Item | None = None
    last: _Item | None = None


class Search:
    def __init__(self, relaxation: Relaxation, budget: float) -> None:
        self._relaxation, self._budget = relaxation, budget
        parts = relaxation.draft.parts
        self._spans = Spans(relaxation.draft)
        self._owners = {rule: number for number, part in enumerate(parts) for rule in part.rules}
        self._terminals = {(part.role, part.source): number for number, part in enumerate(parts)}
        self._starts: dict[Rule, tuple[_State, int] | None] = {}
        self._numbers: dict[tuple[int, Signature], int] = {}
        self.symbols: list[tuple[int, Signature]] = []

    def run(self, matches: Sequence[Sequence[Match]], most: int | None = None) -> Found | None:
        """None if no set of violations (of `most` names at most) gives the sentence an analysis."""
        self._relaxation.draft.formulas.renew_budgets()
        words = self._words(matches)
        spans = ((self.symbols[symbol][0], start, end) for symbol, start, end in words)
        if not (stops := self._spans.stops(spans, len(matches))):
            return None
        steps, bound = limits.EXPLAIN_STEPS.limit(self._budget), 0
        while most is None or bound <= most:
            attempt = _Pass(self, stops, bound, steps)
            if roots := attempt.run(words):
                return Found([self._derivation(root, words) for root in roots], bound)
            if attempt.steps <= 0:
                return Found([self._derivation(self._roughly(stops, words), words)], bound)
            if not attempt.cut_short:
                break
            steps, bound = attempt.steps, bound + 1
        return None

    def _roughly(self, stops: Stops, words: Words) -> _Item:
        """A derivation with few violations, though perhaps not the fewest."""
        roots: list[_Item] = []
        steps = limits.EXPLAIN_STEPS.limit(self._budget)
        for beam in _BEAMS:
            attempt = _Pass(self, stops, min((root.size for root in roots), default=_VIOLATION), steps, beam)
            roots += attempt.run(words)
            # Once there is an answer, a wider beam is only worth a part of what is left.
            steps = attempt.steps // 3 if roots else attempt.steps
        if not roots:
            detail = "The sentence has too many faulty analyses; explain a shorter piece of it with --start."
            raise limits.EXPLAIN_STEPS.exceeded(self._budget, detail)
        return min(roots, key=lambda root: root[:2])

    def _words(self, matches: Sequence[Sequence[Match]]) -> Words:
        found: Words = {}
        for start, starting in enumerate(matches):
            for end, word in starting:
                key = (Role.WORD_CLASS, word.entry.category) if word.entry else (Role.LITERAL, word.text)
                if (part := self._terminals.get(key)) is not None:
                    found[self.symbol(part, self._relaxation.signature(part, word.entry)), start, end] = (
                        word.entry
                    )
        return found

    def symbol(self, part: int, signature: Signature) -> int:
        """The number of a part with a signature; -1 if there is no signature."""
        if signature is None:
            return -1
        number = self._numbers.setdefault((part, signature), len(self.symbols))
        if number == len(self.symbols):
            self.symbols.append((part, signature))
        return number

    def start(self, rule: Rule) -> tuple[_State, int] | None:
        if rule not in self._starts:
            part = self._owners[rule]
            join = self._relaxation.join(part, rule)
            dot = _Dot(part, rule, join, len(rule.rhs), None)
            for position in reversed(range(len(rule.rhs))):
                dot = _Dot(part, rule, join, position, dot)
            self._starts[rule] = join.start and (dot.state(join.start[0]), join.start[1])
        return self._starts[rule]

    def _derivation(self, root: _Item, words: Words) -> Phrase:
        items, children = [root], []
        for item in items:
            edge, found = item.before, []
            while edge and edge.last:
                found.append(edge.last)
                edge = edge.before
            children.append(range(len(items), len(items) + len(found)))
            items += reversed(found)
        built: dict[int, Phrase] = {}
        for at, item in reversed(list(enumerate(items))):
            part, signature = self.symbols[item.what]
            rule = item.before.what.dot.rule if item.before else None
            below = [built[child] for child in children[at]]
            entry = words.get((item.what, item.start, item.end))
            built[at] = Phrase(part, item.start, item.end, signature, rule, below, item.own, entry)
        return built[0]


class _Pass:
    """One run with at most `bound` names broken. `cut_short` tells whether the bound kept anything out."""

    def __init__(self, search: Search, stops: Stops, bound: int, steps: int, beam: int = 0) -> None:
        self._search, self._stops, self._bound, self._beam = search, stops, bound, beam
        self.steps, self.cut_short = steps, False
        self._agenda: list[_Item] = []
        self._serials = count()
        self._costs: dict[tuple[Any, int, int, int], int] = {}
        self._known: dict[tuple[Any, int, int], list[int]] = {}
        self._crowds: Counter[tuple[Any, int, int]] = Counter()
        # By the part and the position at which they meet, then by their violations.
        self._edges: defaultdict[tuple[int, int], dict[int, list[tuple[_Item, int]]]] = defaultdict(dict)
        self._phrases: defaultdict[tuple[int, int], dict[int, list[_Item]]] = defaultdict(dict)

    def run(self, words: Words) -> list[_Item]:
        """The items for the whole sentence, as far as the steps last."""
        for symbol, start, end in words:
            self._offer(symbol, start, end, 0, 0)
        for rule, start in self._stops:
            if first := self._search.start(rule):
                state, broken = first
                cost = round(_NODE * (1 + log1p(rule.shape.option or 0))) + broken.bit_count() * _VIOLATION
                self._offer(state, start, start, broken, cost, broken)
        roots: list[_Item] = []
        while self._agenda and self.steps > 0 and not (roots and self._beam):
            item = heappop(self._agenda)
            if isinstance(item.what, _State):
                if self._is_new(item, item.what.dot):
                    self._add_edge(item)
            elif self._is_new(item, part := self._search.symbols[item.what][0]):
                if part == ROOT:
                    roots.append(item)
                else:
                    self._add_phrase(item, part)
        return roots

    def _offer(
        self,
        what: Any,
        start: int,
        end: int,
        broken: int,
        cost: int,
        own: int = 0,
        before: _Item | None = None,
        last: _Item | None = None,
    ) -> None:
        size, key = broken.bit_count(), (what, start, end, broken)
        if size > self._bound:
            self.cut_short = True
        elif cost < self._costs.get(key, cost + 1):
            self._costs[key] = cost
            self.steps -= _ITEM_STEPS
            heappush(self._agenda, _Item(size, cost, next(self._serials), *key, own, before, last))

    def _is_new(self, item: _Item, kind: _Dot | int) -> bool:
        known = self._known.setdefault((item.what, item.start, item.end), [])
        for broken in known:
            if broken & item.broken == broken:
                return False
        if self._beam:
            self._crowds[kind, item.start, item.end] += 1
            if self._crowds[kind, item.start, item.end] > self._beam:
                return False
        known.append(item.broken)
        return True

    def _add_edge(self, edge: _Item) -> None:
        state, dot = edge.what, edge.what.dot
        if dot.following is None:
            if state.symbol is None:
                state.symbol = self._search.symbol(dot.part, dot.join.finish(state.joined))
            if state.symbol >= 0:
                self._offer(state.symbol, edge.start, edge.end, edge.broken, edge.cost, edge.own, edge)
            return
        place = dot.rule.rhs[dot.position], edge.end
        waiter = edge, self._stops[dot.rule, edge.start][dot.position + 1]
        self._edges[place].setdefault(edge.broken, []).append(waiter)
        for broken, phrases in self._phrases[place].items():
            self._combine((waiter,), phrases, broken | edge.broken)

    def _add_phrase(self, phrase: _Item, part: int) -> None:
        self._phrases[part, phrase.start].setdefault(phrase.broken, []).append(phrase)
        for broken, waiters in self._edges[part, phrase.start].items():
            self._combine(waiters, (phrase,), broken | phrase.broken)

    def _combine(self, waiters: Sequence[tuple[_Item, int]], phrases: Sequence[_Item], broken: int) -> None:
        bound = self._bound
        self.steps -= 1
        if broken.bit_count() > bound:
            self.cut_short = True
            return
        self.steps -= len(waiters) * len(phrases)
        for edge, ends in waiters:
            state, dot = edge.what, edge.what.dot
            for phrase in phrases:
                if ends >> phrase.end & 1:
                    symbol = phrase.what
                    projection, new = dot.by_symbol.get(symbol) or dot.project(
                        symbol, self._search.symbols[symbol][1]
                    )
                    if new and (broken | new).bit_count() > bound:
                        self.cut_short = True
                    elif step := state[projection]:
                        new |= step[1]
                        own = edge.own | new
                        cost = edge.cost + phrase.cost + (own ^ edge.own).bit_count() * _VIOLATION
                        self._offer(step[0], edge.start, phrase.end, broken | new, cost, own, edge, phrase)
