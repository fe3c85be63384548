"""The chart parser: left to right and bottom-up, with top-down prediction and one word of lookahead.

It runs on an automaton of rule prefixes that is built as far as the sentences need. A *symbol* is what a phrase
is, and its *kind* is what rules expect: one and the same in a plain grammar, and a string with and without
its features in a restricted one. Phrases over no words are found once, in advance, and stepped over.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from stringgrammar.algorithms.first_follow import END, FirstFollow
from stringgrammar.algorithms.graphs import union
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.model import limits
from stringgrammar.model.collector import paused_collector
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Word
from stringgrammar.parse import forest
from stringgrammar.parse.empties import EpsilonClosure, empty_phrases
from stringgrammar.parse.forest import NOTHING, ForestNode, Leaf
from stringgrammar.parse.scanner import Scanner


class End(NamedTuple):
    """A rule that is complete. `bit` is `1 << kind`, and `label` is the leaf that holds the rule's shape."""

    symbol: int
    kind: int
    bit: int
    label: ForestNode


class Move(NamedTuple):
    """Rules that go on with a phrase of this kind. `mask` has the kinds that they build."""

    kind: int
    mask: int
    table: Mapping[int, "State | None"]


# What a state does before one lookahead: rules to end, moves to wait for, and empty phrases to step over.
Plan = tuple[list[End], list[Move], list[tuple["State", ForestNode, "Plan"]]]
Waiter = tuple[
    Mapping[int, "State | None"], int, ForestNode
]  # a move's table, its edge's origin, and the edge
Taker = tuple["State", int, ForestNode]  # the same, once the table has given the next state


class State:
    """A prefix of some rules. `content` is the automaton's own; `plans` has one plan, or None, per lookahead."""

    __slots__ = ("content", "expansion", "plans")

    def __init__(self, content: object) -> None:
        self.content = content
        self.expansion: tuple[list[End], list[Move]] | None = None
        self.plans: dict[int, Plan | None] = {}


class Automaton(ABC):
    first_follow: FirstFollow
    roots: list[State]

    @abstractmethod
    def expand(self, state: State) -> tuple[list[End], list[Move]]: ...

    @abstractmethod
    def terminals(self, word: Word) -> Iterable[tuple[int, int]]:
        """The symbols that a word can be, each with its kind."""


