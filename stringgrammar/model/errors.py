"""The one family of exceptions, and the places in a file that they point to."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from unicodedata import combining, east_asian_width

_SHOWN_WIDTH = 160
_MOST_NAMED = 12


@dataclass(frozen=True, slots=True)
class Place:
    """A position in a file. Lines and columns count from 1; `text` is the whole line."""

    file: str
    line: int
    column: int = 1
    text: str = ""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The line, or the part of it around the column, with a caret under the column."""
        first = max(0, self.column - _SHOWN_WIDTH + 20)
        shown = printable(self.text[first : first + _SHOWN_WIDTH])
        indent = display_width(shown[: self.column - 1 - first])
        return f"    {shown}\n    {' ' * indent}^"


@dataclass(frozen=True, slots=True)
class CellPlace(Place):
    """A cell of a spreadsheet: `line` is its row, and `column` counts cells."""

    sheet: str = ""

    def __str__(self) -> str:
        letters, rest = "", self.column
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{self.file}, sheet '{self.sheet}', row {self.line}, column {letters}"


def printable(text: str) -> str:
    """The text with a space for each character that cannot be shown."""
    return "".join(c if c.isprintable() else " " for c in text)


def display_width(text: str) -> int:
    """How many columns a terminal gives the text."""
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


def aligned(rows: Iterable[Sequence[str]]) -> str:
    """A table as text, with two spaces between its columns."""
    padded = []
    for column in zip(*rows, strict=True):
        width = max(map(display_width, column))
        padded.append([cell + " " * (width - display_width(cell)) for cell in column])
    return "\n".join("  ".join(cells).rstrip() for cells in zip(*padded, strict=True))


def located(message: str, place: Place | None) -> str:
    """A message with its place before it and the line under it."""
    if place is None:
        return message
    return f"{place}: {message}\n{place.excerpt()}" if place.text else f"{place}: {message}"


class StringGrammarError(Exception):
    """Any fault in the input or the call. `place` says where it is, if it is in a file."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message, place)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return located(self.message, self.place)


class GrammarError(StringGrammarError):
    """A mistake in a grammar or a lexicon table."""


class InputError(StringGrammarError):
    """A file that cannot be read or written, or an argument that makes no sense."""


class BudgetError(StringGrammarError):
    """A step passed its budget. The message names what was growing."""


class ExportError(StringGrammarError):
    """The target format cannot express this grammar."""


class MeaningError(StringGrammarError):
    """A meaning cannot be read or computed."""


def some_of(words: Collection[str]) -> str:
    """The first few words, quoted, and how many more there are."""
    shown = ", ".join(f"'{word}'" for word in sorted(words)[:_MOST_NAMED])
    return f"{shown} and {len(words) - _MOST_NAMED:,} more" if len(words) > _MOST_NAMED else shown


def did_you_mean(name: str, known: Iterable[str], closeness: float = 0.6) -> str:
    """A clause that suggests the nearest known name, or nothing."""
    by_folded = {candidate.casefold(): candidate for candidate in sorted(known)}
    nearest = get_close_matches(name.casefold(), by_folded, n=1, cutoff=closeness)
    return f"; did you mean '{by_folded[nearest[0]]}'?" if nearest else ""
