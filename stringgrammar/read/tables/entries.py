"""The rows of a lexicon table, however a spreadsheet or an editor saved it."""

import csv
import re
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from stringgrammar.model.errors import GrammarError, Place, did_you_mean
from stringgrammar.read.decoding import Source
from stringgrammar.read.syntax import Text

_REQUIRED = ("word", "category")
COLUMNS = (*_REQUIRED, "subcategories", "inflection", "meaning")
_NOTE = "#"  # no form can have this name
_NOTES = re.compile("(note|comment|example|remark|gloss)(e?s)?")
_SYNONYMS = {"words": "word", "subcategory": "subcategories"}


class _Row(NamedTuple):
    line: int
    cells: list[str]


def table_rows(
    source: Source, forms: Collection[str], warn: Callable[[str], object]
) -> Iterator[dict[str, Text]]:
    """For each row, its filled cells by column."""
    start, delimiter, header = _header(source)
    columns = _columns(header, forms, source.place(start), warn)
    for row in _rows(source, start, delimiter):
        repeats_header = [_heading(cell) for cell in row.cells] == header
        if not repeats_header and (cells := _cells_by_column(source, row, columns)):
            yield cells


def _cells_by_column(source: Source, row: _Row, columns: list[str]) -> dict[str, Text]:
    """The filled cells, without the notes."""
    cells, offset = {}, 0
    for at, cell in enumerate(row.cells):
        if text := " ".join(cell.split()):
            offset = max(offset, source.lines[row.line - 1].find(cell, offset))
            found = Text.at(text, source, row.line, offset + 1)
            if at >= len(columns) or not columns[at]:
                raise found.error(
                    "this cell has no heading; name its column, or quote the cell that it belongs to"
                )
            cells[columns[at]] = found
            offset += len(cell)
    cells.pop(_NOTE, None)
    for column in _REQUIRED:
        if cells and column not in cells:
            message = f"this row has no {column}; fill it in, or begin the row with '# '"
            raise GrammarError(message, source.place(row.line))
    return cells


def _columns(
    header: list[str], forms: Collection[str], place: Place, warn: Callable[[str], object]
) -> list[str]:
    """The name of each column. One of the user's own is a note, unless it looks like one of ours misspelt."""
    read = {name.casefold(): name for name in (*forms, *COLUMNS)}
    columns = []
    for cell in header:
        if cell in read and read[cell] in columns:
            raise GrammarError(f"the column '{cell}' stands twice; merge the two", place)
        if cell and cell not in read and not _NOTES.fullmatch(cell):
            if hint := did_you_mean(cell, read.values(), closeness=0.8):
                raise GrammarError(f"unknown column '{cell}'{hint}", place)
            warn(
                f"{place}: the column '{cell}' is not read; the columns are {', '.join(read.values())} and note"
            )
        columns.append(cell and read.get(cell, _NOTE))
    return columns


def _heading(cell: str) -> str:
    name = cell.strip().strip('"“”').casefold()
    return _SYNONYMS.get(name, name)


def _header(source: Source) -> tuple[int, str, list[str]]:
    """The first line that names both required columns; a title may stand above it."""
    for number, line in enumerate(source.lines, 1):
        for delimiter in "\t,;|":
            cells = [_heading(cell) for cell in line.split(delimiter)]
            if set(_REQUIRED) <= set(cells) and not line.startswith("#"):
                return number, delimiter, cells
    raise GrammarError(
        "a lexicon table needs a header with the columns 'word' and 'category', "
        "separated by tabs, commas or semicolons",
        source.place(1),
    )


def _rows(source: Source, start: int, delimiter: str) -> list[_Row]:
    lines = [
        "" if line.rstrip() == "#" or line.lstrip('"').startswith("# ") else line
        for line in source.lines[start:]
    ]
    reader = csv.reader(
        (line + "\n" for line in lines), delimiter=delimiter, strict=True, skipinitialspace=True
    )
    rows: list[_Row] = []
    line = start + 1
    try:
        for cells in reader:
            if delimiter == "\t" and any("\t" in cell for cell in cells):
                raise csv.Error
            rows.append(_Row(line, cells))
            line = start + reader.line_num + 1
    except csv.Error:
        # In a table typed with tabs, a quotation mark is usually just a character.
        if delimiter == "\t":
            return [_Row(number, line.split("\t")) for number, line in enumerate(lines, start + 1)]
        raise GrammarError(
            'the quotes in this row do not match; write a quote as """"', source.place(line)
        ) from None
    return rows
