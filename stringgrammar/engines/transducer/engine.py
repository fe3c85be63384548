"""The engine that writes dominance statements and reads them back into trees."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.engines.transducer.base import FiniteStateEngine
from stringgrammar.engines.transducer.elements import Move
from stringgrammar.engines.transducer.lattice import Lattice, LatticeLayer, count, lattice
from stringgrammar.engines.transducer.paths import best_paths
from stringgrammar.engines.transducer.run import Run
from stringgrammar.engines.transducer.statements import read_trees
from stringgrammar.engines.transducer.trace import table
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import BudgetError
from stringgrammar.model.result import Analysis, Result
from stringgrammar.support.collector import paused_collector


class TransducerEngine(FiniteStateEngine):
    def __init__(
        self,
        bnf: BNF,
        scanner: Scanner,
        limit: int | None = None,
        partial: bool = False,
        trace: bool = False,
        budget: float = 1,
    ) -> None:
        super().__init__(ItemAutomaton(bnf), None, scanner, limit, trace, budget)
        self._partial = partial

    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        with paused_collector():
            run = Run(self.runner(), tokens)
            if run.accepted:
                layers = run.layers()
                return Result(count(layers), self._first(run, layers, max_analyses))
            result = self._rejected(run)
            if not (self._partial and max_analyses):
                return result
            try:
                run = Run(self.runner(partial=True), tokens)
                return replace(
                    result, analyses=self._first(run, run.layers(), max_analyses) if run.accepted else ()
                )
            except BudgetError as error:
                return replace(result, notes=(*result.notes, f"no partial analysis: {error}"))

    def _first(self, run: Run, layers: list[LatticeLayer], most: int) -> tuple[Analysis, ...]:
        return tuple(islice(self._analyses(run, lattice(layers), most), most)) if most > 0 else ()

    def _analyses(self, run: Run, graph: Lattice, most: int) -> Iterator[Analysis]:
        partial = run.runner.machine.partial
        cost = _pieces_ended if partial else None
        for path in best_paths(graph.arcs, graph.start, cyclic=graph.endless, cost=cost):
            for statements in run.statements(graph, path, most):
                trees, lines = read_trees(statements, self.grammar), run.trace(graph, path, statements)
                yield Analysis(
                    tree=None if partial else trees[0],
                    pieces=trees if partial else None,
                    statements=tuple(text for line in lines for text in line.output),
                    states=tuple(line.state for line in lines),
                    trace=table(lines) if self._trace else None,
                )


def _pieces_ended(move: Move) -> int:
    """Only the lowest element of a state is nameless, and it takes each piece."""
    return move.complete is not None and not move.complete.label and not move.joining
