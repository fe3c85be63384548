"""The paths of a graph in which every node leads to node 0, the goal. Nothing here recurses.

Paths are listed by their detours from a tree of shortest paths (Dijkstra 1959), as in Eppstein (1998), but with
one plain heap of detours.
"""

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from typing import TypeVar

from stringgrammar.algorithms.best_first import BestFirst
from stringgrammar.algorithms.graphs import components
from stringgrammar.algorithms.hypergraph import Hyperedge, Hypergraph

_L = TypeVar("_L")
Arcs = Sequence[Sequence[tuple[_L, int]]]
GOAL = 0
_COST = 1 << 40  # so that turns round a cycle only break ties


def count_paths(arcs: Arcs[_L], start: int) -> int | float:
    def hyperedges(node: int) -> list[Hyperedge[None, int]]:
        return [(0, None, ())] if node == GOAL else [(0, None, (target,)) for _, target in arcs[node]]

    return Hypergraph(_components(arcs, start), hyperedges).count(start)


def _components(arcs: Arcs[_L], start: int) -> Iterator[list[int]]:
    return components([start], lambda node: [target for _, target in arcs[node]])


def best_paths(
    arcs: Arcs[_L], start: int, *, cyclic: bool, cost: Callable[[_L], int] | None = None
) -> Iterator[list[tuple[_L, int]]]:
    """Every path, cheapest first, and otherwise in the order of each node's arcs.

    Each path but the first leaves an earlier one at some node and from there takes the best arcs.
    """
    extras: list[list[int]] | None = None
    if cyclic or cost:
        arcs, extras = _ranked(arcs, start, cost)
    path: list[tuple[_L, int]] = []
    waiting: list[tuple[int, int, list[tuple[_L, int]], int, tuple[_L, int]]] = []
    node, spent, serial = start, 0, 0
    while True:
        while node != GOAL:
            choices = arcs[node]
            for at in range(len(choices) - 1, 0, -1):
                serial -= 1
                heappush(
                    waiting,
                    (spent + (extras[node][at] if extras else 0), serial, path, len(path), choices[at]),
                )
            path.append(choices[0])
            node = choices[0][1]
        yield path
        if not waiting:
            return
        spent, _, earlier, shared, arc = heappop(waiting)
        path, node = [*earlier[:shared], arc], arc[1]


def _ranked(arcs: Arcs[_L], start: int, cost: Callable[[_L], int] | None) -> tuple[Arcs[_L], list[list[int]]]:
    """Each node's arcs, best first, and how much more than the best each one costs in the end."""
    component = {node: number for number, group in enumerate(_components(arcs, start)) for node in group}

    def price(node: int, label: _L, target: int) -> int:
        return (cost(label) * _COST if cost else 0) + (component[node] == component[target])

    incoming: list[list[tuple[int, int]]] = [[] for _ in arcs]
    for node in component:
        for label, target in arcs[node]:
            incoming[target].append((price(node, label, target), node))
    search = BestFirst[int, int, None]()
    search.offer(GOAL, 0, None)
    for node, far, _ in search:
        for more, source in incoming[node]:
            search.offer(source, far + more, None)
    distance = search.costs
    ranked: list[list[tuple[_L, int]]] = [[] for _ in arcs]
    extras: list[list[int]] = [[] for _ in arcs]
    for node in component:
        found = [(price(node, *arc) + distance[arc[1]] - distance[node], arc) for arc in arcs[node]]
        found.sort(key=lambda pair: pair[0])
        ranked[node], extras[node] = [arc for _, arc in found], [extra for extra, _ in found]
    return ranked, extras
