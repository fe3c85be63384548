"""Driving the kernel's chart parser. `left_corner` with `plain` is its twin, and gives the same results."""

from array import array
from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from math import inf
from typing import cast

from stringgrammar.cfg.packed import PackedBNF, TerminalKey, terminal_key
from stringgrammar.engines.chart.left_corner import ChartEngine, too_ambiguous
from stringgrammar.engines.chart.order import precedence
from stringgrammar.engines.chart.plain import PlainAutomaton
from stringgrammar.kernel.chart import Chart, Terminals, TooManyEdges, Trie
from stringgrammar.lexicon.arcs import Scanned, cost_of
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model import limits
from stringgrammar.model.folding import fold
from stringgrammar.model.lexicon import Lexicon
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Word

_LOOKAHEAD_BYTES = (
    50_000_000  # what is remembered of the words met so far; each takes two bits for each symbol
)
_LARGEST_KEPT_CHART = 2_000_000
_LARGEST_NUMBER = 2**62
_NO_SYMBOLS = array("i")

Position = tuple[Terminals, list[Word]]  # what starts at one token


class CompiledChartEngine:
    """Threads may share it: its tables never change, and each sentence takes a chart for itself."""

    def __init__(self, tables: PackedBNF, lexicon: Lexicon, scanner: Scanner, budget: float = 1) -> None:
        self._tables, self._lexicon, self._scanner, self._budget = tables, lexicon, scanner, budget
        self._allowance = min(limits.CHART_EDGES.limit(budget), _LARGEST_NUMBER)
        keys = list(map(precedence, tables.shapes))
        ranks = {key: rank for rank, key in enumerate(sorted({(), *keys}), -1)}
        columns = tables.nullable, tables.lhs, tables.lengths, tables.rhs, tables.shape_numbers
        self._trie = Trie(*columns, tables.shapes, [ranks[key] for key in keys])
        self._idle = [Chart(self._trie)]
        self._end = Terminals(self._trie, None, [])
        self._by_keys: dict[tuple[TerminalKey, ...], Terminals] = {}
        self._by_token: dict[str, Position] = {}

    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        costs = self._costs(tokens)
        positions = self._positions(tokens, bool(costs))
        try:
            chart = self._idle.pop()
        except IndexError:
            chart = Chart(self._trie)
        terminals, words = [*[each for each, _ in positions], self._end], [each for _, each in positions]
        try:
            count, trees = chart.parse(
                terminals, self._allowance, min(max_analyses, _LARGEST_NUMBER), words, fold, costs
            )
        except TooManyEdges as error:
            raise too_ambiguous(error.args[0], self._budget) from None
        if chart.size <= _LARGEST_KEPT_CHART:
            self._idle.append(chart)
        if max_analyses > 0 and count == inf:
            return self._twin.parse(tokens, max_analyses)
        return Result(count, tuple(map(Analysis, trees)))

    @cached_property
    def _twin(self) -> ChartEngine:
        """Only Python unrolls a cycle into trees."""
        return ChartEngine(PlainAutomaton(self._tables, self._lexicon), self._scanner, self._budget)

    def _costs(self, tokens: Sequence[str]) -> list[list[int]]:
        """Those of each position's words; or none, where the tokens have just their own words."""
        if not (self._scanner.wildcards or isinstance(tokens, Scanned)):
            return []
        costs = [[cost_of(word) for _, word in matches] for matches in self._scanner.scan(tokens)]
        return costs if isinstance(tokens, Scanned) or any(map(any, costs)) else []

    def _positions(self, tokens: Sequence[str], has_costs: bool) -> list[Position]:
        known = self._by_token.get
        found = [None if has_costs else known(token) or self._remembered(token) for token in tokens]
        for at in compress(range(len(tokens)), map(self._scanner.begins_longer, tokens, tokens[1:])):
            found[at] = None
        if all(found):
            return cast(list[Position], found)
        return [
            position or self._position([word for _, word in matches], [end - at for end, _ in matches])
            for at, (position, matches) in enumerate(zip(found, self._scanner.scan(tokens), strict=True))
        ]

    def _remembered(self, token: str) -> Position | None:
        """What starts at a token, unless a longer word does."""
        if (words := self._scanner.always_at(token)) is None:
            return None
        position = self._by_token[token] = self._position(words, [1] * len(words))
        return position

    def _position(self, words: list[Word], lengths: list[int]) -> Position:
        keys = [terminal_key(word, self._lexicon) for word in words]
        spelling = (*keys, *lengths)
        if (terminals := self._by_keys.get(spelling)) is None:
            if len(self._by_keys) * len(self._tables.nullable) // 4 > _LOOKAHEAD_BYTES:
                self._by_keys.clear()
                self._by_token.clear()
            symbols = [self._tables.terminals.get(key, _NO_SYMBOLS) for key in keys]
            terminals = self._by_keys[spelling] = Terminals(self._trie, symbols, lengths)
        return terminals, words
