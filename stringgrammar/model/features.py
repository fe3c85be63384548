"""Feature structures as an NLTK feature grammar writes them."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass, field

TYPE = "*type*"
SLASH = "*slash*"
LENGTH = "*length*"  # of a list; no grammar writes it, but it keeps lists of different lengths apart
LIST_CELL = "[|]"  # the name of the Prolog term that holds the head and the tail of a list


def feature_name(feature: str) -> str:
    """What users call a feature: `slash` for SLASH."""
    return feature.strip("*")


@dataclass(frozen=True, slots=True)
class Variable:
    """`?name`: the same value wherever it occurs in one rule. The name includes the question mark."""

    name: str


@dataclass(frozen=True, slots=True)
class Logic:
    """`<text>`: a logical expression, which may mention the rule's variables.

    `term` is the same for all the ways to write it. So is `nameless`, whatever its bound variables are called.
    """

    text: str = field(compare=False)
    term: str
    nameless: str


@dataclass(frozen=True, slots=True)
class Collection:
    """`(a, b)` or `{a, b}`; with `joined`, the concatenation `(a + b)` or the union `{a + b}`."""

    items: tuple[Value, ...]
    is_set: bool = False
    joined: bool = False


@dataclass(frozen=True, slots=True)
class Structure:
    """`[F=value, …]`, sorted by feature. A nested type and a slash are the features TYPE and SLASH.

    Structures of one category with the same non-zero `tag` are one structure (re-entrancy).
    A list `[a, b]` has `is_list` set and the features "0", "1" and so on.
    """

    features: tuple[tuple[str, Value], ...] = ()
    tag: int = 0
    is_list: bool = False

    def get(self, feature: str) -> Value:
        """The feature's value, or None."""
        return next((value for name, value in self.features if name == feature), None)

    def without(self, names: Container[str]) -> Structure:
        """The structure with these features left out, at any depth."""
        kept = (
            (name, value.without(names) if isinstance(value, Structure) else value)
            for name, value in self.features
            if name == TYPE or feature_name(name) not in names
        )
        return Structure(tuple(kept), self.tag, self.is_list)


Value = str | int | bool | None | Variable | Logic | Collection | Structure


@dataclass(frozen=True, slots=True)
class FeatureRule:
    """The features of an option: its string's, and each element's (empty for a literal)."""

    mother: Structure
    daughters: tuple[Structure, ...]


def is_built(value: Value) -> bool:
    """Whether a meaning or a collection is put together from variables."""
    if isinstance(value, Collection):
        return value.joined or any(isinstance(item, Variable) or is_built(item) for item in value.items)
    return isinstance(value, Logic) and "?" in value.text


def compound_term(name: str, arguments: Sequence[Value]) -> Structure:
    """The Prolog term `f(a, b)` as the structure `f/2[f#1=a, f#2=b]`. No other notation has such a type."""
    kind = f"{name}/{len(arguments)}"
    features = {TYPE: kind, **dict(zip(argument_features(kind), arguments, strict=True))}
    return Structure(tuple(sorted(features.items())))


def argument_features(kind: object) -> list[str]:
    """The features of a compound term of this type, in the order of its arguments. None for any other type."""
    name, _, arity = str(kind).rpartition("/")
    return [f"{name}#{number + 1}" for number in range(int(arity))] if name and arity.isdecimal() else []
