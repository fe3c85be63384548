"""What all notations share: words with their places, quoting, and syntax errors in the user's terms."""

from __future__ import annotations

import re
from collections.abc import Collection

from stringgrammar.model.errors import GrammarError, Place, did_you_mean
from stringgrammar.read.decoding import Source

_QUOTES = frozenset("\"'“”„‘’")
_ESCAPE = re.compile(r"\\([\\\"'“”])")
_WORD_OR_SIGN = re.compile(r"\w+|.?", re.DOTALL)


class Text(str):
    """A name or a word that knows where it stands. Quotes are already removed."""

    __slots__ = ("_column", "_line", "_source", "quoted")
    _source: Source
    _line: int
    _column: int
    quoted: bool

    @classmethod
    def at(cls, text: str, source: Source, line: int, column: int, quoted: bool = False) -> Text:
        made = cls(text)
        made._source, made._line, made._column, made.quoted = source, line, column, quoted
        return made

    @property
    def place(self) -> Place:
        return self._source.place(self._line, self._column)

    def names(self) -> list[Text]:
        """The pieces between spaces, commas and semicolons."""
        found = re.finditer(r"[^\s,;]+", self)
        return [Text.at(name[0], self._source, self._line, self._column + name.start()) for name in found]

    def respelt(self, text: str) -> Text:
        """Other text in the same place."""
        return Text.at(text, self._source, self._line, self._column, self.quoted)

    def error(self, message: str) -> GrammarError:
        return GrammarError(message, self.place)

    def among(self, known: Collection[str], what: str) -> str:
        """The plain name, which must be one of the known ones."""
        if self not in known:
            raise self.error(f"'{self}' is not {what}{did_you_mean(self, known)}")
        return str(self)


def unquoted(text: str) -> str:
    """The text between quotes, with escapes undone and single spaces between its words."""
    inside = _ESCAPE.sub(r"\1", text[1:-1]) if "\\" in text else text[1:-1]
    return " ".join(inside.split())


def unexpected(source: Source, offset: int, expected: Collection[str]) -> GrammarError:
    """The error for what stands at this offset, where one of the `expected` things should."""
    found = _WORD_OR_SIGN.findall(source.text[offset:].partition("\n")[0])
    if found[0] in _QUOTES and _QUOTES.isdisjoint(found[1:]):
        return GrammarError("this quotation is never closed", source.place_at(offset))
    words = [name.strip("'") for name in expected]
    hint = did_you_mean(found[0], filter(str.isalpha, words))
    message = f"unexpected '{found[0][:40]}'; expected {_listed(expected)}{hint}"
    return GrammarError(message, source.place_at(offset))


def ends_too_soon(source: Source, offset: int, expected: Collection[str]) -> GrammarError:
    """The error for a statement that is cut short. The caret follows the last thing before the offset."""
    place = source.place_at(len(source.text[:offset].rstrip()))
    return GrammarError(f"the statement ends too soon; expected {_listed(expected)}", place)


def _listed(names: Collection[str]) -> str:
    *others, last = sorted(set(names)) or ["nothing more"]
    return f"{', '.join(others)} or {last}" if others else last
