"""The entries and guesses of a `.sg` grammar, from its statements and its tables."""

import re
from collections.abc import Mapping
from itertools import pairwise

from stringgrammar.model.errors import located
from stringgrammar.model.lexicon import Entry, Guess, Lexicon, Meaning
from stringgrammar.read.sg.declarations import Declarations, meaning_of
from stringgrammar.read.sg.inflection import Inflections
from stringgrammar.read.sg.statements import Statements
from stringgrammar.read.syntax import Text
from stringgrammar.read.tables.entries import table_rows

_SHAPES = {"capital": "capital", "digits": "digits", "any": "*"}
_INDENTED_STATEMENT = re.compile(r"\s+((adjuncts\s+)?\w+\s+\+?=\s|(words|category|restriction)\s[\w\s.]+:)")


class LexiconReader:
    def __init__(self, statements: Statements, declared: Declarations) -> None:
        self._statements, self._categories = statements, declared.categories
        self.notes: list[str] = []
        self._inflections = Inflections(statements)
        self._entries: dict[tuple[str, str, tuple[str, ...], str | None], Entry] = {}
        self._paradigms: list[tuple[Entry, ...]] = []
        self._checked: dict[tuple[str, ...], tuple[str, ...]] = {}

    def lexicon(self) -> Lexicon:
        for category, listed, inflection, *words in self._statements.by_kind["words"]:
            self._subcategories(category, *listed.children)
            for word, meaning in (word.children for word in words):
                if (
                    word.endswith(("=", ":"))
                    and not word.quoted
                    and _INDENTED_STATEMENT.match(word.place.text)
                ):
                    raise word.error(
                        "an indented line continues the words above it; move this statement to the margin, "
                        "or quote this word"
                    )
                if not word:
                    raise word.error("a word cannot be empty")
                self._add(word, category, listed.children, inflection, {}, meaning_of(meaning))
            self._note_separators([word.children[0] for word in words])
        for table in self._statements.tables:
            for row in table_rows(table.source, self._inflections.forms, self.notes.append):
                self._add_row(row)
        guesses = []
        for category, listed, *shapes in self._statements.by_kind["guess"]:
            entry = Entry("", str(category), self._subcategories(category, *listed.children))
            for shape in shapes:
                what = 'capital, digits, any or a quoted pattern such as "*ing"'
                guesses.append(
                    Guess(str(shape) if shape.quoted else _SHAPES[shape.among(_SHAPES, what)], entry)
                )
        categories, entries = tuple(self._categories.values()), tuple(self._entries.values())
        return Lexicon(categories, entries, tuple(guesses), tuple(self._paradigms))

    def _note_separators(self, words: list[Text]) -> None:
        for word, following in pairwise(words):
            between_words = word in ("/", "|") and word is not words[0] and following[0].isalpha()
            if not word.quoted and (between_words or re.fullmatch(r"\w+[,;]", word)):
                message = f"'{word}' is taken as a word. Put only spaces between words, or quote this one"
                self.notes.append(located(message, word.place))
                return

    def _add_row(self, row: Mapping[str, Text]) -> None:
        listed, meaning = row.get("subcategories"), row.get("meaning")
        self._add(
            row["word"],
            row["category"],
            listed.names() if listed else [],
            row.get("inflection"),
            {form: cell for form, cell in row.items() if form in self._inflections.forms},
            Meaning(meaning.strip("{}"), meaning.place) if meaning else None,
        )

    def _add(
        self,
        stem: Text,
        category: Text,
        listed: list[Text],
        inflection: Text | None,
        irregular: Mapping[str, Text],
        meaning: Meaning | None,
    ) -> None:
        name = str(category)
        forms = []
        for word, added in self._inflections.inflect(stem, inflection, irregular):
            subcategories = self._subcategories(category, *listed, *added)
            key = (word, name, subcategories, meaning.text if meaning else None)
            if key not in self._entries:
                self._entries[key] = Entry(word, name, subcategories, meaning=meaning)
            forms.append(self._entries[key])
        if len(forms) > 1:
            self._paradigms.append(tuple(forms))

    def _subcategories(self, category: Text, *names: Text) -> tuple[str, ...]:
        key = (category, *names)
        if key not in self._checked:
            known = self._categories[category.among(self._categories, "a declared category")].subcategories
            self._checked[key] = tuple(
                sorted({name.among(known, f"a subcategory of {category}") for name in names})
            )
        return self._checked[key]
