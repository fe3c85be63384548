"""Regular expressions as each character target writes them."""

from collections.abc import Callable
from dataclasses import dataclass

from stringgrammar.algorithms.regular.characters import Ranges, size
from stringgrammar.algorithms.regular.syntax import (
    Alternation,
    Characters,
    Concatenation,
    Expression,
    Repetition,
)

_SIGNS = {(0, 1): "?", (0, None): "*", (1, None): "+"}


@dataclass(frozen=True, slots=True)
class _Notation:
    """`characters` gives something that needs no brackets."""

    characters: Callable[[Ranges], str]
    repeated: Callable[[str, int, int | None], str]
    space: str
    bar: str

    def written(self, expression: Expression) -> str:
        if isinstance(expression, Characters):
            return self.characters(expression.ranges)
        if isinstance(expression, Concatenation):
            return self.space.join(map(self.written, expression.parts))
        if isinstance(expression, Alternation):
            return f"({self.bar.join(map(self.written, expression.parts))})"
        assert isinstance(expression, Repetition)
        body = self.written(expression.body)
        is_bare = isinstance(expression.body, Characters | Alternation)
        return self.repeated(body if is_bare else f"({body})", expression.least, expression.most)


def _with_sign(body: str, least: int, most: int | None) -> str:
    bounds = str(least) if least == most else f"{least},{most or ''}"
    return body + _SIGNS.get((least, most), f"{{{bounds}}}")


def _bracketed(ranges: Ranges, spelt: Callable[[str], str]) -> str:
    members = (spelt(chr(low)) + (f"-{spelt(chr(high))}" if high > low else "") for low, high in ranges)
    return f"[{''.join(members)}]"


def _by_code(character: str) -> str:
    code = ord(character)
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def _in_regex(character: str) -> str:
    if character in "\\.+*?()|[]{}^$&-~/":
        return f"\\{character}"
    return character if character.isascii() or character.isalnum() else _by_code(character)


def _regex_characters(ranges: Ranges) -> str:
    return _in_regex(chr(ranges[0][0])) if size(ranges) == 1 else _bracketed(ranges, _in_regex)


def _in_gbnf(character: str) -> str:
    return character if character.isascii() and character not in "\\[]^-" else _by_code(character)


def _abnf_characters(ranges: Ranges) -> str:
    options = [f"%x{low:02X}" + (f"-{high:02X}" if high > low else "") for low, high in ranges]
    return options[0] if len(options) == 1 else f"({' / '.join(options)})"


def _abnf_repeated(body: str, least: int, most: int | None) -> str:
    return f"{least}{body}" if least == most else f"{least or ''}*{most or ''}{body}"


def as_regex(expression: Expression) -> str:
    """Between slashes, in what Python's and Rust's syntax have in common."""
    return f"/{_Notation(_regex_characters, _with_sign, '', '|').written(expression)}/"


def as_gbnf(expression: Expression) -> str:
    return _Notation(lambda ranges: _bracketed(ranges, _in_gbnf), _with_sign, " ", " | ").written(expression)


def as_abnf(expression: Expression) -> str:
    return _Notation(_abnf_characters, _abnf_repeated, " ", " / ").written(expression)
