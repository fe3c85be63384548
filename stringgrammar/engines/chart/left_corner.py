"""A left-corner chart parser, with top-down prediction and one word of lookahead (Moore 2000).

It departs from Moore in that an edge is a state of an automaton of rule prefixes, which is built as far as the
sentences need. A *symbol* is what a phrase is, and its *kind* is what rules expect: one and the same in a plain
grammar, and a string with and without its features in a restricted one. Phrases over no words are found once, in
advance, and stepped over.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from stringgrammar.algorithms.first_follow import END, FirstFollow
from stringgrammar.algorithms.graphs import union
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.engines.chart import forest
from stringgrammar.engines.chart.empties import EpsilonClosure, empty_phrases
from stringgrammar.engines.chart.forest import NOTHING, ForestNode, Leaf
from stringgrammar.engines.chart.order import ranked, tree_of
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model import limits
from stringgrammar.model.errors import BudgetError
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Word
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.locks import fork_safe_lock


class Reduction(NamedTuple):
    """A rule that is complete. `bit` is `1 << kind`, and `label` is the leaf that holds the rule's shape."""

    symbol: int
    kind: int
    bit: int
    label: ForestNode


class Shift(NamedTuple):
    """Rules that go on with a phrase of this kind. `mask` has the kinds that they build."""

    kind: int
    mask: int
    table: Mapping[int, "State | None"]


# What a state does before one lookahead: reductions, shifts to wait for, and empty phrases to step over.
ParseActions = tuple[list[Reduction], list[Shift], list[tuple["State", ForestNode, "ParseActions"]]]
ActiveEdge = tuple[Mapping[int, "State | None"], int, ForestNode]  # a shift's table, its origin, and its edge
AdvancedEdge = tuple["State", int, ForestNode]  # the same, once the table has given the next state
Constituent = tuple[
    int, int, int, ForestNode
]  # a word or a phrase: its symbol, its kind, its start and its node


class State:
    """A prefix of some rules. `content` is the automaton's own; `actions` is its row of the action table."""

    __slots__ = ("actions", "content", "expansion")

    def __init__(self, content: object) -> None:
        self.content = content
        self.expansion: tuple[list[Reduction], list[Shift]] | None = None
        self.actions: dict[int, ParseActions | None] = {}


class Automaton(ABC):
    first_follow: FirstFollow
    roots: list[State]

    @abstractmethod
    def expand(self, state: State) -> tuple[list[Reduction], list[Shift]]: ...

    @abstractmethod
    def terminals(self, word: Word) -> Iterable[tuple[int, int]]:
        """The symbols that a word can be, each with its kind."""

    def begin_sentence(self) -> None:  # noqa: B027
        """Renew any budget that holds for one sentence."""


def too_ambiguous(word: int, budget: float) -> BudgetError:
    return limits.CHART_EDGES.exceeded(
        budget, f"The sentence is too ambiguous by word {word:,}; split it up."
    )


