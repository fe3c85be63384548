"""Putting a parser's parts together, in the process that made it or in one that it was sent to."""

import pickle
import zlib
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from threading import Lock

from stringgrammar import kernel
from stringgrammar.cfg.packed import PackedBNF
from stringgrammar.elimination.cache import packed_cached
from stringgrammar.engines.chart.left_corner import ChartEngine
from stringgrammar.engines.chart.plain import PlainAutomaton
from stringgrammar.engines.chart.probable import ProbableEngine, has_probabilities
from stringgrammar.engines.hearing import Hearing
from stringgrammar.lexicon.lattice import fitting
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.lexicon.tokeniser import Tokeniser
from stringgrammar.model.bnf import BNF
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Engine
from stringgrammar.semantics.meanings import SemanticInterpreter
from stringgrammar.support.collector import paused_collector

_REMEMBERED_PARSERS = 4
_receiving = Lock()


@dataclass(frozen=True)
class Settings:
    """The arguments of `Parser`. `eliminated` is packed for the chart parser, and None for the restricted one."""

    grammar: Grammar
    eliminated: BNF | PackedBNF | None
    engine: str
    limit: int | None
    partial: bool
    trace: bool
    clear: str | None
    principles: str | None
    meanings: bool | None
    guess: bool
    ignore_case: bool
    budget: float


class Assembly:
    """It is pickled as its compressed settings, and each process builds it once from those."""

    @paused_collector()
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        is_whole = not isinstance(settings.eliminated, BNF)  # the other engines also read parts of sentences
        self.scanner = Scanner(settings.grammar, settings.guess, settings.ignore_case, is_whole)
        self.tokeniser = Tokeniser(self.scanner)
        self.engine = _engine(settings, self.scanner)
        self.hearing = Hearing(self.scanner, self.tokeniser, lambda: self._chart)
        self.with_meanings = SemanticInterpreter(settings.grammar, settings.meanings, settings.budget)

    @cached_property
    def _chart(self) -> Engine:
        """The other engines leave the choice among a lattice's paths to a chart parser."""
        if not isinstance(bnf := self.settings.eliminated, BNF):
            return self.engine
        return _engine(
            replace(self.settings, eliminated=packed_cached(bnf, self.settings.budget)), self.scanner
        )

    @cached_property
    def compressed(self) -> bytes:
        with paused_collector():
            return zlib.compress(pickle.dumps(self.settings), level=1)

    def __reduce__(self) -> tuple[object, ...]:
        return _received, (self.compressed,)


def _received(compressed: bytes) -> Assembly:
    with _receiving:  # a worker's threads often get their first tasks together
        return _assembled(compressed)


@lru_cache(_REMEMBERED_PARSERS)
@paused_collector()
def _assembled(compressed: bytes) -> Assembly:
    assembly = Assembly(pickle.loads(zlib.decompress(compressed)))
    assembly.compressed = compressed
    return assembly


def _engine(settings: Settings, scanner: Scanner) -> Engine:
    grammar, bnf, budget = settings.grammar, settings.eliminated, settings.budget
    if bnf is None:
        from stringgrammar.elimination.pipeline import domain_for, last_intermediate
        from stringgrammar.engines.chart.restricted import RestrictedAutomaton

        intermediate = last_intermediate(grammar, budget)
        domain = domain_for(intermediate, budget, on_demand=True)
        chart = ChartEngine(RestrictedAutomaton(intermediate, domain), fitting(scanner, grammar), budget)
        return ProbableEngine(chart, grammar) if has_probabilities(grammar) else chart
    if isinstance(bnf, PackedBNF) and has_probabilities(grammar):
        return ProbableEngine(ChartEngine(PlainAutomaton(bnf, grammar.lexicon), scanner, budget), grammar)
    if isinstance(bnf, PackedBNF) and kernel.is_compiled():
        from stringgrammar.engines.chart.compiled import CompiledChartEngine

        return CompiledChartEngine(bnf, grammar.lexicon, scanner, budget)
    if isinstance(bnf, PackedBNF):
        return ChartEngine(PlainAutomaton(bnf, grammar.lexicon), scanner, budget)
    if settings.engine == "incremental":
        from stringgrammar.engines.incremental.engine import IncrementalEngine

        return IncrementalEngine(bnf, scanner, settings.limit, settings.clear, settings.trace, budget)
    if settings.engine == "transducer":
        from stringgrammar.engines.transducer.engine import TransducerEngine

        return TransducerEngine(bnf, scanner, settings.limit, settings.partial, settings.trace, budget)
    from stringgrammar.engines.affix.engine import AffixEngine

    return AffixEngine(bnf, scanner, settings.principles, settings.limit, settings.trace, budget)
