"""Subcategory substitution (types B(a) and B(b)): from the start downward, one option for each case.

A *variant* is a node cut down to some of its atoms. For each rule, the states of its diagram that lead to
those atoms are merged wherever they allow the same continuations. The paths that remain are disjoint, so each
analysis keeps exactly one derivation, and elements that no restriction tells apart there share one variant.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from stringgrammar.algorithms.graphs import bits, mask_of
from stringgrammar.eliminate.closure import Closure, Diagram, Layer, Node, Overflow, RowDiagram
from stringgrammar.eliminate.rows import AtomIndex, row_cases
from stringgrammar.model import limits
from stringgrammar.model.bnf import Role
from stringgrammar.model.folding import Fold, Shape

# A stretch of a rule becomes a string of its own if that saves at least this many options.
WORTH_SHARING = 24

Option = tuple[Shape, tuple[int, ...]]
Moves = list[tuple[int, int]]  # a mask of projections, and the case of the next layer that they lead to


class Variant(NamedTuple):
    """Some atoms of a node; or, with `stretch`, the parts that a shared piece of its options runs over."""

    node: Node
    atoms: int
    stretch: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Substituted:
    """A plain grammar whose symbols have no names yet."""

    variants: list[Variant]
    options: list[list[Option]]
    starts: list[int]


class Substitution:
    def __init__(self, closure: Closure, budget: float, progress: Callable[[int], object]) -> None:
        self._closure, self._progress = closure, progress
        self._options_left = limits.OPTIONS.limit(budget)
        self.variants: list[Variant] = []
        self._options: list[list[Option]] = []
        self._numbers: dict[Node, dict[int, int]] = {}
        self._indexes: dict[Node, AtomIndex] = {}
        self._elements: dict[tuple[Layer, int], int] = {}
        self._cases: dict[tuple[Diagram, int], list[Option]] = {}
        self._outputs: dict[Diagram, int] = {}

    def run(self) -> Substituted:
        root = self._closure.root
        starts = [rhs[0] for _, rhs in self._options_of(root, (1 << len(root.atoms)) - 1)]
        for number, (node, atoms, stretch) in enumerate(self.variants):
            if not stretch and self._closure.draft.parts[node.part].role is Role.STRING:
                self._options[number] = self._options_of(node, atoms)
                self._spend(len(self._options[number]))
                self._progress(1)
        return Substituted(self.variants, self._options, starts)

    def _spend(self, options: int) -> None:
        self._options_left -= options
        if self._options_left < 0:
            raise Overflow(limits.OPTIONS)

    def _add(self, variant: Variant) -> int:
        self.variants.append(variant)
        self._options.append([])
        return len(self.variants) - 1

    def _variant(self, node: Node, atoms: int) -> int:
        known = self._numbers.setdefault(node, {})
        if atoms not in known:
            known[atoms] = self._add(Variant(node, atoms))
        return known[atoms]

    def _element(self, layer: Layer, projections: int) -> int:
        number = self._elements.get((layer, projections))
        if number is None:
            atoms = mask_of(atom for bit in bits(projections) for atom in layer.members[bit])
            number = self._elements[layer, projections] = self._variant(layer.child, atoms)
        return number

    def _options_of(self, node: Node, atoms: int) -> list[Option]:
        options: list[Option] = []
        for diagram in node.diagrams:
            if isinstance(diagram, RowDiagram):
                options += self._row_options(diagram, atoms)
                continue
            if diagram not in self._outputs:
                self._outputs[diagram] = mask_of(diagram.finals)
            if wanted := atoms & self._outputs[diagram]:
                if (diagram, wanted) not in self._cases:
                    self._cases[diagram, wanted] = self._paths(diagram, wanted)
                options += self._cases[diagram, wanted]
        return options

    def _row_options(self, diagram: RowDiagram, wanted: int) -> list[Option]:
        joiner, first, rest = (layer.child for layer in diagram.layers)
        row, firsts, rests = (
            self._indexes.get(node) or self._indexes.setdefault(node, AtomIndex(node.atoms))
            for node in (diagram.node, first, rest)
        )
        return [
            (diagram.rule.shape, tuple(map(self._variant, (first, joiner, rest), case)))
            for case in row_cases(row, wanted, firsts, diagram.joiners, rests)
        ]

    def _paths(self, diagram: Diagram, wanted: int) -> list[Option]:
        levels = _reduced(diagram, wanted)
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
            for case, moves in enumerate(levels[depth]):
                found = []
                for projections, following in moves:
                    element = self._element(layer, projections)
                    for tail in tails[following]:
                        at = before if after else len(tail)
                        found.append((*tail[:at], element, *tail[at:]))
                if len(found) > self._options_left:
                    raise Overflow(limits.OPTIONS)
                longer.append(
                    self._share(diagram, wanted, undecided, found) if (depth, case) in shared else found
                )
            tails = longer
        return [(diagram.rule.shape, rhs) for rhs in tails[0]]

    def _share(
        self, diagram: Diagram, wanted: int, positions: list[int], tails: list[tuple[int, ...]]
    ) -> list[tuple[int, ...]]:
        number = self._add(Variant(diagram.node, wanted, tuple(diagram.rule.rhs[at] for at in positions)))
        self._options[number] = [(Shape(Fold.SPLICE, diagram.rule.shape.string), tail) for tail in tails]
        self._spend(len(tails))
        return [(number,)]


def _reduced(diagram: Diagram, wanted: int) -> list[list[Moves]]:
    """For each layer, the moves of each case: a class of states that reach the wanted atoms alike."""
    cases = {state: 0 for atom in bits(wanted) for state in diagram.finals[atom]}
    levels = []
    for layer in reversed(diagram.layers):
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
