"""Duplicate rule instances: two rules that instantiate alike give one analysis, as in NLTK.

`NP[NUM=?n] -> N[NUM=?n]` and `NP[NUM=pl] -> N[NUM=pl]` are duplicates for a plural noun. The later rule runs the
earlier one's automaton beside its own, and gives way wherever the places in which they differ come out the same.
"""

import re
from collections.abc import Hashable, Sequence

from stringgrammar.elimination.constraints.features.automaton import FeatureAutomaton
from stringgrammar.elimination.constraints.features.patterns import Pattern
from stringgrammar.elimination.constraints.features.quick_check import FeatureQuickCheck
from stringgrammar.elimination.constraints.features.terms import BUILT, FeatureTerm, Frame, Terms
from stringgrammar.model.features import FeatureRule, Structure, Value, Variable, is_built

RulePath = tuple[int | str, ...]  # the number of a category in the rule, then features
Frames = tuple[Frame | None, ...]


def differences(one: FeatureRule, other: FeatureRule) -> list[RulePath] | None:
    """Where two rules differ by a variable; None if they can never instantiate alike."""
    found: list[RulePath] = []
    alike: list[tuple[RulePath, str]] = []
    unsettled: set[str] = set()

    def compare(first: Value, second: Value, path: RulePath) -> bool:
        if isinstance(first, Structure) and isinstance(second, Structure):
            return [name for name, _ in first.features] == [name for name, _ in second.features] and all(
                compare(a, b, (*path, name))
                for (name, a), (_, b) in zip(first.features, second.features, strict=True)
            )
        if first == second or (is_built(first) and _canonical(one) == _canonical(other)):
            if isinstance(first, Variable):
                alike.append((path, first.name))
            return True
        variables = [value.name for value in (first, second) if isinstance(value, Variable)]
        unsettled.update(variables)
        found.append(path)
        return bool(variables)

    pairs = zip((one.mother, *one.daughters), (other.mother, *other.daughters), strict=True)
    if not all(compare(first, second, (at,)) for at, (first, second) in enumerate(pairs)):
        return None
    return found + [path for path, name in alike if name in unsettled]


def _canonical(rule: FeatureRule) -> str:
    """The rule with its variables numbered, also inside the values that it builds."""
    numbers: dict[str, int] = {}
    return re.sub(r"\?\w+", lambda name: f"?{numbers.setdefault(name[0], len(numbers))}", repr(rule))


def _holds_built(value: Hashable) -> bool:
    return any(map(_holds_built, value)) if isinstance(value, tuple) else value == BUILT


def terms_at(terms: Terms, pattern: Pattern, paths: Sequence[RulePath]) -> tuple[FeatureTerm, ...]:
    found = []
    for category, *features in paths:
        term: FeatureTerm = tuple((pattern.mother, *pattern.daughters)[int(category)].items())
        for feature in features:
            if isinstance(term, int):
                term = pattern.shared.get(term, term)
            term = dict(terms.pairs(term) or ()).get(str(feature), 0)
        found.append(term)
    return tuple(found)


def _own_values(frames: Frames) -> Sequence[FeatureTerm]:
    assert frames[0]
    values, _ = frames[0]
    return values


class DuplicateFilter:
    """The rule's automaton, and for each earlier rival two that watch where the two rules differ."""

    def __init__(
        self, own: FeatureAutomaton, rivals: Sequence[tuple[FeatureAutomaton, FeatureAutomaton]]
    ) -> None:
        self._own, self._rivals = own, rivals
        self._automata = [own, *(automaton for pair in rivals for automaton in pair)]
        self.start: Frames = tuple(automaton.start for automaton in self._automata)
        self.state_bytes = sum(automaton.state_bytes for automaton in self._automata)

    def project(self, position: int, signature: Frame) -> Frames | None:
        found = tuple(automaton.project(position, signature) for automaton in self._automata)
        return found if found[0] else None

    def advance(self, state: Frames, position: int, projection: Frames) -> Frames | None:
        found = tuple(
            before and seen and automaton.advance(before, position, seen)
            for automaton, before, seen in zip(self._automata, state, projection, strict=True)
        )
        return found if found[0] else None

    def quick_check(self, position: int) -> FeatureQuickCheck[Frames] | None:
        return self._own.quick_check_on(position, _own_values)

    def finish(self, state: Frames) -> Frame | None:
        for (mine, theirs), own, other in zip(self._rivals, state[1::2], state[2::2], strict=True):
            if own and other:
                values = mine.watched(own)
                # Two built meanings are known to be equal only if the rules pass them on alike.
                if values == theirs.watched(other) and (
                    not _holds_built(tuple(values)) or mine.renames(theirs)
                ):
                    return None
        return state[0] and self._own.finish(state[0])
