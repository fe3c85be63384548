"""A feature rule as terms, and which of its features can matter.

A *mask* says how much of a value is wanted: ALL of it, or a sorted tuple of (feature, mask) pairs. The demand
of a category is such a tuple. A feature that nothing above tests or compares is in no mask, so it splits
nothing: this is what keeps meanings out of the way.
"""

import re
from collections import Counter
from collections.abc import Iterator, Set
from dataclasses import dataclass
from typing import Any

from stringgrammar.eliminate.feature_terms import BUILT, LEFT, Bindings, Term, Terms
from stringgrammar.eliminate.opacity import comes_from_elsewhere
from stringgrammar.model.features import (
    SLASH,
    Collection,
    FeatureRule,
    Logic,
    Structure,
    Value,
    Variable,
    is_built,
)

Mask = Any  # None | tuple[tuple[str, Mask], ...]
ALL = None
LENGTH = "*length*"
# A recursive rule can ask ever deeper into a list. Past this depth it asks for the whole.
_DEEPEST_MASK = 4
_BINDER = re.compile(r"(?:\\|\b(?:all|exists|some|forall)\s)([\w\s]+)\.")


def union(one: Mask, other: Mask) -> Mask:
    if one is ALL or other is ALL:
        return ALL
    merged = dict(one)
    for feature, mask in other:
        merged[feature] = union(merged[feature], mask) if feature in merged else mask
    return tuple(sorted(merged.items()))


def _shallow(mask: Mask, depth: int) -> Mask:
    if mask is ALL or not depth:
        return ALL
    return tuple((feature, _shallow(inner, depth - 1)) for feature, inner in mask)


def structures(structure: Structure) -> Iterator[Structure]:
    yield structure
    for _, value in structure.features:
        if isinstance(value, Structure):
            yield from structures(value)


@dataclass(frozen=True, slots=True)
class Pattern:
    """A rule's categories as features and terms. `shared` binds the variables that stand for re-entrancy."""

    mother: dict[str, Term]
    daughters: tuple[dict[str, Term], ...]
    shared: Bindings
    variables: dict[str, int]


class Patterns:
    """Turns structures into terms. `defaults` are the features that a record has as False unless it says so."""

    def __init__(self, terms: Terms, defaults: list[str], ignored: set[str], opaque: Set[str]) -> None:
        self.terms, self._defaults, self._ignored, self._sealed = terms, defaults, ignored, opaque

    def compile(self, rule: FeatureRule) -> Pattern:
        variables: dict[str, int] = {}
        shared: Bindings = {}

        def variable(name: str) -> int:
            return variables.setdefault(name, LEFT - 2 * len(variables))

        def features(structure: Structure, category: int) -> dict[str, Term]:
            values: dict[str, Value] = {**dict.fromkeys(self._defaults, False), **dict(structure.features)}
            if structure.is_list:
                values[LENGTH] = f"{len(structure.features)} items"
            return {
                name: self.terms.seal(name) if is_sealed(name, value, category) else term(value, category)
                for name, value in sorted(values.items())
                if name not in self._ignored
            }

        def is_sealed(name: str, value: Value, category: int) -> bool:
            """A variable stays, so that it passes a opaque value on, unless it brings an open one in."""
            return name in self._sealed and (
                not isinstance(value, Variable) or (not category and comes_from_elsewhere(rule, value, name))
            )

        def term(value: Value, category: int) -> Term:
            if isinstance(value, Variable):
                return variable(value.name)
            if not isinstance(value, Structure):
                return BUILT if is_built(value) else self.terms.constant(_comparable(value))
            record = self.terms.record(features(value, category).items())
            if not value.tag:
                return record
            shared[variable(f"{category}:{value.tag}")] = record
            return variable(f"{category}:{value.tag}")

        mother, *daughters = (features(each, at) for at, each in enumerate((rule.mother, *rule.daughters)))
        return Pattern(mother, tuple(daughters), shared, variables)

    def occurrences(self, term: Term, shared: Bindings, mask: Mask = ALL) -> Iterator[tuple[int, Mask]]:
        """The variables in the wanted part of a term, each with how much of it is wanted."""
        if type(term) is tuple:
            wanted = None if mask is ALL else dict(mask)
            for feature, inner in term:
                if wanted is None or feature in wanted:
                    yield from self.occurrences(inner, shared, ALL if wanted is None else wanted[feature])
        elif term in shared:
            yield term, ALL
            yield from self.occurrences(shared[term], shared)
        elif term < 0:
            yield term, mask

    def wanted(self, pattern: Pattern, demand: Mask, watched: tuple[Term, ...]) -> dict[int, Mask]:
        """The variables that matter: those that the demand or a twin needs, and those that compare values."""
        shared = pattern.shared
        uses = Counter(
            variable
            for daughter in pattern.daughters
            for variable, _ in self.occurrences(tuple(daughter.items()), shared)
        )
        wanted: dict[int, Mask] = {variable: ALL for variable, count in uses.items() if count > 1}
        for term in watched:
            wanted.update(self.occurrences(term, shared))
        for variable, mask in self.occurrences(tuple(pattern.mother.items()), shared, demand):
            wanted[variable] = union(wanted[variable], mask) if variable in wanted else mask
        return wanted

    def demands(self, daughter: dict[str, Term], wanted: dict[int, Mask]) -> Mask:
        def mask(pairs: tuple[tuple[str, Term], ...]) -> Mask:
            found = []
            for feature, term in pairs:
                inner = self.terms.pairs(term)
                if inner is not None:
                    found.append((feature, mask(inner)))
                elif term > 0 or term in wanted:
                    found.append((feature, wanted.get(term, ALL)))
            return tuple(found)

        return _shallow(mask(tuple(daughter.items())), _DEEPEST_MASK)

    def cut(self, term: Term, mask: Mask) -> Term:
        """The wanted part of a term."""
        pairs = None if mask is ALL else self.terms.pairs(term)
        if pairs is None:
            return term
        wanted = dict(mask)
        return self.terms.record(
            (name, self.cut(inner, wanted[name])) for name, inner in pairs if name in wanted
        )


def default_features(categories: list[Structure]) -> list[str]:
    """As in NLTK, no slash is a False one; and a record never unifies with a list."""
    every = [inner for category in categories for inner in structures(category)]
    found = [SLASH] if any(name == SLASH for structure in every for name, _ in structure.features) else []
    return [*found, LENGTH] if any(structure.is_list for structure in every) else found


def _comparable(value: Value) -> Value:
    if isinstance(value, Logic):
        return Logic(_normal_logic(value.text))
    if isinstance(value, Collection) and value.is_set:
        return Collection(tuple(sorted(set(value.items), key=repr)), is_set=True)
    return value


def _normal_logic(text: str) -> str:
    """The expression with plain spacing, and its bound variables numbered."""
    bound = [name for names in _BINDER.findall(text) for name in names.split()]
    numbers = {name: f"#{number}" for number, name in enumerate(dict.fromkeys(bound))}
    return " ".join(numbers.get(token, token) for token in re.findall(r"\w+|\S", text))
