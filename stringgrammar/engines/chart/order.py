"""The trees of a forest, in the one order that `docs/order.md` defines on the source's trees.

The compiled grammar must not show in that order. So a helper that holds several elements of an option measures
them from the start of the option, and the slots of an adjunct set count as one row of members. An *item* is a node
of the forest with as much of its context as that takes.
"""

from collections.abc import Callable
from functools import cache
from itertools import islice
from math import inf
from sys import maxsize
from typing import NamedTuple

from stringgrammar.algorithms.hypergraph import Derivation, Hyperedge, KBest
from stringgrammar.engines.chart.forest import NOTHING, NOWHERE, ForestNode, Leaf, LeafContent, count
from stringgrammar.lexicon.arcs import cost_of
from stringgrammar.model.folding import Fold, Shape, fold
from stringgrammar.model.tree import Node

_DIGIT = 1 << 64  # cost, distance and size are the digits of one number
_CONJUNCTS_LAST = {Fold.SHARE: 1, Fold.JOIN: 2}
_SETS = (Fold.MEMBER, Fold.SLOTS)
_END: ForestNode = Leaf(None)  # it follows each element, and so tells where an adjunct set ends

# A word, a rule's shape, `_END` for an edge that ends with an element, or else `NOTHING`.
Ranked = Derivation[ForestNode]


class _Item(NamedTuple):
    node: ForestNode
    anchor: int  # the start of the phrase that its elements belong to
    stretches: int = 1  # how many of its last nodes are not elements, but parts of a set or the phrase itself
    is_last: bool = True  # whether its set has no member after it


def precedence(shape: Shape) -> tuple[int, ...]:
    """Of two phrases in one place, the one with the lower key comes first. A helper has none."""
    if shape.option is None and shape.fold is not Fold.JOIN:
        return ()
    return _CONJUNCTS_LAST.get(shape.fold, 0), shape.option or 0, shape.size


def _avoided(content: LeafContent) -> int:
    return content.cost if isinstance(content, Shape) else cost_of(content)


def ranked(root: ForestNode, wanted: int, cost: Callable[[LeafContent], int] = _avoided) -> list[Ranked]:
    """The first `wanted` derivations, given the cost of each word and each use of a shape."""
    if wanted <= 0:
        return []
    size = int(count(root) == inf)  # without it, endless trees would have no first
    width = cache(_width)

    def hyperedges(item: _Item) -> list[Hyperedge[ForestNode, _Item]]:
        node = item.node
        if not node.parts:
            return [(cost(node.content) * _DIGIT**2 + size, node, ())]
        edges: list[Hyperedge[ForestNode, _Item]] = []
        for left, right in zip(node.parts[::2], node.parts[1::2], strict=True):
            if not isinstance(shape := left.content, Shape):
                edges.append(_step(item, left, right, width(right)))
                continue
            _, anchor, stretches, is_last = item
            if shape.fold is not Fold.SPLICE:
                anchor, stretches = right.start, width(right) - shape.size if shape.fold in _SETS else 0
            inner = () if right is NOTHING else (_Item(right, anchor, stretches, is_last or not stretches),)
            edges.append((cost(shape) * _DIGIT**2 + size * bool(precedence(shape)), left, inner))
        return edges

    return list(islice(KBest(_Item(root, root.start), hyperedges, _compare), min(wanted, maxsize)))


def _width(node: ForestNode) -> int:
    """How many nodes of the source's tree it gives."""
    width, stack = 0, [node]
    while stack:
        parts = (node := stack.pop()).parts
        if not parts:
            width += node is not NOTHING
        elif not isinstance(shape := parts[0].content, Shape):
            stack += parts[:2]
        elif shape.fold is Fold.SPLICE:
            stack.append(parts[1])
        else:
            width += 1
    return width


def _step(item: _Item, left: ForestNode, right: ForestNode, width: int) -> Hyperedge[ForestNode, _Item]:
    """One way to build an edge. A set adds the distance from its start to its last member."""
    _, anchor, stretches, is_last = item
    if width == 1:
        distance, last = max(right.start - anchor, 0) * is_last, _Item(right, right.start, 1, is_last)
    else:
        distance, last = 0, _Item(right, anchor, min(stretches, width), is_last)
    before = max(stretches - width, 0)
    first = _Item(left, anchor, before, not before or (is_last and right.start == NOWHERE))
    label = _END if width == 1 and not stretches else NOTHING
    return distance * _DIGIT, label, (last,) if left is NOTHING else (first, last)


def _compare(first: Ranked, second: Ranked) -> int:
    """Read both from the top down and from the left. The first option that differs decides, or else an entry."""
    ones: list[Ranked | tuple[float, ...]] = [first]
    others: list[Ranked | tuple[float, ...]] = [second]
    by_entry = 0
    while ones and others:
        one, other = ones[-1], others[-1]
        if one == other:
            del ones[-1], others[-1]
        elif isinstance(one, tuple) and isinstance(other, tuple):
            if one[:-1] != other[:-1]:
                return -1 if one < other else 1
            by_entry = by_entry or (-1 if one < other else 1)
            del ones[-1], others[-1]
        else:
            for stack, top in (ones, one), (others, other):
                if isinstance(top, Derivation):
                    stack[-1:] = _opened(top)
    return by_entry


def _opened(derivation: Ranked) -> list[Ranked | tuple[float, ...]]:
    """Its key and its parts, last first. A key ends with the order of its entry."""
    label, parts = derivation.label, derivation.parts[::-1]
    if isinstance(label.content, Shape):
        return [*parts, (*key, 0)] if (key := precedence(label.content)) else [*parts]
    if label.content is not None:
        return [(label.length, label.order)]
    return [(inf, 0), *parts] if label is _END else [*parts]


def tree_of(derivation: Ranked) -> Node:
    nodes: list[Node] = []
    # Derivations to build, or a shape to fold the nodes from some index on.
    stack: list[Ranked | tuple[Shape, int]] = [derivation]
    while stack:
        if isinstance(task := stack.pop(), tuple):
            shape, first = task
            nodes[first:] = fold(shape, nodes[first:])
            continue
        if isinstance(content := task.label.content, Shape):
            stack.append((content, len(nodes)))
        elif content is not None:
            nodes.append(content)
        stack += reversed(task.parts)
    return nodes[0]
