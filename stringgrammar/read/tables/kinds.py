"""Telling the kind of a table from its content."""

from collections.abc import Callable, Collection, Iterable, Iterator

from stringgrammar.model.errors import GrammarError
from stringgrammar.read.decoding import Source
from stringgrammar.read.syntax import Text
from stringgrammar.read.tables.cells import Sheet
from stringgrammar.read.tables.conllu import is_conllu, read_conllu
from stringgrammar.read.tables.entries import entries_header, read_entries
from stringgrammar.read.tables.files import TableFile
from stringgrammar.read.tables.paradigms import ParadigmReader, paradigm_header
from stringgrammar.read.tables.tags import Lexeme, TaggedWords, Tags
from stringgrammar.read.tables.unimorph import read_unimorph, unimorph_start

Contents = Iterable[Lexeme | dict[str, Text]]
_NEEDS = (
    "a lexicon table needs a header with the columns 'word' and 'category', or with declared subcategories "
    "such as 'gen pl', separated by tabs, commas or semicolons; or it may be a UniMorph or CoNLL-U file"
)


def table_contents(
    table: TableFile, tags: Tags, forms: Collection[str], warn: Callable[[str], object]
) -> Iterator[Contents]:
    """For each sheet that holds a table, its lexemes, or the cells of its entries by column."""
    any_read = False
    for sheet in table.sheets:
        if isinstance(sheet, Sheet) and sheet.hidden:
            warn(f"{sheet.name}: the sheet '{sheet.title}' is hidden, and so is not read")
        elif (contents := _contents(sheet, table.category, tags, forms, warn)) is not None:
            any_read = True
            yield contents
        elif isinstance(sheet, Sheet):
            warn(f"{sheet.name}: the sheet '{sheet.title}' is not read; it has no header of a lexicon table")
    if not any_read:
        raise GrammarError(_NEEDS, table.sheets[0].place(1))


def _contents(
    source: Source, category: Text | None, tags: Tags, forms: Collection[str], warn: Callable[[str], object]
) -> Contents | None:
    if header := entries_header(source, needs_category=True):
        return read_entries(source, header, category, forms, warn)
    if is_conllu(source):
        return _lexemes(read_conllu(source, tags, warn), warn)
    if start := unimorph_start(source, tags):
        return _lexemes(read_unimorph(source, *start, tags), warn)
    header = entries_header(source, needs_category=False) if category else None
    paradigms = paradigm_header(source, tags)
    if header and paradigms:
        # Subcategories under a header of entries are its cells, and not another header.
        is_above = header.line < paradigms.rows[0].line and len(list(filter(None, header.cells))) > 1
        paradigms = None if is_above or "inflection" in header.cells else paradigms
    if paradigms:
        return ParadigmReader(paradigms, tags, warn).lexemes()
    return read_entries(source, header, category, forms, warn) if header else None


def _lexemes(words: TaggedWords, warn: Callable[[str], object]) -> Iterator[Lexeme]:
    for warning in words.warnings():
        warn(warning)
    return words.lexemes()