class ChartEngine:
    def __init__(self, automaton: Automaton, scanner: Scanner, budget: float = 1) -> None:
        self._automaton, self._first_follow = automaton, automaton.first_follow
        self._scanner, self._budget = scanner, budget
        self._openings: dict[int, list[tuple[int, Mapping[int, State | None], ForestNode]]] = {}
        self._begun: dict[int, list[tuple[int, State, ForestNode]]] = {}
        self._lookaheads = Numbering([END, ~0])  # the end of a sentence, and anything at all
        self._expected = union(self._first_follow.left_corners[start] for start in self._first_follow.starts)
        with paused_collector():
            self._empties = self._find_empty_phrases()

    @paused_collector()
    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        root = self.forest(tokens)
        if root is None:
            return Result(0)
        return Result(forest.count(root), tuple(map(Analysis, forest.trees(root, max_analyses))))

    def _expansion(self, state: State) -> tuple[list[End], list[Move]]:
        if state.expansion is None:
            state.expansion = self._automaton.expand(state)
        return state.expansion

    def _find_empty_phrases(self) -> dict[int, dict[int, ForestNode]]:
        """Also lists the openings: the moves that can begin a rule, after any empty elements."""
        closure = EpsilonClosure(self._automaton.roots)

        def awaited(state: State) -> Iterator[tuple[int, Callable[[int], State | None]]]:
            if len(closure.states) - len(self._automaton.roots) > limits.STATES.limit(self._budget):
                raise limits.STATES.exceeded(self._budget, "The empty rules combine in too many ways.")
            _, moves = self._expansion(state)
            for kind, mask, table in moves:
                self._openings.setdefault(kind, []).append((mask, table, closure.edges[state]))
                yield kind, table.__getitem__

        def completed(state: State) -> list[tuple[int, int, ForestNode]]:
            ends, _ = self._expansion(state)
            return [(end.kind, end.symbol, end.label) for end in ends]

        return empty_phrases(closure, awaited, completed)

    def _plan(self, state: State, lookahead: int) -> Plan | None:
        ends, moves = self._expansion(state)
        ahead, first, follow = (
            self._lookaheads.by_number[lookahead],
            self._first_follow.first,
            self._first_follow.follow,
        )
        steps = []
        for kind, _, table in moves if self._empties else ():
            for symbol, phrase in self._empties.get(kind, {}).items():
                if (after := table[symbol]) is not None:
                    plan = (
                        after.plans[lookahead] if lookahead in after.plans else self._plan(after, lookahead)
                    )
                    if plan:
                        steps.append((after, phrase, plan))
        plan = (
            [end for end in ends if follow[end[1]] & ahead],
            [move for move in moves if first[move[0]] & ahead],
            steps,
        )
        state.plans[lookahead] = found = plan if any(plan) else None
        return found

    def _leaves(
        self, tokens: Sequence[str]
    ) -> tuple[list[list[tuple[int, int, int, ForestNode]]], list[int]]:
        """For each position, the words that end there, and the number of its lookahead."""
        ending: list[list[tuple[int, int, int, ForestNode]]] = [[] for _ in range(len(tokens) + 1)]
        lookaheads = []
        bits = self._first_follow.terminal_bits
        for start, matches in enumerate(self._scanner.scan(tokens)):
            ahead = 0
            for end, word in matches:
                leaf = Leaf(word, start)
                for symbol, kind in self._automaton.terminals(word):
                    ending[end].append((symbol, kind, start, leaf))
                    ahead |= bits[kind]
            lookaheads.append(self._lookaheads[ahead])
        return ending, [*lookaheads, 0]

    def _takers(
        self, symbol: int, kind: int, start: int, expected: int, waiting: dict[int, list[Waiter]]
    ) -> list[Taker]:
        """The rules that a phrase begins or continues at a position, wherever it ends."""
        begun = self._begun.get(symbol)
        if begun is None:
            openings = self._openings.get(kind, ())
            begun = [(mask, state, left) for mask, table, left in openings if (state := table[symbol])]
            self._begun[symbol] = begun
        takers = [(state, start, left) for mask, state, left in begun if mask & expected]
        if kind in waiting:
            takers += [(to, origin, left) for table, origin, left in waiting[kind] if (to := table[symbol])]
        return takers

    def forest(self, tokens: Sequence[str]) -> ForestNode | None:
        """The root of the packed forest, or None if the sentence has no analysis."""
        return self._run(*self._leaves(tokens))[0]

    @paused_collector()
    def continuations(self, tokens: Sequence[str]) -> tuple[bool, int]:
        """Whether the tokens are a sentence, and the mask of the kinds that may start after them."""
        ending, lookaheads = self._leaves(tokens)
        root, expected = self._run(ending, [*lookaheads[:-1], 1])
        return root is not None, expected

    def _run(
        self, ending: list[list[tuple[int, int, int, ForestNode]]], lookaheads: list[int]
    ) -> tuple[ForestNode | None, int]:
        starts, corners = self._first_follow.starts, self._first_follow.left_corners
        found = [phrase for start in starts for phrase in self._empties.get(start, {}).values()]
        # By position: the kinds that may start there, the edges that wait there, and who takes each symbol.
        expected = [self._expected]
        waiting: list[dict[int, list[Waiter]]] = [{}]
        ready: list[dict[int, list[Taker]]] = [{}]
        allowance = limits.CHART_EDGES.limit(self._budget)
        for position in range(1, len(ending)):
            lookahead = lookaheads[position]
            agenda = [leaf for leaf in ending[position] if expected[leaf[2]] >> leaf[1] & 1]
            edges: dict[tuple[State, int], ForestNode] = {}
            phrases: dict[tuple[int, int], ForestNode] = {}
            waits: dict[int, list[Waiter]] = {}
            fresh: list[tuple[Plan, int, ForestNode]] = []
            for symbol, kind, start, phrase in agenda:
                takers = ready[start].get(symbol)
                if takers is None:
                    takers = self._takers(symbol, kind, start, expected[start], waiting[start])
                    ready[start][symbol] = takers
                allowance -= len(takers)
                if allowance < 0:
                    detail = f"The sentence is too ambiguous by word {position:,}; split it up."
                    raise limits.CHART_EDGES.exceeded(self._budget, detail)
                for state, origin, left in takers:
                    try:
                        plan = state.plans[lookahead]
                    except KeyError:
                        plan = self._plan(state, lookahead)
                    if plan is None:
                        continue
                    edge = edges.get((state, origin))
                    if edge is None:
                        edges[state, origin] = edge = ForestNode(origin, [left, phrase])
                        fresh.append((plan, origin, edge))
                    else:
                        edge.parts += (left, phrase)
                while fresh:
                    (ends, moves, steps), origin, edge = fresh.pop()
                    wanted = expected[origin]
                    for built, built_kind, bit, label in ends:
                        if bit & wanted:
                            whole = phrases.get((built, origin))
                            if whole is None:
                                phrases[built, origin] = whole = ForestNode(origin, [label, edge])
                                agenda.append((built, built_kind, origin, whole))
                            else:
                                whole.parts += (label, edge)
                    for next_kind, mask, table in moves:
                        if mask & wanted:
                            if next_kind in waits:
                                waits[next_kind].append((table, origin, edge))
                            else:
                                waits[next_kind] = [(table, origin, edge)]
                    for after, empty, plan in steps:
                        longer = edges.get((after, origin))
                        if longer is None:
                            edges[after, origin] = longer = ForestNode(origin, [edge, empty])
                            fresh.append((plan, origin, longer))
                        else:
                            longer.parts += (edge, empty)
            wanted = 0
            for kind in waits:
                wanted |= corners[kind]
            expected.append(wanted)
            waiting.append(waits)
            ready.append({})
        if len(ending) > 1:
            found = [phrase for _, kind, start, phrase in agenda if start == 0 and kind in starts]
        root = ForestNode(0, [part for phrase in found for part in (NOTHING, phrase)]) if found else None
        return root, expected[-1]
