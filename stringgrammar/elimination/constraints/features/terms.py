"""Feature values in a form that is quick to unify, compare and remember.

A term is 0 for "nothing known"; a positive number for a constant, or for a record with no variable in it; a
negative number for a variable; or a tuple of (feature, term) pairs for a record with variables. So most
unifications compare two ints. A *frame* is some terms with the bindings of their variables, in canonical form.
Frames on the LEFT number their variables with odd numbers and those on the RIGHT with even ones, so that two
frames can be unified without renaming.

Unification is by union-find over open records (Huet 1976). Records without variables are hash-consed and their
unifications remembered, and the occurs check waits until a frame is frozen.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple, NewType

from stringgrammar.elimination.allowance import ENTRY_BYTES, RECORD_BYTES, Allowance
from stringgrammar.model.features import LENGTH, TYPE

Pairs = tuple[tuple[str, "FeatureTerm"], ...]
FeatureTerm = int | Pairs
Bindings = dict[int, FeatureTerm]
Frame = tuple[
    tuple[FeatureTerm, ...], tuple[tuple[int, FeatureTerm], ...]
]  # the values, and the bindings that are kept
Side = NewType("Side", int)  # the number of a frame's first variable
FeaturePath = tuple[str, ...]

LEFT, RIGHT = Side(-1), Side(-2)
BUILT = 1  # a meaning that a rule puts together; it is never looked into


class Clash(NamedTuple):
    path: FeaturePath
    wanted: FeatureTerm
    found: FeatureTerm


class BuiltValueError(Exception):
    """A built value was compared with another value."""


class CyclicValueError(Exception):
    """The occurs check failed: a value contains itself."""


# Unifying two values that already contain themselves can go on for ever, before any occurs check is made.
CYCLE_ERRORS = (CyclicValueError, RecursionError)


class OpaqueValueError(Exception):
    """The value of an opaque feature was compared with another; see `opacity`."""

    def __init__(self, feature: str) -> None:
        self.feature = feature


class Terms:
    def __init__(self, memory: Allowance) -> None:
        self._memory = memory
        # The terms that hold a built or an opaque value, so that being equal does not settle them.
        self.opaque = {BUILT}
        self.opaque_features: dict[FeatureTerm, str] = {}
        self.constants: dict[FeatureTerm, Hashable] = {BUILT: "<…>"}
        self.records: list[Pairs | None] = [None, None]
        self.depths = [0, 0]
        self._numbers: dict[tuple[bool, Hashable], int] = {}
        self._merged: dict[tuple[int, int], FeatureTerm | None] = {}

    def constant(self, value: Hashable) -> int:
        if (False, value) not in self._numbers:
            self.constants[self._add((False, value), None, 0)] = value
        return self._numbers[False, value]

    def opaque_value(self, feature: str) -> int:
        term = self.constant(("opaque", feature))
        self.opaque.add(term)
        self.opaque_features[term] = feature
        return term

    def record(self, pairs: Iterable[tuple[str, FeatureTerm]]) -> FeatureTerm:
        """A record from pairs that are sorted by feature."""
        known = tuple([pair for pair in pairs if pair[1]])
        number = self._numbers.get((True, known))
        if number is not None:
            return number
        depth = 0
        for _, term in known:
            if not isinstance(term, int) or term < 0:
                return known
            depth = max(depth, self.depths[term])
        number = self._add((True, known), known, 1 + depth)
        if any(term in self.opaque for _, term in known):
            self.opaque.add(number)
        return number

    def _add(self, key: tuple[bool, Hashable], pairs: Pairs | None, depth: int) -> int:
        self._memory.spend(RECORD_BYTES + ENTRY_BYTES * len(pairs or ()))
        self._numbers[key] = len(self.records)
        self.records.append(pairs)
        self.depths.append(depth)
        return self._numbers[key]

    def pairs(self, term: FeatureTerm) -> Pairs | None:
        """The features of a record; None for any other term."""
        if not isinstance(term, int):
            return term
        return self.records[term] if term > 0 else None

    def depth(self, term: FeatureTerm) -> int:
        if not isinstance(term, int):
            return 1 + max(self.depth(inner) for _, inner in term)
        return self.depths[term] if term > 0 else 0

    def merge(self, one: int, other: int) -> FeatureTerm | None:
        """Unify two different terms that have no variables."""
        try:
            return self._merged[one, other]
        except KeyError:
            self._memory.spend(2 * ENTRY_BYTES)
            merged = self._merged[one, other] = self._merge_records(one, other, {})
            return merged

    def unify(
        self,
        one: FeatureTerm,
        other: FeatureTerm,
        bindings: Bindings,
        clashes: list[Clash] | None = None,
        path: FeaturePath = (),
    ) -> FeatureTerm | None:
        """The term that says what both say, or None. Records are open, so a binding can grow.

        With `clashes`, each failure is listed there by its path, and one inside a record keeps the first value.
        """
        if not one or not other:
            return one or other
        left = right = 0
        if isinstance(one, int) and one < 0:
            left, one = resolved(one, bindings)
        if isinstance(other, int) and other < 0:
            right, other = resolved(other, bindings)
            if left == right:
                return left
            if left:
                bindings[right] = left
        merged: FeatureTerm | None
        if not one or not other:
            merged = one or other
        elif clashes is not None:
            merged = self._merge_relaxed(one, other, bindings, clashes, path)
        elif isinstance(one, int) and isinstance(other, int):
            merged = one if one == other and one not in self.opaque else self.merge(one, other)
        else:
            merged = self._merge_records(one, other, bindings)
        if merged is None:
            if right:
                bindings[right] = other
            return None
        if variable := left or right:
            bindings[variable] = merged
        return variable or merged

    def _merge_records(self, one: FeatureTerm, other: FeatureTerm, bindings: Bindings) -> FeatureTerm | None:
        first, second = self.pairs(one), self.pairs(other)
        if first is None or second is None:
            if feature := self.opaque_features.get(one) or self.opaque_features.get(other):
                raise OpaqueValueError(feature)
            if BUILT in (one, other):
                raise BuiltValueError
            return None
        merged = dict(first)
        for feature, term in second:
            known = merged.get(feature)
            if known is None:
                merged[feature] = term
            elif (unified := self.unify(known, term, bindings)) is None:
                return None
            else:
                merged[feature] = unified
        return self.record(sorted(merged.items()))

    def _merge_relaxed(
        self,
        one: FeatureTerm,
        other: FeatureTerm,
        bindings: Bindings,
        clashes: list[Clash],
        path: FeaturePath,
    ) -> FeatureTerm | None:
        if isinstance(one, int) and one == other != BUILT:
            return one
        first, second = self.pairs(one), self.pairs(other)
        if first is None or second is None:
            clashes.append(Clash(path, one, other))
            return None
        merged = dict(first)
        # Structures of different kinds are one clash, however much else differs in them.
        for feature, term in sorted(second, key=lambda pair: pair[0] not in (TYPE, LENGTH)):
            unified = self.unify(merged.get(feature, 0), term, bindings, clashes, (*path, feature))
            if unified is not None:
                merged[feature] = unified
            elif feature in (TYPE, LENGTH):
                return None
        return self.record(sorted(merged.items()))

    def freeze(self, roots: Sequence[FeatureTerm], bindings: Bindings, side: Side) -> Frame:
        """The canonical frame. A variable stays only if it is met twice and could still learn something."""
        records = self.records
        met: dict[int, int] = {}
        stack = list(roots)
        while stack:
            term = stack.pop()
            if not isinstance(term, int):
                stack += [inner for _, inner in term]
            elif term < 0:
                variable, value = resolved(term, bindings)
                if variable not in met:
                    met[variable] = 1
                    stack.append(value)
                elif not isinstance(value, int) or not value or records[value] is not None:
                    met[variable] = 2
        if not met:
            return tuple(roots), ()
        kept: dict[int, tuple[int, FeatureTerm] | None] = {}
        frozen = tuple([self._frozen(root, bindings, met, kept, side) for root in roots])
        return frozen, tuple(filter(None, kept.values()))

    def _frozen(
        self,
        term: FeatureTerm,
        bindings: Bindings,
        met: dict[int, int],
        kept: dict[int, tuple[int, FeatureTerm] | None],
        side: Side,
    ) -> FeatureTerm:
        """`kept` gives each shared variable its new name and value; None while that is being worked out."""
        if isinstance(term, int) and term < 0:
            variable, term = resolved(term, bindings)
            if met[variable] > 1:
                if variable not in kept:
                    name = side - 2 * len(kept)
                    kept[variable] = None
                    kept[variable] = name, self._frozen(term, bindings, met, kept, side)
                if (known := kept[variable]) is None:
                    raise CyclicValueError
                return known[0]
        if isinstance(term, int):
            return term
        return self.record([(name, self._frozen(inner, bindings, met, kept, side)) for name, inner in term])


def bindings_of(variables: Sequence[int], frame: Frame) -> Bindings:
    """The frame's own bindings, with its values given to these variables."""
    values, kept = frame
    return dict((*kept, *zip(variables, values, strict=True)))


def resolved(variable: int, bindings: Bindings) -> tuple[int, FeatureTerm]:
    """The last variable of a chain, and its value."""
    value = bindings.get(variable, 0)
    while isinstance(value, int) and value < 0:
        variable, value = value, bindings.get(value, 0)
    return variable, value
