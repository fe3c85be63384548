"""How a derivation in the eliminated grammar folds back into the source grammar's tree.

An engine works from the words upward. A terminal gives one `Word`. For a production, it joins the nodes that the
right-hand symbols gave, in order, and passes them to `fold` with the production's shape. A start symbol gives
exactly one node.
"""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from stringgrammar.model.tree import Kind, Node, Tree


class Fold(StrEnum):
    OPTION = "option"  # the elements of an option; in a conjunct, those after the last that can be zeroed
    SPLICE = "splice"  # no node of its own: its nodes belong to the production above
    MEMBER = "member"  # the `size` elements of a set's member, then perhaps the rest of the set
    SLOTS = "slots"  # any number of stretches of one adjunct set
    JOIN = "join"  # conjuncts, a conjunction, conjuncts
    SHARE = "share"  # `size` elements, then the conjuncts that share them


class Shape(NamedTuple):
    """What a production stands for in the source: `option` indexes the options of `string`.

    `cost` is what the grammar's preferences charge for each use of the production.
    """

    fold: Fold
    string: str
    option: int | None = None
    size: int = 0
    cost: int = 0


def fold(shape: Shape, nodes: Sequence[Node]) -> Sequence[Node]:
    """The source nodes that a production gives, from those of its right-hand side."""
    match shape.fold:
        case Fold.OPTION:
            tree = Tree(shape.string, shape.option, tuple(nodes))
        case Fold.SPLICE:
            return nodes
        case Fold.MEMBER:
            member = Tree(shape.string, shape.option, tuple(nodes[: shape.size]), Kind.MEMBER)
            tree = Tree(shape.string, None, (member, *_members(nodes[shape.size :])), Kind.SET)
        case Fold.SLOTS:
            tree = Tree(shape.string, None, _members(nodes), Kind.SET)
        case Fold.JOIN:
            left, joiner, right = nodes
            tree = Tree(shape.string, None, (*_conjuncts(left), joiner, *_conjuncts(right)), Kind.CONJOINED)
        case Fold.SHARE:
            tree = _share(nodes[: shape.size], _tree(nodes[shape.size]))
    return (tree,)


def _tree(node: Node) -> Tree:
    assert isinstance(node, Tree)
    return node


def _members(stretches: Sequence[Node]) -> tuple[Node, ...]:
    members: tuple[Node, ...] = ()
    for stretch in stretches:
        members += _tree(stretch).children
    return members


def _conjuncts(node: Node) -> tuple[Node, ...]:
    return _tree(node).children if _tree(node).kind is Kind.CONJOINED else (node,)


def _share(shared: Sequence[Node], rest: Tree) -> Tree:
    if rest.kind is not Kind.CONJOINED:
        return replace(rest, children=(*shared, *rest.children))
    zeroed = [replace(node, zeroed=True) for node in shared]
    children = list(rest.children)
    for at in range(0, len(children), 2):
        children[at] = _share(zeroed if at else shared, _tree(children[at]))
    return replace(rest, children=tuple(children))
