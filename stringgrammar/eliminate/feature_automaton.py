"""The join of a feature rule. A state holds the values of the variables that are still needed."""

from collections.abc import Callable, Hashable, Sequence
from operator import itemgetter
from typing import NamedTuple, TypeVar

from stringgrammar.eliminate.allowance import ENTRY_BYTES, RECORD_BYTES
from stringgrammar.eliminate.feature_terms import (
    CYCLE_ERRORS,
    LEFT,
    RIGHT,
    Bindings,
    BuiltValueError,
    Frame,
    OpaqueValueError,
    Term,
)
from stringgrammar.eliminate.patterns import ALL, FeatureDemand, Pattern, Patterns, Restrictor
from stringgrammar.eliminate.quick_check import FeatureQuickCheck
from stringgrammar.model.errors import GrammarError, Place

# Numbers for a rule's variables that clash with neither a state's nor a signature's.
_APART = -1_000_000
_Holder = TypeVar("_Holder")


class _Step(NamedTuple):
    """How a state and a projection combine. Indexes count through the state, then the projection."""

    compared: tuple[tuple[int, int], ...]
    kept: tuple[int, ...]
    width: int  # of the state


class FeatureAutomaton:
    def __init__(
        self,
        patterns: Patterns,
        pattern: Pattern,
        demand: FeatureDemand,
        given: Sequence[FeatureDemand],
        order: Sequence[int],
        bounded: Callable[[FeatureDemand, Frame], Frame],
        place: Place | None = None,
        watched: tuple[Term, ...] = (),
    ) -> None:
        self._patterns, self._terms, self._pattern = patterns, patterns.terms, pattern
        self._demand, self._bounded, self._place, self._watched = demand, bounded, place, watched
        self._nested = any(mask is not ALL for _, mask in demand)
        self._mother = [_apart(patterns.cut(pattern.mother.get(name, 0), mask)) for name, mask in demand]
        self._shared = {variable + _APART: _apart(term) for variable, term in pattern.shared.items()}
        self.start: Frame = ((), ())

        def variables(term: Term, mask: Restrictor = ALL) -> list[int]:
            return list(dict.fromkeys(found for found, _ in patterns.occurrences(term, pattern.shared, mask)))

        wanted = patterns.wanted(pattern, demand, watched)
        uses = [
            [v for v in variables(tuple(daughter.items())) if v in wanted] for daughter in pattern.daughters
        ]
        needed = {
            *variables(tuple(pattern.mother.items()), demand),
            *(v for t in watched for v in variables(t)),
        }
        self._tests: list[list[tuple[int, Term]]] = []
        self._constants: list[list[tuple[int, Term]]] = []
        self._links: list[list[int]] = []
        for at, daughter in enumerate(pattern.daughters):
            columns = {name: column for column, (name, _) in enumerate(given[at])}
            tests = [(columns[name], daughter[name]) for name, _ in patterns.demands(daughter, wanted)]
            self._tests.append(tests)
            # Most signatures fail on a plain constant, which is cheap to try first.
            plain = (test for test in tests if test[1] not in self._terms.opaque)
            self._constants.append([test for test in plain if test[1] in self._terms.constants])
            elsewhere = needed.union(*uses[:at], *uses[at + 1 :])
            self._links.append([variable for variable in uses[at] if variable in elsewhere])
        self._steps: dict[int, _Step] = {}
        live: list[int] = []
        for step, at in enumerate(order):
            both, width = live + self._links[at], len(live)
            later = needed.union(*(uses[other] for other in order[step + 1 :]))
            compared = tuple(
                (both.index(v), column) for column, v in enumerate(both) if both.index(v) < column
            )
            live = [variable for variable in dict.fromkeys(both) if variable in later]
            self._steps[at] = _Step(compared, tuple(map(both.index, live)), width)
        self._live = [variable + _APART for variable in live]
        widest = max(
            [len(demand), *map(len, self._links), *(len(step.kept) for step in self._steps.values())]
        )
        self.state_bytes = RECORD_BYTES + ENTRY_BYTES * widest // 6  # most values are shared ints

    def project(self, position: int, signature: Frame) -> Frame | None:
        values, kept = signature
        terms, constants, opaque = self._terms, self._terms.constants, self._terms.opaque
        for column, constant in self._constants[position]:
            value = values[column]
            if value != constant and value in constants and value not in opaque:
                return None
        bindings = {**self._pattern.shared, **dict(kept)} if kept or self._pattern.shared else {}
        try:
            for column, term in self._tests[position]:
                value = values[column]
                if value and (value != term or term in opaque) and terms.unify(term, value, bindings) is None:
                    return None
            return terms.freeze(self._links[position], bindings, RIGHT)
        except (BuiltValueError, *CYCLE_ERRORS) as error:
            raise self._refusal(error) from None

    def advance(self, state: Frame, position: int, projection: Frame) -> Frame | None:
        compared, kept, _ = self._steps[position]
        values = [*state[0], *projection[0]]
        bindings = dict(state[1] + projection[1])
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
        self, position: int, values: Callable[[_Holder], Sequence[Term]]
    ) -> FeatureQuickCheck[_Holder] | None:
        compared, _, width = self._steps[position]
        columns = [(known, new - width) for known, new in compared]
        return FeatureQuickCheck(self._terms, columns, values) if columns else None

    def finish(self, state: Frame) -> Frame:
        try:
            signature = self._terms.freeze(self._mother, self._bindings(state), RIGHT)
            if self._nested:
                cut = [
                    self._patterns.cut(term, mask)
                    for term, (_, mask) in zip(signature[0], self._demand, strict=True)
                ]
                signature = self._terms.freeze(cut, dict(signature[1]), RIGHT)
        except CYCLE_ERRORS as error:
            raise self._refusal(error) from None
        return self._bounded(self._demand, signature)

    def _bindings(self, state: Frame) -> Bindings:
        return {**self._shared, **dict(state[1]), **dict(zip(self._live, state[0], strict=True))}

    def watched(self, state: Frame) -> list[Hashable]:
        """The watched terms as NLTK would compare them: an unbound variable goes by its name."""
        bindings = self._bindings(state)
        names = {number + _APART: name for name, number in self._pattern.variables.items()}

        def spelled(term: Term, name: str) -> Hashable:
            if isinstance(term, int) and term < 0:
                value = bindings.get(term, 0)
                return spelled(value, names.get(term, name)) if value else names.get(term, name)
            if term in self._terms.opaque_features:
                raise OpaqueValueError(self._terms.opaque_features[term])
            pairs = self._terms.pairs(term)
            return term if pairs is None else tuple((feature, spelled(inner, "")) for feature, inner in pairs)

        return [spelled(_apart(term), "") for term in self._watched]

    def renames(self, other: "FeatureAutomaton") -> bool:
        """Whether the two rules differ only in the names of their variables."""
        return (self._pattern.mother, self._pattern.daughters) == (
            other._pattern.mother,
            other._pattern.daughters,
        )

    def _refusal(self, error: Exception) -> GrammarError:
        if isinstance(error, CYCLE_ERRORS):
            return GrammarError("this rule makes a feature structure that contains itself", self._place)
        return GrammarError(
            "this rule compares a value that is built from variables, such as <?f(?x)> or (?a + ?b). "
            "Such values can only be passed upward; compare a separate feature instead, "
            "or leave this one out with --ignore",
            self._place,
        )


def _apart(term: Term) -> Term:
    if not isinstance(term, int):
        return tuple((feature, _apart(inner)) for feature, inner in term)
    return term + _APART if term < 0 else term
