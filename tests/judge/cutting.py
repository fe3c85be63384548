"""What a grammar that is cut to examples may and must keep, from `docs/examples.md`, on listed trees."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from tests.judge.case import Case
from tests.judge.grammar import CONJOINED
from tests.judge.trees import Node, entries


def uses(node: Node, position: tuple = ()) -> Iterator[tuple]:
    """The entries of a tree, and its options, rows of adjuncts and conjunctions with their positions."""
    if node.kind == "word":
        yield "entry", node.name, node.text, node.subcategories
    elif node.kind == "set":
        yield "row", position, node.name, tuple(member.option for member in node.children)
    elif node.kind != "literal":
        yield "option", position, node.name, node.option  # a conjoined string has the option None
    for at, child in enumerate(node.children):
        if node.kind == "set" or (node.kind == CONJOINED and at % 2 == 0):
            yield from uses(child, position)
        else:
            yield from uses(child, (node.name, node.option, 0 if node.kind == CONJOINED else at))
        zeroed = sum(element.zeroed for element in child.children)
        if node.kind == CONJOINED and at % 2 == 0 and zeroed:
            yield "zeroing", position, node.name, child.option, zeroed


def marks(node: Node) -> Iterator[tuple]:
    """Each string of literals alone, with the option that a sister took."""
    for at, mark in enumerate(node.children if node.option is not None else ()):
        if mark.kind == "string" and all(child.kind == "literal" for child in mark.children):
            for beside, sister in enumerate(node.children):
                for taken in sister.children[::2] if sister.kind == CONJOINED else [sister]:
                    yield node.name, node.option, at, mark.option, beside, taken.option
    for child in node.children:
        yield from marks(child)


class Cut:
    """The bounds differ only where a mark stands beside something new."""

    def __init__(self, case: Case, examples: list[str]) -> None:
        self._case = case
        trees = [tree for example in examples for tree in case.analyses(example)]
        used = {use for tree in trees for use in uses(tree)}
        self._uses = set(used)
        for words in case.grammar.words:
            forms = {use for entry in entries(replace(case.grammar, words=(words,))) for use in uses(entry)}
            if not forms.isdisjoint(used):
                self._uses |= forms
        self._marks = {mark for tree in trees for mark in marks(tree)}

    def at_most(self, sentence: str) -> Counter[Node]:
        found = self._case.analyses(sentence)
        return Counter({tree: n for tree, n in found.items() if self._uses.issuperset(uses(tree))})

    def at_least(self, sentence: str) -> Counter[Node]:
        found = self.at_most(sentence)
        return Counter({tree: n for tree, n in found.items() if self._marks.issuperset(marks(tree))})