class ChartEngine:
    def __init__(self, automaton: Automaton, scanner: Scanner, budget: float = 1) -> None:
        self._automaton, self._first_follow = automaton, automaton.first_follow
        self._scanner, self._budget = scanner, budget
        self._lock = fork_safe_lock()  # sentences fill the same tables, so threads take turns
        self._openings: dict[int, list[tuple[int, Mapping[int, State | None], ForestNode]]] = {}
        self._begun: dict[int, list[tuple[int, State, ForestNode]]] = {}
        self._lookaheads = Numbering([END])
        self._expected = union(self._first_follow.left_corners[start] for start in self._first_follow.starts)
        with paused_collector():
            self._empties = self._find_empty_phrases()

    @paused_collector()
    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        root = self.forest(tokens)
        if root is None:
            return Result(0)
        return Result(
            forest.count(root), tuple(Analysis(tree_of(each)) for each in ranked(root, max_analyses))
        )

    def _expansion(self, state: State) -> tuple[list[Reduction], list[Shift]]:
        if state.expansion is None:
            state.expansion = self._automaton.expand(state)
        return state.expansion

    def _find_empty_phrases(self) -> dict[int, dict[int, ForestNode]]:
        """Also lists the openings: the shifts that can begin a rule, after any empty elements."""
        closure = EpsilonClosure(self._automaton.roots)

        def awaited(state: State) -> Iterator[tuple[int, Callable[[int], State | None]]]:
            if len(closure.states) - len(self._automaton.roots) > limits.STATES.limit(self._budget):
                raise limits.STATES.exceeded(self._budget, "The empty rules combine in too many ways.")
            _, shifts = self._expansion(state)
            for kind, mask, table in shifts:
                self._openings.setdefault(kind, []).append((mask, table, closure.edges[state]))
                yield kind, table.__getitem__

        def completed(state: State) -> list[tuple[int, int, ForestNode]]:
            reductions, _ = self._expansion(state)
            return [(kind, symbol, label) for symbol, kind, _, label in reductions]

        return empty_phrases(closure, awaited, completed)

    def _actions(self, state: State, lookahead: int) -> ParseActions | None:
        reductions, shifts = self._expansion(state)
        ahead = self._lookaheads.by_number[lookahead]
        first, follow = self._first_follow.first, self._first_follow.follow
        steps = []
        for kind, _, table in shifts if self._empties else ():
            for symbol, phrase in self._empties.get(kind, {}).items():
                if (after := table[symbol]) is not None:
                    if lookahead not in after.actions:
                        self._actions(after, lookahead)
                    if later := after.actions[lookahead]:
                        steps.append((after, phrase, later))
        actions = (
            [reduction for reduction in reductions if follow[reduction.kind] & ahead],
            [shift for shift in shifts if first[shift.kind] & ahead],
            steps,
        )
        state.actions[lookahead] = found = actions if any(actions) else None
        return found

    def _leaves(self, tokens: Sequence[str]) -> tuple[list[list[Constituent]], list[int], Sequence[int]]:
        """For each position, the words that end there, the number of its lookahead, and that of its token."""
        scanned, places = self._scanner.scan(tokens), self._scanner.token_numbers(tokens)
        ending: list[list[Constituent]] = [[] for _ in range(len(scanned) + 1)]
        lookaheads = []
        bits = self._first_follow.terminal_bits
        for start, matches in enumerate(scanned):
            ahead = 0
            for order, (end, word) in enumerate(matches):
                leaf = Leaf(word, places[start], places[end] - places[start], order)
                for symbol, kind in self._automaton.terminals(word):
                    ending[end].append((symbol, kind, start, leaf))
                    ahead |= bits[kind]
            lookaheads.append(self._lookaheads[ahead])
        return ending, [*lookaheads, 0], places

    def _advanced(
        self, symbol: int, kind: int, start: int, expected: int, waiting: dict[int, list[ActiveEdge]]
    ) -> list[AdvancedEdge]:
        """The rules that a phrase begins or continues at a position, wherever it ends."""
        begun = self._begun.get(symbol)
        if begun is None:
            openings = self._openings.get(kind, ())
            begun = [(mask, state, left) for mask, table, left in openings if (state := table[symbol])]
            self._begun[symbol] = begun
        advanced = [(state, start, left) for mask, state, left in begun if mask & expected]
        if kind in waiting:
            advanced += [(to, origin, left) for table, origin, left in waiting[kind] if (to := table[symbol])]
        return advanced

    def forest(self, tokens: Sequence[str]) -> ForestNode | None:
        """The root of the packed forest, or None if the sentence has no analysis."""
        with self._lock:
            self._automaton.begin_sentence()
            return self._run(*self._leaves(tokens))

    def _run(
        self, ending: list[list[Constituent]], lookaheads: list[int], places: Sequence[int]
    ) -> ForestNode | None:
        starts, corners = self._first_follow.starts, self._first_follow.left_corners
        found = [phrase for start in starts for phrase in self._empties.get(start, {}).values()]
        # By position: the kinds that may start there, the edges that wait there, and who takes each symbol.
        expected = [self._expected]
        waiting: list[dict[int, list[ActiveEdge]]] = [{}]
        ready: list[dict[int, list[AdvancedEdge]]] = [{}]
        allowance = limits.CHART_EDGES.limit(self._budget)
        for position in range(1, len(ending)):
            lookahead = lookaheads[position]
            agenda = [
                (symbol, kind, start, leaf)
                for symbol, kind, start, leaf in ending[position]
                if expected[start] >> kind & 1
            ]
            edges: dict[tuple[State, int], ForestNode] = {}
            phrases: dict[tuple[int, int], ForestNode] = {}
            active: dict[int, list[ActiveEdge]] = {}
            fresh: list[tuple[ParseActions, int, ForestNode]] = []
            for symbol, kind, start, phrase in agenda:
                advanced = ready[start].get(symbol)
                if advanced is None:
                    advanced = self._advanced(symbol, kind, start, expected[start], waiting[start])
                    ready[start][symbol] = advanced
                allowance -= len(advanced)
                if allowance < 0:
                    raise too_ambiguous(position, self._budget)
                for state, origin, left in advanced:
                    try:
                        actions = state.actions[lookahead]
                    except KeyError:
                        actions = self._actions(state, lookahead)
                    if actions is None:
                        continue
                    edge = edges.get((state, origin))
                    if edge is None:
                        edges[state, origin] = edge = ForestNode(places[origin], [left, phrase])
                        fresh.append((actions, origin, edge))
                    else:
                        edge.parts += (left, phrase)
                while fresh:
                    (reductions, shifts, steps), origin, edge = fresh.pop()
                    wanted = expected[origin]
                    for built, built_kind, bit, label in reductions:
                        if bit & wanted:
                            whole = phrases.get((built, origin))
                            if whole is None:
                                phrases[built, origin] = whole = ForestNode(places[origin], [label, edge])
                                agenda.append((built, built_kind, origin, whole))
                            else:
                                whole.parts += (label, edge)
                    for next_kind, mask, table in shifts:
                        if mask & wanted:
                            if next_kind in active:
                                active[next_kind].append((table, origin, edge))
                            else:
                                active[next_kind] = [(table, origin, edge)]
                    for after, empty, actions in steps:
                        longer = edges.get((after, origin))
                        if longer is None:
                            edges[after, origin] = longer = ForestNode(places[origin], [edge, empty])
                            fresh.append((actions, origin, longer))
                        else:
                            longer.parts += (edge, empty)
            wanted = 0
            for kind in active:
                wanted |= corners[kind]
            expected.append(wanted)
            waiting.append(active)
            ready.append({})
        if len(ending) > 1:
            found = [phrase for _, kind, start, phrase in agenda if start == 0 and kind in starts]
        return ForestNode(0, [part for phrase in found for part in (NOTHING, phrase)]) if found else None
