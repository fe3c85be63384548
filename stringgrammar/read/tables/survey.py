"""A first pass over the XML of a spreadsheet, in little memory.

Calamine builds each sheet whole, so a small file could exhaust the memory before a limit is checked. It also shows
a failed formula as an empty cell, and does not report the merged cells of an `.ods` file.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from posixpath import basename
from xml.parsers import expat
from zipfile import ZipFile

from stringgrammar.model import limits

Cell = tuple[int, int]  # a row and a column, from 0
_Attributes = dict[str, str]
_REFERENCE = re.compile(r"([A-Z]{1,3})([0-9]+)")
_NO_VALUE = "this formula has no stored result; open the file in a spreadsheet program and save it again"
_FAILED = "the formula in this cell failed; mend it, or type the text"


class TooLargeError(Exception):
    """Its argument says what is too large."""


@dataclass
class Findings:
    """What Calamine does not tell about one sheet. A merged range is its first and last cell."""

    faults: dict[Cell, str] = field(default_factory=dict)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)


class Size:
    """The cells and the text of all the sheets so far."""

    def __init__(self) -> None:
        self._earlier_cells = self._height = self._width = self._characters = 0

    def begin_sheet(self) -> None:
        self._earlier_cells += self._height * self._width
        self._height = self._width = 0

    def add(self, height: int, width: int, characters: int) -> None:
        self._height, self._width = max(self._height, height), max(self._width, width)
        self._characters += characters
        if self._earlier_cells + self._height * self._width > limits.SPREADSHEET_CELLS:
            reach = f"one sheet reaches row {self._height:,} and column {self._width:,}"
            raise TooLargeError(f"spans more than {limits.SPREADSHEET_CELLS:,} cells ({reach})")
        if self._characters > limits.FILE_BYTES:
            raise TooLargeError(f"holds more than {limits.FILE_BYTES >> 20} MB of text")


def survey(archive: ZipFile) -> dict[str, Findings]:
    """The findings for each sheet, by its name."""
    if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
        raise TooLargeError(f"unpacks to more than {limits.UNPACKED_BYTES >> 20} MB")
    if "content.xml" in archive.namelist():
        document = _OpenDocument()
        _scan(archive, "content.xml", document.start, document.end, document.text)
        return document.findings
    return _survey_workbook(archive)


def _scan(
    archive: ZipFile,
    member: str,
    start: Callable[[str, _Attributes], object],
    end: Callable[[str], object] = id,
    text: Callable[[str], object] = id,
) -> None:
    """Elements are named without their prefixes, which differ between programs."""
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda name, attributes: start(name.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda name: end(name.rpartition(":")[2])
    parser.CharacterDataHandler = text
    with archive.open(member) as file:
        while block := file.read(1 << 20):
            parser.Parse(block)
    parser.Parse(b"", True)


def _elements(archive: ZipFile, member: str, wanted: str) -> list[_Attributes]:
    found: list[_Attributes] = []

    def start(name: str, attributes: _Attributes) -> None:
        if name == wanted:
            found.append({key.rpartition(":")[2]: value for key, value in attributes.items()})

    _scan(archive, member, start)
    return found


def _survey_workbook(archive: ZipFile) -> dict[str, Findings]:
    members = {name.lower(): name for name in archive.namelist()}
    lengths = [0]  # of what precedes the shared strings, and then of each

    def add_text(text: str) -> None:
        lengths[-1] += len(text)

    if shared := members.get("xl/sharedstrings.xml"):
        _scan(archive, shared, lambda name, _: lengths.append(0) if name == "si" else None, text=add_text)
    relations = _elements(archive, members["xl/_rels/workbook.xml.rels"], "Relationship")
    targets = {relation["Id"]: basename(relation["Target"]).lower() for relation in relations}
    size, findings = Size(), {}
    for sheet in _elements(archive, members["xl/workbook.xml"], "sheet"):
        target = targets.get(sheet["id"])
        if member := members.get(f"xl/worksheets/{target}") or members.get(f"xl/{target}"):
            size.begin_sheet()
            worksheet = _Worksheet(size, lengths)
            _scan(archive, member, worksheet.start, worksheet.end, worksheet.text)
            findings[sheet["name"]] = worksheet.findings
    return findings


class _Worksheet:
    """One sheet of an `.xlsx` file."""

    def __init__(self, size: Size, shared_lengths: list[int]) -> None:
        self.findings = Findings()
        self._size, self._shared_lengths = size, shared_lengths
        self._row = self._column = 0
        self._type = self._element = ""
        self._value: list[str] = []
        self._has_formula = False

    def start(self, name: str, attributes: _Attributes) -> None:
        self._element = name
        if name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif name == "c":
            self._column += 1
            if reference := _REFERENCE.fullmatch(attributes.get("r", "").upper()):
                self._row, self._column = int(reference[2]), 0
                for letter in reference[1]:
                    self._column = self._column * 26 + ord(letter) - ord("A") + 1
            self._type, self._value, self._has_formula = attributes.get("t", ""), [], False
        elif name == "f":
            self._has_formula = True

    def text(self, text: str) -> None:
        if self._element in ("v", "t"):
            self._value.append(text)

    def end(self, name: str) -> None:
        self._element = ""
        if name != "c":
            return
        value, cell = "".join(self._value), (self._row - 1, self._column - 1)
        if self._type == "e":
            self.findings.faults[cell] = _FAILED
        elif self._has_formula and not value and self._type != "str":
            self.findings.faults[cell] = _NO_VALUE
        if value or self._has_formula or self._type in ("e", "str", "inlineStr"):
            length = self._shared_lengths[int(value) + 1] if value and self._type == "s" else len(value)
            self._size.add(self._row, self._column, length)


class _OpenDocument:
    """All the sheets of an `.ods` file, where one element can stand for many equal rows or cells."""

    def __init__(self) -> None:
        self.findings: dict[str, Findings] = defaultdict(Findings)
        self._size = Size()
        self._sheet = ""
        self._row = self._column = self._length = 0
        self._rows = 1
        self._cell: _Attributes = {}

    def start(self, name: str, attributes: _Attributes) -> None:
        if name == "table":
            self._size.begin_sheet()
            self._sheet, self._row = attributes.get("table:name", ""), 0
        elif name == "table-row":
            self._rows, self._column = int(attributes.get("table:number-rows-repeated", 1)), 0
        elif name in ("table-cell", "covered-table-cell"):
            self._cell, self._length = attributes, len(attributes.get("office:string-value", ""))
        elif name == "s":
            self._length += int(attributes.get("text:c", 1))

    def text(self, text: str) -> None:
        self._length += len(text)

    def end(self, name: str) -> None:
        if name == "table-row":
            self._row += self._rows
        elif name in ("table-cell", "covered-table-cell"):
            columns = int(self._cell.get("table:number-columns-repeated", 1))
            if self._length or any(key.startswith("office:") or key == "table:formula" for key in self._cell):
                characters = self._length * self._rows * columns
                self._size.add(self._row + self._rows, self._column + columns, characters)
                self._note_cell()
            self._column += columns

    def _note_cell(self) -> None:
        findings, cell, attributes = self.findings[self._sheet], (self._row, self._column), self._cell
        if attributes.get("calcext:value-type") == "error":
            findings.faults[cell] = _FAILED
        elif "table:formula" in attributes and not (
            self._length or any("value" in key for key in attributes)
        ):
            findings.faults[cell] = _NO_VALUE
        rows, columns = (int(attributes.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if rows * columns > 1:
            findings.merged.append((cell, (self._row + rows - 1, self._column + columns - 1)))
