"""The entries, open tokens and guesses of a `.sg` grammar, from its statements and its tables."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from stringgrammar.lexicon.next_word import NextWordTests, combinations_of
from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError, located
from stringgrammar.model.grammar import Before
from stringgrammar.model.lexicon import Entry, Guess, Lexicon, OpenToken
from stringgrammar.read.sg import tree
from stringgrammar.read.sg.declarations import Declarations, meaning_of
from stringgrammar.read.sg.inflection import forms_in, inflections_in
from stringgrammar.read.sg.numbers import add_numbers
from stringgrammar.read.sg.statements import Statements
from stringgrammar.read.sg.tokens import as_number, open_token
from stringgrammar.read.syntax import Text
from stringgrammar.read.words import WordReader, without_listed

_SHAPES = {"capital": "capital", "digits": "digits", "any": "*"}
_INDENTED_STATEMENT = re.compile(
    r"\s+((adjuncts\s+)?\w+\s+\+?=\s|(words|category|restriction|token|numbers)\s[\w\s.]+:)"
)


class LexiconReader:
    def __init__(self, statements: Statements, declared: Declarations, befores: tuple[Before, ...]) -> None:
        self._statements, self._declared, self._befores = statements, declared, befores
        forms = forms_in(statements)
        without_words = Lexicon(
            tuple(declared.categories.values()),
            shapes=NextWordTests(befores).shapes,
            forms=forms,
            inflections=inflections_in(statements, forms),
            groups=tuple((name, tuple(members)) for name, members in declared.groups.items()),
        )
        self._words = WordReader(without_words, befores)
        self.notes = self._words.notes

    def lexicon(self) -> Lexicon:
        """The entries stand in the order of their statements."""
        by_kind, tested = self._statements.by_kind, self._tested() if self._statements.tables else set()
        words, numbers, tables = (
            iter(by_kind["words"]),
            iter(by_kind["numbers"]),
            iter(self._statements.tables),
        )
        included = iter(self._statements.included)
        unmarked: list[Entry] = []
        for kind in self._statements.kinds:
            if kind == "words":
                self._add_words(next(words))
            elif kind == "numbers":
                add_numbers(next(numbers), self._words)
            elif kind == "lexicon":
                self._words.add_table(next(tables), tested)
            elif kind == "include":
                unmarked += self._add_included(next(included).words())
        self._drop_those_listed_again(unmarked)
        lexicon = self._words.lexicon()
        open_tokens = tuple(without_listed(token, lexicon.entries) for token in self._open_tokens())
        return replace(lexicon, guesses=tuple(self._guesses(lexicon)), open_tokens=open_tokens)

    def _add_words(self, statement: tree.Words) -> None:
        category, listed, inflection, *words = statement
        self._words.subcategories(category, listed.children)
        for word, meaning in (word.children for word in words):
            if word.endswith(("=", ":")) and not word.quoted and _INDENTED_STATEMENT.match(word.place.text):
                raise word.error(
                    "an indented line continues the words above it; move this statement to the margin, "
                    "or quote this word"
                )
            if not word:
                raise word.error("a word cannot be empty")
            self._words.add(word, category, listed.children, inflection, meaning_of(meaning))
        _note_separators([word.children[0] for word in words], self.notes.append)

    def _add_included(self, words: list[tuple[str, str]]) -> list[Entry]:
        """The entries that are new."""
        before = len(self._words.entries)
        for word, category in words:
            self._words.add(word, category)
        return list(self._words.entries.values())[before:]

    def _drop_those_listed_again(self, unmarked: list[Entry]) -> None:
        """A word of a file in another notation gives way to the same word with subcategories or a meaning."""
        entries, own = self._words.entries, set(unmarked)
        listed = (
            {(entry.word, entry.category) for entry in entries.values() if entry not in own} if own else set()
        )
        for key in [key for key, entry in entries.items() if own and entry in own and key[:2] in listed]:
            del entries[key]

    def _guesses(self, lexicon: Lexicon) -> Iterator[Guess]:
        for category, listed, *shapes in self._statements.by_kind["guess"]:
            if len(lexicon.shapes) > limits.GUESSED_SHAPES:
                raise GrammarError(
                    f"a grammar that guesses words can test {limits.GUESSED_SHAPES} shapes at most; merge some",
                    self._befores[-1].place,
                )
            entry = Entry("", str(category), self._words.subcategories(category, listed.children))
            for shape in shapes:
                what = 'capital, digits, any or a quoted pattern such as "*ing"'
                pattern = str(shape) if shape.quoted else _SHAPES[shape.among(_SHAPES, what)]
                for names in combinations_of([each.name for each in lexicon.shapes]):
                    yield Guess(pattern, replace(entry, shapes=names))

    def _open_tokens(self) -> Iterator[OpenToken]:
        for category, listed, pattern, _, kind in self._statements.by_kind["token"]:
            entry = Entry("", str(category), self._words.subcategories(category, listed.children))
            token = open_token(pattern[1:-1], entry, replace(pattern.place, column=pattern.place.column + 1))
            if kind and kind != "number":
                raise kind.error("a token means its text, or a number; write 'as number', or leave this out")
            yield as_number(token, self.notes.append) if kind else token

    def _tested(self) -> set[str]:
        by_kind = self._statements.by_kind
        tests = [parts[2:] for parts in (*by_kind["restriction"], *by_kind["concord"])]
        assigned = [(names if source else None, test) for _, names, source, _, test in by_kind["assign"]]
        names = tree.names_in([tests, assigned, list(self._declared.carrying.values())])
        return {member for name in names for member in (name, *self._declared.groups.get(name, ()))}


def _note_separators(words: list[Text], note: Callable[[str], object]) -> None:
    for word, following in pairwise(words):
        between_words = word in ("/", "|") and word is not words[0] and following[0].isalpha()
        if not word.quoted and (between_words or (word[-1] in ",;" and re.fullmatch(r"\w+.", word))):
            message = f"'{word}' is taken as a word. Put only spaces between words, or quote this one"
            note(located(message, word.place))
            return
