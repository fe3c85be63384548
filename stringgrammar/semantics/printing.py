"""Printing a normal form as NLTK prints it."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, count
from typing import NamedTuple, cast

from stringgrammar.semantics.terms import (
    AND,
    LAMBDA,
    NOT,
    OR,
    Application,
    Atom,
    Binder,
    Layout,
    Listing,
    Name,
    Operation,
    Record,
    Term,
    hint_of,
    is_variable,
)


class _Enter(NamedTuple):
    variable: str


class _Leave(NamedTuple):
    variable: str


_Piece = str | Name | _Enter | _Leave
_BARE_KEY = re.compile(r"\w[\w-]*")


def show(term: Term) -> str:
    """The text of a term from `normal_form`. A bound variable keeps its name unless that is taken or illegal."""
    functions: set[str] = set()
    pieces = list(_pieces(term, functions))
    if {str}.issuperset(map(type, pieces)):  # a record of texts has no name to choose
        return "".join(cast(list[str], pieces))
    bound = {piece.variable for piece in pieces if isinstance(piece, _Enter)}
    namer = _Namer({piece.text for piece in pieces if isinstance(piece, Name)} - bound)
    texts = []
    for piece in pieces:
        if isinstance(piece, str):
            texts.append(piece)
        elif isinstance(piece, Name):
            texts.append(namer.use(piece.text))
        elif isinstance(piece, _Enter):
            texts.append(namer.enter(piece.variable, piece.variable in functions))
        else:
            namer.leave(piece.variable)
    return "".join(texts)


def _pieces(term: Term, functions: set[str]) -> Iterator[_Piece]:
    """The term from left to right. The names that take arguments are added to `functions`."""
    stack: list[Term | _Piece] = [term]
    while stack:
        part = stack.pop()
        if isinstance(part, _Piece):
            yield part
        elif isinstance(part, Atom):
            yield part.spelling
        elif isinstance(part, Application):
            stack += reversed(_application(part, functions))
        elif isinstance(part, Binder):
            stack += reversed(_binder(part))
        elif isinstance(part, Operation):
            stack += reversed(_operation(part))
        elif isinstance(part, Layout):
            stack.append(part.texts[-1])
            stack += chain(*zip(reversed(part.operands), reversed(part.texts[:-1]), strict=True))
        else:
            assert isinstance(part, Record | Listing)
            stack += reversed(_bracketed(part))


def _bracketed(term: Record | Listing) -> list[Term | _Piece]:
    if not term.operands:
        return ["[:]" if isinstance(term, Record) else "[]"]
    pieces: list[Term | _Piece] = []
    for at, operand in enumerate(term.operands):
        pieces.append(", " if at else "[")
        if isinstance(term, Record):
            key = term.keys[at]
            pieces += [key if _BARE_KEY.fullmatch(key) else _quoted(key), ": "]
        pieces.append(_quoted(operand.word) if isinstance(operand, Name) and operand.word else operand)
    return [*pieces, "]"]


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _application(term: Term, functions: set[str]) -> list[Term | _Piece]:
    arguments: list[Term] = []
    while isinstance(term, Application):
        arguments.append(term.argument)
        term = term.function
    first, *later = reversed(arguments)
    if isinstance(term, Name):
        functions.add(term.text)
    if isinstance(term, Name | Atom):
        return [term, "(", first, *(piece for each in later for piece in (",", each)), ")"]
    is_bracketed = isinstance(term, Layout) or (isinstance(term, Operation) and term.sign != NOT)
    function: list[Term | _Piece] = [term] if is_bracketed else ["(", term, ")"]
    return ["(" * len(later), *function, "(", first, *(p for each in later for p in ("))(", each)), ")"]


def _binder(binder: Binder) -> list[Term | _Piece]:
    variables: list[str] = []
    body: Term = binder
    while isinstance(body, Binder) and body.sign == binder.sign:
        variables.append(body.variable)
        body = body.body
    entering: list[_Piece] = [piece for variable in variables for piece in (" ", _Enter(variable))]
    return [binder.sign, *entering[binder.sign == LAMBDA :], ".", body, *map(_Leave, reversed(variables))]


def _operation(operation: Operation) -> list[Term | _Piece]:
    sign = operation.sign
    if sign == NOT:
        return [NOT, *operation.operands]
    if sign == "=" and _would_swallow_an_equation(operation.operands[0]):
        return ["((", operation.operands[0], ") = ", operation.operands[1], ")"]
    pieces: list[Term | _Piece] = []
    stack = list(reversed(operation.operands))
    while stack:
        operand = stack.pop()
        if sign in (AND, OR) and isinstance(operand, Operation) and operand.sign == sign:
            stack += reversed(operand.operands)
        else:
            pieces += [f" {sign} " if pieces else "(", operand]
    return [*pieces, ")"]


def _would_swallow_an_equation(term: Term) -> bool:
    """A quantifier reaches over a following `=`. NLTK prints no brackets there, and misreads its own text."""
    while True:
        if isinstance(term, Operation) and term.sign == NOT:
            term = term.operands[0]
        elif isinstance(term, Binder) and term.sign == LAMBDA:
            term = term.body
        else:
            return isinstance(term, Binder)


class _Namer:
    """Gives each variable a name that no free name and no enclosing binder has."""

    def __init__(self, free: set[str]) -> None:
        self._taken = set(free)
        self._names: dict[str, str] = {}
        self._open: Counter[str] = Counter()  # by first letter, so that deep nesting needs no search

    def use(self, name: str) -> str:
        if name not in self._names:
            if " " in name:
                self._choose(name, hint_of(name))
            else:
                return name.replace("-", "_")
        return self._names[name]

    def enter(self, variable: str, is_function: bool) -> str:
        hint = hint_of(variable)
        if not is_variable(hint):
            hint = hint[0] if is_variable(hint[0]) and hint[0] != "e" else "x"
        if is_function and not hint[0].isupper():
            hint = next((name for name in "PQR" if name not in self._taken), "P")
        return self._choose(variable, hint)

    def _choose(self, variable: str, hint: str) -> str:
        letter = hint[0]
        others = "xyz" if hint in ("x", "y", "z") else ""
        numbered = (f"{letter}{number}" for number in count(max(1, self._open[letter])))
        name = next(name for name in chain([hint], others, numbered) if name not in self._taken)
        self._names[variable] = name
        self._taken.add(name)
        self._open[name[0]] += 1
        return name

    def leave(self, variable: str) -> None:
        name = self._names.pop(variable)
        self._taken.remove(name)
        self._open[name[0]] -= 1
