"""Counting the derivations in a hypergraph (Klein & Manning 2001), and building the one of a given rank.

A hyperedge makes its node from other nodes, its *tails*, as a rule makes a phrase from its elements. A path in a
graph is the case of one tail. Rank 0 is the cheapest derivation. The later ranks count through the tails'
derivations like digits (Nijenhuis & Wilf 1978), so they are not in order of cost.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from math import inf
from operator import itemgetter
from typing import Generic, TypeVar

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
        """The label of the top edge, and each of its tails, last first, with the rank that it takes."""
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

    A cycle is gone round `turns` times; by default just until each of its nodes has a derivation. No node keeps
    more than `cap` derivations.
    """

    def __init__(
        self,
        groups: Iterable[list[_Node]],
        edges: Callable[[_Node], Sequence[Hyperedge[_Label, _Node]]],
        cap: int | None = None,
        turns: int | None = None,
    ) -> None:
        self.derivations: dict[_Node, Derivations[_Label]] = {}
        self.is_cyclic = False
        for group in groups:
            if len(group) == 1:
                self._derive(group[0], edges(group[0]), cap)
                continue
            while group:
                for node in group * (turns or 1):
                    self._derive(node, edges(node), cap)
                group = [] if turns else [node for node in group if node not in self.derivations]

    def _derive(self, node: _Node, edges: Sequence[Hyperedge[_Label, _Node]], cap: int | None) -> None:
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
            known[node] = Derivations(cheapest, total if cap is None else min(total, cap), usable)

    def count(self, root: _Node) -> int | float:
        """How many derivations the node has from which all the others are reached."""
        return inf if self.is_cyclic else self.derivations[root].count
