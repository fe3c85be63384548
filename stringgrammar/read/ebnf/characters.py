"""Ranges and character classes. Each stands for the words that it lists."""

import re
import sys

from stringgrammar.model.errors import GrammarError, Place

MOST_LISTED = 1_000
_MEMBER = r"\#x[0-9a-fA-F]+|\\x[0-9a-fA-F]{2}|\\u[0-9a-fA-F]{4}|\\.|."
_SPAN = re.compile(rf"({_MEMBER})(?:-({_MEMBER}))?")
_SHORTHANDS = {"\\d": "0-9", "\\w": "0-9A-Z_a-z", "\\s": " "}
_SPACES = {"\\n": "\n", "\\r": "\r", "\\t": "\t", "\\f": "\f"}


def open_token(written: str, place: Place) -> list[str]:
    """What becomes of a class or a range that is negated, or too large to list."""
    raise GrammarError(
        f"{written} stands for more than {MOST_LISTED:,} words, which is too many to list; narrow it", place
    )


def class_words(written: str, place: Place) -> list[str]:
    """The words of `[a-z_]` or `#x41`. White space is no word, and is given as an empty text."""
    inside = written[1:-1] if written.startswith("[") else written
    inside = re.sub(r"\\.", lambda found: _SHORTHANDS.get(found[0], found[0]), inside)
    spans = [range(_code(low, place), _code(high or low, place) + 1) for low, high in _SPAN.findall(inside)]
    if not all(spans):
        raise GrammarError(f"a range in {written} runs backwards; swap its ends", place)
    if inside.startswith("^") or sum(map(len, spans)) > MOST_LISTED:
        return open_token(written, place)
    return _words([code for span in spans for code in span])


def is_range(first: str, last: str) -> bool:
    if _are_numbers(first, last):
        return int(first) < int(last)
    return len(first) == len(last) == 1 and first < last


def range_words(first: str, last: str, place: Place) -> list[str]:
    """The whole numbers or the characters from one to the other."""
    if not is_range(first, last):
        raise GrammarError("a range runs from a character or a number to a later one of its kind", place)
    are_numbers = _are_numbers(first, last)
    span = range(int(first), int(last) + 1) if are_numbers else range(ord(first), ord(last) + 1)
    if len(span) > MOST_LISTED:
        return open_token(f'"{first}".."{last}"', place)
    return [str(number).zfill(len(first)) for number in span] if are_numbers else _words(list(span))


def _are_numbers(*texts: str) -> bool:
    return all(re.fullmatch("[0-9]{1,15}", text) for text in texts)


def _words(codes: list[int]) -> list[str]:
    return list(dict.fromkeys(chr(code).strip() for code in codes if not 0xD800 <= code <= 0xDFFF))


def _code(member: str, place: Place) -> int:
    code = int(member[2:], 16) if len(member) > 2 else ord(_SPACES.get(member, member[-1]))
    if code > sys.maxunicode:
        raise GrammarError(f"no character has the code {member[:20]}", place)
    return code
