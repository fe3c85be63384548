"""A feature rule as terms, and which of its features can matter.

A *restrictor* (Shieber 1985) says how much of a value is wanted: ALL of it, or a sorted tuple of features, each
with its own restrictor. The demand of a category is such a tuple. Shieber's is chosen by hand and loses
information; ours is worked out, and leaves out only what nothing above tests or compares. Such a feature splits
nothing, which keeps meanings out of the way.
"""

from collections import Counter
from collections.abc import Iterator, Set
from dataclasses import dataclass
from typing import Final

from stringgrammar.elimination.constraints.features.opacity import comes_from_elsewhere
from stringgrammar.elimination.constraints.features.terms import BUILT, Bindings, FeatureTerm, Pairs, Terms
from stringgrammar.model.features import (
    LENGTH,
    SLASH,
    Collection,
    FeatureRule,
    Logic,
    Structure,
    Value,
    Variable,
    is_built,
)

FeatureDemand = tuple[tuple[str, "Restrictor"], ...]
Restrictor = FeatureDemand | None
ALL: Final = None
# A recursive rule can ask ever deeper into a list. Past this depth it asks for the whole.
_DEEPEST_RESTRICTOR = 4
_FIRST_VARIABLE = -1_000_000  # a rule's variables clash with neither a state's nor a signature's


def union(one: FeatureDemand, other: FeatureDemand) -> FeatureDemand:
    merged = dict(one)
    for feature, inner in other:
        merged[feature] = _wider(merged[feature], inner) if feature in merged else inner
    return tuple(sorted(merged.items()))


def _wider(one: Restrictor, other: Restrictor) -> Restrictor:
    return ALL if one is None or other is None else union(one, other)


def _shallow(demand: FeatureDemand, depth: int) -> FeatureDemand:
    return tuple(
        (feature, ALL if inner is None or depth == 1 else _shallow(inner, depth - 1))
        for feature, inner in demand
    )


def structures(structure: Structure) -> Iterator[Structure]:
    yield structure
    for _, value in structure.features:
        if isinstance(value, Structure):
            yield from structures(value)


@dataclass(frozen=True, slots=True)
class Pattern:
    """A rule's categories as features and terms. `shared` binds the variables that stand for re-entrancy."""

    mother: dict[str, FeatureTerm]
    daughters: tuple[dict[str, FeatureTerm], ...]
    shared: Bindings
    variables: dict[str, int]


class Patterns:
    """Turns structures into terms. `defaults` are the features that a record has as False unless it says so."""

    def __init__(self, terms: Terms, defaults: list[str], ignored: set[str], opaque: Set[str]) -> None:
        self.terms, self._defaults, self._ignored, self._opaque = terms, defaults, ignored, opaque

    def compile(self, rule: FeatureRule) -> Pattern:
        variables: dict[str, int] = {}
        shared: Bindings = {}

        def variable(name: str) -> int:
            return variables.setdefault(name, _FIRST_VARIABLE - len(variables))

        def features(structure: Structure, category: int) -> dict[str, FeatureTerm]:
            values: dict[str, Value] = {**dict.fromkeys(self._defaults, False), **dict(structure.features)}
            if structure.is_list:
                values[LENGTH] = f"{len(structure.features)} items"
            return {
                name: self.terms.opaque_value(name)
                if is_opaque(name, value, category)
                else term(value, category)
                for name, value in sorted(values.items())
                if name not in self._ignored
            }

        def is_opaque(name: str, value: Value, category: int) -> bool:
            """A variable stays, so that it passes an opaque value on, unless it brings an open one in."""
            return name in self._opaque and (
                not isinstance(value, Variable) or (not category and comes_from_elsewhere(rule, value, name))
            )

        def term(value: Value, category: int) -> FeatureTerm:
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

    def occurrences(
        self, term: FeatureTerm, shared: Bindings, restrictor: Restrictor = ALL
    ) -> Iterator[tuple[int, Restrictor]]:
        """The variables in the wanted part of a term, each with how much of it is wanted."""
        if not isinstance(term, int):
            wanted = None if restrictor is None else dict(restrictor)
            for feature, inner in term:
                if wanted is None or feature in wanted:
                    yield from self.occurrences(inner, shared, ALL if wanted is None else wanted[feature])
        elif term in shared:
            yield term, ALL
            yield from self.occurrences(shared[term], shared)
        elif term < 0:
            yield term, restrictor

    def demanded(self, category: dict[str, FeatureTerm], demand: FeatureDemand) -> list[FeatureTerm]:
        """The wanted part of the value of each feature in the demand."""
        return [self.cut(category.get(name, 0), restrictor) for name, restrictor in demand]

    def wanted(
        self, pattern: Pattern, demand: FeatureDemand, watched: tuple[FeatureTerm, ...]
    ) -> dict[int, Restrictor]:
        """The variables that matter: those that are demanded or watched, and those that compare values."""
        shared = pattern.shared
        uses = Counter(
            variable
            for daughter in pattern.daughters
            for variable, _ in self.occurrences(tuple(daughter.items()), shared)
        )
        wanted: dict[int, Restrictor] = {variable: ALL for variable, count in uses.items() if count > 1}
        for term in watched:
            wanted.update(self.occurrences(term, shared))
        for variable, restrictor in self.occurrences(tuple(pattern.mother.items()), shared, demand):
            wanted[variable] = _wider(wanted[variable], restrictor) if variable in wanted else restrictor
        return wanted

    def demands(self, daughter: dict[str, FeatureTerm], wanted: dict[int, Restrictor]) -> FeatureDemand:
        """What a rule asks of an element: its constants, and the variables that are wanted."""

        def asked(pairs: Pairs) -> FeatureDemand:
            found: list[tuple[str, Restrictor]] = []
            for feature, term in pairs:
                inner = self.terms.pairs(term)
                if inner is not None:
                    found.append((feature, asked(inner)))
                elif isinstance(term, int) and (term > 0 or term in wanted):
                    found.append((feature, wanted.get(term, ALL)))
            return tuple(found)

        return _shallow(asked(tuple(daughter.items())), _DEEPEST_RESTRICTOR)

    def cut(self, term: FeatureTerm, restrictor: Restrictor) -> FeatureTerm:
        """The wanted part of a term."""
        if restrictor is None or (pairs := self.terms.pairs(term)) is None:
            return term
        wanted = dict(restrictor)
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
        return Logic(value.text, value.nameless, value.nameless)
    if isinstance(value, Collection) and value.is_set:
        return Collection(tuple(sorted(set(value.items), key=repr)), is_set=True)
    return value
