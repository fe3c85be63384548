"""The chart parser with which `explain` chooses what to skip and to mend."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from stringgrammar import kernel
from stringgrammar.elimination.cache import packed_cached
from stringgrammar.elimination.pipeline import domain_for, last_intermediate
from stringgrammar.engines.chart.left_corner import ChartEngine
from stringgrammar.engines.chart.plain import PlainAutomaton
from stringgrammar.engines.chart.restricted import RestrictedAutomaton
from stringgrammar.lexicon.lattice import fitting
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model.errors import BudgetError, GrammarError
from stringgrammar.model.result import Engine, Result

# Past this part of its budget the restricted engine is given up. To mend one sentence of 22 words, it
# took 35 s with `english`, where eliminating took 13 s and the compiled rules then took under 1 s.
_SHARE = 0.01


class Chart:
    """It tests the restrictions as it goes, and eliminates the grammar only once that proves too slow."""

    def __init__(self, scanner: Scanner, budget: float) -> None:
        self._scanner, self._grammar, self._budget = scanner, scanner.grammar, budget

    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        if not (self._grammar.variants or "_eliminated" in vars(self)):
            with suppress(BudgetError):
                return self._brief.parse(tokens, max_analyses)
        return self._eliminated.parse(tokens, max_analyses)

    @cached_property
    def _brief(self) -> Engine:
        return self._restricted(self._budget * _SHARE)

    def _restricted(self, chart_budget: float) -> Engine:
        intermediate = last_intermediate(self._grammar, self._budget)
        automaton = RestrictedAutomaton(intermediate, domain_for(intermediate, self._budget, on_demand=True))
        return ChartEngine(automaton, fitting(self._scanner, self._grammar), chart_budget)

    @cached_property
    def _eliminated(self) -> Engine:
        try:
            packed = packed_cached(self._grammar, self._budget)
        except (BudgetError, GrammarError):
            return self._restricted(self._budget)
        if not kernel.is_compiled():
            return ChartEngine(PlainAutomaton(packed, self._grammar.lexicon), self._scanner, self._budget)
        from stringgrammar.engines.chart.compiled import CompiledChartEngine

        return CompiledChartEngine(packed, self._grammar.lexicon, self._scanner, self._budget)
