"""The search for the derivations that break the fewest restrictions.

It is best-first parsing (Knuth 1977), with a set of violations in each item, run for a bound of 0, 1, 2, … names.
An item is dropped once the same item with a subset of the violations is known, so every smallest set is found.
Among derivations with the same set, the one with the fewest violations and then the plainest tree wins.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from math import log1p
from typing import NamedTuple

from stringgrammar.diagnosis.relaxed import AbstractRelaxation, Phrase, RelaxedAutomaton
from stringgrammar.diagnosis.spans import Spans, Stops
from stringgrammar.elimination.constraints.domain import Projection, RuleState, Signature
from stringgrammar.elimination.intermediate import ROOT, Rule
from stringgrammar.engines.chart.dotted import DottedRule
from stringgrammar.lexicon.lattice import Lattice
from stringgrammar.lexicon.scanner import Match
from stringgrammar.model import limits
from stringgrammar.model.lexicon import Entry

_NODE, _VIOLATION = 10, 1 << 30  # costs; a node costs more the later its option is written
_ITEM_STEPS = 10  # keeping an item is this much dearer than trying a pair
_BEAMS = (1, 4, 16)  # how many items a beam search keeps for each rule or nonterminal over each span


# By symbol, start and end: the entry of a word, and what it breaks.
Words = dict[tuple[int, int, int], tuple[Entry | None, int]]


class Found(NamedTuple):
    """One derivation for each smallest set of violations, best first. No smaller set than `at_least` would do."""

    derivations: list[Phrase]
    at_least: int


@dataclass(slots=True, eq=False)
class _Dot(DottedRule[RelaxedAutomaton[Signature, Projection, RuleState]]):
    """It remembers the automaton's answers, from one bound and one sentence to the next."""

    states: dict[RuleState, _Prefix] = field(default_factory=dict)
    by_symbol: dict[int, tuple[int, int]] = field(default_factory=dict)

    def state(self, joined: RuleState) -> _Prefix:
        if joined not in self.states:
            self.states[joined] = _Prefix(self, joined)
        return self.states[joined]

    def project(self, symbol: int, signature: Signature) -> tuple[int, int]:
        projection, broken = self.automaton.project(self.position, signature)
        self.by_symbol[symbol] = found = self.projections[projection], broken
        return found


class _Prefix(dict[int, "tuple[_Prefix, int] | None"]):
    """A dotted rule in one state. It maps the number of a projection to the next, and what is broken on the way."""

    __slots__ = ("dot", "joined", "symbol")
    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __init__(self, dot: _Dot, joined: RuleState) -> None:
        self.dot, self.joined = dot, joined
        self.symbol: int | None = None

    def __missing__(self, projection: int) -> tuple[_Prefix, int] | None:
        dot = self.dot
        assert dot.following
        step = dot.automaton.advance(self.joined, dot.position, dot.projections.by_number[projection])
        self[projection] = found = step and (dot.following.state(step[0]), step[1])
        return found


class _Candidate(NamedTuple):
    """An item of the search: an edge, whose `what` is a prefix, or a phrase, whose `what` is a symbol.

    `size` counts the names in `broken`, and `own` is the rule's share of them.
    """

    size: int
    cost: int
    serial: int
    what: _Prefix | int
    start: int
    end: int
    broken: int
    own: int = 0
    before: _Candidate | None = None
    last: _Candidate | None = None


_Active = tuple[_Candidate, _Prefix, int]  # an edge, its prefix, and where its next element may end
_Passive = tuple[_Candidate, int]  # a phrase and its symbol


