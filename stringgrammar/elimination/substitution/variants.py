"""Subcategory substitution (types B(a) and B(b)): from the start downward, one option for each case.

A *variant* is a node cut down to some of its signatures. For each rule, the states of its diagram that lead to
those signatures are merged wherever they allow the same continuations. The paths that remain are disjoint, so each
analysis keeps exactly one derivation, and elements that no restriction tells apart there share one variant.

In a large grammar, a third or more of the variants are just unions of others. Listing their paths would ask for yet
more variants below, which reduction would throw away. So there the smallest variants are made first, and one that
those already asked for can share out is written as their union at once.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from heapq import heappop, heappush
from typing import Generic, NamedTuple, TypeVar

from stringgrammar.elimination.allowance import (
    BITS_IN_A_BYTE,
    BITS_IN_A_STEP,
    ENTRY_BYTES,
    RECORD_BYTES,
    RULE_BYTES,
    Allowance,
)
from stringgrammar.elimination.substitution.cases import Cases, Levels
from stringgrammar.elimination.substitution.fixpoint import DemandNode, Diagram, Fixpoint, RowDiagram
from stringgrammar.elimination.substitution.level import Tails
from stringgrammar.elimination.substitution.pieces import Pieces
from stringgrammar.elimination.substitution.rows import SignatureIndex, row_cases
from stringgrammar.model import limits
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.symbols import Role

# A stretch of a rule becomes a string of its own if that saves at least this many options.
WORTH_SHARING = 24
# A grammar with more signatures than this is large. Without early unions `english` passes its budget; with them a
# small grammar reads worse, since reduction does not see all its options.
MANY_SIGNATURES = 30_000
_MOST_PIECES = 12
_ELEMENT_BYTES = 32  # reduction keeps several copies of an option
_ELEMENTS_IN_A_STEP = 64

VariantOption = tuple[Shape, tuple[int, ...]]
# What a variant is cut from, the mask of what it keeps, and the elements of its stretch if it is one.
VariantT = TypeVar("VariantT", bound=tuple[Hashable, int, tuple[int, ...]])


class Variant(NamedTuple):
    """Some signatures of a node; or, with `stretch`, the nonterminals that a shared piece runs over."""

    node: DemandNode
    signatures: int
    stretch: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Substituted(Generic[VariantT]):
    """A plain grammar whose symbols are variants, and have no names yet."""

    variants: list[VariantT]
    options: list[list[VariantOption]]
    starts: list[int]


@dataclass(frozen=True, slots=True)
class _Paths:
    """What a diagram has given so far: options by wanted signatures, and each layer's variants by projections."""

    diagram: Diagram
    cases: Cases
    outputs: int
    options: dict[int, list[VariantOption]]
    elements: list[dict[Hashable, int]]
    makers: list[Callable[[int], int]]
    places: list[int]  # of each layer's element, among those of the later layers


