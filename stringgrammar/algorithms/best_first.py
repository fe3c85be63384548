"""Best-first search: Dijkstra's (1959) shortest paths, and Knuth's (1977) cheapest derivations."""

from collections.abc import Hashable, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import Generic, TypeVar

_Node = TypeVar("_Node", bound=Hashable)
_Label = TypeVar("_Label")
_Cost = TypeVar("_Cost", int, float)


class BestFirst(Generic[_Node, _Cost, _Label]):
    """A loop over it settles each node once, cheapest first, and may offer more nodes at no lower cost.

    `costs` has the settled nodes. Of offers that cost the same, the lower `tie` wins, and then the earlier.
    """

    def __init__(self) -> None:
        self.costs: dict[_Node, _Cost] = {}
        self._heap: list[tuple[_Cost, int, int, _Node, _Label]] = []
        self._offered: dict[_Node, _Cost] = {}
        self._serials = count()

    def offer(self, node: _Node, cost: _Cost, label: _Label, tie: int = 0) -> None:
        if cost <= self._offered.get(node, cost):
            self._offered[node] = cost
            heappush(self._heap, (cost, tie, next(self._serials), node, label))

    def __iter__(self) -> Iterator[tuple[_Node, _Cost, _Label]]:
        while self._heap:
            cost, _, _, node, label = heappop(self._heap)
            if node not in self.costs:
                self.costs[node] = cost
                yield node, cost, label
