"""Running a Lark grammar over a source, with errors in the user's terms."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from stringgrammar.model.errors import GrammarError, did_you_mean
from stringgrammar.read.text import Source

QUOTES = "\"'“”„‘’"
_ESCAPE = re.compile(r"\\([\\\"'“”])")


@cache
def _parser(notation: str, start: str, transformer: type[Transformer[Token, Any]] | None) -> Lark:
    text = Path(__file__).with_name(f"{notation}.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", start=start, transformer=transformer and transformer())


class Misread(Exception):
    """A transformer's complaint about a token."""

    def __init__(self, message: str, token: Token) -> None:
        self.message, self.token = message, token


def parse(
    notation: str,
    source: Source,
    terms: Mapping[str, str],
    start: str = "start",
    transformer: type[Transformer[Token, Any]] | None = None,
) -> Any:
    """The tree, or what the transformer makes of it. `terms` says what users call each terminal."""
    parser = _parser(notation, start, transformer)
    try:
        return parser.parse(source.text + "\n")
    except Misread as error:
        raise GrammarError(error.message, source.place_at(error.token.start_pos or 0)) from None
    except UnexpectedInput as error:
        raise _explained(error, parser, source, terms) from None


def _explained(
    error: UnexpectedInput, parser: Lark, source: Source, terms: Mapping[str, str]
) -> GrammarError:
    assert isinstance(error, UnexpectedToken | UnexpectedCharacters)
    offset = error.pos_in_stream or 0
    token = getattr(error, "token", None)
    if token is not None and (token.type == "$END" or token.isspace()):
        offset = len(source.text[: token.end_pos if token.type == "$END" else offset].rstrip())
        found, description = "", "the statement ends too soon"
    else:
        word = re.compile(r"\w+|.", re.DOTALL).match(source.text, offset)
        found = word[0] if word else ""
        description = f"unexpected '{found[:40]}'"
    if (
        found
        and found in QUOTES
        and not any(c in QUOTES for c in source.text[offset + 1 :].partition("\n")[0])
    ):
        return GrammarError("this quotation is never closed", source.place_at(offset))
    names = (error.accepts or error.expected) if isinstance(error, UnexpectedToken) else error.allowed
    patterns = {terminal.name: terminal.pattern.value for terminal in parser.terminals}
    spellings = (terms.get(name) or _spelling(patterns.get(name, "")) for name in names)
    expected = sorted({spelling for spelling in spellings if spelling})
    listed = " or ".join(filter(None, [", ".join(expected[:-1]), *expected[-1:]]))
    hint = did_you_mean(found, (name.strip("'") for name in expected if name.strip("'").isalpha()))
    return GrammarError(f"{description}; expected {listed or 'nothing more'}{hint}", source.place_at(offset))


def _spelling(pattern: str) -> str:
    """A keyword or a sign as it is typed; nothing for any other pattern."""
    keyword = re.match(r"(?:\(\?:)*([a-z]+)\b", pattern)
    return f"'{keyword[1]}'" if keyword else f"'{pattern}'" if 0 < len(pattern) < 4 else ""


def unquoted(text: str) -> str:
    """The text between quotes, with escapes undone and single spaces between its words."""
    return " ".join(_ESCAPE.sub(r"\1", text[1:-1]).split())
