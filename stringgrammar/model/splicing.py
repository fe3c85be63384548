"""Trees as users see them: the elements under `?`, `*`, `+` and `( / )` stand directly under their option.

The engines build trees with one child for each element, and meanings are composed over those.
"""

from collections.abc import Sequence
from dataclasses import replace

from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Result
from stringgrammar.model.tree import Node, Tree, Word


def spliced(root: Node, grammar: Grammar) -> Node:
    """The tree without the nodes of transparent strings."""
    if not (grammar.transparent and isinstance(root, Tree)):
        return root

    def leaf(word: Word) -> list[Node]:
        return [word]

    def nodes(tree: Tree, parts: Sequence[list[Node]]) -> list[Node]:
        children = [child for part in parts for child in part]
        if tree.label not in grammar.transparent or tree is root:
            return [replace(tree, children=tuple(children))]
        return [replace(child, zeroed=True) for child in children] if tree.zeroed else children

    return root.evaluate(leaf, nodes)[0]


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
