"""The derivations in a hypergraph (Klein & Manning 2001): counting them, and listing them cheapest first.

A hyperedge makes its node from other nodes, its *tails*, as a rule makes a phrase from its elements. A path in a
graph is the case of one tail.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cmp_to_key
from heapq import heapify, heappop, heappush
from math import inf, prod
from typing import Generic, TypeVar

from stringgrammar.algorithms.graphs import components

_Node = TypeVar("_Node", bound=Hashable)
_Label = TypeVar("_Label")
Hyperedge = tuple[int, _Label, Sequence[_Node]]  # its own cost, its label, and its tails


def count_derivations(root: _Node, ways: Callable[[_Node], Sequence[Iterable[_Node]]]) -> int | float:
    """How many derivations the root has. `ways` gives the tails of each of a node's hyperedges."""
    counts: dict[_Node, int] = {}
    for node, *_ in components([root], lambda node: itertools.chain(*ways(node))):
        try:
            counts[node] = sum([prod(map(counts.__getitem__, tails)) for tails in ways(node)])
        except KeyError:  # only a node on a cycle has a tail that is not counted yet
            return inf
    return counts[root]


@dataclass(slots=True, eq=False, repr=False)
class Derivation(Generic[_Label]):
    """The label of a hyperedge, with one derivation for each of its tails."""

    label: _Label
    parts: list[Derivation[_Label]]


class KBest(Generic[_Node, _Label]):
    """The derivations of `root`, cheapest first, each found when it is asked for (Huang & Chiang 2005).

    `compare` orders two derivations of one node that cost the same, and must agree with the order of their parts.
    Without it, the earlier hyperedge comes first. Each turn of a cycle must cost something. Of a node's derivations
    with one `outcome`, only the first is kept.
    """

    def __init__(
        self,
        root: _Node,
        edges: Callable[[_Node], Sequence[Hyperedge[_Label, _Node]]],
        compare: Callable[[Derivation[_Label], Derivation[_Label]], int] | None = None,
        outcome: Callable[[Derivation[_Label]], Hashable] | None = None,
    ) -> None:
        self._outcome = outcome
        self._root, self._edges, self._key = root, cache(edges), compare and cmp_to_key(compare)
        self._found: dict[_Node, list[tuple[int, Derivation[_Label]]]] = {}
        self._searches: dict[_Node, Iterator[_Node | None]] = {}
        self._least: dict[_Node, int] = {}
        for group in components([root], lambda node: [t for _, _, tails in self._edges(node) for t in tails]):
            while sum(map(self._relax, group)) and len(group) > 1:
                pass

    def _relax(self, node: _Node) -> bool:
        """Whether the node's least cost falls, as in Bellman and Ford's algorithm."""
        least, before = self._least, self._least.get(node)
        for cost, _, tails in self._edges(node):
            for tail in tails:
                if tail not in least:
                    break
                cost += least[tail]
            else:
                least[node] = min(cost, least.get(node, cost))
        return least.get(node) != before

    def __iter__(self) -> Iterator[Derivation[_Label]]:
        return self.derivations(self._root)

    def derivations(self, top: _Node) -> Iterator[Derivation[_Label]]:
        """Those of the root, or of any node below it."""
        for rank in itertools.count():
            stack = [top]
            while stack:
                if (node := stack[-1]) not in self._searches:
                    self._searches[node] = self._search(node)
                if (tail := next(self._searches[node], None)) is None:
                    stack.pop()
                else:
                    stack.append(tail)
            if rank == len(self._found[top]):
                return
            yield self._found[top][rank][1]

    def _search(self, node: _Node) -> Iterator[_Node | None]:
        """In place of recursion, it yields each tail that must find one more derivation, and None once it has."""
        edges, found = self._edges(node), self._found
        # A candidate is built only if no other is cheaper, and before any that is compared with it is taken.
        unbuilt = [
            (cost + sum([self._least[tail] for tail in tails]), at, (0,) * len(tails))
            for at, (cost, _, tails) in enumerate(edges)
        ]
        heapify(unbuilt)
        built: list[tuple[int, object, int, tuple[int, ...], Derivation[_Label]]] = []
        outcomes: set[Hashable] = set()
        while unbuilt or built:
            while unbuilt and not (built and (not self._key or built[0][0] < unbuilt[0][0])):
                cost, at, ranks = heappop(unbuilt)
                _, label, tails = edges[at]
                yield from (tail for tail in tails if tail not in found)
                made = Derivation(label, [found[t][rank][1] for t, rank in zip(tails, ranks, strict=True)])
                heappush(built, (cost, self._key and self._key(made), at, ranks, made))
            cost, _, at, ranks, made = heappop(built)
            if (outcome := self._outcome(made) if self._outcome else made) not in outcomes:
                outcomes.add(outcome)
                found.setdefault(node, []).append((cost, made))
                yield None
            for place, (tail, rank) in enumerate(zip(edges[at][2], ranks, strict=True)):
                if rank + 1 == len(found[tail]):
                    yield tail
                if rank + 1 < len(found[tail]):
                    more = found[tail][rank + 1][0] - found[tail][rank][0]
                    heappush(unbuilt, (cost + more, at, (*ranks[:place], rank + 1, *ranks[place + 1 :])))
                if rank:  # so that each row of ranks is reached in just one way
                    break
