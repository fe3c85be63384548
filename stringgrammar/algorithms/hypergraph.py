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
from math import inf
from operator import itemgetter
from typing import Generic, TypeVar

from stringgrammar.algorithms.graphs import components

_Node = TypeVar("_Node", bound=Hashable)
_Label = TypeVar("_Label")
_COST = itemgetter(0)
Hyperedge = tuple[int, _Label, Sequence[_Node]]  # its own cost, its label, and its tails


@dataclass(slots=True, eq=False, repr=False)
class Derivations(Generic[_Label]):
    """Those of one node: `count` of them, the cheapest at `cost`. Each edge has its own cost and count."""

    cost: int
    count: int
    edges: list[tuple[int, int, _Label, list[Derivations[_Label]]]]

    def unrank(self, rank: int) -> tuple[_Label, list[tuple[Derivations[_Label], int]]]:
        """The label of the top edge, and each of its tails, last first, with the rank that it takes.

        Rank 0 is the cheapest. The later ranks count through the tails' derivations like digits (Nijenhuis & Wilf
        1978), so they are not in order of cost.
        """
        for _, count, label, tails in self.edges:
            if rank < count:
                ranked = []
                for tail in reversed(tails):
                    rank, within = divmod(rank, tail.count)
                    ranked.append((tail, within))
                return label, ranked
            rank -= count
        raise IndexError("there are fewer derivations than that")


class Hypergraph(Generic[_Node, _Label]):
    """The `derivations` of each node. `groups` are the strongly connected components, tails first.

    A cycle is gone round just until each of its nodes has a derivation.
    """

    def __init__(
        self, groups: Iterable[list[_Node]], edges: Callable[[_Node], Sequence[Hyperedge[_Label, _Node]]]
    ) -> None:
        self.derivations: dict[_Node, Derivations[_Label]] = {}
        self.is_cyclic = False
        for group in groups:
            while group:
                for node in group:
                    self._derive(node, edges(node))
                group = [node for node in group if node not in self.derivations] if len(group) > 1 else []

    def _derive(self, node: _Node, edges: Sequence[Hyperedge[_Label, _Node]]) -> None:
        known, usable, total = self.derivations, [], 0
        for cost, label, tails in edges:
            count, parts = 1, []
            for tail in tails:
                part = known.get(tail)
                if part is None:  # only an edge that closes a cycle has a tail without derivations yet
                    self.is_cyclic = True
                    break
                cost += part.cost
                count *= part.count
                parts.append(part)
            else:
                total += count
                usable.append((cost, count, label, parts))
        if len(usable) > 1:
            usable.sort(key=_COST)
        if usable or not edges:
            cheapest = _COST(usable[0]) if usable else 0
            known[node] = Derivations(cheapest, total, usable)

    def count(self, root: _Node) -> int | float:
        """How many derivations the node has from which all the others are reached."""
        return inf if self.is_cyclic else self.derivations[root].count


@dataclass(slots=True, eq=False, repr=False)
class Derivation(Generic[_Label]):
    """The label of a hyperedge, with one derivation for each of its tails."""

    label: _Label
    parts: list[Derivation[_Label]]


class KBest(Generic[_Node, _Label]):
    """The derivations of `root`, cheapest first, each found when it is asked for (Huang & Chiang 2005).

    `compare` orders two derivations of one node that cost the same, and must agree with the order of their parts.
    Each turn of a cycle must cost something. Of a node's derivations with one `outcome`, only the first is kept.
    """

    def __init__(
        self,
        root: _Node,
        edges: Callable[[_Node], Sequence[Hyperedge[_Label, _Node]]],
        compare: Callable[[Derivation[_Label], Derivation[_Label]], int],
        outcome: Callable[[Derivation[_Label]], Hashable] | None = None,
    ) -> None:
        self._outcome = outcome
        self._root, self._edges, self._key = root, cache(edges), cmp_to_key(compare)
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
        for rank in itertools.count():
            stack = [self._root]
            while stack:
                if (node := stack[-1]) not in self._searches:
                    self._searches[node] = self._search(node)
                if (tail := next(self._searches[node], None)) is None:
                    stack.pop()
                else:
                    stack.append(tail)
            if rank == len(self._found[self._root]):
                return
            yield self._found[self._root][rank][1]

    def _search(self, node: _Node) -> Iterator[_Node | None]:
        """In place of recursion, it yields each tail that must find one more derivation, and None once it has."""
        edges, found = self._edges(node), self._found
        # A candidate is built only if no other is cheaper, and before any that ties with it is taken.
        unbuilt = [
            (cost + sum([self._least[tail] for tail in tails]), at, (0,) * len(tails))
            for at, (cost, _, tails) in enumerate(edges)
        ]
        heapify(unbuilt)
        built: list[tuple[int, object, int, tuple[int, ...], Derivation[_Label]]] = []
        outcomes: set[Hashable] = set()
        while unbuilt or built:
            while unbuilt and not (built and built[0][0] < unbuilt[0][0]):
                cost, at, ranks = heappop(unbuilt)
                _, label, tails = edges[at]
                yield from (tail for tail in tails if tail not in found)
                made = Derivation(label, [found[t][rank][1] for t, rank in zip(tails, ranks, strict=True)])
                heappush(built, (cost, self._key(made), at, ranks, made))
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
