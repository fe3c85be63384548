"""Ranges and character classes. A small one lists its words, and any other is an open token."""

import re
import sys

from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError, Place
from stringgrammar.read.expressions import Expression, Group, OpenClass

MOST_LISTED = 1_000  # characters; listed words can be exported anywhere, but each is an option
_SURROGATES = range(0xD800, 0xE000)
_MEMBER = r"\#x[0-9a-fA-F]+|\\x[0-9a-fA-F]{2}|\\u[0-9a-fA-F]{4}|\\.|."
_SPAN = re.compile(rf"({_MEMBER})(?:-({_MEMBER}))?")
_SHORTHANDS = {"\\d": "0-9", "\\w": "0-9A-Z_a-z", "\\s": " "}
_SPACES = {"\\n": "\n", "\\r": "\r", "\\t": "\t", "\\f": "\f"}


def character_class(written: str, place: Place, offset: int) -> Expression:
    """`[a-z_]`, `[^"]` or `#x41`. White space is no word, and is listed as an empty text."""
    inside = written[1:-1] if written.startswith("[") else written
    inside = re.sub(r"\\.", lambda found: _SHORTHANDS.get(found[0], found[0]), inside)
    is_negated = inside.startswith("^") and len(inside) > 1
    inside = inside[is_negated:]
    spans = [range(_code(low, place), _code(high or low, place) + 1) for low, high in _SPAN.findall(inside)]
    if not all(spans):
        raise GrammarError(f"a range in {written} runs backwards; swap its ends", place)
    return _characters(spans, offset, is_negated=is_negated)


def _characters(spans: list[range], offset: int, *, is_negated: bool = False) -> Expression:
    if not is_negated and sum(map(len, spans)) <= MOST_LISTED:
        codes = (code for span in spans for code in span if code not in _SURROGATES)
        return _one_of([chr(code).strip() for code in codes], offset)
    members = "".join(
        _escaped(span[0]) + (f"-{_escaped(span[-1])}" if len(span) > 1 else "") for span in spans
    )
    return OpenClass(f"[{'^' * is_negated}{members}]", offset)


def _escaped(code: int) -> str:
    """The character as a regular expression has it in a class."""
    if chr(code).isprintable():
        return f"\\{chr(code)}" if chr(code) in "\\[]^-" else chr(code)
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def _one_of(words: list[str], offset: int) -> Group:
    return Group([[word] for word in words], "", offset)


def is_range(first: str, last: str) -> bool:
    if _are_numbers(first, last):
        return int(first) < int(last)
    return len(first) == len(last) == 1 and first < last


def range_of(first: str, last: str, place: Place, offset: int) -> Expression:
    """The whole numbers or the characters from one to the other."""
    if not is_range(first, last):
        raise GrammarError("a range runs from a character or a number to a later one of its kind", place)
    if not _are_numbers(first, last):
        return _characters([range(ord(first), ord(last) + 1)], offset)
    if int(last) - int(first) >= limits.LISTED_NUMBERS:
        raise GrammarError(f"a range may list {limits.LISTED_NUMBERS:,} numbers at most; narrow it", place)
    return _one_of([str(number).zfill(len(first)) for number in range(int(first), int(last) + 1)], offset)


def _are_numbers(*texts: str) -> bool:
    return all(re.fullmatch("[0-9]{1,15}", text) for text in texts)


def _code(member: str, place: Place) -> int:
    code = int(member[2:], 16) if len(member) > 2 else ord(_SPACES.get(member, member[-1]))
    if code > sys.maxunicode:
        raise GrammarError(f"no character has the code {member[:20]}", place)
    return code
