"""Rows and cells, whether they come from delimited text or from a spreadsheet."""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from stringgrammar.model.errors import CellPlace, GrammarError, Place
from stringgrammar.read.decoding import Source
from stringgrammar.read.syntax import Text

OPENING_LINES = 50  # how far down a header is looked for, and how many rows tell the kind of a table


@dataclass(frozen=True)
class Sheet(Source):
    """One sheet as text, with a line for each row and tabs between the cells.

    `faults` says, by row and column from 0, why a cell cannot be taken as text. Reading that cell raises it.
    """

    title: str = ""
    hidden: bool = False
    faults: Mapping[tuple[int, int], str] = field(default_factory=dict)

    def place(self, line: int, column: int = 1) -> Place:
        return self.cell_place(line, self.lines[line - 1].count("\t", 0, column - 1))

    def cell_place(self, line: int, at: int) -> Place:
        return CellPlace(self.name, line, at + 1, "", self.title)


class Row(NamedTuple):
    source: Source
    line: int
    cells: list[str]

    def cell(self, at: int) -> str:
        """The text of a cell, with single spaces between its words."""
        if isinstance(self.source, Sheet) and (fault := self.source.faults.get((self.line - 1, at))):
            raise GrammarError(fault, self.source.cell_place(self.line, at))
        return " ".join(self.cells[at].split()) if at < len(self.cells) else ""

    def text(self, at: int) -> Text:
        """The same text, with its place."""
        line, offset = self.source.lines[self.line - 1], 0
        if isinstance(self.source, Sheet):
            offset = sum(len(cell) + 1 for cell in self.cells[:at])
        else:
            for cell in self.cells[:at]:
                offset = max(offset, line.find(cell, offset)) + len(cell)
            offset = max(offset, line.find("".join(self.cells[at : at + 1]), offset))
        return Text.at(self.cell(at), self.source, self.line, offset + 1)

    @property
    def is_blank(self) -> bool:
        return not any(map(str.strip, self.cells))


def delimiters(source: Source) -> str:
    return "\t" if isinstance(source, Sheet) else "\t,;|"


def opening_rows(source: Source, delimiter: str) -> list[Row]:
    """The first rows that are not blank, each line read by itself, so that no mistake in them is an error yet."""
    found: list[Row] = []
    for number, line in enumerate(source.lines, 1):
        if len(found) == OPENING_LINES:
            break
        if line.strip() and not _is_comment(line):
            cells = line.split(delimiter)
            if '"' in line and not isinstance(source, Sheet) and len(line) < csv.field_size_limit():
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            if not (row := Row(source, number, cells)).is_blank:
                found.append(row)
    return found


def rows_after(source: Source, start: int, delimiter: str) -> list[Row]:
    """The rows below the line `start`. A comment is a blank row."""
    lines = ["" if _is_comment(line) else line for line in source.lines[start:]]
    if not isinstance(source, Sheet):
        try:
            return list(_quoted_rows(source, lines, start, delimiter))
        except _QuotesError as error:
            # In a table typed with tabs, a quotation mark is usually just a character.
            if delimiter != "\t":
                message = 'the quotes in this row do not match; write a quote as """"'
                raise GrammarError(message, source.place(error.args[0])) from None
    return [Row(source, number, line.split("\t")) for number, line in enumerate(lines, start + 1)]


class _QuotesError(Exception):
    """Its argument is the line on which the faulty row begins."""


def _quoted_rows(source: Source, lines: list[str], start: int, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(
        (line + "\n" for line in lines), delimiter=delimiter, strict=True, skipinitialspace=True
    )
    line = start + 1
    try:
        for cells in reader:
            if delimiter == "\t" and any("\t" in cell for cell in cells):
                raise _QuotesError(line)
            yield Row(source, line, cells)
            line = start + reader.line_num + 1
    except csv.Error:
        raise _QuotesError(line) from None


def _is_comment(line: str) -> bool:
    return line.rstrip() == "#" or line.lstrip('"').startswith("# ")
