"""Subcategory substitution (types B(a) and B(b)): from the start downward, one option for each case.

A *variant* is a node cut down to some of its signatures. For each rule, the states of its diagram that lead to
those signatures are merged wherever they allow the same continuations. The paths that remain are disjoint, so each
analysis keeps exactly one derivation, and elements that no restriction tells apart there share one variant.

The merging is the reduction of a decision diagram (Bryant 1986), done afresh for each set of wanted signatures.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from stringgrammar.algorithms.graphs import bits, mask_of
from stringgrammar.elimination.allowance import (
    BITS_IN_A_BYTE,
    BITS_IN_A_STEP,
    ENTRY_BYTES,
    RECORD_BYTES,
    RULE_BYTES,
    Allowance,
)
from stringgrammar.elimination.substitution.fixpoint import DemandNode, Diagram, Fixpoint, Layer, RowDiagram
from stringgrammar.elimination.substitution.rows import SignatureIndex, row_cases
from stringgrammar.model import limits
from stringgrammar.model.bnf import Role
from stringgrammar.model.folding import Fold, Shape

# A stretch of a rule becomes a string of its own if that saves at least this many options.
WORTH_SHARING = 24
_ELEMENT_BYTES = 32  # reduction keeps several copies of an option
_ELEMENTS_IN_A_STEP = 64

VariantOption = tuple[Shape, tuple[int, ...]]
Moves = list[tuple[int, int]]  # a mask of projections, and the case of the next layer that they lead to


class Variant(NamedTuple):
    """Some signatures of a node; or, with `stretch`, the nonterminals that a shared piece runs over."""

    node: DemandNode
    signatures: int
    stretch: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Substituted:
    """A plain grammar whose symbols have no names yet."""

    variants: list[Variant]
    options: list[list[VariantOption]]
    starts: list[int]


class Substitution:
    def __init__(self, fixpoint: Fixpoint, budget: float, progress: Callable[[int], object]) -> None:
        self._fixpoint, self._progress = fixpoint, progress
        self._memory = fixpoint.intermediate.memory
        self._steps = Allowance(limits.SUBSTITUTION_STEPS, budget)
        self._options_allowed = Allowance(limits.OPTIONS, budget)
        self.variants: list[Variant] = []
        self._options: list[list[VariantOption]] = []
        self._numbers: dict[DemandNode, dict[int, int]] = {}
        self._indexes: dict[DemandNode, SignatureIndex] = {}
        self._elements: dict[tuple[Layer, int], int] = {}
        self._cases: dict[tuple[Diagram, int], list[VariantOption]] = {}
        self._outputs: dict[Diagram, int] = {}

    def run(self) -> Substituted:
        root = self._fixpoint.root
        starts = [rhs[0] for _, rhs in self._options_of(root, (1 << len(root.signatures)) - 1)]
        for number, (node, signatures, stretch) in enumerate(self.variants):
            if not stretch and self._fixpoint.intermediate.nonterminals[node.nonterminal].role is Role.STRING:
                self._options[number] = self._options_of(node, signatures)
                self._spend(self._options[number])
                self._progress(1)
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
        known = self._numbers.setdefault(node, {})
        if signatures not in known:
            known[signatures] = self._add(Variant(node, signatures))
        return known[signatures]

    def _element(self, layer: Layer, projections: int) -> int:
        number = self._elements.get((layer, projections))
        if number is None:
            members = [signature for bit in bits(projections) for signature in layer.members[bit]]
            self._steps.spend(len(members))
            self._memory.spend(2 * ENTRY_BYTES + projections.bit_length() // BITS_IN_A_BYTE)
            number = self._elements[layer, projections] = self._variant(layer.child, mask_of(members))
        return number

    def _options_of(self, node: DemandNode, signatures: int) -> list[VariantOption]:
        options: list[VariantOption] = []
        self._steps.spend(len(node.diagrams) * (1 + signatures.bit_length() // BITS_IN_A_STEP))
        for diagram in node.diagrams:
            if isinstance(diagram, RowDiagram):
                options += self._row_options(diagram, signatures)
                continue
            if diagram not in self._outputs:
                self._outputs[diagram] = mask_of(diagram.finals)
            if wanted := signatures & self._outputs[diagram]:
                if (diagram, wanted) not in self._cases:
                    self._memory.spend(RECORD_BYTES + wanted.bit_length() // BITS_IN_A_BYTE)
                    self._cases[diagram, wanted] = self._paths(diagram, wanted)
                options += self._cases[diagram, wanted]
        return options

    def _row_options(self, diagram: RowDiagram, wanted: int) -> list[VariantOption]:
        joiner, first, rest = (layer.child for layer in diagram.layers)
        for node in (diagram.node, first, rest):
            if node not in self._indexes:
                self._indexes[node] = SignatureIndex(node.masks, self._steps, self._memory)
        row, firsts, rests = self._indexes[diagram.node], self._indexes[first], self._indexes[rest]
        return [
            (diagram.rule.shape, tuple(map(self._variant, (first, joiner, rest), case)))
            for case in row_cases(row, wanted, firsts, diagram.joiners, rests)
        ]

    def _paths(self, diagram: Diagram, wanted: int) -> list[VariantOption]:
        levels = _reduced(diagram, wanted, self._steps, self._memory)
        shared = _shared_cases(diagram, levels)
        # Working backward, a tail holds the undecided elements in their order in the rule.
        tails: list[list[tuple[int, ...]]] = [[()]]
        undecided: list[int] = []
        for depth in reversed(range(len(levels))):
            layer = diagram.layers[depth]
            undecided = sorted([*undecided, layer.position])
            before = undecided.index(layer.position)
            after = len(undecided) - 1 - before
            longer = []
            tail_bytes, listed = ENTRY_BYTES + _ELEMENT_BYTES * len(undecided), 0
            for case, moves in enumerate(levels[depth]):
                count = sum([len(tails[following]) for _, following in moves])
                listed += count
                self._options_allowed.require(count)
                self._memory.require(listed * tail_bytes)
                found = []
                for projections, following in moves:
                    element = self._element(layer, projections)
                    for tail in tails[following]:
                        at = before if after else len(tail)
                        found.append((*tail[:at], element, *tail[at:]))
                longer.append(
                    self._share(diagram, wanted, undecided, found) if (depth, case) in shared else found
                )
            self._steps.spend(listed * (1 + len(undecided) // _ELEMENTS_IN_A_STEP))
            tails = longer
        return [(diagram.rule.shape, rhs) for rhs in tails[0]]

    def _share(
        self, diagram: Diagram, wanted: int, positions: list[int], tails: list[tuple[int, ...]]
    ) -> list[tuple[int, ...]]:
        number = self._add(Variant(diagram.node, wanted, tuple(diagram.rule.rhs[at] for at in positions)))
        self._options[number] = [(Shape(Fold.SPLICE, diagram.rule.shape.string), tail) for tail in tails]
        self._spend(self._options[number])
        return [(number,)]


def _reduced(diagram: Diagram, wanted: int, steps: Allowance, memory: Allowance) -> list[list[Moves]]:
    """For each layer, the moves of each case: a class of states that reach the wanted signatures alike."""
    cases = {state: 0 for signature in bits(wanted) for state in diagram.finals[signature]}
    levels: list[list[Moves]] = []
    for depth, layer in reversed(list(enumerate(diagram.layers))):
        origins = len(diagram.layers[depth - 1].states) if depth else 1
        edges, width = sum([len(layer.incoming[after]) for after in cases]), len(layer.members)
        steps.spend(edges * (1 + width // BITS_IN_A_STEP))
        # The edges from one state to one case come to share a mask.
        masks = min(edges, len(levels[-1]) * origins if levels else origins)
        memory.require(masks * (RECORD_BYTES + width // BITS_IN_A_BYTE))
        moves: dict[int, dict[int, int]] = {}
        for after, case in cases.items():
            for before, edge in layer.incoming[after].items():
                projections = 1 << ~edge if edge < 0 else edge
                if (known := moves.get(before)) is None:
                    moves[before] = {case: projections}
                else:
                    known[case] = known.get(case, 0) | projections
        numbers: dict[frozenset[tuple[int, int]], int] = {}
        cases = {
            state: numbers.setdefault(frozenset(found.items()), len(numbers))
            for state, found in moves.items()
        }
        levels.append([sorted((mask, case) for case, mask in found) for found in numbers])
    return levels[::-1]


def _shared_cases(diagram: Diagram, levels: list[list[Moves]]) -> set[tuple[int, int]]:
    """The cases that many paths enter and many leave, so that listing the paths would multiply them."""
    shared: set[tuple[int, int]] = set()
    if len(levels) < 3:
        return shared
    leaving = [[1]]
    for level in reversed(levels):
        leaving.insert(0, [sum(leaving[0][case] for _, case in moves) for moves in level])
    entering = [1]
    for depth, level in enumerate(levels):
        undecided = diagram.rule.order[depth:]
        contiguous = max(undecided) - min(undecided) < len(undecided)
        following = [0] * len(leaving[depth + 1])
        for case, moves in enumerate(level):
            if contiguous and (entering[case] - 1) * (leaving[depth][case] - 1) > WORTH_SHARING:
                shared.add((depth, case))
                entering[case] = 1
            for _, target in moves:
                following[target] += entering[case]
        entering = following
    return shared
