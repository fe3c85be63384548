"""The packed forest: exact counts without listing trees, and trees on demand. Nothing here recurses.

It is binarised, as in Billot & Lang (1989) and Scott (2008). An *edge*, the beginning of a rule, pairs a shorter
edge with a phrase. A *phrase* pairs the leaf that holds its rule's shape with the whole rule's edge.
"""

from collections.abc import Iterator
from math import inf

from stringgrammar.algorithms.graphs import components
from stringgrammar.algorithms.hypergraph import Derivations, Hyperedge, Hypergraph
from stringgrammar.model.folding import Shape, fold
from stringgrammar.model.tree import Node

NOWHERE = -1  # the start of a node over no words
_UNCOUNTED = -2
_OPEN = -1  # the count of a node that is being counted, or that lies above a cycle
_FAR = 1 << 20  # the cost of one word's distance, so that the size of a tree only breaks ties
LeafContent = Node | Shape | None


class ForestNode:
    """`parts` is a flat list, with a left and a right part for each way to build the node."""

    __slots__ = ("count", "parts", "start")
    content: LeafContent = None
    order = 0

    def __init__(self, start: int, parts: list["ForestNode"]) -> None:
        self.count = _UNCOUNTED
        self.start = start
        self.parts = parts


class Leaf(ForestNode):
    """`order` breaks ties: it is the number of a production, or of a word among those that start together."""

    __slots__ = ("content", "order")

    def __init__(self, content: LeafContent, start: int = NOWHERE, order: int = 0) -> None:
        self.count, self.start, self.order = 1, start, order
        self.parts, self.content = [], content


NOTHING: ForestNode = Leaf(None)  # the edge before a rule's first element


def count(root: ForestNode) -> int | float:
    """The number of trees. Every sentence needs it, so it is kept in the nodes, with no `Hypergraph` made."""
    if root.count == _OPEN:
        return inf
    stack = [root]
    while stack:
        node = stack[-1]
        if node.count == _UNCOUNTED:
            node.count = _OPEN
            for part in node.parts:
                if part.count == _UNCOUNTED:
                    stack.append(part)
                elif part.count == _OPEN:
                    return inf
        else:
            stack.pop()
            if node.count == _OPEN:
                parts = node.parts
                total = parts[0].count * parts[1].count
                if len(parts) > 2:  # most nodes have one way, and a loop would cost more than all the rest
                    for at in range(2, len(parts), 2):
                        total += parts[at].count * parts[at + 1].count
                node.count = total
    return root.count


def trees(root: ForestNode, wanted: int) -> Iterator[Node]:
    """Up to `wanted` trees, starting with the one that attaches its phrases lowest."""
    if wanted <= 0:
        return
    groups = list(components([root], lambda node: node.parts))
    is_cyclic = any(len(group) > 1 for group in groups)
    turns = 1
    while True:
        found = Hypergraph(groups, _hyperedges, wanted, turns).derivations.get(root)
        if not is_cyclic or (found and found.count >= wanted):
            break
        turns *= 2
    if found:
        yield from (_tree(found, rank) for rank in range(found.count))


def _hyperedges(node: ForestNode) -> list[Hyperedge[LeafContent, ForestNode]]:
    """A tree costs the distances from the start of each phrase to the starts of its elements."""
    if not node.parts:
        return [(0, node.content, ())]
    edges: list[Hyperedge[LeafContent, ForestNode]] = []
    ways = zip(node.parts[::2], node.parts[1::2], strict=True)
    for left, right in sorted(ways, key=_precedence) if len(node.parts) > 2 else ways:
        cost = 1 + _FAR * (right.start - node.start) if right.start > node.start else 1
        is_phrase = isinstance(left.content, Shape)
        edges.append((cost, left.content, (right,)) if is_phrase else (cost, None, (left, right)))
    return edges


def _precedence(way: tuple[ForestNode, ForestNode]) -> tuple[int, int]:
    """Among ways that cost the same: the earlier option and production; or the earlier start and word.

    It does not depend on the order in which the ways were found, so the kernel can keep to it.
    """
    left, right = way
    return (
        (left.content.option or 0, left.order)
        if isinstance(left.content, Shape)
        else (right.start, right.order)
    )


def _tree(root: Derivations[LeafContent], rank: int) -> Node:
    nodes: list[Node] = []
    # Derivations with a rank to build, or a shape to fold the nodes from some index on.
    stack: list[tuple[Derivations[LeafContent] | Shape, int]] = [(root, rank)]
    while stack:
        task, number = stack.pop()
        if isinstance(task, Shape):
            nodes[number:] = fold(task, nodes[number:])
            continue
        label, tails = task.unrank(number)
        if isinstance(label, Shape):
            stack.append((label, len(nodes)))
        elif label is not None:
            nodes.append(label)
        stack += tails
    return nodes[0]
