"""The shortest ambiguous sentences. No quick test for one is known, so sentences are parsed in turn."""

import json
from dataclasses import dataclass
from itertools import product

from stringgrammar.comparison.difference import check_sizes, eliminated, strict_parser
from stringgrammar.comparison.tokens import by_token_classes
from stringgrammar.generation.listing import all_sentences
from stringgrammar.generation.yields import YieldTable
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Node, Tree
from stringgrammar.support.arguments import checked
from stringgrammar.support.progress import Progress, quiet


@dataclass(frozen=True, slots=True)
class Ambiguity:
    """A sentence, the two `phrases` at which two of its trees part, and its different `meanings`."""

    sentence: str
    count: int | float
    phrases: tuple[Node, Node]
    meanings: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Ambiguities:
    """Every sentence of up to `searched` words was looked at. It is `complete` if that is all that was asked."""

    found: tuple[Ambiguity, ...]
    searched: int
    complete: bool


@checked
def ambiguities(
    grammar: Grammar | BNF,
    max_words: int = 10,
    n: int = 10,
    *,
    values: bool = False,
    budget: float = 1,
    progress: Progress = quiet,
) -> Ambiguities:
    """Up to `n` sentences with several analyses, shortest first; or, with `values`, with several meanings."""
    check_sizes(max_words, n)
    bnf = eliminated(grammar, budget, progress)
    few, classes = by_token_classes(bnf)
    parser, yields = strict_parser(bnf), YieldTable(few)
    found: list[Ambiguity] = []
    left = limits.AMBIGUITY_SENTENCES.limit(budget)
    for first in all_sentences(yields, max_words) if yields.starts else ():
        # Words that are alike give the same count, but may give other meanings.
        for tokens in product(*map(classes.__getitem__, first)):
            if len(found) >= n or (left := left - 1) < 0:
                return Ambiguities(tuple(found), max(len(first) - 1, 0), False)
            progress("sentences", 1)
            if parser.parse(tokens, 0).count < 2:
                break
            result = parser.parse(tokens, limits.AMBIGUITY_ANALYSES)
            trees: dict[str | None, list[Node]] = {}
            for each in result.analyses:
                meaning = (
                    each.meaning
                    if each.value is None
                    else json.dumps(each.value, sort_keys=True, ensure_ascii=False)
                )
                trees.setdefault(meaning, []).extend(filter(None, [each.tree]))
            if len(trees) > 1 or not values:
                one, other, *_ = [each[0] for each in trees.values()] if len(trees) > 1 else trees[meaning]
                meanings = tuple(filter(None, trees))
                found.append(Ambiguity(" ".join(tokens), result.count, _parting(one, other), meanings))
                break
    return Ambiguities(tuple(found), max_words, True)


def _parting(one: Node, other: Node) -> tuple[Node, Node]:
    """The highest and first nodes that take different options or entries, or divide their words differently."""
    while isinstance(one, Tree) and isinstance(other, Tree) and _choice(one) == _choice(other):
        unlike = [pair for pair in zip(one.children, other.children, strict=True) if pair[0] != pair[1]]
        if not unlike:  # they differ within a repetition or a choice, which trees do not show
            break
        one, other = unlike[0]
    return one, other


def _choice(tree: Tree) -> object:
    words = [child.words() if isinstance(child, Tree) else [child] for child in tree.children]
    return tree.label, tree.option, [" ".join(word.text for word in row) for row in words]
