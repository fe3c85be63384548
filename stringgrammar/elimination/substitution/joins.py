"""The projections, states and edges of a layer in a string grammar. `kernel/joins.pxi` is the compiled twin.

A residue asks about few predicates, so the projections fall into a few *blocks* that do the same to it. They are
found once for all the states with that residue, and each becomes an edge as a whole.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from stringgrammar.algorithms.graphs import bits, transposed, union
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.elimination.constraints.restrictions.automaton import PredicateState

# The answers that the projections affirm, the next residue, and the edge.
_Block = tuple[int, int, int]


class Joins:
    """A projection keeps the predicates that are `copied` to the whole, and those that are `tested`.

    `prices` has the bytes of a state and of an edge, and the bits of a mask that go in a byte.
    """

    def __init__(self, copied: int, tested: int, prices: tuple[int, int, int]) -> None:
        self._copied, self._tested, self._prices = copied, tested, prices
        self._projections: Numbering[int] = Numbering()
        self._numbers: dict[PredicateState, int] = {}
        self.states: list[PredicateState] = []
        self.projection_of: list[int] = []
        self.incoming: list[dict[int, int]] = []
        self._blocks: dict[int, list[_Block]] = {}
        self._start = 0
        self._copies: list[tuple[int, int]] = []  # what each projection copies, and all that copy the same
        self._testing: list[int] = []  # the projections that have each set of tested predicates

    def project(self, signatures: list[int]) -> int:
        """Take the signatures that have come since the last call, and tell how many projections there are."""
        kept = map((self._copied | self._tested).__and__, signatures[len(self.projection_of) :])
        self.projection_of += map(self._projections.__getitem__, kept)
        return len(self._projections)

    def answers(self, first: int) -> list[int]:
        """What each state from `first` on affirms."""
        return [affirmed for affirmed, _ in self.states[first:]]

    def begin(self, before: Sequence[PredicateState], origins: range) -> list[int]:
        """The residues of these states. Each needs its blocks before `join`."""
        self._blocks = {before[origin][1]: [] for origin in origins}
        return list(self._blocks)

    def batch(self, start: int, stop: int) -> tuple[int, dict[int, int]]:
        """Turn to these projections. Count their distinct sets of tested predicates, and give those transposed."""
        projections = self._projections.by_number[start:stop]
        copying, testing = _grouped(projections, self._copied), _grouped(projections, self._tested)
        self._copies = [(copied, copying[copied]) for copied in map(self._copied.__and__, projections)]
        self._start, self._testing = start, list(testing.values())
        return len(testing), transposed(list(testing), union(testing))

    def add_blocks(self, residue: int, steps: Iterable[tuple[PredicateState, int]]) -> tuple[int, int]:
        """Part the batch by its steps from a residue. The result is how many blocks, and their bytes."""
        masks: dict[PredicateState, int] = {}
        for (affirmed, following), taking in steps:
            alike = union(map(self._testing.__getitem__, bits(taking)))
            while alike:
                copied, same = self._copies[alike.bit_length() - 1]
                step = (affirmed | copied, following)
                masks[step] = masks.get(step, 0) | alike & same
                alike &= ~same
        start, blocks, size = self._start, self._blocks[residue], 0
        _, _, bits_in_a_byte = self._prices
        for bit, step, mask in sorted([(mask & -mask, step, mask) for step, mask in masks.items()]):
            if mask == bit:
                blocks.append((*step, ~(start + bit.bit_length() - 1)))
            else:
                size += (start + mask.bit_length()) // bits_in_a_byte
                blocks.append((*step, mask << start))
        return len(masks), size

    def join(
        self, before: Sequence[PredicateState], origins: range, most_states: int, most_bytes: int
    ) -> int:
        """Add the edges from these states, and give the bytes that they take. It stops once a limit is passed."""
        numbers, states, incoming = self._numbers, self.states, self.incoming
        state_bytes, edge_bytes, bits_in_a_byte = self._prices
        size, most_states = 0, len(states) + most_states
        for origin in origins:
            affirmed, residue = before[origin]
            for newly_affirmed, following, edge in self._blocks[residue]:
                after = (affirmed | newly_affirmed, following)
                target = numbers.setdefault(after, len(states))
                if target == len(states):
                    states.append(after)
                    incoming.append({origin: edge})
                    size += state_bytes
                elif (old := (edges := incoming[target]).get(origin)) is None:
                    edges[origin] = edge
                    size += edge_bytes
                else:
                    mask = edges[origin] = _as_mask(old) | _as_mask(edge)
                    size += mask.bit_length() // bits_in_a_byte
            if size > most_bytes or len(states) > most_states:
                break
        self._blocks, self._copies, self._testing = {}, [], []
        return size


def _grouped(projections: list[int], predicates: int) -> dict[int, int]:
    """The masks of the projections, by their answers to some predicates."""
    groups: defaultdict[int, int] = defaultdict(int)
    for number, projection in enumerate(projections):
        groups[projection & predicates] |= 1 << number
    return groups


def _as_mask(edge: int) -> int:
    return 1 << ~edge if edge < 0 else edge
