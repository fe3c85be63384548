"""Trees as users see them: the elements under `?`, `*`, `+` and `( / )` stand directly under their option.

The engines build trees with one child for each element, and meanings are composed over those.
"""

from collections.abc import Sequence
from dataclasses import replace

from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Result
from stringgrammar.model.tree import Node, Tree


def spliced(root: Node, grammar: Grammar) -> Node:
    """The tree without the nodes of transparent strings."""
    if not (grammar.transparent and isinstance(root, Tree)):
        return root
    trees = [root]
    for tree in trees:
        for child in tree.children:
            if isinstance(child, Tree):
                trees.append(child)
    if grammar.transparent.isdisjoint([tree.label for tree in trees]):
        return root
    stand_ins: dict[int, Sequence[Node]] = {}  # by identity, for the few nodes that change
    for tree in reversed(trees):
        is_spliced = tree.label in grammar.transparent and tree is not root
        if is_spliced or not stand_ins.keys().isdisjoint(map(id, tree.children)):
            children = [node for child in tree.children for node in stand_ins.get(id(child), (child,))]
            if not is_spliced:
                children = [replace(tree, children=tuple(children))]
            elif tree.zeroed:
                children = [replace(child, zeroed=True) for child in children]
            stand_ins[id(tree)] = children
    return stand_ins.get(id(root), [root])[0]


def with_spliced_trees(result: Result, grammar: Grammar) -> Result:
    if not grammar.transparent:
        return result
    analyses = (
        replace(
            analysis,
            tree=analysis.tree and spliced(analysis.tree, grammar),
            pieces=analysis.pieces and tuple(spliced(piece, grammar) for piece in analysis.pieces),
        )
        for analysis in result.analyses
    )
    return replace(result, analyses=tuple(analyses))
