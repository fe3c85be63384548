"""The rule automaton of a feature rule. A state holds the values of the variables that are still needed."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple, TypeVar

from stringgrammar.elimination.allowance import ENTRY_BYTES, RECORD_BYTES
from stringgrammar.elimination.constraints.features.patterns import ALL, FeatureDemand, Pattern, Patterns
from stringgrammar.elimination.constraints.features.quick_check import FeatureQuickCheck
from stringgrammar.elimination.constraints.features.terms import (
    CYCLE_ERRORS,
    LEFT,
    RIGHT,
    Bindings,
    BuiltValueError,
    FeatureTerm,
    Frame,
    OpaqueValueError,
    bindings_of,
)
from stringgrammar.model.errors import GrammarError, Place

_Holder = TypeVar("_Holder")


class _Step(NamedTuple):
    """How a state and a projection combine. Indexes count through the state, then the projection."""

    compared: tuple[tuple[int, int], ...]
    kept: tuple[int, ...]
    width: int  # of the state


class FeatureTest(NamedTuple):
    """What a rule says of one feature of an element, and the column in which a signature has that feature."""

    column: int
    feature: str
    term: FeatureTerm


class DemandedRule:
    """A feature rule cut down to what matters under a demand. `tests` has a list for each element."""

    def __init__(
        self,
        patterns: Patterns,
        pattern: Pattern,
        demand: FeatureDemand,
        given: Sequence[FeatureDemand],
        watched: tuple[FeatureTerm, ...] = (),
    ) -> None:
        self.patterns, self.pattern, self.demand, self.watched = patterns, pattern, demand, watched
        self.mother = patterns.demanded(pattern.mother, demand)
        self.wanted = patterns.wanted(pattern, demand, watched)
        self.tests: list[list[FeatureTest]] = []
        for daughter, known in zip(pattern.daughters, given, strict=True):
            columns = {name: column for column, (name, _) in enumerate(known)}
            asked = patterns.demands(daughter, self.wanted)
            self.tests.append([FeatureTest(columns[name], name, daughter[name]) for name, _ in asked])
        self._is_nested = any(restrictor is not ALL for _, restrictor in demand)

    def variables(self, terms: Iterable[FeatureTerm]) -> list[int]:
        """The variables of some of the rule's terms, each once."""
        found = (pair for term in terms for pair in self.patterns.occurrences(term, self.pattern.shared))
        return list(dict.fromkeys(variable for variable, _ in found))

    def signature(self, bindings: Bindings) -> Frame:
        """The mother's signature. A variable may have brought more than the demand wants."""
        freeze, cut = self.patterns.terms.freeze, self.patterns.cut
        values, kept = freeze(self.mother, bindings, RIGHT)
        if not self._is_nested:
            return values, kept
        wanted = [cut(term, restrictor) for term, (_, restrictor) in zip(values, self.demand, strict=True)]
        return freeze(wanted, dict(kept), RIGHT)


def _links(uses: Sequence[list[int]], needed: set[int]) -> list[list[int]]:
    """Of the variables that each element uses, those that are needed at the end or by another element."""
    users = Counter(variable for used in uses for variable in used)
    return [[variable for variable in used if variable in needed or users[variable] > 1] for used in uses]


def _steps(
    links: Sequence[list[int]], needed: set[int], order: Sequence[int]
) -> tuple[dict[int, _Step], list[int]]:
    """The step for each position, and the variables of the last state. This is a liveness analysis."""
    steps = {}
    live: list[int] = []
    for done, position in enumerate(order, 1):
        both, width = live + links[position], len(live)
        later = needed.union(*(links[other] for other in order[done:]))
        compared = [
            (live.index(variable), column)
            for column, variable in enumerate(links[position], width)
            if variable in live
        ]
        live = [variable for variable in dict.fromkeys(both) if variable in later]
        steps[position] = _Step(tuple(compared), tuple(map(both.index, live)), width)
    return steps, live


