"""Frames as text. In each format a name stays text: never markup, a number or a formula."""

import re
from typing import NamedTuple

import pandas as pd
from pandas.api.types import is_number
from tabulate import tabulate

from stringgrammar.model.errors import printable

_MARKUP = re.compile(r"[\\`*\[\]<>|&~$#!]|(?<![^\W_])_|_(?![^\W_])")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Section(NamedTuple):
    """`key` names the table in JSON and CSV. With `adds_up`, its numbers are shown with their totals."""

    key: str
    title: str
    note: str
    frame: pd.DataFrame
    adds_up: bool = False


def escaped_markdown(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text))


def tabulated(section: Section, form: str, most: int | None = None) -> str:
    """In one of tabulate's formats. Rows past the first `most` are summed into one, unless they are in brackets."""
    frame = section.frame
    numeric = [bool(len(frame)) and all(map(is_number, frame[column].dropna())) for column in frame.columns]
    rows = [list(row) for row in frame.itertuples(index=False)]

    def summed(label: str, part: list[list[object]]) -> list[object]:
        columns = zip(frame.columns, numeric, zip(*part, strict=True), strict=True)
        # A string is touched by several restrictions, so that column has no meaningful sum.
        sums = [sum(cells) if adds and name != "strings_touched" else "" for name, adds, cells in columns]
        return [label, *sums[1:]]

    if section.adds_up and rows:
        total = summed("total", rows)
        special = [row for row in rows if str(row[0]).startswith("(")]
        rows = [row for row in rows if row not in special]
        if most is not None and len(rows) > most + 1:
            rows[most:] = [summed(f"({len(rows) - most:,} more)", rows[most:])]
        rows += [*special, total]
    escape = escaped_markdown if form == "pipe" else printable
    cells = [[escape(cell) if isinstance(cell, str) else _number(cell) for cell in row] for row in rows]
    headers = [column.replace("_", " ") for column in frame.columns]
    aligned = ["right" if each else "left" for each in numeric] if rows else None
    return tabulate(cells, headers, form, disable_numparse=True, colalign=aligned)


def _number(value: object) -> str:
    if value is None:
        return ""
    return f"{round(value, 1) + 0.0:,.1f}" if isinstance(value, float) else f"{value:,}"


def as_csv(frame: pd.DataFrame) -> str:
    """A name that a spreadsheet would run as a formula gets an apostrophe before it."""

    def defused(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell

    rows = [list(map(defused, row)) for row in frame.itertuples(index=False)]
    return pd.DataFrame(rows, columns=frame.columns, dtype=object).to_csv(index=False, lineterminator="\n")
