"""The engine that writes dominance statements and reads them back into trees."""

from collections.abc import Iterator, Sequence
from itertools import islice

from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.finitestate.device import Device, reached_the_end
from stringgrammar.finitestate.elements import Move
from stringgrammar.finitestate.lattice import Layer, count, lattice
from stringgrammar.finitestate.paths import best_paths
from stringgrammar.finitestate.runner import Runner
from stringgrammar.finitestate.statements import read_trees
from stringgrammar.finitestate.trace import rows, table
from stringgrammar.model.bnf import BNF
from stringgrammar.model.collector import paused_collector
from stringgrammar.model.errors import BudgetError
from stringgrammar.model.result import Analysis, Result
from stringgrammar.parse.scanner import Scanner


class TransducerEngine:
    def __init__(
        self,
        bnf: BNF,
        scanner: Scanner,
        limit: int | None = None,
        partial: bool = False,
        trace: bool = False,
        budget: float = 1,
    ) -> None:
        self.device = Device(ItemAutomaton(bnf), None, scanner, limit, budget)
        self._partial, self._trace = partial, trace

    def accepts(self, tokens: Sequence[str]) -> bool:
        return self.device.accepts(tokens)

    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        device = self.device
        with paused_collector():
            runner, steps = device.run(tokens)
            if reached_the_end(steps):
                layers = device.layers(runner, steps)
                return Result(count(layers), self._first(runner, tokens, layers, max_analyses))
            trace = device.failed_trace(runner, tokens, steps) if self._trace else None
            notes = device.blame(tokens, steps)
            try:
                return Result(0, self._pieces(tokens, max_analyses), notes, trace)
            except BudgetError as error:
                return Result(0, (), (*notes, f"no partial analysis: {error}"), trace)

    def _pieces(self, tokens: Sequence[str], most: int) -> tuple[Analysis, ...]:
        if not (self._partial and most):
            return ()
        runner, steps = self.device.run(tokens, partial=True)
        return (
            self._first(runner, tokens, self.device.layers(runner, steps), most)
            if reached_the_end(steps)
            else ()
        )

    def _first(
        self, runner: Runner, tokens: Sequence[str], layers: list[Layer], most: int
    ) -> tuple[Analysis, ...]:
        return tuple(islice(self._analyses(runner, tokens, layers, most), most)) if most > 0 else ()

    def _analyses(
        self, runner: Runner, tokens: Sequence[str], layers: list[Layer], most: int
    ) -> Iterator[Analysis]:
        graph, partial = lattice(layers), runner.machine.partial
        for path in best_paths(
            graph.arcs, graph.start, cyclic=graph.endless, cost=_pieces_ended if partial else None
        ):
            states = [graph.states[node] for _, node in path]
            for statements in self.device.statements(runner, tokens, graph, path, most):
                trees = read_trees(statements, self.device.grammar)
                steps = rows(runner.machine, zip(statements, states, strict=True))
                yield Analysis(
                    tree=None if partial else trees[0],
                    pieces=trees if partial else None,
                    statements=tuple(text for row in steps for text in row.output),
                    states=tuple(row.state for row in steps),
                    trace=table(steps) if self._trace else None,
                )


def _pieces_ended(move: Move) -> int:
    """Only the lowest element of a state is nameless, and it takes each piece."""
    return move.complete is not None and not move.complete.label and not move.joining
