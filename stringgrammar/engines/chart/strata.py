"""Cutting a forest into strata, each with the trees of one total cost under the grammar's preferences.

A node keeps only its cheapest strata, until they hold as many trees as are wanted. Those are still whole: a tree
that needs a dropped stratum of some part has that many cheaper trees ahead of it.
"""

from collections.abc import Iterator

from stringgrammar.algorithms.graphs import components
from stringgrammar.engines.chart import forest
from stringgrammar.engines.chart.forest import ForestNode
from stringgrammar.model.folding import Shape
from stringgrammar.model.tree import Node

_Counts = dict[int, int]  # how many trees have each cost, cheapest first


def preferred_trees(root: ForestNode, wanted: int) -> Iterator[Node]:
    """Up to `wanted` trees, cheapest first. Those of one cost have the forest's own order."""
    for stratum in _strata(root, wanted) if wanted > 0 else ():
        for tree in forest.trees(stratum, wanted):
            wanted -= 1
            yield tree


def _strata(root: ForestNode, wanted: int) -> list[ForestNode]:
    counts: dict[ForestNode, _Counts] = {}
    for group in components([root], lambda node: node.parts):
        _count(group, counts, wanted)
    strata = {
        node: {cost: ForestNode(node.start, []) if node.parts else node for cost in found}
        for node, found in counts.items()
    }
    for node, own in strata.items():
        for left, right in zip(node.parts[::2], node.parts[1::2], strict=True):
            for right_cost, second in strata[right].items():
                for left_cost, first in strata[left].items():
                    if whole := own.get(left_cost + right_cost):
                        whole.parts += (first, second)
    return list(strata[root].values())


def _count(group: list[ForestNode], counts: dict[ForestNode, _Counts], wanted: int) -> None:
    """A cycle is gone round until nothing changes, which must come since no count passes `wanted`."""
    while True:
        before = [counts.get(node) for node in group]
        for node in group:
            counts[node] = _cheapest(node, counts, wanted)
        if len(group) == 1 or before == [counts[node] for node in group]:
            return


def _cheapest(node: ForestNode, counts: dict[ForestNode, _Counts], wanted: int) -> _Counts:
    if not node.parts:
        return {node.content.cost if isinstance(node.content, Shape) else 0: 1}
    totals: _Counts = {}
    for left, right in zip(node.parts[::2], node.parts[1::2], strict=True):
        for left_cost, firsts in counts.get(left, {}).items():
            for right_cost, seconds in counts.get(right, {}).items():
                totals[left_cost + right_cost] = totals.get(left_cost + right_cost, 0) + firsts * seconds
    kept = {}
    for cost in sorted(totals):
        kept[cost] = min(totals[cost], wanted)
        if not (wanted := wanted - kept[cost]):
            break
    return kept