class FeatureAutomaton:
    """`bounded` checks the depth of each signature, and `place` is where the rule is written."""

    start: Frame = ((), ())

    def __init__(
        self,
        rule: DemandedRule,
        order: Sequence[int],
        bounded: Callable[[FeatureDemand, Frame], Frame],
        place: Place | None,
    ) -> None:
        self._rule, self._bounded, self._place = rule, bounded, place
        self._terms, self._pattern, self._tests = rule.patterns.terms, rule.pattern, rule.tests
        # Most signatures fail on a plain constant, which is cheap to try first.
        constants, opaque = self._terms.constants, self._terms.opaque
        self._constants = [
            [(column, term) for column, _, term in tests if term in constants and term not in opaque]
            for tests in rule.tests
        ]
        uses = [
            [variable for variable in rule.variables(daughter.values()) if variable in rule.wanted]
            for daughter in rule.pattern.daughters
        ]
        needed = set(rule.variables([*rule.mother, *rule.watched]))
        self._links = _links(uses, needed)
        self._steps, self._live = _steps(self._links, needed, order)
        widths = [
            len(rule.demand),
            *map(len, self._links),
            *(len(step.kept) for step in self._steps.values()),
        ]
        self.state_bytes = RECORD_BYTES + ENTRY_BYTES * max(widths) // 6  # most values are shared ints

    def project(self, position: int, signature: Frame) -> Frame | None:
        values, kept = signature
        terms, constants, opaque = self._terms, self._terms.constants, self._terms.opaque
        for column, constant in self._constants[position]:
            value = values[column]
            if value != constant and value in constants and value not in opaque:
                return None
        bindings = {**self._pattern.shared, **dict(kept)} if kept or self._pattern.shared else {}
        try:
            for column, _, term in self._tests[position]:
                value = values[column]
                if value and (value != term or term in opaque) and terms.unify(term, value, bindings) is None:
                    return None
            return terms.freeze(self._links[position], bindings, RIGHT)
        except (BuiltValueError, *CYCLE_ERRORS) as error:
            raise self._refusal(error) from None

    def advance(self, state: Frame, position: int, projection: Frame) -> Frame | None:
        compared, kept, _ = self._steps[position]
        (old_values, old_bindings), (new_values, new_bindings) = state, projection
        values, bindings = [*old_values, *new_values], dict(old_bindings + new_bindings)
        try:
            for known, new in compared:
                one, other = values[known], values[new]
                if other and (one != other or one in self._terms.opaque):
                    merged = self._terms.unify(one, other, bindings)
                    if merged is None:
                        return None
                    values[known] = merged
            roots = [values[column] for column in kept]
            return self._terms.freeze(roots, bindings, LEFT) if bindings else (tuple(roots), ())
        except (BuiltValueError, *CYCLE_ERRORS) as error:
            raise self._refusal(error) from None

    def quick_check(self, position: int) -> FeatureQuickCheck[Frame] | None:
        return self.quick_check_on(position, itemgetter(0))

    def quick_check_on(
        self, position: int, values: Callable[[_Holder], Sequence[FeatureTerm]]
    ) -> FeatureQuickCheck[_Holder] | None:
        compared, _, width = self._steps[position]
        columns = [(known, new - width) for known, new in compared]
        return FeatureQuickCheck(self._terms, columns, values) if columns else None

    def finish(self, state: Frame) -> Frame:
        try:
            signature = self._rule.signature(self._bindings(state))
        except CYCLE_ERRORS as error:
            raise self._refusal(error) from None
        return self._bounded(self._rule.demand, signature)

    def _bindings(self, state: Frame) -> Bindings:
        return self._pattern.shared | bindings_of(self._live, state)

    def watched(self, state: Frame) -> list[Hashable]:
        """The watched terms as NLTK would compare them: an unbound variable goes by its name."""
        bindings = self._bindings(state)
        names = {number: name for name, number in self._pattern.variables.items()}

        def spelled(term: FeatureTerm, name: str) -> Hashable:
            if isinstance(term, int) and term < 0:
                value = bindings.get(term, 0)
                return spelled(value, names.get(term, name)) if value else names.get(term, name)
            if term in self._terms.opaque_features:
                raise OpaqueValueError(self._terms.opaque_features[term])
            pairs = self._terms.pairs(term)
            return term if pairs is None else tuple((feature, spelled(inner, "")) for feature, inner in pairs)

        return [spelled(term, "") for term in self._rule.watched]

    def renames(self, other: "FeatureAutomaton") -> bool:
        """Whether the two rules differ only in the names of their variables."""
        mine, theirs = self._pattern, other._pattern
        return mine.mother == theirs.mother and mine.daughters == theirs.daughters

    def _refusal(self, error: Exception) -> GrammarError:
        if isinstance(error, CYCLE_ERRORS):
            return GrammarError("this rule makes a feature structure that contains itself", self._place)
        return GrammarError(
            "this rule compares a value that is built from variables, such as <?f(?x)> or (?a + ?b). "
            "Such values can only be passed upward; compare a separate feature instead, "
            "or leave this one out with --ignore",
            self._place,
        )
