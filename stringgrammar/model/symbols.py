"""The symbols and productions of a restrictionless grammar, which remember their source."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from stringgrammar.model.folding import Shape


class Role(StrEnum):
    STRING = "string"
    WORD_CLASS = "word class"
    LITERAL = "literal"


@dataclass(frozen=True, slots=True)
class Symbol:
    """A string, a word class or a literal.

    Strings and word classes have distinct names; a literal's name is its text. `source` is the string or
    category that it is a variant of, `narrowing` says in words how it differs from that, and `restrictions`
    names the restrictions or features responsible. A `helper` is a piece of its source (a slot, a run of
    conjuncts, the shared middle of some options) and is no node of the source's tree. A word class holds the
    entries of its `profiles`; classes may overlap.
    """

    name: str
    role: Role
    source: str
    narrowing: str = ""
    restrictions: tuple[str, ...] = ()
    helper: bool = False
    profiles: tuple[int, ...] = ()


class Production(NamedTuple):
    """One option of a string. Two productions can differ in their shape alone: they are two analyses."""

    lhs: int
    rhs: tuple[int, ...]
    shape: Shape
