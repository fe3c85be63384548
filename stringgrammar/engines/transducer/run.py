"""One sentence's run through the machine, and what is read off its paths."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import islice, product
from typing import cast

from stringgrammar.engines.chart.forest import NOTHING, NOWHERE, ForestNode, Leaf
from stringgrammar.engines.chart.order import ranked, tree_of
from stringgrammar.engines.transducer.elements import CollapseCondition, Move
from stringgrammar.engines.transducer.lattice import Lattice, LatticeLayer, lattice
from stringgrammar.engines.transducer.machine import FINAL, MachineState, is_under_way
from stringgrammar.engines.transducer.paths import best_paths
from stringgrammar.engines.transducer.runner import Runner
from stringgrammar.engines.transducer.statements import Statement
from stringgrammar.engines.transducer.trace import TraceLine, state_name, table, trace_lines
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.tree import Node, Tree, Word

LatticePath = Sequence[tuple[Move, int]]  # each move, and the node of the lattice that it leads to


class Run:
    """`steps` go as far as any path does. A `passable` token may be an affix."""

    def __init__(self, runner: Runner, tokens: Sequence[str], passable: Sequence[bool] = ()) -> None:
        self.runner, self.tokens = runner, tokens
        self.steps = runner.run(runner.symbols(tokens, passable))
        self.accepted = bool(self.steps) and FINAL in self.steps[-1].target.states

    @cached_property
    def words(self) -> list[list[Word]]:
        return self.runner.words(self.tokens)

    def layers(self) -> list[LatticeLayer]:
        return self.runner.layers(self.steps)

    def statements(self, graph: Lattice, path: LatticePath, most: int = 1) -> Iterator[list[Statement]]:
        """The path's statements, once for each way to fill in its empty elements; at least `most`, if so many."""
        choices = []
        for move, node in path:
            if move.condition is CollapseCondition.READ:
                choices.append([Statement(move, self.words[graph.positions[node] - 1][move.at])])
            else:
                wanted = int(min(most, move.weight))
                ways = product(_empty_elements(move.before, wanted), _empty_elements(move.after, wanted))
                choices.append([Statement(move, None, *way) for way in islice(ways, most)])
        return map(list, product(*choices))

    def trace(self, graph: Lattice, path: LatticePath, statements: Sequence[Statement]) -> list[TraceLine]:
        states = [graph.states[node] for _, node in path]
        return trace_lines(self.runner.machine, zip(statements, states, strict=True))

    def failed_trace(self) -> str:
        """The table of a path that reads as much as any does."""
        ahead = self.tokens[len(self.steps)] if len(self.steps) < len(self.tokens) else "#"
        if not self.steps:
            return f"No path begins with '{ahead}'."
        progress = {state: _progress(state) for state in self.steps[-1].target.states}
        highest = max(progress.values())
        # Several states can have one name, and a set holds them in an order that changes from run to run.
        shown = min(self._table_to(state) for state, rank in progress.items() if rank == highest)
        return f"{shown}\nNo path goes on with '{ahead}'."

    def _table_to(self, goal: MachineState) -> str:
        graph = lattice(self.runner.layers(self.steps, goal), goal)
        path = next(best_paths(graph.arcs, graph.start, cyclic=graph.endless))
        return table(self.trace(graph, path, next(self.statements(graph, path))))


def _progress(state: MachineState) -> tuple[bool, bool, str]:
    stack, _, _ = state
    return not is_under_way(state), bool(stack and stack.repeated), state_name(state)


@lru_cache(4096)
def _empty_elements(edge: ForestNode, most: int) -> Sequence[Sequence[Node]]:
    if edge is NOTHING:
        return [()]
    phrase = ForestNode(NOWHERE, [Leaf(Shape(Fold.OPTION, "")), edge])
    return [cast(Tree, tree_of(each)).children for each in ranked(phrase, most)]
