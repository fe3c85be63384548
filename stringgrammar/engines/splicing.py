"""Trees as users see them: with spans and heads, and with the elements under `?`, `*`, `+` and `( / )` spliced in.

The engines build trees with one child for each element, and meanings are composed over those.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from stringgrammar.lexicon.offsets import spans_in
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Result
from stringgrammar.model.tree import Kind, Node, Tree, Word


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


def _placed(roots: Sequence[Node], grammar: Grammar, sentence: str) -> list[Node]:
    """Copies with spans and heads. The engines share nodes among trees and sentences, so theirs can have none."""
    whole = Tree("", None, tuple(roots))
    is_spoken: list[bool] = []  # for each leaf
    texts = []
    stack: list[tuple[Node, bool]] = [(whole, True)]
    while stack:
        node, spoken = stack.pop()
        spoken &= not node.zeroed
        if isinstance(node, Tree):
            stack += [(child, spoken) for child in reversed(node.children)]
        else:
            is_spoken.append(spoken)
            texts += [node.text] * spoken
    spans = list(spans_in(sentence, texts))

    def word(leaf: Word) -> Node:  # from the last to the first
        return Word(
            leaf.text, leaf.entry, leaf.zeroed, leaf.features, spans.pop() if is_spoken.pop() else None
        )

    def phrase(tree: Tree, children: Sequence[Node]) -> Node:
        covered = [child.span for child in children if child.span]
        span = (covered[0][0], covered[-1][1]) if covered else None
        core = _core(tree, grammar)
        below = children[core] if core is not None and core < len(children) else None
        head = below.head if isinstance(below, Tree) else below
        return Tree(
            tree.label, tree.option, tuple(children), tree.kind, tree.zeroed, tree.features, span, head
        )

    return [spliced(root, grammar) for root in cast(Tree, whole.evaluate(word, phrase)).children]


def _core(tree: Tree, grammar: Grammar) -> int | None:
    """That of a row is its first conjunct."""
    if tree.option is None:
        return 0 if tree.kind is Kind.CONJOINED else None
    option = grammar.by_name[tree.label].options[tree.option]
    return 0 if len(option.elements) == 1 else option.core


class _LazyTree(Tree):
    """A root that is worked out when it is first looked into, since most callers want only a value or a text."""

    __slots__ = ("source",)
    source: tuple[Tree, Grammar, str]

    def __getattr__(self, name: str) -> object:
        if name in Tree.__slots__:
            tree, grammar, sentence = self.source
            (placed,) = _placed([tree], grammar, sentence)
            for slot in Tree.__slots__:
                object.__setattr__(self, slot, getattr(placed, slot))
        return object.__getattribute__(self, name)

    def __str__(self) -> str:
        source = getattr(self, "source", None)  # `dataclasses.replace` leaves it out
        return str(spliced(source[0], source[1])) if source else super().__str__()


def unspliced(tree: Node) -> Node:
    """The engine's own form of an analysis's tree."""
    return tree.source[0] if isinstance(tree, _LazyTree) else tree


def with_users_trees(result: Result, grammar: Grammar, sentence: str) -> Result:
    """It fills in the result's own analyses, which nobody else has seen yet."""
    for analysis in result.analyses:
        if isinstance(analysis.tree, Tree):
            lazy = object.__new__(_LazyTree)
            object.__setattr__(lazy, "source", (analysis.tree, grammar, sentence))
            object.__setattr__(analysis, "tree", lazy)
        elif analysis.tree:
            object.__setattr__(analysis, "tree", _placed([analysis.tree], grammar, sentence)[0])
        elif analysis.pieces:
            object.__setattr__(analysis, "pieces", tuple(_placed(analysis.pieces, grammar, sentence)))
    return result
