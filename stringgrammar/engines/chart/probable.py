"""The analyses of a probabilistic grammar. The cost of a word or an option is its negative log probability."""

from collections.abc import Sequence
from functools import lru_cache
from math import log, prod

from stringgrammar.engines.chart import forest
from stringgrammar.engines.chart.forest import LeafContent
from stringgrammar.engines.chart.left_corner import ChartEngine
from stringgrammar.engines.chart.order import Ranked, ranked, tree_of
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Word
from stringgrammar.support.collector import paused_collector

_UNIT = 2**50  # costs are whole numbers, so that their sum does not depend on the order of adding
_IMPOSSIBLE = _UNIT**2


def has_probabilities(grammar: Grammar) -> bool:
    given = [option.probability for string in grammar.strings for option in string.options[:1]]
    return any(probability is not None for probability in given)


class ProbableEngine:
    """A chart parser that gives the analyses of a probabilistic grammar, the most probable first."""

    def __init__(self, chart: ChartEngine, grammar: Grammar) -> None:
        self._chart, self._grammar = chart, grammar

    @paused_collector()
    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        root = self._chart.forest(tokens)
        if root is None:
            return Result(0)
        best = ranked(root, max_analyses, self._cost)
        return Result(forest.count(root), tuple(map(self._analysis, best)))

    def _probability(self, content: LeafContent) -> float:
        found = None
        if isinstance(content, Word) and content.entry:
            found = content.entry.probability
        elif isinstance(content, Shape) and content.fold is Fold.OPTION and content.option is not None:
            found = self._grammar.by_name[content.string].options[content.option].probability
        return 1 if found is None else found

    def _cost(self, content: LeafContent) -> int:
        return _cost_of(self._probability(content))

    def _analysis(self, derivation: Ranked) -> Analysis:
        steps = [derivation]
        for step in steps:
            steps += step.parts
        factors = sorted(self._probability(step.label.content) for step in steps)
        return Analysis(tree_of(derivation), probability=prod(factors))


@lru_cache(1 << 16)
def _cost_of(probability: float) -> int:
    """It is summed over the small factors of the decimal fraction, so that 0.2 * 0.3 ties with 0.6 * 0.1."""
    from decimal import Decimal  # slow to load, and seldom needed

    if not probability:
        return _IMPOSSIBLE
    cost = 0
    for sign, number in zip((-1, 1), Decimal(str(probability)).as_integer_ratio(), strict=True):
        for factor in range(2, 100):
            while number % factor == 0:
                number //= factor
                cost += sign * round(_UNIT * log(factor))
        cost += sign * round(_UNIT * log(number))
    return max(cost, 0)
