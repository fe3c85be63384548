"""Lambda terms. They can nest without limit, so they compare by identity and nothing on them recurses."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

LAMBDA, NOT, AND, OR = "\\", "-", "&", "|"
RESERVED = frozenset(
    {"all", "forall", "some", "exist", "exists", "iota", "not", "and", "or", "implies", "iff"}
)


@dataclass(slots=True, eq=False, repr=False)
class Name:
    """A variable where something binds it, and a constant elsewhere. `offset` is its place in the text."""

    text: str
    offset: int = 0


@dataclass(slots=True, eq=False, repr=False)
class Application:
    function: Term
    argument: Term


@dataclass(slots=True, eq=False, repr=False)
class Binder:
    """An abstraction or a quantifier."""

    sign: str
    variable: str
    body: Term


@dataclass(slots=True, eq=False, repr=False)
class Operation:
    """A negation, a connective or an equation."""

    sign: str
    operands: tuple[Term, ...]


@dataclass(slots=True, eq=False, repr=False)
class Layout:
    """A tuple, set or record of terms. It prints as its `texts`, with an operand between each two."""

    texts: tuple[str, ...]
    operands: tuple[Term, ...]


@dataclass(slots=True, eq=False, repr=False)
class Closure:
    """A term with values for its free names. Each value keeps its own scope, so none is ever captured."""

    term: Term
    scope: Mapping[str, Term]


Term = Name | Application | Binder | Operation | Layout | Closure
NO_SCOPE: Mapping[str, Term] = MappingProxyType({})


def applied(function: Term, *arguments: Term) -> Term:
    for argument in arguments:
        function = Application(function, argument)
    return function


def private_name(hint: str, number: int) -> str:
    """A variable that no grammar can write, since it holds a space. It prints as something like `hint`."""
    return f"{hint_of(hint)} {number}"


def hint_of(variable: str) -> str:
    return variable.partition(" ")[0]


def is_variable(name: str) -> bool:
    """Whether NLTK reads the name as a variable."""
    return re.fullmatch(r"[A-Za-z]\d*", name) is not None


def constant(text: str) -> Name:
    """The constant for a word, spelled so that NLTK reads it as one."""
    name = re.sub(r"[\s\\.(),!&^|<>=?@-]", "_", text)
    if not name.strip("_"):
        name = "_".join(unicodedata.name(mark, "mark") for mark in text).lower()
        name = re.sub(r"\W", "_", name)
    return Name(f"{name}_" if name in RESERVED or is_variable(name) else name)


def free_names(term: Term) -> list[Name]:
    """The first free occurrence of each name, in a term with no closure in it."""
    found: dict[str, Name] = {}
    bound: Counter[str] = Counter()
    stack: list[Term | str] = [term]
    while stack:
        match part := stack.pop():
            case str():
                bound[part] -= 1
            case Name():
                if not bound[part.text]:
                    found.setdefault(part.text, part)
            case Application():
                stack += [part.argument, part.function]
            case Binder():
                bound[part.variable] += 1
                stack += [part.variable, part.body]
            case Operation() | Layout():
                stack += reversed(part.operands)
    return list(found.values())
