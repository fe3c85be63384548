"""The paths of a graph in which every node leads to node 0, the goal. Nothing here recurses."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from stringgrammar.algorithms.graphs import components
from stringgrammar.algorithms.hypergraph import Hyperedge, KBest, count_derivations

_L = TypeVar("_L")
Arcs = Sequence[Sequence[tuple[_L, int]]]
GOAL = 0
_COST = 1 << 40  # so that turns round a cycle only break ties


def count_paths(arcs: Arcs[_L], start: int) -> int | float:
    return count_derivations(start, lambda node: [()] if node == GOAL else [(to,) for _, to in arcs[node]])


def best_paths(
    arcs: Arcs[_L], start: int, *, cyclic: bool, cost: Callable[[_L], int] | None = None
) -> Iterator[list[tuple[_L, int]]]:
    """Every path, cheapest first, and otherwise in the order of each node's arcs."""
    return _cheapest_first(arcs, start, cost) if cyclic or cost else _depth_first(arcs, start)


def _depth_first(arcs: Arcs[_L], start: int) -> Iterator[list[tuple[_L, int]]]:
    """Where nothing costs anything, a warm run gives its first tree 2 to 3 times as fast by this as by `KBest`."""
    path: list[tuple[_L, int]] = []
    untried = [iter(arcs[start])]
    while untried:
        if (arc := next(untried[-1], None)) is None:
            del untried[-1], path[-1:]
        elif arc[1] == GOAL:
            yield [*path, arc]
        else:
            path.append(arc)
            untried.append(iter(arcs[arc[1]]))


def _cheapest_first(
    arcs: Arcs[_L], start: int, cost: Callable[[_L], int] | None
) -> Iterator[list[tuple[_L, int]]]:
    groups = components([start], lambda node: [target for _, target in arcs[node]])
    component = {node: number for number, group in enumerate(groups) for node in group}

    def price(node: int, label: _L, target: int) -> int:
        return (cost(label) * _COST if cost else 0) + (component[node] == component[target])

    def hyperedges(node: int) -> list[Hyperedge[tuple[_L, int] | None, int]]:
        return [(0, None, ())] if node == GOAL else [(price(node, *arc), arc, arc[1:]) for arc in arcs[node]]

    for rest in KBest(start, hyperedges):
        path = []
        while rest.label:
            path.append(rest.label)
            (rest,) = rest.parts
        yield path
