"""Prolog terms. Each knows its `offset` in the file. A list can be long, so none is compared by recursion."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from stringgrammar.model.features import LIST_CELL

_NEEDS_NO_QUOTES = re.compile(r"[^\W\d_]\w*|[-+*/\\^<>=~:.?@#&$]+|[!;]|\{\}")


@dataclass(frozen=True, slots=True)
class Variable:
    name: str
    offset: int


@dataclass(frozen=True, slots=True)
class Constant:
    """An atom, a number or a string, with its quotes and escapes undone. A `code` is the number of a character."""

    kind: Literal["atom", "number", "string", "code", "nil"]
    text: str
    offset: int

    @property
    def spelling(self) -> str:
        """As Prolog writes it. Two constants unify just if they are spelt alike."""
        if self.kind == "string":
            return f'"{self.text}"'
        return quoted(self.text) if self.kind == "atom" else self.text


class Compound:
    __slots__ = ("arguments", "is_ground", "name", "offset")

    def __init__(self, name: str, arguments: Sequence[Term], offset: int) -> None:
        self.name, self.arguments, self.offset = name, arguments, offset
        self.is_ground: bool = all(map(is_ground, arguments))


Term = Variable | Constant | Compound
Predicate = tuple[str, int]  # a name and an arity


def quoted(atom: str) -> str:
    if atom == LIST_CELL or (_NEEDS_NO_QUOTES.fullmatch(atom) and not atom[0].isupper()):
        return atom
    return "'" + atom.replace("\\", "\\\\").replace("'", "\\'") + "'"


def is_ground(term: Term) -> bool:
    return term.is_ground if isinstance(term, Compound) else isinstance(term, Constant)


def arguments_of(term: Term) -> Sequence[Term]:
    return term.arguments if isinstance(term, Compound) else ()


def predicate_of(term: Term) -> Predicate | None:
    """What the term would call, if it can be called."""
    if isinstance(term, Compound):
        return term.name, len(term.arguments)
    return (term.text, 0) if isinstance(term, Constant) and term.kind == "atom" else None


def is_nil(term: Term) -> bool:
    return isinstance(term, Constant) and term.kind == "nil"


def list_of(items: Sequence[Term], offset: int, tail: Term | None = None) -> Term:
    made = tail or Constant("nil", "[]", offset)
    for item in reversed(items):
        made = Compound(LIST_CELL, (item, made), offset)
    return made


def variables_in(term: Term) -> Iterator[Variable]:
    stack = [term]
    while stack:
        part = stack.pop()
        if isinstance(part, Variable):
            yield part
        elif not is_ground(part):
            stack += arguments_of(part)