class Search:
    def __init__(self, relaxation: AbstractRelaxation, budget: float) -> None:
        self._relaxation, self._budget = relaxation, budget
        nonterminals = relaxation.intermediate.nonterminals
        self._spans = Spans(relaxation.intermediate)
        self._owners = {
            rule: number for number, nonterminal in enumerate(nonterminals) for rule in nonterminal.rules
        }
        self._starts: dict[Rule, tuple[_Prefix, int] | None] = {}
        self.symbols = relaxation.symbols

    def run(
        self, lattice: Lattice, broken_by: Callable[[Match], int], most: int | None = None
    ) -> Found | None:
        """None if no set of violations (of `most` names at most) gives the sentence an analysis.

        `broken_by` gives what a word breaks just by standing where it does.
        """
        self._relaxation.intermediate.formulas.renew_budgets()
        matches, _, origins = lattice
        words = self._words(matches, broken_by)
        spans = ((self.symbols.nonterminals[symbol], start, end) for symbol, start, end in words)
        if not (stops := self._spans.stops(spans, len(matches))):
            return None
        steps, bound = limits.EXPLAIN_STEPS.limit(self._budget), 0
        while most is None or bound <= most:
            attempt = _BoundedSearch(self, stops, bound, steps)
            if roots := attempt.run(words):
                return Found([self._derivation(root, words, origins) for root in roots], bound)
            if attempt.steps <= 0:
                return Found([self._derivation(self._beam_search(stops, words), words, origins)], bound)
            if not attempt.cut_short:
                break
            steps, bound = attempt.steps, bound + 1
        return None

    def _beam_search(self, stops: Stops, words: Words) -> _Candidate:
        """A derivation with few violations, though perhaps not the fewest."""
        roots: list[_Candidate] = []
        steps = limits.EXPLAIN_STEPS.limit(self._budget)
        for beam in _BEAMS:
            bound = min((root.size for root in roots), default=_VIOLATION)
            attempt = _BoundedSearch(self, stops, bound, steps, beam)
            roots += attempt.run(words)
            # Once there is an answer, a wider beam is only worth a part of what is left.
            steps = attempt.steps // 3 if roots else attempt.steps
        if not roots:
            detail = "The sentence has too many faulty analyses; explain a shorter piece of it with --start."
            raise limits.EXPLAIN_STEPS.exceeded(self._budget, detail)
        return min(roots, key=lambda root: (root.size, root.cost))

    def _words(self, matches: Sequence[Sequence[Match]], broken_by: Callable[[Match], int]) -> Words:
        found: Words = {}
        for start, starting in enumerate(matches):
            for match in starting:
                if (symbol := self.symbols.of_word(match.word)) is not None:
                    found[symbol, start, match.end] = match.word.entry, broken_by(match)
        return found

    def start(self, rule: Rule) -> tuple[_Prefix, int] | None:
        if rule not in self._starts:
            nonterminal = self._owners[rule]
            automaton = self._relaxation.automaton(nonterminal, rule)
            self._starts[rule] = None
            if automaton.start:
                state, broken = automaton.start
                self._starts[rule] = _Dot.first(nonterminal, rule, automaton).state(state), broken
        return self._starts[rule]

    def _derivation(self, root: _Candidate, words: Words, origins: Sequence[int]) -> Phrase:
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
            symbol, prefix = item.what, item.before and item.before.what
            assert isinstance(symbol, int)
            rule = prefix.dot.rule if isinstance(prefix, _Prefix) else None
            below = [built[child] for child in children[at]]
            entry, _ = words.get((symbol, item.start, item.end), (None, 0))
            start, end = origins[item.start], origins[item.end]
            built[at] = Phrase(
                self.symbols.nonterminals[symbol], start, end, symbol, rule, below, item.own, entry
            )
        return built[0]


