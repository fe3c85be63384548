"""Reading a term: NLTK's logic syntax, with records, quoted texts and numbers."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from stringgrammar.model.errors import MeaningError, Place
from stringgrammar.semantics.terms import (
    AND,
    LAMBDA,
    NOT,
    OR,
    RESERVED,
    Atom,
    Binder,
    Listing,
    Name,
    Operation,
    Record,
    Term,
    applied,
)

_SIGNS = {
    **{"LAMBDA": LAMBDA, "ALL": "all", "EXISTS": "exists", "IOTA": "iota"},
    **{"AND": AND, "OR": OR, "IMPLIES": "->", "IFF": "<->", "EQUALS": "="},
}
_DRS = re.compile(r"(?:\bDRS\s*)?\(\s*\[[^\[\]:]*\]\s*,?\s*\[", re.IGNORECASE)
_LONGEST_QUOTE = 60
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')
# To NLTK, brackets and quotes are letters of a name. They stay so in a term that shows no record or text.
_SHOWS_DATA = re.compile(r"""\[\s*[^\s\[\],:]*\s*:|(?<![^\s(\[,.:])["“„]|^\s*(?:'[^']*'|‘[^’]*’|\[\])\s*$""")
_ESCAPE = re.compile(r"""(?:\\u[0-9a-fA-F]{4})+|\\[\\/"bfnrt“”]""")


class _RepeatedKey(Exception):
    def __init__(self, key: Token) -> None:
        self.key = key


def _unquoted(token: Token) -> str:
    """The text between quotes, with JSON's escapes undone. Any other backslash stands for itself."""

    def character(escape: re.Match[str]) -> str:
        text = escape[0][1] if escape[0][1] in "“”" else str(json.loads(f'"{escape[0]}"'))
        return text.encode(errors="replace").decode()  # half a surrogate pair could not be written

    return _ESCAPE.sub(character, token[1:-1])


@v_args(inline=True)
class _Builder(Transformer[Token, Term]):
    def name(self, token: Token) -> Term:
        return Name(token.value, token.start_pos or 0)

    def text(self, token: Token) -> Term:
        return Atom(_unquoted(token), token.value)

    def field(self, key: Token, value: Term) -> tuple[Token, Term]:
        return key, value

    def record(self, *fields: tuple[Token, Term]) -> Term:
        values: dict[str, Term] = {}
        for token, value in fields:
            key = _unquoted(token) if token.type == "TEXT" else token.value
            if values.setdefault(key, value) is not value:
                raise _RepeatedKey(token)
        return Record(tuple(values), tuple(values.values()))

    def listing(self, *members: Term) -> Term:
        return Listing(members)

    def variables(self, *tokens: Token) -> list[str]:
        return [token.value for token in tokens]

    def application(self, function: Term, *arguments: Term) -> Term:
        return applied(function, *arguments)

    def negation(self, operand: Term) -> Term:
        return Operation(NOT, (operand,))

    def operation(self, left: Term, sign: Token, right: Term) -> Term:
        return Operation(_SIGNS[sign.type], (left, right))

    def inequation(self, left: Term, _: Token, right: Term) -> Term:
        return Operation(NOT, (Operation("=", (left, right)),))

    def binder(self, sign: Token, variables: list[str], body: Term) -> Term:
        for variable in reversed(variables):
            body = Binder(_SIGNS[sign.type], variable, body)
        return body


@cache
def _parser(with_data: bool) -> Lark:
    files = ("term.lark", "record.lark") if with_data else ("term.lark",)
    text = "".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in files)
    return Lark(text, parser="lalr", lexer="basic", transformer=_Builder())


def _parsed(text: str) -> object:
    """By the syntax that the text seems to have, or else by the other."""
    shows_data = bool(_SHOWS_DATA.search(text))
    try:
        return _parser(shows_data).parse(text)
    except UnexpectedInput:
        with suppress(UnexpectedInput):
            return _parser(not shows_data).parse(text)
        raise


def read_term(text: str, place: Place | None = None) -> Term:
    """The term that the text spells. `place` is where the text stands, or somewhere before it on its line."""
    if found := _DRS.search(_QUOTED.sub(lambda quoted: "_" * len(quoted[0]), text)):
        raise MeaningError(
            "a discourse representation structure (DRS) cannot be interpreted; "
            "write the meaning as a lambda term with quantifiers",
            place_in(text, found.start(), place),
        )
    try:
        term = _parsed(text)
    except _RepeatedKey as error:
        where = place_in(text, error.key.start_pos or 0, place)
        raise MeaningError(f"this record has the key {error.key} twice; keep one", where) from None
    except UnexpectedInput as error:
        token = getattr(error, "token", None)
        ended = token is not None and token.type == "$END"
        offset = len(text) if ended else error.pos_in_stream or 0
        shown = text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"
        fault = _fault(text, offset, "" if ended else token or text[offset])
        raise MeaningError(
            f"cannot read the term '{shown}': {fault}", place_in(text, offset, place)
        ) from None
    assert isinstance(term, Term)
    return term


def _fault(text: str, offset: int, found: str) -> str:
    before = re.findall(r"\w+|\S", text[:offset])[-1:]
    if not text.strip():
        return "it is empty; write a term, or leave the brackets out"
    for word in (found, *before):
        if word in RESERVED and (word == found or found in ("(", ")", ",", "")):
            return f"'{word}' is a word of the logic itself; for a constant, write {word}_"
    if found in ('"', "“", "„"):
        return "this quotation is never closed"
    if not found and text.count("[") > text.count("]"):
        return "add the missing ']'"
    if not found:
        return "add the missing ')'" if text.count("(") > text.count(")") else "it ends too soon; complete it"
    if found == ")" and text.count(")", 0, offset + 1) > text.count("(", 0, offset):
        return "this ')' closes nothing; remove it"
    if _SHOWS_DATA.search(text) or text.lstrip().startswith("["):
        return f"""unexpected '{found}'; records look like [amount: NUM, unit: "min"]"""
    return rf"unexpected '{found}'; terms look like f(a, b), \x.f(x) and all x.(P(x) -> Q(x))"


def place_in(text: str, offset: int, place: Place | None) -> Place | None:
    """The place of a character of a term, if the term is on the line of `place` up to there."""
    if place is None:
        return None
    # Readers tidy the spaces in a term, so only its other characters are matched.
    columns = [at for at in range(place.column - 1, len(place.text)) if not place.text[at].isspace()]
    line = "".join(place.text[at] for at in columns)
    before = "".join(text[:offset].split())
    start = line.find("".join(text.split()))
    if start < 0 and line.startswith("{" + before):
        start = 1
    if start < 0 or start + len(before) >= len(columns):
        return place
    return replace(place, column=columns[start + len(before)] + 1)
