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

Moves = list[tuple[int, int]]  # a mask of projections, and the case of the next layer that they lead to
_Pay = Callable[[int, int, int], None]


class Cases:
    """Those of a diagram that gives some signature. `outputs` is the mask of all that it gives."""

    def __init__(self, diagram: Diagram, steps: Allowance, memory: Allowance) -> None:
        layers = diagram.layers
        self.outputs = mask_of(diagram.finals)
        self._pay = partial(_pay, layers, steps, memory)
        self._reduced: Callable[[int, _Pay], list[list[Moves]]] = partial(_reduced, diagram)
        self.signatures: list[Callable[[int], int]] = [partial(_union, layer.members) for layer in layers]
        """For each layer, what turns a mask of projections into the mask of the element's signatures."""
        if kernel.is_compiled():
            from stringgrammar.kernel.elimination import Groups, Reducer

            edges = [(layer.incoming, len(layer.members)) for layer in layers]
            self._reduced = Reducer(edges, diagram.finals).reduced
            self.signatures = [Groups(layer.members, len(layer.child.signatures)).union for layer in layers]

    def levels(self, wanted: int) -> list[list[Moves]]:
        """For each layer, the moves of each case."""
        return self._reduced(wanted, self._pay)


def _union(groups: Sequence[Sequence[int]], chosen: int) -> int:
    return mask_of([member for bit in bits(chosen) for member in groups[bit]])


def _pay(
    layers: list[Layer], steps: Allowance, memory: Allowance, depth: int, edges: int, cases: int
) -> None:
    """For the edges of one layer that lead to so many cases. Those from one state to one case share a mask."""
    origins, width = len(layers[depth - 1].states) if depth else 1, len(layers[depth].members)
    steps.spend(edges * (1 + width // BITS_IN_A_STEP))
    memory.require(min(edges, cases * origins) * (RECORD_BYTES + width // BITS_IN_A_BYTE))


def _reduced(diagram: Diagram, wanted: int, pay: _Pay) -> list[list[Moves]]:
    cases = {state: 0 for signature in bits(wanted) for state in diagram.finals[signature]}
    levels: list[list[Moves]] = []
    for depth, layer in reversed(list(enumerate(diagram.layers))):
        incoming = layer.incoming
        pay(depth, sum(map(len, map(incoming.__getitem__, cases))), len(levels[-1]) if levels else 1)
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
        levels.append([sorted([(mask, case) for case, mask in found]) for found in numbers])
    return levels[::-1]
