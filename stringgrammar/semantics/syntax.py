r"""The syntax of terms: NLTK's logic, with records, lists, quoted texts and decimal numbers if these are asked for.

It is parsed by operator precedence, with a stack and no recursion, since terms can nest without limit.
The body of an abstraction or a negation ends early: `\x.P(x) & Q` is `(\x.P(x)) & Q`.
"""

import json
import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

from stringgrammar.semantics.terms import (
    AND,
    LAMBDA,
    NOT,
    OR,
    Atom,
    Binder,
    Listing,
    Name,
    Operation,
    Record,
    Term,
    applied,
)

# The kind of each token that is a sign, and then its other spellings.
_SIGNS = (
    ("<->", "<=>", "iff"),
    ("->", "=>", "implies"),
    ("!=",),
    ("=", "=="),
    (NOT, "!", "not"),
    (AND, "^", "and"),
    (OR, "or"),
    ("all", "forall"),
    ("exists", "exist", "some"),
    ("iota",),
)
_KINDS = {spelling: spellings[0] for spellings in _SIGNS for spelling in spellings}
_INFIXES = {"<->": 1, "->": 2, OR: 3, AND: 4, "=": 6, "!=": 6}  # a higher number binds more tightly
_APPLICATION = 7
_PREFIXES = {"all": 5, "exists": 5, "iota": 5, NOT: 8, LAMBDA: 8}
_TEXT = r""""(?:[^"\\]|\\.)*"|[“„](?:[^“”\\]|\\.)*[“”]|(?:'[^']*'|‘[^’]*’)(?![^\s,:)\]])"""
_ESCAPE = r"""(?:\\u[0-9a-fA-F]{4})+|\\[\\/"bfnrt“”]"""


class Token(NamedTuple):
    """After the last token comes one with no text."""

    kind: str
    text: str
    offset: int


class UnexpectedToken(Exception):
    def __init__(self, token: Token) -> None:
        self.token = token


class RepeatedKey(Exception):
    def __init__(self, token: Token) -> None:
        self.token = token


class _Bracket(NamedTuple):
    """An open bracket: the `members` that are finished, and the `operators` that wait in the next one."""

    closer: str
    function: Term | None
    keys: list[Token]
    members: list[Term]
    operators: list[tuple[int, Callable[[Term], Term]]]


@cache
def _scanner(with_data: bool) -> re.Pattern[str]:
    """With data, a name ends at a bracket, a colon or a double quote, though it may be numbered, as in N[2]."""
    stops = r"\s\\.(),!&^|=\-"
    letter = rf'(?:(?!<[-=]>)[^{stops}\[\]:"“”„])' if with_data else rf"(?:(?!<[-=]>)[^{stops}])"
    alone = rf"(?:(?=<[-=]>)|(?![^{stops}\]]))" if with_data else f"(?!{letter})"
    words = "|".join(filter(str.isalpha, _KINDS))
    sign = rf"(?P<sign><[-=]>|[-=]>|[!=]=|[-!=&^|]|(?:{words}){alone})"
    name = rf"{letter}+(?:-(?=\w){letter}+)*"
    if not with_data:
        return re.compile(rf"{sign}|(?P<name>{name})|\S")
    key, decimal = rf"{letter}(?:{letter}|-)*(?=\s*:)", r"[0-9]+\.[0-9]+(?:[eE][-+]?[0-9]+)?"
    data = f"(?P<text>{_TEXT})|(?P<key>{key})|(?P<decimal>{decimal})"
    return re.compile(rf"{data}|{sign}|(?P<name>{name}(?:\[[0-9]+\])?)|\S")


def _tokens(text: str, with_data: bool) -> Iterator[Token]:
    for found in _scanner(with_data).finditer(text):
        kind = _KINDS[found[0]] if found.lastgroup == "sign" else found.lastgroup or found[0]
        yield Token(kind, found[0], found.start())
    yield Token("", "", len(text))


def parse_term(text: str, with_data: bool) -> Term:
    """The term that the text spells. Without data, brackets and quotes are letters of a name, as to NLTK."""
    return _Parser(text, with_data).term()


