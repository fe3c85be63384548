"""The sheets of an `.xlsx`, `.ods` or `.xls` file as text, read by Calamine."""

import datetime
import zlib
from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO
from itertools import product
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from stringgrammar.model.errors import InputError, Place
from stringgrammar.read.decoding import stray_control, tidy
from stringgrammar.read.tables.cells import Sheet
from stringgrammar.read.tables.survey import Cell, Findings, Size, TooLargeError, survey

_DAMAGE = (
    CalamineError,
    BadZipFile,
    ExpatError,
    zlib.error,
    LookupError,
    ValueError,
    RuntimeError,
    EOFError,
    OSError,
)
_DATE = "the spreadsheet has made a date or a time of this cell; format it as text, and type it again"


def read_sheets(data: bytes, name: str, place: Place | None) -> list[Sheet]:
    """The sheets that are not empty. `place` is where the grammar names the file."""
    try:
        sheets = [sheet for sheet in _sheets(data, name) if sheet.text.strip()]
    except TooLargeError as error:
        raise InputError(
            f"{name} {error}; delete stray cells, or split it into several files", place
        ) from None
    except PasswordError:
        raise InputError(f"{name} is locked with a password; save a copy without one", place) from None
    except _DAMAGE:
        message = f"{name} is damaged, or is not a spreadsheet; save the table as .xlsx, .ods or CSV"
        raise InputError(message, place) from None
    if not sheets:
        raise InputError(f"{name} has no filled cells", place)
    return sheets


def _sheets(data: bytes, name: str) -> Iterator[Sheet]:
    surveyed = survey(ZipFile(BytesIO(data))) if data.startswith(b"PK") else {}
    workbook, size = CalamineWorkbook.from_filelike(BytesIO(data)), Size()
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet, findings = workbook.get_sheet_by_name(about.name), surveyed.get(about.name, Findings())
        if sheet.end is None:
            continue
        size.begin_sheet()
        size.add(sheet.end[0] + 1, sheet.end[1] + 1, 0)
        rows = _texts(sheet.to_python(skip_empty_area=False), findings.faults, size)
        _fill_merged(rows, sheet.merged_cell_ranges or findings.merged, size)
        text = tidy("\n".join("\t".join(row) for row in rows))
        yield Sheet(name, text, "", about.name, about.visible != SheetVisibleEnum.Visible, findings.faults)


def _texts(values: Sequence[Sequence[object]], faults: dict[Cell, str], size: Size) -> list[list[str]]:
    """The text of each cell. A cell that has none to trust is added to the `faults`."""
    rows = []
    for number, row in enumerate(values):
        cells = list(map(_text, row))
        size.add(0, 0, sum(map(len, cells)))
        for at, value in enumerate(row):
            if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
                faults[number, at] = _DATE
            elif not cells[at].isprintable() and (complaint := stray_control(cells[at])):
                faults[number, at] = complaint
        rows.append(cells)
    return rows


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"  # as many digits as a spreadsheet shows
    return " ".join(str(value).split())


def _fill_merged(rows: list[list[str]], merged: Iterable[tuple[Cell, Cell]], size: Size) -> None:
    """A merged cell stands in each place that it covers; but one that runs on from the first column is a title."""
    width = len(rows[0])
    first = next((at for at in range(width) if any(row[at] for row in rows)), 0)
    for (top, left), (bottom, right) in merged:
        if top < len(rows) and left < width and (text := rows[top][left]) and not left == first < right:
            down, across = range(top, min(bottom + 1, len(rows))), range(left, min(right + 1, width))
            size.add(0, 0, len(text) * len(down) * len(across))
            for row, column in product(down, across):
                rows[row][column] = text
