"""Tables of entries: a header names the columns `word` and `category`, and each row lists one word."""

import re
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from stringgrammar.model.errors import GrammarError, Place, did_you_mean
from stringgrammar.read.decoding import Source
from stringgrammar.read.syntax import Text
from stringgrammar.read.tables.cells import OPENING_LINES, Row, delimiters, rows_after

_REQUIRED = ("word", "category")
_COLUMNS = (*_REQUIRED, "subcategories", "inflection", "meaning")
_NOTE = "#"  # no form can have this name
NOTES = re.compile("(note|comment|example|remark|gloss)(e?s)?")
NO_HEADING = "this cell has no heading; name its column, or quote the cell that it belongs to"
_SYNONYMS = {"words": "word", "subcategory": "subcategories"}


class Header(NamedTuple):
    line: int
    delimiter: str
    cells: list[str]


def entries_header(source: Source, needs_category: bool) -> Header | None:
    """The first line that names the required columns; a title may stand above it."""
    required = set(_REQUIRED) if needs_category else {"word"}
    for number, line in enumerate(source.lines if needs_category else source.lines[:OPENING_LINES], 1):
        if "word" in line.casefold() and not line.startswith("#"):
            for delimiter in delimiters(source):
                cells = [column_name(cell) for cell in line.split(delimiter)]
                if required <= set(cells):
                    return Header(number, delimiter, cells)
    return None


def read_entries(
    source: Source,
    header: Header,
    category: Text | None,
    forms: Collection[str],
    warn: Callable[[str], object],
) -> Iterator[dict[str, Text]]:
    """For each row, its filled cells by column."""
    columns = _columns(header.cells, forms, source.place(header.line), warn)
    for row in rows_after(source, header.line, header.delimiter):
        repeats_header = [column_name(cell) for cell in row.cells] == header.cells
        if not repeats_header and (cells := _cells_by_column(row, columns)):
            if category:
                cells["category"] = category
            for column in _REQUIRED:
                if column not in cells:
                    message = f"this row has no {column}; fill it in, or begin the row with '# '"
                    raise GrammarError(message, source.place(row.line))
            yield cells


def _cells_by_column(row: Row, columns: list[str]) -> dict[str, Text]:
    """The filled cells, without the notes."""
    cells = {}
    for at in range(len(row.cells)):
        column = columns[at] if at < len(columns) else ""
        if column != _NOTE and row.cell(at):
            if not column:
                raise row.text(at).error(NO_HEADING)
            cells[column] = row.text(at)
    return cells


def _columns(
    header: list[str], forms: Collection[str], place: Place, warn: Callable[[str], object]
) -> list[str]:
    """The name of each column. One of the user's own is a note, unless it looks like one of ours misspelt."""
    read = {name.casefold(): name for name in (*forms, *_COLUMNS)}
    columns = []
    for cell in header:
        if cell in read and read[cell] in columns:
            raise GrammarError(f"the column '{cell}' stands twice; merge the two", place)
        if cell and cell not in read and not NOTES.fullmatch(cell):
            if hint := did_you_mean(cell, read.values(), closeness=0.8):
                raise GrammarError(f"unknown column '{cell}'{hint}", place)
            warn(
                f"{place}: the column '{cell}' is not read; the columns are {', '.join(read.values())} and note"
            )
        columns.append(cell and read.get(cell, _NOTE))
    return columns


def column_name(cell: str) -> str:
    name = cell.strip().strip('"“”').casefold()
    return _SYNONYMS.get(name, name)