class Substitution:
    def __init__(self, fixpoint: Fixpoint, budget: float, progress: Callable[[int], object]) -> None:
        self._fixpoint, self._progress = fixpoint, progress
        self._memory, self._nonterminals = fixpoint.intermediate.memory, fixpoint.intermediate.nonterminals
        self._steps = Allowance(limits.SUBSTITUTION_STEPS, budget)
        self._options_allowed = Allowance(limits.OPTIONS, budget)
        self.variants: list[Variant] = []
        self._options: list[list[VariantOption]] = []
        self._numbers: defaultdict[DemandNode, dict[int, int]] = defaultdict(dict)
        self._indexes: dict[DemandNode, SignatureIndex] = {}
        self._known: dict[DemandNode, list[_Paths]] = {}
        self._is_large = sum(len(node.signatures) for node in fixpoint.nodes) > MANY_SIGNATURES
        self._pieces: defaultdict[DemandNode, Pieces] = defaultdict(Pieces)
        self._agenda: list[tuple[int, int]] = []  # a priority, and a variant that has no options yet

    def run(self) -> Substituted[Variant]:
        try:
            root = self._fixpoint.root
            starts = [rhs[0] for _, rhs in self._options_of(root, (1 << len(root.signatures)) - 1)]
            while self._agenda:
                _, number = heappop(self._agenda)
                node, signatures, _ = self.variants[number]
                self._options[number] = self._union(node, signatures) or self._options_of(node, signatures)
                self._spend(self._options[number])
                self._progress(1)
        finally:
            self._known.clear()  # it lies on a cycle, and the cycle collector is paused
        self._fixpoint.forget_edges()
        return Substituted(self.variants, self._options, starts)

    def _spend(self, options: list[VariantOption]) -> None:
        self._options_allowed.spend(len(options))
        self._memory.spend(
            RECORD_BYTES * len(options) + _ELEMENT_BYTES * sum([len(rhs) for _, rhs in options])
        )

    def _add(self, variant: Variant) -> int:
        self._memory.spend(RULE_BYTES + variant.signatures.bit_length() // BITS_IN_A_BYTE)
        self.variants.append(variant)
        self._options.append([])
        return len(self.variants) - 1

    def _variant(self, node: DemandNode, signatures: int) -> int:
        number = self._numbers[node].setdefault(signatures, len(self.variants))
        if number == len(self.variants):
            self._add(Variant(node, signatures))
            if self._nonterminals[node.nonterminal].role is Role.STRING:
                heappush(self._agenda, (signatures.bit_count() if self._is_large else 0, number))
                if self._is_large:
                    self._pieces[node].add(number, signatures)
        return number

    def _union(self, node: DemandNode, signatures: int) -> list[VariantOption]:
        """A whole node is always listed, so that it merges with the same string under other demands."""
        if not self._is_large or signatures.bit_count() == len(node.signatures):
            return []
        steps = 1 + signatures.bit_length() // BITS_IN_A_STEP
        pieces = self._pieces[node].partition(
            signatures, _MOST_PIECES, lambda n: self._steps.spend(n * steps)
        )
        shape = Shape(Fold.SPLICE, self._nonterminals[node.nonterminal].source)
        return [(shape, (piece,)) for piece in pieces or ()]

    def _element(self, node: DemandNode, signatures_of: Callable[[int], int], projections: int) -> int:
        signatures = signatures_of(projections)
        self._steps.spend(signatures.bit_count())
        self._memory.spend(2 * ENTRY_BYTES + projections.bit_length() // BITS_IN_A_BYTE)
        return self._variant(node, signatures)

    def _begin(self, diagram: Diagram) -> _Paths:
        cases = Cases(diagram, self._steps, self._memory)
        layers = zip(diagram.children, cases.signatures, strict=True)
        makers: list[Callable[[int], int]] = [partial(self._element, child, each) for child, each in layers]
        return _Paths(
            diagram, cases, cases.outputs, {}, [{} for _ in makers], makers, _places(diagram.rule.order)
        )

    def _options_of(self, node: DemandNode, signatures: int) -> list[VariantOption]:
        options: list[VariantOption] = []
        self._steps.spend(len(node.diagrams) * (1 + signatures.bit_length() // BITS_IN_A_STEP))
        if node not in self._known:
            self._known[node] = [self._begin(diagram) for diagram in node.diagrams if diagram.finals]
        for known in self._known[node]:
            if wanted := signatures & known.outputs:
                if (found := known.options.get(wanted)) is None:
                    self._memory.spend(RECORD_BYTES + wanted.bit_length() // BITS_IN_A_BYTE)
                    found = known.options[wanted] = self._listed(known, wanted)
                options += found
        for diagram in () if self._known[node] else node.diagrams:
            if isinstance(diagram, RowDiagram):
                options += self._row_options(diagram, signatures)
        return options

    def _row_options(self, diagram: RowDiagram, wanted: int) -> list[VariantOption]:
        joiner, first, rest = diagram.children
        for node in (diagram.node, first, rest):
            if node not in self._indexes:
                self._indexes[node] = SignatureIndex(node.masks, self._steps, self._memory)
        row, firsts, rests = self._indexes[diagram.node], self._indexes[first], self._indexes[rest]
        return [
            (diagram.rule.shape, tuple(map(self._variant, (first, joiner, rest), case)))
            for case in row_cases(row, wanted, firsts, diagram.joiners, rests)
        ]

    def _listed(self, known: _Paths, wanted: int) -> list[VariantOption]:
        """An option for each path, working backward from the last layer."""
        diagram, levels = known.diagram, known.cases.levels(wanted)
        leaving = [[1]]
        for level in reversed(levels):
            leaving.insert(0, level.leaving(leaving[0]))
        is_short = leaving[0][0] <= WORTH_SHARING
        shared = {} if is_short or len(levels) < 3 else _shared_cases(diagram, levels, leaving)
        tails: list[Tails] = [[()]]
        for length, depth in enumerate(reversed(range(len(levels))), 1):
            listed = sum(levels[depth].leaving(list(map(len, tails))) if shared else leaving[depth])
            if not is_short:
                self._options_allowed.require(listed)
                self._memory.require(listed * (ENTRY_BYTES + _ELEMENT_BYTES * length))
            self._steps.spend(listed * (1 + length // _ELEMENTS_IN_A_STEP))
            tails = levels[depth].extended(
                tails, known.places[depth], known.elements[depth], known.makers[depth]
            )
            for case in shared.get(depth, ()):
                tails[case] = self._share(diagram, wanted, sorted(diagram.rule.order[depth:]), tails[case])
        shape = diagram.rule.shape
        return [(shape, rhs) for rhs in tails[0]]

    def _share(self, diagram: Diagram, wanted: int, positions: list[int], tails: Tails) -> Tails:
        number = self._add(Variant(diagram.node, wanted, tuple(diagram.rule.rhs[at] for at in positions)))
        self._options[number] = [(Shape(Fold.SPLICE, diagram.rule.shape.string), tail) for tail in tails]
        self._spend(self._options[number])
        return [(number,)]


def _places(order: tuple[int, ...]) -> list[int]:
    later: list[int] = []
    places = []
    for position in reversed(order):
        places.append(bisect(later, position))
        later.insert(places[-1], position)
    return places[::-1]


def _shared_cases(diagram: Diagram, levels: Levels, leaving: list[list[int]]) -> dict[int, list[int]]:
    """By depth, the cases that many paths enter and many leave, so that listing the paths would multiply them."""
    shared: dict[int, list[int]] = {}
    entering = [1]
    for depth, level in enumerate(levels):
        undecided = diagram.rule.order[depth:]
        if max(undecided) - min(undecided) < len(undecided):  # only a contiguous stretch can be a string
            for case, paths in enumerate(entering):
                if paths > 1 and (paths - 1) * (leaving[depth][case] - 1) > WORTH_SHARING:
                    shared.setdefault(depth, []).append(case)
                    entering[case] = 1
        entering = level.arriving(entering)
    return shared
