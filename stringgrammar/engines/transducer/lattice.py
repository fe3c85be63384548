"""The paths of a run that reach a given state, found from the last word back, and counted without listing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from stringgrammar.algorithms.graphs import components
from stringgrammar.engines.transducer.elements import CollapseCondition, Move
from stringgrammar.engines.transducer.machine import FINAL, PASS, MachineState, Transition


@dataclass(slots=True, eq=False)
class LatticeLayer:
    """The live part of a step. Its nodes are the live states after the step, and then `states`.

    `arcs` has a row for each of `states`, preferred first; but for cycles they lead to lower nodes. `entries` are
    the nodes of the states that are live `before` the step.
    """

    before: frozenset[MachineState]
    entries: list[int]
    states: list[MachineState]
    arcs: list[list[tuple[Move, int]]]
    endless: bool


@dataclass(slots=True)
class Lattice:
    """A graph in which each node leads to node 0. A node has its state, and the position of the next token."""

    arcs: list[list[tuple[Move, int]]]
    states: list[MachineState]
    positions: list[int]
    start: int
    endless: bool


def layer_of(
    before: frozenset[MachineState],
    live: dict[MachineState, list[Transition]],
    after: frozenset[MachineState],
) -> LatticeLayer:
    """`live` has the states on the way from `before` to `after`, with all their transitions."""
    exits = {state: node for node, state in enumerate(after)}

    def inner(state: MachineState) -> list[MachineState]:
        return [target for move, target in live[state] if target in live and not _uses_symbol(move, target)]

    states = [state for group in components(live, inner) for state in group]
    nodes = {state: node for node, state in enumerate(states, len(exits))}
    # Late closure: first comes the move after which most is still open when the next word is read.
    depths = [stack.depth if stack else 0 for stack, _, _ in after] + [0] * len(states)
    layer = LatticeLayer(before, [nodes[state] for state in before], states, [], endless=False)
    for state, node in nodes.items():
        arcs = []
        for move, later in live[state]:
            target = (exits if _uses_symbol(move, later) else nodes).get(later)
            if target is not None:
                arcs.append((move, target))
                layer.endless |= target >= node or move.weight == inf
        if len(arcs) > 1:
            arcs.sort(key=lambda arc: -depths[arc[1]])
        _, preferred = arcs[0]
        depths[node] = depths[preferred]
        layer.arcs.append(arcs)
    return layer


def _uses_symbol(move: Move, target: MachineState) -> bool:
    return move.condition is CollapseCondition.READ or move is PASS or target is FINAL


def count(layers: Sequence[LatticeLayer]) -> int | float:
    """The number of analyses, by the backward algorithm. A warm run is 4 times as fast as with `count_paths`."""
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


def lattice(layers: Sequence[LatticeLayer], goal: MachineState = FINAL) -> Lattice:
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
