"""Prolog terms. Each knows its `offset` in the file. A list can be long, so none is compared by recursion."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from stringgrammar.model.arithmetic import COMPUTED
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
    if atom.startswith((LIST_CELL, COMPUTED)) or (_NEEDS_NO_QUOTES.fullmatch(atom) and not atom[0].isupper()):
        return atom
    return "'" + atom.replace("\\", "\\\\").replace("'", "\\'") + "'"


def spelling_of(term: Term) -> str:
    """Of a compound term, its name."""
    return term.spelling if isinstance(term, Constant) else term.name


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


def items_of(term: Term) -> tuple[list[Term], Term]:
    """The members of a list as far as it is written, and its tail."""
    items = []
    while predicate_of(term) == (LIST_CELL, 2):
        item, term = arguments_of(term)
        items.append(item)
    return items, term


def subterms(term: Term, within: Container[str] | None = None) -> Iterator[Term]:
    """The term and all its parts, from left to right; or only the parts of compounds with the names `within`."""
    stack = [term]
    while stack:
        yield (part := stack.pop())
        if isinstance(part, Compound) and (within is None or part.name in within):
            stack += reversed(part.arguments)


def variables_in(term: Term) -> Iterator[Variable]:
    return (part for part in subterms(term) if isinstance(part, Variable))


def is_computed(term: Term) -> bool:
    """Whether it stands for the result of a goal that has to wait for the words."""
    return isinstance(term, Compound) and term.name.startswith(COMPUTED)
