"""Merging the states of a diagram that reach some wanted signatures alike into *cases*.

This is the reduction of a decision diagram (Bryant 1986), done afresh for each set of wanted signatures.
`kernel/cases.pxi` is the compiled twin.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeAlias, cast

from stringgrammar import kernel
from stringgrammar.algorithms.graphs import bits, mask_of
from stringgrammar.elimination.allowance import BITS_IN_A_BYTE, BITS_IN_A_STEP, RECORD_BYTES, Allowance
from stringgrammar.elimination.substitution.fixpoint import Diagram
from stringgrammar.elimination.substitution.layers import Edges
from stringgrammar.elimination.substitution.level import Level

if TYPE_CHECKING:
    from stringgrammar.kernel import elimination

Levels: TypeAlias = "Sequence[Level | elimination.Level]"
_Pay = Callable[[int, int, int], None]


class Cases:
    """Those of one diagram. `outputs` is the mask of all the signatures that it gives."""

    def __init__(self, diagram: Diagram, steps: Allowance, memory: Allowance) -> None:
        layers = [layer.edges() for layer in diagram.layers]
        self.outputs = mask_of(set(diagram.finals) - {-1})
        origins = [1, *[len(layer.states) for layer in diagram.layers]]
        sizes = [(origins[depth], layer.width) for depth, layer in enumerate(diagram.layers)]
        self._pay = partial(_pay, sizes, steps, memory)
        self._reduced: Callable[[int, _Pay], Levels]
        # For each layer, what turns a mask of projections into the mask of the element's signatures.
        self.signatures: list[Callable[[int], int]]
        if kernel.is_compiled():
            from stringgrammar.kernel import elimination

            edges = [elimination.edges_of(*each) if isinstance(each, Edges) else each for each in layers]
            self._reduced = elimination.Reducer(edges, diagram.finals, self.outputs.bit_length()).reduced
            self.signatures = [each.signatures().union for each in edges]
        else:
            listed = cast(list[Edges], layers)
            self._reduced = partial(_reduced, listed, _members(diagram.finals, self.outputs.bit_length()))
            self.signatures = [partial(_union, _members(each.projection_of, each.width)) for each in listed]

    def levels(self, wanted: int) -> Levels:
        """The cases of each layer."""
        return self._reduced(wanted, self._pay)


def _members(group_of: list[int], groups: int) -> list[list[int]]:
    members: list[list[int]] = [[] for _ in range(groups)]
    for member, group in enumerate(group_of):
        if group >= 0:
            members[group].append(member)
    return members


def _union(groups: Sequence[Sequence[int]], chosen: int) -> int:
    return mask_of([member for bit in bits(chosen) for member in groups[bit]])


def _pay(
    sizes: list[tuple[int, int]], steps: Allowance, memory: Allowance, depth: int, edges: int, cases: int
) -> None:
    """For the edges of one layer that lead to so many cases. Those from one state to one case share a mask."""
    origins, width = sizes[depth]
    steps.spend(edges * (1 + width // BITS_IN_A_STEP))
    memory.require(min(edges, cases * origins) * (RECORD_BYTES + width // BITS_IN_A_BYTE))


def _reduced(layers: list[Edges], finals: list[list[int]], wanted: int, pay: _Pay) -> list[Level]:
    cases = {state: 0 for signature in bits(wanted) for state in finals[signature]}
    levels: list[Level] = []
    for depth, layer in reversed(list(enumerate(layers))):
        incoming, targets = layer.incoming, len(levels[-1]) if levels else 1
        pay(depth, sum(map(len, map(incoming.__getitem__, cases))), targets)
        moves: dict[int, dict[int, int]] = {}
        for after, case in cases.items():
            for before, edge in incoming[after].items():
                projections = 1 << ~edge if edge < 0 else edge
                if (known := moves.get(before)) is None:
                    moves[before] = {case: projections}
                else:
                    known[case] = known[case] | projections if case in known else projections
        numbers: dict[frozenset[tuple[int, int]], int] = {}
        cases = {
            state: numbers.setdefault(frozenset(found.items()), len(numbers))
            for state, found in moves.items()
        }
        levels.append(Level([sorted([(mask, case) for case, mask in found]) for found in numbers], targets))
    return levels[::-1]
