"""Dominance statements: how they are written, and how a row of them is read back into trees.

`A/a` says that the word a is an A, `A/B` that B is the first daughter of A, and `A\\B` that it is a later one. A
statement also carries what its text leaves out: the entry, the option, and the empty elements stepped over.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from stringgrammar.engines.transducer.elements import CollapseCondition, Move
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Kind, Node, Tree, Word

_FIRST = (CollapseCondition.SOLE_DAUGHTER, CollapseCondition.LEFT_DAUGHTER)


class Statement(NamedTuple):
    """A move, with the word that it reads or the empty elements that it takes."""

    move: Move
    word: Word | None = None
    before: Sequence[Node] = ()
    after: Sequence[Node] = ()


def word_statement(word: Word) -> str | None:
    """A literal has no category, so it first appears as the daughter of its string."""
    return f"{word.entry.category}/{word.text}" if word.entry else None


def written(move: Move, word: Word | None = None) -> str | None:
    if word:
        return word_statement(word)
    if not (move.mother and move.daughter):
        return None
    name = move.daughter.label[1:-1] if move.daughter.literal else move.daughter.label
    return f"{move.mother}/{name}" if move.condition in _FIRST else f"{move.mother}\\{name}"


@dataclass(slots=True)
class _OpenNode:
    """A node being built. After a collapse, `hole` is where its open descendant lacks a daughter."""

    parts: list[_OpenNode | Node | None]
    shape: Shape | None = None
    hole: tuple[_OpenNode, int] | None = None

    def take(self, statement: Statement, daughter: _OpenNode | Node | None) -> tuple[_OpenNode, int]:
        """Returns where the daughter went."""
        if self.hole:
            (node, at), self.hole = self.hole, None
            node.parts[at] = daughter
            return node, at
        at = len(self.parts) + len(statement.before)
        self.parts += (*statement.before, daughter, *statement.after)
        self.shape = statement.move.shape
        return self, at


def read_trees(statements: Iterable[Statement], grammar: Grammar) -> tuple[Node, ...]:
    """The tree that the statements describe, or the pieces of a partial analysis."""
    top = _OpenNode([])
    unfinished = [top]
    last: _OpenNode | Node | None = None
    chain: list[_OpenNode] = []
    root, hole = top, None
    for statement in statements:
        move = statement.move
        if statement.word:
            last = statement.word
        elif move.condition is CollapseCondition.COLLAPSE:
            root, hole = unfinished[move.at - 1], None
            chain = unfinished[move.at - 1 : move.at + move.size][::-1]
            del unfinished[move.at : move.at + move.size]
        elif move.joining:
            node = _OpenNode([]) if move.condition is CollapseCondition.SOLE_DAUGHTER else chain.pop()
            if hole:
                hole[0].parts[hole[1]] = node
            hole = node.take(statement, None)
            if not chain:
                root.hole = hole
        elif move.condition is not CollapseCondition.PASS:
            if move.condition in _FIRST:
                unfinished.append(_OpenNode([]))
            unfinished[-1].take(statement, last)
            if move.complete and len(unfinished) > 1:
                last = unfinished.pop()
    return _finished(top, grammar)


def _finished(top: _OpenNode, grammar: Grammar) -> tuple[Node, ...]:
    opened = [top]
    for node in opened:
        opened += [part for part in node.parts if isinstance(part, _OpenNode)]
    trees: dict[int, Tree] = {}
    for node in reversed(opened):
        parts = [
            trees[id(part)] if isinstance(part, _OpenNode) else _empty_node(part, grammar)
            for part in node.parts
            if part is not None
        ]
        assert node.shape
        trees[id(node)] = _node(node.shape, parts, grammar)
    return trees[id(top)].children


def _empty_node(node: Node, grammar: Grammar) -> Node:
    """A node over no words comes whole, but for the transparent strings in it."""
    if not (grammar.transparent and isinstance(node, Tree)):
        return node

    def gathered(tree: Tree, parts: Sequence[Node]) -> Node:
        return replace(tree, children=tuple(_gathered(parts, grammar)))

    return node.evaluate(lambda word: word, gathered)


def _gathered(parts: Sequence[Node], grammar: Grammar) -> list[Node]:
    """A member or a transparent string comes after its children, and takes them from the nodes before it."""
    nodes: list[Node] = []
    for part in parts:
        if isinstance(part, Tree) and (part.kind is Kind.MEMBER or part.label in grammar.transparent):
            first = len(nodes)
            if part.option is not None:
                first -= len(grammar.by_name[part.label].options[part.option].elements)
            while part.option is None and first and _is_member_of(nodes[first - 1], part.label):
                first -= 1
            nodes[first:] = [replace(part, children=tuple(nodes[first:]))]
        else:
            nodes.append(part)
    return nodes


def _is_member_of(node: Node, label: str) -> bool:
    return isinstance(node, Tree) and node.kind is Kind.MEMBER and node.label == label


def _node(shape: Shape, parts: list[Node], grammar: Grammar) -> Tree:
    nodes = _gathered(parts, grammar)
    if shape.fold is Fold.SLOTS:
        return Tree(shape.string, None, tuple(nodes), Kind.SET)
    if shape.fold is Fold.OPTION:
        return Tree(shape.string, shape.option, tuple(nodes))
    for at in range(2, len(nodes), 2):
        earlier, later = nodes[at - 2], nodes[at]
        assert isinstance(earlier, Tree) and isinstance(later, Tree) and later.option is not None
        unspoken = len(grammar.by_name[shape.string].options[later.option].elements) - len(later.children)
        zeroed = [replace(node, zeroed=True) for node in earlier.children[:unspoken]]
        nodes[at] = replace(later, children=(*zeroed, *later.children))
    return Tree(shape.string, None, tuple(nodes), Kind.CONJOINED)
