"""Making entries of the words in `words` statements, in tables, and in what a program gives at run time."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from stringgrammar.algorithms.regular.matching import matcher_for
from stringgrammar.lexicon.inflection import STEM, spelling_of
from stringgrammar.lexicon.next_word import NextWordTests
from stringgrammar.lexicon.trie import NO_WORDS, WordTrie
from stringgrammar.model.errors import GrammarError, Place, did_you_mean, located
from stringgrammar.model.features import Structure
from stringgrammar.model.grammar import Before
from stringgrammar.model.lexicon import Entry, Lexicon, Meaning, OpenToken, shapes_of
from stringgrammar.read.syntax import Text
from stringgrammar.read.tables.files import TableFile
from stringgrammar.read.tables.tags import Lexeme, Tags

_Key = tuple[str, str, tuple[str, ...], str | None, Structure | None]
_Forms = list[tuple[str, tuple[str, ...]]]  # the name of each form, with all the subcategories that it has


def _error(at: str, message: str) -> GrammarError:
    return GrammarError(message, at.place if isinstance(at, Text) else None)


def _among(name: str, known: Collection[str], what: str, place: Place | None = None) -> str:
    if name not in known:
        message = f"'{name}' is not {what}{did_you_mean(name, known)}"
        raise GrammarError(message, place) if place else _error(name, message)
    return str(name)


def _meaning_in(cell: Text | None) -> Meaning | None:
    return Meaning(cell.strip("{}"), cell.place) if cell else None


def _key(entry: Entry) -> _Key:
    return (
        entry.word,
        entry.category,
        entry.subcategories,
        entry.meaning.text if entry.meaning else None,
        entry.features,
    )


class WordReader:
    """Adds to a lexicon, whose words are in `trie`. An entry that is there already is not added again.

    An error has the place of the name or word at fault, if that is a `Text`.
    """

    def __init__(self, lexicon: Lexicon, befores: Iterable[Before], trie: WordTrie = NO_WORDS) -> None:
        self._lexicon, self._trie, self._tests = lexicon, trie, NextWordTests(befores)
        self._categories = {category.name: category for category in lexicon.categories}
        self._forms = {form.name: form for form in lexicon.forms}
        self._inflections = {inflection.name: inflection.parts for inflection in lexicon.inflections}
        self._checked: dict[tuple[str | None, ...], _Forms] = {}
        self._paradigms: list[tuple[Entry, ...]] = []
        self.entries: dict[_Key, Entry] = {}
        self.notes: list[str] = []

    def lexicon(self) -> Lexicon:
        entries = tuple(self.entries.values())
        open_tokens = tuple(without_listed(token, entries) for token in self._lexicon.open_tokens)
        return self._lexicon.extended(entries, tuple(self._paradigms), open_tokens)

    def subcategories(self, category: str, names: Sequence[str]) -> tuple[str, ...]:
        """The names, sorted, once it is clear that the category has them."""
        known = self._categories[_among(category, self._categories, "a declared category")].subcategories
        return tuple(sorted({_among(name, known, f"a subcategory of {category}") for name in names}))

    def add(
        self,
        stem: str,
        category: str,
        subcategories: Sequence[str] = (),
        inflection: str | None = None,
        meaning: Meaning | None = None,
        irregular: Mapping[str, str] | None = None,
        features: Structure | None = None,
    ) -> list[Entry]:
        """The entries for all forms of a word. `irregular` spells some, with / between several, or - for none."""
        key = (inflection, category, *subcategories)
        if (forms := self._checked.get(key)) is None:
            forms = self._checked[key] = self._forms_of(category, subcategories, inflection)
        for form, spelling in irregular.items() if irregular else ():
            if spelling != "-" and (not inflection or all(form != name for name, _ in forms)):
                raise _error(
                    spelling, f"'{stem}' has no inflection with the form '{form}'; name one in its row"
                )
        if not inflection:
            return [self._entry(str(stem), str(category), forms[0][1], meaning, stem, features)]
        entries = [
            self._entry(word, str(category), carried, meaning, stem, features)
            for form, carried in forms
            for word in self._spellings(stem, form, irregular)
        ]
        if len(entries) > 1:
            self._paradigms.append(tuple(entries))
        return entries

    def _forms_of(self, category: str, listed: Sequence[str], inflection: str | None) -> _Forms:
        own = self.subcategories(category, listed)
        if not inflection:
            return [(STEM, own)]
        known, what = self._categories[category].subcategories, f"a subcategory of {category}"
        return [
            (
                part.form,
                tuple(sorted({*own, *(_among(name, known, what, place) for name, place in part.added)})),
            )
            for part in self._inflections[_among(inflection, self._inflections, "an inflection")]
        ]

    def _spellings(self, stem: str, form: str, irregular: Mapping[str, str] | None) -> list[str]:
        if irregular and form in irregular:
            return [word for word in map(str.strip, irregular[form].split("/")) if word not in ("", "-")]
        if form == STEM:
            return [str(stem)]
        if (word := spelling_of(stem, self._forms[form])) is None:
            raise _error(
                stem, f"no ending of the form '{form}' fits '{stem}'; add a last rule such as \"\" -> \"s\""
            )
        return [word.strip()] if word.strip() not in ("", "-") else []

    def _entry(
        self,
        word: str,
        category: str,
        subcategories: tuple[str, ...],
        meaning: Meaning | None,
        lemma: str,
        features: Structure | None = None,
    ) -> Entry:
        key = (word, category, subcategories, meaning.text if meaning else None, features)
        if known := self.entries.get(key):
            return known
        tokens = word.split(" ")
        node = self._trie.node_at(tokens) if tokens[-1] in self._trie.tokens else None
        for listed in node.words if node else ():
            if listed.entry and _key(listed.entry) == key:
                return listed.entry
        tests = self._tests
        self.entries[key] = entry = Entry(
            word,
            category,
            subcategories,
            features,
            meaning,
            shapes=shapes_of(word, tests.shapes) if tests.shapes else (),
            needs=tests.needs(word, category),
            lemma=None if lemma == word else str(lemma),
        )
        return entry

    def add_table(self, table: TableFile, tested: Collection[str]) -> None:
        """`tested` has the subcategories that restrictions name."""
        from stringgrammar.read.tables.kinds import table_contents

        category = table.category and table.category.among(self._categories, "a declared category")
        tags = Tags(self._categories, dict(self._lexicon.groups), category)
        for contents in table_contents(table, tags, self._forms, self.notes.append):
            first_rows: dict[str, Place] = {}
            marked: set[str] = set()
            for row in contents:
                for entry in self._add_lexeme(row) if isinstance(row, Lexeme) else self._add_row(row):
                    if entry.category not in first_rows:
                        first_rows[entry.category] = (
                            row.place if isinstance(row, Lexeme) else row["word"].place
                        )
                    if entry.subcategories:
                        marked.add(entry.category)
            if not first_rows:
                self.notes.append(f"{table.sheets[0].name}: a table in this file gives no words")
            unmarked = {name: place for name, place in first_rows.items() if name not in marked}
            self.notes += self._lack_of_subcategories(unmarked, tested)

    def _lack_of_subcategories(
        self, categories: Mapping[str, Place], tested: Collection[str]
    ) -> Iterator[str]:
        for category, place in categories.items():
            if names := [name for name in self._categories[category].subcategories if name in tested]:
                message = (
                    f"no {category} in this table has a subcategory, though restrictions test "
                    f"{', '.join(names[:6])}. Give them, as in a column 'subcategories'; "
                    "or list words that have none in a 'words' statement"
                )
                yield located(message, place)

    def _add_lexeme(self, lexeme: Lexeme) -> list[Entry]:
        """The forms that are spelt as the lemma come first in its paradigm."""
        meaning = _meaning_in(lexeme.meaning)
        forms = [
            self._entry(word, lexeme.category, carried, meaning, lexeme.lemma or word)
            for word, carried in lexeme.forms
        ]
        if len(forms) > 1:
            self._paradigms.append(tuple(sorted(forms, key=lambda entry: entry.word != lexeme.lemma)))
        return forms

    def _add_row(self, row: Mapping[str, Text]) -> list[Entry]:
        listed = row.get("subcategories")
        return self.add(
            row["word"],
            row["category"],
            listed.names() if listed else [],
            row.get("inflection"),
            _meaning_in(row.get("meaning")),
            {form: cell for form, cell in row.items() if form in self._forms},
        )


def without_listed(token: OpenToken, entries: Iterable[Entry]) -> OpenToken:
    """An open token leaves out the listed words of its category."""
    matches: Callable[[str], bool] = matcher_for(token.pattern).matches
    words = set(filter(matches, {each.word for each in entries if each.category == token.entry.category}))
    return replace(token, excepted=tuple(sorted(words.union(token.excepted)))) if words else token
