"""The tokens of a Prolog text, clause by clause."""

import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

from stringgrammar.read.decoding import Source

_ESCAPE = r"\\(?:x[0-9a-fA-F]+\\?|[0-7]+\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|c\s*|[\s\S])"
_LETTER = r"(?:\w|[^\x00-\x7f\s“”„‘’])"  # \w alone would leave out combining marks
_QUOTED = "|".join(rf"{quote}(?:[^{quote}\\\n]|{quote}{quote}|(?>{_ESCAPE}))*+{quote}" for quote in "'\"`")
_TOKEN = re.compile(
    rf"""(?P<gap> (?: \s+ | %.* | /\*[\s\S]*?\*/ | \A\#!.* )*+ ) (?:
      (?P<stop> \.(?=\s|%|\Z) )
    | (?P<character> 0'(?:{_ESCAPE}|''|[^\n]) )
    | (?P<number> 0x[0-9a-fA-F]+ | 0o[0-7]+ | 0b[01]+ | [0-9]{{1,2}}'[0-9a-zA-Z]+
               | [0-9]+(?:_[0-9]+)*(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)? )
    | (?P<name> {_LETTER}+ )
    | (?P<quoted> {_QUOTED} )
    | (?P<unclosed> /\* | ['"`] )
    | (?P<symbol> [-+*/\\^<>=~:.?@\#&$]+ | [!;] )
    | (?P<punctuation> [()\[\]{{}},|] )
    | (?P<end> \Z )
    | (?P<stray> . ))""",
    re.VERBOSE,
)
_CONTROLS = dict(zip("abefnrstv\n", [*"\a\b\x1b\f\n\r \t\v", ""], strict=True))
_QUOTED_KINDS = {"'": "quoted", '"': "string", "`": "codes"}
_LONGEST_NUMBER = 100


class Token(NamedTuple):
    """If it `touches` the token before, no space stands between them. `f(` and `f (` differ by that."""

    kind: str
    text: str
    offset: int
    touches: bool


def clauses(source: Source, base: int = 0) -> Iterator[list[Token]]:
    """The tokens of each clause. The last is its full stop. Offsets count from `base`."""
    tokens: list[Token] = []
    for found in _TOKEN.finditer(source.text):
        kind = found.lastgroup or ""
        if kind == "end":
            break
        offset = found.start(kind)
        try:
            tokens.append(Token(*_kind_and_text(kind, found[kind]), base + offset, not found["gap"]))
        except ValueError as error:
            raise source.error(str(error), offset) from None
        if kind == "stop":
            yield tokens
            tokens = []
    if tokens:
        raise source.error("this clause never ends; add its full stop", tokens[0].offset - base)


def _kind_and_text(kind: str, text: str) -> tuple[str, str]:
    match kind:
        case "name":
            return "variable" if text[0] == "_" or text[0].isupper() else "atom", text
        case "symbol":
            return "atom", text
        case "quoted":
            return _QUOTED_KINDS[text[0]], _unescaped(text[1:-1], text[0])
        case "character":
            return "number", str(ord(_unescaped(text[2:], "'") or "\n"))
        case "number":
            return kind, _number(text)
        case "unclosed":
            raise ValueError(f"this {'comment' if text == '/*' else 'quotation'} is never closed")
        case "stray":
            raise ValueError(f"unexpected '{text}'; Prolog quotes an atom with straight quotes, as in 'Ann'")
    return kind, text


def _number(text: str) -> str:
    if len(text) > _LONGEST_NUMBER:
        raise ValueError("this number is too long; quote it")
    if "'" in text:
        radix, _, digits = text.partition("'")
        return str(int(digits, int(radix)))
    if text[:2] in ("0x", "0o", "0b"):
        return str(int(text, 0))
    return str(int(text) if text.replace("_", "").isdigit() else float(text))


def _unescaped(text: str, quote: str) -> str:
    def character(found: re.Match[str]) -> str:
        first, rest = found[0][1], found[0][2:].rstrip("\\")
        if first in "01234567" or (first in "xuU" and rest):
            code = int(first + rest, 8) if first.isdigit() else int(rest, 16)
            if code > sys.maxunicode or 0xD800 <= code <= 0xDFFF:
                raise ValueError(f"no character has the code {found[0][:20]}")
            return chr(code)
        return "" if first == "c" else _CONTROLS.get(first, first)

    return re.sub(f"{_ESCAPE}|{quote}{quote}", character, text)
