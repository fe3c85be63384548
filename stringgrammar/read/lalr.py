"""Running one of the `.lark` grammars with Lark's LALR(1) parser."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from lark import Lark, ParseTree, Token, Transformer, UnexpectedCharacters, UnexpectedToken

from stringgrammar.model.errors import GrammarError
from stringgrammar.read.decoding import Source
from stringgrammar.read.syntax import ends_too_soon, unexpected


class TokenError(Exception):
    """A transformer's complaint about a token. `parse` gives it its place in the file."""

    def __init__(self, message: str, token: Token) -> None:
        self.message, self.token = message, token


@cache
def _parser(
    grammar: Path, transformer: type[Transformer[Token, ParseTree]] | None, demoted: str | None
) -> Lark:
    text = grammar.read_text(encoding="utf-8")
    text = text.replace(f"{demoted}.2:", f"{demoted}.-1:") if demoted else text
    return Lark(text, parser="lalr", transformer=transformer() if transformer else None)


def parse(
    grammar: Path,
    source: Source,
    terminal_names: Mapping[str, str],
    transformer: type[Transformer[Token, ParseTree]] | None = None,
    demoted: str | None = None,
) -> ParseTree:
    """The tree, with the transformer's values in it. `terminal_names` says what users call each terminal.

    The keyword that is `demoted` is a name wherever one can stand.
    """
    parser = _parser(grammar, transformer, demoted)
    try:
        return parser.parse(source.text + "\n")
    except TokenError as error:
        raise GrammarError(error.message, source.place_at(error.token.start_pos or 0)) from None
    except UnexpectedCharacters as error:
        offset, allowed, make_error = error.pos_in_stream, error.allowed, unexpected
    except UnexpectedToken as error:
        token, allowed = error.token, error.accepts or error.expected
        offset = token.end_pos if token.type == "$END" else token.start_pos
        make_error = ends_too_soon if token.type == "$END" or token.isspace() else unexpected
    patterns = {terminal.name: terminal.pattern.value for terminal in parser.terminals}
    expected = [terminal_names.get(name) or _spelling(patterns.get(name, "")) for name in allowed]
    raise make_error(source, offset or 0, [name for name in expected if name])


def _spelling(pattern: str) -> str:
    """A keyword or a sign as it is typed; nothing for any other pattern."""
    if keyword := re.match(r"(?:\(\?:)*([a-z]+)\b", pattern):
        return f"'{keyword[1]}'"
    return f"'{pattern}'" if 0 < len(pattern) < 4 else ""
