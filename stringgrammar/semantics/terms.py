"""Lambda terms. They can nest without limit, so they compare by identity and nothing on them recurses."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from types import MappingProxyType

LAMBDA, NOT, AND, OR = "\\", "-", "&", "|"
RESERVED = frozenset(
    {"all", "forall", "some", "exist", "exists", "iota", "not", "and", "or", "implies", "iff"}
)


@dataclass(slots=True, eq=False, repr=False)
class Name:
    """A variable where something binds it, and a constant elsewhere. `offset` is its place in the text.

    The constant for a word with no meaning keeps the `word`, which is what a record takes.
    """

    text: str
    offset: int = 0
    word: str | None = None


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
    """A feature grammar's tuple, set or structure. It prints as its `texts`, with an operand between each two."""

    texts: tuple[str, ...]
    operands: tuple[Term, ...]


@dataclass(slots=True, eq=False, repr=False)
class Closure:
    """A term with values for its free names. Each value keeps its own scope, so none is ever captured."""

    term: Term
    scope: Mapping[str, Term]


@dataclass(slots=True, eq=False, repr=False)
class Atom:
    """A quoted text, or a plain value of a feature."""

    value: str | int | bool | None
    spelling: str


@dataclass(slots=True, eq=False, repr=False)
class Record:
    keys: tuple[str, ...]
    operands: tuple[Term, ...]


@dataclass(slots=True, eq=False, repr=False)
class Listing:
    operands: tuple[Term, ...]


@dataclass(slots=True, eq=False, repr=False)
class Contextual:
    """What means one thing in a logical form and another in a record.

    A repeated element is the composition of its members in the one, and their list in the other.
    """

    in_logic: Term
    in_record: Term


@dataclass(slots=True, eq=False, repr=False)
class Modified:
    """The argument of an adjunct. If it turns out to be data, it is the core, and the adjunct is not."""

    term: Term


Term = (
    Name
    | Application
    | Binder
    | Operation
    | Layout
    | Closure
    | Atom
    | Record
    | Listing
    | Contextual
    | Modified
)
ABSENT = Atom(None, "")  # records and lists leave it out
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


@lru_cache(2**14)
def word_constant(text: str, lemma: str | None = None) -> Name:
    """What a word means if the grammar does not say."""
    return Name(constant(text).text, word=lemma or text)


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
            case Operation() | Layout() | Record() | Listing():
                stack += reversed(part.operands)
    return list(found.values())
