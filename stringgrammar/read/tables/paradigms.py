"""Paradigm tables: a row for each lemma, and a column for each form, headed by its subcategories."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from stringgrammar.model.errors import GrammarError, did_you_mean, located
from stringgrammar.read.decoding import Source
from stringgrammar.read.syntax import Text
from stringgrammar.read.tables.cells import Row, delimiters, opening_rows, rows_after
from stringgrammar.read.tables.entries import NO_HEADING, NOTES, column_name
from stringgrammar.read.tables.tags import Form, Lexeme, Names, Tags

_DASHES = "-‐‑‒–—―−"
_NO_FORM = ("n/a", "#n/a", "∅")
_BETWEEN_SPELLINGS = re.compile(r"(?<!\d)[/,]|[/,](?!\d)")  # 1/2 and 1,000 are one word each
_TAG = re.compile(r'[^\s,;:./+()"“”]+')
_OF_THE_ROW = ("category", "subcategories", "meaning")


class ParadigmHeader(NamedTuple):
    """One row of headings, or two, as with `sg` over `nom` and `gen`."""

    rows: list[Row]
    delimiter: str


def spellings_exist(cell: str) -> bool:
    return bool(cell.strip(_DASHES))


def is_heading(cell: str, tags: Tags) -> bool:
    return bool(tags.groups.find(cell.strip())) or _is_form(cell, tags)


def _is_form(cell: str, tags: Tags) -> bool:
    named = _tags_in(cell, tags)
    return bool(named) and all(map(tags.subcategories.find, named)) and not tags.groups.find(cell.strip())


def _tags_in(cell: str, tags: Tags) -> list[str]:
    """A hyphen or an underscore parts two tags, unless it is part of a declared name."""
    found = []
    for tag in _TAG.findall(cell):
        found += [tag] if tags.subcategories.find(tag) else re.findall(f"[^_{re.escape(_DASHES)}]+", tag)
    return found


def paradigm_header(source: Source, tags: Tags) -> ParadigmHeader | None:
    """The first row with a heading after its first cell, under the delimiter that finds the most in it."""
    found: list[tuple[int, int, ParadigmHeader]] = []
    for delimiter in delimiters(source):
        rows = opening_rows(source, delimiter)
        for at, row in enumerate(rows):
            if count := sum(is_heading(cell, tags) for cell in row.cells[1:]):
                lower = [each for each in rows[at + 1 : at + 2] if _continues(row, each, tags)]
                found.append((row.line, -count, ParadigmHeader([row, *lower], delimiter)))
                break
    return min(found, key=lambda each: each[:2])[2] if found else None


def _continues(upper: Row, lower: Row, tags: Tags) -> bool:
    """Whether the lower row has subcategories, and only those, under each heading of a form."""
    under = [cell for above, cell in zip(upper.cells, lower.cells, strict=False) if _is_form(above, tags)]
    filled = [cell for cell in under if cell.strip()]
    return bool(filled) and all(_is_form(cell, tags) for cell in filled)


class ParadigmReader:
    def __init__(self, header: ParadigmHeader, tags: Tags, warn: Callable[[str], object]) -> None:
        self._header, self._tags, self._warn = header, tags, warn
        self._forms: dict[int, list[Text]] = {}
        self._groups: dict[int, str] = {}
        self._others: dict[str, int] = {}
        self._headed: set[int] = set()
        self._carried: dict[tuple[str, tuple[str, ...]], dict[int, tuple[str, ...]]] = {}

    def lexemes(self) -> Iterator[Lexeme]:
        last = self._header.rows[-1]
        repeated = [row.cells for row in self._header.rows]
        rows = rows_after(last.source, last.line, self._header.delimiter)
        rows = [row for row in rows if not row.is_blank and row.cells not in repeated]
        first_column = min(_first_filled(row) for row in (*self._header.rows, *rows))
        headings = [column_name(heading) for heading in self._header.rows[0].cells]
        lemma_column = headings.index("lemma") if "lemma" in headings else first_column
        self._read_header(first_column, lemma_column)
        formless = []
        for row in rows:
            lexeme = self._lexeme(row, lemma_column)
            if lexeme and lexeme.forms:
                yield lexeme
            elif lexeme:
                formless.append(lexeme)
        if formless:
            more = f", nor have {len(formless) - 1:,} more rows" if len(formless) > 1 else ""
            message = f"'{formless[0].lemma}' has no form in its row{more}; only the forms become words"
            self._warn(located(message, formless[0].place))

    def _read_header(self, first_column: int, lemma_column: int) -> None:
        upper, lower = self._header.rows[0], self._header.rows[-1]
        spanning: list[Text] = []
        for at in range(first_column, max(len(upper.cells), len(lower.cells))):
            above, below = upper.text(at), lower.text(at)
            headings = [heading for heading in dict.fromkeys([above, below]) if heading]
            if above:
                spanning = [above] if _is_form(above, self._tags) else []
            elif _is_form(below, self._tags):
                headings = [*spanning, below]
            if at == lemma_column:
                self._headed.add(at)
                if headings and all(_is_form(heading, self._tags) for heading in headings):
                    self._forms[at] = headings
            elif headings:
                self._headed.add(at)
                self._read_heading(at, headings)
            elif at < lemma_column:  # the numbers of the rows, as pandas and R write them
                self._headed.add(at)
        if not self._tags.given and "category" not in self._others:
            message = (
                'this paradigm table names no category; give one in its statement, as in lexicon "…" as N'
            )
            raise GrammarError(message, upper.source.place(upper.line))

    def _read_heading(self, at: int, headings: list[Text]) -> None:
        tags, heading = self._tags, headings[-1]
        name = column_name(heading)
        if group := tags.groups.find(heading):
            self._groups[at] = group
        elif name in _OF_THE_ROW:
            if self._others.setdefault(name, at) != at:
                raise heading.error(f"the column '{name}' stands twice; merge the two")
        elif heading.startswith("#") or NOTES.fullmatch(name):
            return
        elif any(tags.subcategories.find(tag) for each in headings for tag in _tags_in(each, tags)):
            self._forms[at] = headings
        else:
            known = [*tags.subcategories.declared, *tags.groups.declared, *_OF_THE_ROW]
            if hint := did_you_mean(name, known, closeness=0.8):
                raise heading.error(f"unknown column '{heading}'{hint}")
            self._warn(
                f"{heading.place}: the column '{heading}' is not read; head it with subcategories or a group, "
                "or begin its heading with '#'"
            )

    def _lexeme(self, row: Row, lemma_column: int) -> Lexeme | None:
        """Nothing for a row that holds only notes."""
        for at in range(len(row.cells)):
            if at not in self._headed and row.cell(at):
                raise row.text(at).error(NO_HEADING)
        lemma = row.cell(lemma_column)
        spellings = {at: _spellings(row.cell(at)) for at in self._forms or [lemma_column]}
        if not lemma and not any(spellings.values()):
            return None
        if not lemma and lemma_column not in self._forms:
            raise row.text(lemma_column).error(
                "this row has no lemma; fill it in, or begin the row with '# '"
            )
        category = self._tags.given or self._category(row)
        key = (category, tuple(self._subcategories_of_row(row, category)))
        carried = self._carried.setdefault(key, {})
        forms: dict[Form, None] = {}
        for at, words in spellings.items():
            if words and at not in carried:
                carried[at] = tuple(sorted({*key[1], *self._subcategories_of_column(at, category)}))
            forms.update(((word, carried[at]), None) for word in words)
        meaning = row.text(self._others["meaning"]) if "meaning" in self._others else None
        return Lexeme(lemma, category, forms, row.source, row.line, meaning)

    def _category(self, row: Row) -> str:
        at, names = self._others["category"], self._tags.categories
        return names.find(row.cell(at)) or row.text(at).among(names.declared, "a declared category")

    def _subcategories_of_row(self, row: Row, category: str) -> Iterator[str]:
        known = self._tags.of_category[category]
        listed = [self._others["subcategories"]] if "subcategories" in self._others else []
        for at in (*self._groups, *listed):
            group = self._groups.get(at)
            for tag in _tags_in(row.cell(at), self._tags):
                if group and not self._tags.of_group[group].find(tag):
                    raise _not_among(tag, self._tags.of_group[group], f"in the group {group}", row.text(at))
                if not (name := known.find(tag)):
                    raise _not_among(tag, known, f"a subcategory of {category}", row.text(at))
                yield name

    def _subcategories_of_column(self, at: int, category: str) -> Iterator[str]:
        known = self._tags.of_category[category]
        for heading in self._forms.get(at, ()):
            for tag in _tags_in(heading, self._tags):
                if not (name := known.find(tag)):
                    raise _not_among(tag, known, f"a subcategory of {category}", heading)
                yield name


def _not_among(tag: str, names: Names, what: str, cell: Text) -> GrammarError:
    hint = did_you_mean(tag, names.declared) or f"; those are: {', '.join(names.declared[:20]) or 'none'}"
    return cell.error(f"'{tag}' is not {what}{hint}")


def _first_filled(row: Row) -> int:
    return next(at for at, cell in enumerate(row.cells) if cell.strip())


def _spellings(cell: str) -> list[str]:
    if cell.casefold() in _NO_FORM:
        return []
    words = (word.strip() for word in _BETWEEN_SPELLINGS.split(cell))
    return [word for word in words if spellings_exist(word)]
