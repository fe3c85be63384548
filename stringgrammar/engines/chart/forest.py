"""The packed forest: exact counts without listing trees. Nothing here recurses.

It is binarised, as in Billot & Lang (1989) and Scott (2008). An *edge*, the beginning of a rule, pairs a shorter
edge with a phrase. A *phrase* pairs the leaf that holds its rule's shape with the whole rule's edge.
"""

from math import inf

from stringgrammar.model.folding import Shape
from stringgrammar.model.tree import Node

NOWHERE = -1  # the start of a node over no words
_UNCOUNTED = -2
_OPEN = -1  # the count of a node that is being counted, or that lies above a cycle
LeafContent = Node | Shape | None


class ForestNode:
    """`parts` is a flat list, with a left and a right part for each way to build the node.

    The first way leads into no cycle. `start` is the number of a token.
    """

    __slots__ = ("count", "parts", "start")
    content: LeafContent = None
    length = order = 0

    def __init__(self, start: int, parts: list["ForestNode"]) -> None:
        self.count = _UNCOUNTED
        self.start = start
        self.parts = parts


class Leaf(ForestNode):
    """A word has its `length` in tokens, and its `order` among those that start together."""

    __slots__ = ("content", "length", "order")

    def __init__(self, content: LeafContent, start: int = NOWHERE, length: int = 0, order: int = 0) -> None:
        self.count, self.start, self.length, self.order = 1, start, length, order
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
