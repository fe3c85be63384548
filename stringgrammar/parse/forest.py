"""The packed forest: exact counts without listing trees, and trees on demand. Nothing here recurses.

For speed an item is a plain list, `[count, start, left, right, left, right, …]`, with one pair of items for
each way to build it. An edge pairs a shorter edge with a phrase; a phrase pairs a label with an edge. The
count is None until it is known, and an item over no words starts at NOWHERE. A leaf is `[1, start, content]`,
holding a word, a production's shape (a label), or nothing.
"""

from collections.abc import Iterator
from math import inf
from typing import Any

from stringgrammar.algorithms.graphs import components
from stringgrammar.model.folding import Shape, fold
from stringgrammar.model.tree import Node

Item = list[Any]
NOWHERE = -1
NOTHING: Item = [1, NOWHERE, None]
_OPEN = -1  # the count of an item that is being counted, or that lies above a cycle
_LEAF_LENGTH = 3


def count(root: Item) -> int | float:
    """The number of trees."""
    if root[0] == _OPEN:
        return inf
    stack = [root]
    while stack:
        item = stack[-1]
        if item[0] is None:
            item[0] = _OPEN
            for part in item[2:]:
                if part[0] is None:
                    stack.append(part)
                elif part[0] == _OPEN:
                    return inf
        else:
            stack.pop()
            if item[0] == _OPEN:
                total = 0
                for at in range(2, len(item), 2):
                    total += item[at][0] * item[at + 1][0]
                item[0] = total
    return int(root[0])


def trees(root: Item, wanted: int) -> Iterator[Node]:
    """Up to `wanted` trees, starting with the one that attaches its phrases lowest."""
    if wanted <= 0:
        return
    groups = list(ordered_items(root))
    depth = 1
    ranked = _ranked(groups, wanted, depth)
    while ranked[0] < wanted and any(len(group) > 1 for group in groups):
        depth *= 2
        ranked = _ranked(groups, wanted, depth)
    for rank in range(ranked[0]):
        yield _tree(ranked, rank)


def ordered_items(root: Item) -> Iterator[list[Item]]:
    """The items under the root, parts before wholes. The items of a cycle come as one group."""
    items = {id(root): root}

    def parts(key: int) -> list[int]:
        found = {id(part): part for part in items[key][2:]} if len(items[key]) > _LEAF_LENGTH else {}
        items.update(found)
        return list(found)

    for component in components([id(root)], parts):
        yield [items[key] for key in component]


def _ranked(groups: list[list[Item]], cap: int, depth: int) -> Item:
    """A copy with each item's pairs best first, its count capped, and each cycle unrolled `depth` times.

    The cost of a tree is the sum of the distances from the start of each phrase to the starts of its elements.
    """
    copies: dict[int, tuple[Item, int]] = {}
    for group in groups:
        for item in group * (depth if len(group) > 1 else 1):
            if len(item) == _LEAF_LENGTH:
                copies[id(item)] = item, 0
                continue
            ways = []
            for left, right in zip(item[2::2], item[3::2], strict=True):
                if id(left) in copies and id(right) in copies:
                    (first, cost), (second, more) = copies[id(left)], copies[id(right)]
                    option = left[2].option or 0 if isinstance(left[2], Shape) else 0
                    distance = max(right[1] - item[1], 0)
                    ways.append((cost + more + distance * _FAR + 1, option, first, second))
            if ways:
                ways.sort(key=lambda way: way[:2])
                total = min(cap, sum(first[0] * second[0] for _, _, first, second in ways))
                copies[id(item)] = [total, item[1], *(part for way in ways for part in way[2:])], ways[0][0]
    root = groups[-1][0]
    return copies[id(root)][0] if id(root) in copies else [0]


_FAR = 1 << 20  # so that the size of a tree only breaks ties


def _tree(root: Item, rank: int) -> Node:
    nodes: list[Node] = []
    stack: list[tuple[Item | Shape, int]] = [(root, rank)]
    while stack:
        item, rank = stack.pop()
        if isinstance(item, Shape):
            nodes[rank:] = fold(item, nodes[rank:])
        elif len(item) > _LEAF_LENGTH:
            at = 2
            while rank >= (ways := item[at][0] * item[at + 1][0]):
                rank -= ways
                at += 2
            left, right = item[at : at + 2]
            if isinstance(left[2], Shape):
                stack += [(left[2], len(nodes)), (right, rank)]
            else:
                stack += [(right, rank % right[0]), (left, rank // right[0])]
        elif item[2] is not None:
            nodes.append(item[2])
    return nodes[0]
