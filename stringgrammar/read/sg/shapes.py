"""The `shape` and `before` statements of a `.sg` grammar, and what they add to its entries."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from stringgrammar.lexicon.next_word import NextWordTests
from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError
from stringgrammar.model.grammar import Before, Grammar
from stringgrammar.model.lexicon import Entry, Guess, Lexicon, SpellingSet, WordShape, shapes_of
from stringgrammar.read.sg.statements import Statements
from stringgrammar.read.syntax import Text


def with_befores(grammar: Grammar, statements: Statements) -> Grammar:
    """The grammar with its `before` statements, and with entries that know their shapes and their needs."""
    befores = tuple(_befores(grammar, statements, _shapes(statements)))
    if not befores:
        return grammar
    tests = NextWordTests(befores)
    if grammar.lexicon.guesses and len(tests.shapes) > limits.GUESSED_SHAPES:
        raise GrammarError(
            f"a grammar that guesses words can test {limits.GUESSED_SHAPES} shapes at most; merge some",
            befores[-1].place,
        )
    return replace(grammar, befores=befores, lexicon=_marked(grammar.lexicon, tests))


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


def _befores(grammar: Grammar, statements: Statements, shapes: dict[str, WordShape]) -> Iterator[Before]:
    known: defaultdict[str | None, set[str]] = defaultdict(set)
    for entry in grammar.lexicon.entries if statements.by_kind["before_shape"] else ():
        known[entry.category].add(entry.word)
    known[None] = set(grammar.literals()).union(*known.values())
    categories = [category.name for category in grammar.lexicon.categories]
    for negated, name, category, words in statements.by_kind["before_shape"]:
        shape = shapes[name.among(shapes, "a shape")]
        within = category and category.among(categories, "a declared category")
        what = f"a word of {within}" if within else "a listed word or a literal"
        listed = tuple(dict.fromkeys(word.among(known[within], what) for word in words))
        yield Before(shape, not negated, listed, within, name.place)


def _marked(lexicon: Lexicon, tests: NextWordTests) -> Lexicon:
    def marked(entry: Entry) -> Entry:
        shapes, needs = shapes_of(entry.word, tests.shapes), tests.needs(entry.word, entry.category)
        return replace(entry, shapes=shapes, needs=needs) if shapes or needs else entry

    names = [shape.name for shape in tests.shapes] if lexicon.guesses else []
    possible = [chosen for size in range(len(names) + 1) for chosen in combinations(names, size)]
    return replace(
        lexicon,
        entries=tuple(map(marked, lexicon.entries)),
        guesses=tuple(
            Guess(guess.shape, replace(guess.entry, shapes=shapes))
            for guess in lexicon.guesses
            for shapes in possible
        ),
        paradigms=tuple(tuple(map(marked, paradigm)) for paradigm in lexicon.paradigms),
        shapes=tests.shapes,
    )
