"""Set the product's answers beside the judge's, through the public API alone."""

from collections import Counter
from collections.abc import Iterator

import stringgrammar as sg
from stringgrammar.model.tree import Tree, Word
from tests.judge.case import Case
from tests.judge.trees import MOST_TREES, Node


def as_node(node: Tree | Word) -> Node:
    if isinstance(node, Tree):
        children = tuple(map(as_node, node.children))
        return Node(node.kind.value, node.label, node.option, children, zeroed=node.zeroed)
    if node.entry is None:
        return Node("literal", text=node.text, zeroed=node.zeroed)
    entry = node.entry
    return Node(
        "word", entry.category, text=entry.word, subcategories=entry.subcategories, zeroed=node.zeroed
    )


def disagreements(case: Case, parser: sg.Parser) -> Iterator[str]:
    """A description of each sentence whose count or trees are not the judge's."""
    for sentence in case.sentences + case.guessing_sentences:
        expected = case.analyses(sentence)
        result = parser.parse(sentence, max_analyses=MOST_TREES + 1)
        found = Counter(as_node(analysis.tree) for analysis in result.analyses)
        if found != expected or result.count != expected.total():
            yield (
                f"{sentence!r} has {result.count} analyses, not {expected.total()}\n"
                f"missing: {list(expected - found)[:2]}\nspurious: {list(found - expected)[:2]}\n{case.text}"
            )
