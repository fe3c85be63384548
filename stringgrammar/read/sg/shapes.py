"""The `shape` and `before` statements of a `.sg` grammar."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from stringgrammar.model.grammar import Before, Grammar
from stringgrammar.model.lexicon import SpellingSet, WordShape
from stringgrammar.read.sg.statements import Statements
from stringgrammar.read.syntax import Text


def _shapes(statements: Statements) -> dict[str, WordShape]:
    """A shape may be stated again, to give it more spellings or more exceptions."""
    included: defaultdict[str, list[Text]] = defaultdict(list)
    excepted: defaultdict[str, list[Text]] = defaultdict(list)
    for name, spellings, exceptions in statements.by_kind["shape"]:
        included[str(name)] += spellings
        excepted[str(name)] += exceptions or []
    return {
        name: WordShape(name, _spellings(included[name]), _spellings(excepted[name])) for name in included
    }


def _spellings(listed: list[Text]) -> SpellingSet:
    for text in listed:
        if not text or " " in text:
            raise text.error("a shape is tested on a single word; give the first word alone, or a pattern")
        if not text.quoted and len(text) > 1 and not set(text).isdisjoint("*["):
            raise text.error(f'a pattern stands in quotes; write "{text}"')
    words = tuple(text.lower() for text in listed if not text.quoted)
    return SpellingSet(words, tuple(text.lower().replace("[^", "[!") for text in listed if text.quoted))


def befores_in(statements: Statements, categories: Collection[str]) -> Iterator[Before]:
    shapes = _shapes(statements)
    for negated, name, category, words in statements.by_kind["before_shape"]:
        shape = shapes[name.among(shapes, "a shape")]
        within = category and category.among(categories, "a declared category")
        yield Before(shape, not negated, tuple(dict.fromkeys(map(str, words))), within, name.place)


def refuse_unlisted_words(grammar: Grammar, statements: Statements) -> None:
    """Each word that a `before` statement names must be in the grammar."""
    known: defaultdict[str | None, set[str]] = defaultdict(set)
    for entry in grammar.lexicon.entries if grammar.befores else ():
        known[entry.category].add(entry.word)
    known[None] = set(grammar.literals()).union(*known.values())
    for _, _, category, words in statements.by_kind["before_shape"]:
        for word in words:
            word.among(known[category], f"a word of {category}" if category else "a listed word or a literal")
