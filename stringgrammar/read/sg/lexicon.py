"""The entries, open tokens and guesses of a `.sg` grammar, from its statements and its tables."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from stringgrammar.model.errors import Place, located
from stringgrammar.model.lexicon import Entry, Guess, Lexicon, Meaning, OpenToken
from stringgrammar.read.sg.declarations import Declarations, meaning_of
from stringgrammar.read.sg.inflection import Inflections
from stringgrammar.read.sg.numbers import listed_numbers
from stringgrammar.read.sg.statements import Statements
from stringgrammar.read.sg.tokens import as_number, open_token
from stringgrammar.read.syntax import Text
from stringgrammar.read.tables.files import TableFile
from stringgrammar.read.tables.kinds import table_contents
from stringgrammar.read.tables.tags import Lexeme, Tags

_SHAPES = {"capital": "capital", "digits": "digits", "any": "*"}
_INDENTED_STATEMENT = re.compile(
    r"\s+((adjuncts\s+)?\w+\s+\+?=\s|(words|category|restriction|token|numbers)\s[\w\s.]+:)"
)


def _meaning_in(cell: Text | None) -> Meaning | None:
    return Meaning(cell.strip("{}"), cell.place) if cell else None


def _names_in(part: object) -> Iterator[str]:
    """Every name in a part of the syntax tree."""
    if isinstance(part, Text):
        yield part
    elif isinstance(part, list | tuple):
        for child in part:
            yield from _names_in(child)


class LexiconReader:
    def __init__(self, statements: Statements, declared: Declarations) -> None:
        self._statements, self._categories = statements, declared.categories
        self._groups = declared.groups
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
            self._add_table(table)
        self._add_numbers()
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

    def _add_numbers(self) -> None:
        for category, listed, first, last, language, form in self._statements.by_kind["numbers"]:
            subcategories, place = self._subcategories(category, *listed.children), first.place
            for word, number in listed_numbers(first, last, language, form):
                self._entry(word, str(category), subcategories, Meaning(str(number), place))

    def open_tokens(self, entries: tuple[Entry, ...]) -> Iterator[OpenToken]:
        for category, listed, pattern, _, kind in self._statements.by_kind["token"]:
            entry = Entry("", str(category), self._subcategories(category, *listed.children))
            token = open_token(
                pattern[1:-1], entry, replace(pattern.place, column=pattern.place.column + 1), entries
            )
            if kind and kind != "number":
                raise kind.error("a token means its text, or a number; write 'as number', or leave this out")
            yield as_number(token, self.notes.append) if kind else token

    def _note_separators(self, words: list[Text]) -> None:
        for word, following in pairwise(words):
            between_words = word in ("/", "|") and word is not words[0] and following[0].isalpha()
            if not word.quoted and (between_words or re.fullmatch(r"\w+[,;]", word)):
                message = f"'{word}' is taken as a word. Put only spaces between words, or quote this one"
                self.notes.append(located(message, word.place))
                return

    def _add_table(self, table: TableFile) -> None:
        category = table.category and table.category.among(self._categories, "a declared category")
        tags = Tags(self._categories, self._groups, category)
        for contents in table_contents(table, tags, self._inflections.forms, self.notes.append):
            first_rows: dict[str, Place] = {}
            marked: set[str] = set()
            for row in contents:
                forms = self._add_lexeme(row) if isinstance(row, Lexeme) else self._add_row(row)
                for entry in forms:
                    if entry.category not in first_rows:
                        first_rows[entry.category] = (
                            row.place if isinstance(row, Lexeme) else row["word"].place
                        )
                    if entry.subcategories:
                        marked.add(entry.category)
            if not first_rows:
                self.notes.append(f"{table.sheets[0].name}: a table in this file gives no words")
            for name, place in first_rows.items():
                if name not in marked:
                    self._note_no_subcategories(name, place)

    def _note_no_subcategories(self, category: str, place: Place) -> None:
        by_kind = self._statements.by_kind
        tests = [parts[2:] for parts in (*by_kind["restriction"], *by_kind["concord"])]
        assigned = [(names if source else None, test) for _, names, source, _, test in by_kind["assign"]]
        named = {
            member for name in _names_in([tests, assigned]) for member in (name, *self._groups.get(name, ()))
        }
        if tested := [name for name in self._categories[category].subcategories if name in named]:
            message = (
                f"no {category} in this table has a subcategory, though restrictions test {', '.join(tested[:6])}. "
                "Give them, as in a column 'subcategories'; or list words that have none in a 'words' statement"
            )
            self.notes.append(located(message, place))

    def _add_lexeme(self, lexeme: Lexeme) -> list[Entry]:
        """The forms that are spelt as the lemma come first in its paradigm."""
        meaning = _meaning_in(lexeme.meaning)
        forms = [
            self._entry(word, lexeme.category, carried, meaning, lexeme.lemma)
            for word, carried in lexeme.forms
        ]
        if len(forms) > 1:
            self._paradigms.append(tuple(sorted(forms, key=lambda entry: entry.word != lexeme.lemma)))
        return forms

    def _entry(
        self,
        word: str,
        category: str,
        subcategories: tuple[str, ...],
        meaning: Meaning | None,
        lemma: str = "",
    ) -> Entry:
        key = (word, category, subcategories, meaning.text if meaning else None)
        if key not in self._entries:
            other_spelling = str(lemma) if lemma and lemma != word else None
            self._entries[key] = Entry(word, category, subcategories, meaning=meaning, lemma=other_spelling)
        return self._entries[key]

    def _add_row(self, row: Mapping[str, Text]) -> list[Entry]:
        listed = row.get("subcategories")
        return self._add(
            row["word"],
            row["category"],
            listed.names() if listed else [],
            row.get("inflection"),
            {form: cell for form, cell in row.items() if form in self._inflections.forms},
            _meaning_in(row.get("meaning")),
        )

    def _add(
        self,
        stem: Text,
        category: Text,
        listed: list[Text],
        inflection: Text | None,
        irregular: Mapping[str, Text],
        meaning: Meaning | None,
    ) -> list[Entry]:
        name = str(category)
        forms = []
        for word, added in self._inflections.inflect(stem, inflection, irregular):
            subcategories = self._subcategories(category, *listed, *added)
            forms.append(self._entry(word, name, subcategories, meaning, stem))
        if len(forms) > 1:
            self._paradigms.append(tuple(forms))
        return forms

    def _subcategories(self, category: Text, *names: Text) -> tuple[str, ...]:
        key = (category, *names)
        if key not in self._checked:
            known = self._categories[category.among(self._categories, "a declared category")].subcategories
            self._checked[key] = tuple(
                sorted({name.among(known, f"a subcategory of {category}") for name in names})
            )
        return self._checked[key]
