"""The paths of a run that reach a given state, found from the last word back, and counted without listing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from stringgrammar.algorithms.graphs import components, reachable
from stringgrammar.algorithms.interning import memoised
from stringgrammar.finitestate.elements import Move
from stringgrammar.finitestate.machine import FINAL, State
from stringgrammar.finitestate.runner import Runner, Step, uses_symbol


@dataclass(slots=True, eq=False)
class Layer:
    """The live part of a step. Its nodes are the live states after the step, and then `states`.

    `arcs` has a row for each of `states`, preferred first; but for cycles they lead to lower nodes. `entries` are
    the nodes of the states that are live `before` the step.
    """

    before: frozenset[State]
    entries: list[int]
    states: list[State]
    arcs: list[list[tuple[Move, int]]]
    endless: bool


@dataclass(slots=True)
class Lattice:
    """A graph in which each node leads to node 0. A node has its state, and the position of the next token."""

    arcs: list[list[tuple[Move, int]]]
    states: list[State]
    positions: list[int]
    start: int
    endless: bool


class Pruner:
    def __init__(self, runner: Runner) -> None:
        self._runner = runner

    def layers(self, steps: Sequence[Step], goal: State = FINAL) -> list[Layer]:
        """From the last step to the first."""
        live = self._live(frozenset([goal]))
        found = []
        for step in reversed(steps):
            found.append(self._layer(step, live))
            live = found[-1].before
        return found

    @memoised
    def _live(self, states: frozenset[State]) -> frozenset[State]:
        """Equal sets are one object, so that two layers agree on the order of the states between them."""
        return states

    @memoised
    def _layer(self, step: Step, after: frozenset[State]) -> Layer:
        exits = {state: node for node, state in enumerate(after)}
        readers = [source for state in after for source in step.readers[state]]
        live = set(reachable(readers, step.earlier.__getitem__))
        arcs = {
            state: [
                (move, target, leaves)
                for move, target in self._runner.transitions(step, state)
                if target in (exits if (leaves := uses_symbol(move, target)) else live)
            ]
            for state in live
        }
        groups = list(
            components(live, lambda state: [target for _, target, leaves in arcs[state] if not leaves])
        )
        states = [state for group in groups for state in group]
        nodes = {state: node for node, state in enumerate(states, len(exits))}
        # Late closure: first comes the move after which most is still open when the next word is read.
        depths = [stack.depth if stack else 0 for stack, _, _ in after] + [0] * len(states)
        rows = []
        endless = False
        for state, node in nodes.items():
            row = [(move, (exits if leaves else nodes)[target]) for move, target, leaves in arcs[state]]
            if len(row) > 1:
                row.sort(key=lambda arc: -depths[arc[1]])
            depths[node] = depths[row[0][1]]
            endless = endless or any(target >= node or move.weight == inf for move, target in row)
            rows.append(row)
        before = self._live(step.source.states & live)
        return Layer(before, [nodes[state] for state in before], states, rows, endless)


def count(layers: Sequence[Layer]) -> int | float:
    """The number of analyses."""
    counts: list[int | float] = [1]
    for layer in layers:
        if layer.endless:
            return inf
        for row in layer.arcs:
            total: int | float = 0
            for move, target in row:
                total += move.weight * counts[target]
            counts.append(total)
        counts = [counts[node] for node in layer.entries]
    return counts[0]


def lattice(layers: Sequence[Layer], goal: State = FINAL) -> Lattice:
    whole = Lattice([[]], [goal], [len(layers)], 0, any(layer.endless for layer in layers))
    exits = [0]
    for position, layer in zip(reversed(range(len(layers))), layers, strict=True):
        nodes = [*exits, *range(len(whole.arcs), len(whole.arcs) + len(layer.states))]
        whole.arcs += [[(move, nodes[target]) for move, target in row] for row in layer.arcs]
        whole.states += layer.states
        whole.positions += [position] * len(layer.states)
        exits = [nodes[entry] for entry in layer.entries]
    whole.start = exits[0]
    return whole