class _Parser:
    def __init__(self, text: str, with_data: bool) -> None:
        self._tokens = list(_tokens(text, with_data))[::-1]  # the next is last
        self._open = [_Bracket("", None, [], [], [])]

    def term(self) -> Term:
        term: Term | None = None
        while term is None or self._open:
            term = self._operand() if term is None else self._after(term)
        return term

    def _accept(self, *kinds: str) -> Token | None:
        return self._tokens.pop() if self._tokens[-1].kind in kinds else None

    def _expect(self, *kinds: str) -> Token:
        if self._tokens[-1].kind not in kinds:
            raise UnexpectedToken(self._tokens[-1])
        return self._tokens.pop()

    def _operand(self) -> Term | None:
        """Read where a term must begin. The result is None as long as one is still awaited."""
        kind, text, offset = self._expect("name", "text", "decimal", "(", "[", *_PREFIXES)
        operators = self._open[-1].operators
        if kind == "name" and self._accept("("):
            self._open.append(_Bracket(")", Name(text, offset), [], [], []))
        elif kind in ("name", "decimal"):
            return Name(text, offset)
        elif kind == "text":
            return Atom(_unquoted(text), text)
        elif kind == "(":
            self._open.append(_Bracket(")", None, [], [], []))
        elif kind == "[":
            return self._record_or_list()
        elif kind == NOT:
            operators.append((_PREFIXES[NOT], _negation))
        else:
            variable: Token | None = self._expect("name")
            while variable:
                operators.append((_PREFIXES[kind], partial(Binder, kind, variable.text)))
                variable = self._accept("name")
            self._accept(".")
        return None

    def _record_or_list(self) -> Term | None:
        if self._accept(":"):
            self._expect("]")
            return Record((), ())
        if self._accept("]"):
            return Listing(())
        is_record = self._tokens[-1].kind in ("key", "text") and self._tokens[-2].kind == ":"
        self._open.append(_Bracket("]", None, [self._key()] if is_record else [], [], []))
        return None

    def _key(self) -> Token:
        key = self._expect("key", "text")
        self._expect(":")
        return key

    def _after(self, term: Term) -> Term | None:
        """Read what follows a term. The result is the term that this closes, if any."""
        closer, function, keys, members, operators = self._open[-1]
        commas = "," if function or closer == "]" else closer
        kind = self._expect(closer, commas, "(", *_INFIXES).kind
        precedence = _APPLICATION if kind == "(" else _INFIXES.get(kind, 0)
        while operators and operators[-1][0] >= precedence:
            term = operators.pop()[1](term)
        if kind == "(":
            self._open.append(_Bracket(")", term, [], [], []))
        elif precedence:
            operators.append((precedence, partial(_operation, kind, term)))
        else:
            members.append(term)
            if kind == closer or (closer == "]" and self._accept("]")):
                return _closed(self._open.pop())
            if keys:
                keys.append(self._key())
        return None


def _negation(operand: Term) -> Term:
    return Operation(NOT, (operand,))


def _operation(sign: str, left: Term, right: Term) -> Term:
    return _negation(Operation("=", (left, right))) if sign == "!=" else Operation(sign, (left, right))


def _closed(bracket: _Bracket) -> Term:
    if bracket.closer != "]":
        return applied(bracket.function, *bracket.members) if bracket.function else bracket.members[0]
    if not bracket.keys:
        return Listing(tuple(bracket.members))
    keys: dict[str, Token] = {}
    for key in bracket.keys:
        if keys.setdefault(_unquoted(key.text) if key.kind == "text" else key.text, key) is not key:
            raise RepeatedKey(key)
    return Record(tuple(keys), tuple(bracket.members))


def _unquoted(quoted: str) -> str:
    """The text between quotes, with JSON's escapes undone. Any other backslash stands for itself."""

    def character(escape: re.Match[str]) -> str:
        text = escape[0][1] if escape[0][1] in "“”" else str(json.loads(f'"{escape[0]}"'))
        return text.encode(errors="replace").decode()  # half a surrogate pair could not be written

    return re.sub(_ESCAPE, character, quoted[1:-1]) if "\\" in quoted else quoted[1:-1]
