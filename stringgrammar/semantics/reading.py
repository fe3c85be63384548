"""Reading a term in NLTK's logic syntax."""

import re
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
    Binder,
    Name,
    Operation,
    Term,
    applied,
)

_SIGNS = {
    **{"LAMBDA": LAMBDA, "ALL": "all", "EXISTS": "exists", "IOTA": "iota"},
    **{"AND": AND, "OR": OR, "IMPLIES": "->", "IFF": "<->", "EQUALS": "="},
}
_DRS = re.compile(r"(?:\bDRS\s*)?\(\s*\[[^\[\]]*\]\s*,?\s*\[", re.IGNORECASE)
_LONGEST_QUOTE = 60


@v_args(inline=True)
class _Builder(Transformer[Token, Term]):
    def name(self, token: Token) -> Term:
        return Name(token.value, token.start_pos or 0)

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
def _parser() -> Lark:
    text = Path(__file__).with_name("term.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", lexer="basic", transformer=_Builder())


def read_term(text: str, place: Place | None = None) -> Term:
    """The term that the text spells. `place` is where the text stands, or somewhere before it on its line."""
    if found := _DRS.search(text):
        raise MeaningError(
            "a discourse representation structure (DRS) cannot be interpreted; "
            "write the meaning as a lambda term with quantifiers",
            place_in(text, found.start(), place),
        )
    try:
        term: object = _parser().parse(text)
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
    if not found:
        return "add the missing ')'" if text.count("(") > text.count(")") else "it ends too soon; complete it"
    if found == ")" and text.count(")", 0, offset + 1) > text.count("(", 0, offset):
        return "this ')' closes nothing; remove it"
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