class _BoundedSearch:
    """One run with at most `bound` names broken. `cut_short` tells whether the bound kept anything out."""

    def __init__(self, search: Search, stops: Stops, bound: int, steps: int, beam: int = 0) -> None:
        self._search, self._stops, self._bound, self._beam = search, stops, bound, beam
        self.steps, self.cut_short = steps, False
        self._agenda: list[_Candidate] = []
        self._serials = count()
        self._costs: dict[tuple[_Prefix | int, int, int, int], int] = {}
        self._known: dict[tuple[_Prefix | int, int, int], list[int]] = {}
        self._beam_sizes: Counter[tuple[_Dot | int, int, int]] = Counter()
        # By the nonterminal and the position at which they meet, then by their violations.
        self._edges: defaultdict[tuple[int, int], dict[int, list[_Active]]] = defaultdict(dict)
        self._phrases: defaultdict[tuple[int, int], dict[int, list[_Passive]]] = defaultdict(dict)

    def run(self, words: Words) -> list[_Candidate]:
        """The items for the whole sentence, as far as the steps last."""
        for (symbol, start, end), (_, broken) in words.items():
            self._offer(symbol, start, end, broken, broken.bit_count() * _VIOLATION, broken)
        for rule, start in self._stops:
            if first := self._search.start(rule):
                state, broken = first
                cost = round(_NODE * (1 + log1p(rule.shape.option or 0))) + broken.bit_count() * _VIOLATION
                self._offer(state, start, start, broken, cost, broken)
        roots: list[_Candidate] = []
        while self._agenda and self.steps > 0 and not (roots and self._beam):
            item = heappop(self._agenda)
            if isinstance(item.what, _Prefix):
                if self._is_new(item, item.what.dot):
                    self._add_edge(item, item.what)
            elif self._is_new(item, nonterminal := self._search.symbols.nonterminals[item.what]):
                if nonterminal == ROOT:
                    roots.append(item)
                else:
                    self._add_phrase((item, item.what), nonterminal)
        return roots

    def _offer(
        self,
        what: _Prefix | int,
        start: int,
        end: int,
        broken: int,
        cost: int,
        own: int = 0,
        before: _Candidate | None = None,
        last: _Candidate | None = None,
    ) -> None:
        size, key = broken.bit_count(), (what, start, end, broken)
        if size > self._bound:
            self.cut_short = True
        elif cost < self._costs.get(key, cost + 1):
            self._costs[key] = cost
            self.steps -= _ITEM_STEPS
            heappush(self._agenda, _Candidate(size, cost, next(self._serials), *key, own, before, last))

    def _is_new(self, item: _Candidate, kind: _Dot | int) -> bool:
        known = self._known.setdefault((item.what, item.start, item.end), [])
        for broken in known:
            if broken & item.broken == broken:
                return False
        if self._beam:
            self._beam_sizes[kind, item.start, item.end] += 1
            if self._beam_sizes[kind, item.start, item.end] > self._beam:
                return False
        known.append(item.broken)
        return True

    def _add_edge(self, edge: _Candidate, prefix: _Prefix) -> None:
        dot = prefix.dot
        if dot.following is None:
            if prefix.symbol is None and (signature := dot.automaton.finish(prefix.joined)) is not None:
                prefix.symbol = self._search.symbols.of_phrase(dot.nonterminal, signature)
            if prefix.symbol is not None:
                self._offer(prefix.symbol, edge.start, edge.end, edge.broken, edge.cost, edge.own, edge)
            return
        place = dot.rule.rhs[dot.position], edge.end
        active = edge, prefix, self._stops[dot.rule, edge.start][dot.position + 1]
        self._edges[place].setdefault(edge.broken, []).append(active)
        for broken, passives in self._phrases[place].items():
            self._combine((active,), passives, broken | edge.broken)

    def _add_phrase(self, passive: _Passive, nonterminal: int) -> None:
        phrase, _ = passive
        self._phrases[nonterminal, phrase.start].setdefault(phrase.broken, []).append(passive)
        for broken, actives in self._edges[nonterminal, phrase.start].items():
            self._combine(actives, (passive,), broken | phrase.broken)

    def _combine(self, actives: Sequence[_Active], passives: Sequence[_Passive], broken: int) -> None:
        bound = self._bound
        self.steps -= 1
        if broken.bit_count() > bound:
            self.cut_short = True
            return
        self.steps -= len(actives) * len(passives)
        signatures = self._search.symbols.signatures
        for edge, prefix, ends in actives:
            dot = prefix.dot
            for phrase, symbol in passives:
                if ends >> phrase.end & 1:
                    projection, new = dot.by_symbol.get(symbol) or dot.project(symbol, signatures[symbol])
                    if new and (broken | new).bit_count() > bound:
                        self.cut_short = True
                    elif step := prefix[projection]:
                        longer, also = step
                        own = edge.own | new | also
                        cost = edge.cost + phrase.cost + (own ^ edge.own).bit_count() * _VIOLATION
                        self._offer(
                            longer, edge.start, phrase.end, broken | new | also, cost, own, edge, phrase
                        )
