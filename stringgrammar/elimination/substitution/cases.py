"""Merging the states of a diagram that reach some wanted signatures alike into *cases*.

This is the reduction of a decision diagram (Bryant 1986), done afresh for each set of wanted signatures.
`kernel/cases.pxi` is the compiled twin.
"""

from collections.abc import Callable, Sequence
from functools import partial

from stringgrammar import kernel
from stringgrammar.algorithms.graphs import bits, mask_of
from stringgrammar.elimination.allowance import BITS_IN_A_BYTE, BITS_IN_A_STEP, RECORD_BYTES, Allowance
from stringgrammar.elimination.substitution.fixpoint import Diagram
from stringgrammar.elimination.substitution.layers import Layer
from stringgrammar.elimination.substitution.level import Level

_Pay = Callable[[int, int, int], None]


class Cases:
    """Those of a diagram that gives some signature. `outputs` is the mask of all that it gives."""

    def __init__(self, diagram: Diagram, steps: Allowance, memory: Allowance) -> None:
        layers = diagram.layers
        self.outputs = mask_of(diagram.finals)
        origins = [1, *[len(layer.states) for layer in layers]]
        sizes = [(origins[depth], layer.width) for depth, layer in enumerate(layers)]
        self._pay = partial(_pay, sizes, steps, memory)
        self._reduced: Callable[[int, _Pay], list[Level]]
        # For each layer, what turns a mask of projections into the mask of the element's signatures.
        self.signatures: list[Callable[[int], int]]
        if kernel.is_compiled():
            from stringgrammar.kernel.elimination import Groups, Reducer

            self._reduced = Reducer(
                [(layer.incoming, layer.width) for layer in layers], diagram.finals
            ).reduced
            self.signatures = [Groups(layer.projection_of, layer.width).union for layer in layers]
        else:
            self._reduced = partial(_reduced, diagram)
            self.signatures = [partial(_union, _members(layer)) for layer in layers]

    def levels(self, wanted: int) -> list[Level]:
        """The cases of each layer."""
        return self._reduced(wanted, self._pay)


def _members(layer: Layer) -> list[list[int]]:
    members: list[list[int]] = [[] for _ in range(layer.width)]
    for signature, projection in enumerate(layer.projection_of):
        if projection >= 0:
            members[projection].append(signature)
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


def _reduced(diagram: Diagram, wanted: int, pay: _Pay) -> list[Level]:
    cases = {state: 0 for signature in bits(wanted) for state in diagram.finals[signature]}
    levels: list[Level] = []
    for depth, layer in reversed(list(enumerate(diagram.layers))):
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
