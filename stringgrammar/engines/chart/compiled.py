"""Driving the kernel's chart parser. `left_corner` with `plain` is its twin, and gives the same results."""

from array import array
from collections.abc import Sequence
from functools import cached_property, lru_cache
from math import inf

from stringgrammar.engines.chart.left_corner import ChartEngine, too_ambiguous
from stringgrammar.engines.chart.packed import PackedBNF, TerminalKey, terminal_key
from stringgrammar.engines.chart.plain import PlainAutomaton
from stringgrammar.engines.scanner import Scanner
from stringgrammar.kernel.chart import Chart, Terminals, TooManyEdges, Trie
from stringgrammar.model import limits
from stringgrammar.model.folding import fold
from stringgrammar.model.lexicon import Lexicon
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Word

_LOOKAHEAD_BYTES = 50_000_000  # what is remembered of the words met so far; each takes a byte for each symbol
_LARGEST_KEPT_CHART = 2_000_000
_LARGEST_NUMBER = 2**62

Position = tuple[Terminals, list[Word]]  # what starts at one token


class CompiledChartEngine:
    """Threads may share it: its tables never change, and each sentence takes a chart for itself."""

    def __init__(self, tables: PackedBNF, lexicon: Lexicon, scanner: Scanner, budget: float = 1) -> None:
        self._tables, self._lexicon, self._scanner, self._budget = tables, lexicon, scanner, budget
        self._allowance = min(limits.CHART_EDGES.limit(budget), _LARGEST_NUMBER)
        self._shapes = [tables.shapes[number] for number in tables.shape_numbers]
        options = array("i", [shape.option or 0 for shape in self._shapes])
        self._trie = Trie(tables.nullable, tables.lhs, tables.lengths, tables.rhs, options)
        self._idle = [Chart(self._trie)]
        self._end = Terminals(self._trie, None, array("i"), array("i"))
        self._most_remembered = 1 + _LOOKAHEAD_BYTES // len(tables.nullable)
        self._terminals = lru_cache(self._most_remembered)(self._find_terminals)
        self._by_token: dict[str, Position] = {}

    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        positions = self._positions(tokens)
        try:
            chart = self._idle.pop()
        except IndexError:
            chart = Chart(self._trie)
        try:
            count = chart.parse([*[terminals for terminals, _ in positions], self._end], self._allowance)
        except TooManyEdges as error:
            raise too_ambiguous(error.args[0], self._budget) from None
        analyses = []
        if max_analyses > 0 and 0 < count < inf:
            words = [found for _, found in positions]
            ranks = range(int(min(count, max_analyses)))
            analyses = [Analysis(chart.tree(rank, words, self._shapes, fold)) for rank in ranks]
        if chart.size <= _LARGEST_KEPT_CHART:
            self._idle.append(chart)
        if max_analyses > 0 and count == inf:
            return self._twin.parse(tokens, max_analyses)
        return Result(count, tuple(analyses))

    @cached_property
    def _twin(self) -> ChartEngine:
        """Only Python unrolls a cycle into trees."""
        return ChartEngine(PlainAutomaton(self._tables, self._lexicon), self._scanner, self._budget)

    def _positions(self, tokens: Sequence[str]) -> list[Position]:
        known = [position for token in tokens if (position := self._by_token.get(token))]
        if len(known) == len(tokens):
            return known
        positions = []
        for at, matches in enumerate(self._scanner.scan(tokens)):
            position = self._by_token.get(tokens[at])
            if position is None:
                keys = tuple([(terminal_key(word, self._lexicon), end - at) for end, word in matches])
                position = self._terminals(keys), [word for _, word in matches]
                if self._scanner.stands_alone(tokens[at]):
                    self._by_token[tokens[at]] = position
            positions.append(position)
        return positions

    def _find_terminals(self, words: tuple[tuple[TerminalKey, int], ...]) -> Terminals:
        """Each word is given by its key and its length in tokens."""
        if self._terminals.cache_info().currsize == self._most_remembered:
            self._by_token.clear()  # it would keep alive what is now forgotten
        symbols, numbers, lengths = array("i"), array("i"), array("i")
        for number, (key, length) in enumerate(words):
            if found := self._tables.terminals.get(key):
                symbols += found
                numbers += array("i", [number]) * len(found)
                lengths += array("i", [length]) * len(found)
        return Terminals(self._trie, symbols, numbers, lengths)
