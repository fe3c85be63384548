"""A layer of a rule's decision diagram: the joins of some states with the projections of one element."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple, cast

from stringgrammar.algorithms.graphs import bits
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.elimination.allowance import (
    BITS_IN_A_BYTE,
    BITS_IN_A_STEP,
    ENTRY_BYTES,
    RECORD_BYTES,
    Allowance,
)
from stringgrammar.elimination.constraints.domain import (
    AbstractAutomaton,
    AbstractDomain,
    Projection,
    QuickCheck,
    RuleState,
    Signature,
)
from stringgrammar.elimination.constraints.restrictions.automaton import (
    PredicateAutomaton,
    PredicateProjection,
    PredicateState,
)
from stringgrammar.elimination.intermediate import IntermediateGrammar

if TYPE_CHECKING:
    from stringgrammar.elimination.substitution.fixpoint import DemandNode

_WORTH_SIFTING = 4
_WORTH_BLOCKS = 16  # fewer projections and new states than this are joined one by one
_WIDEST_BLOCK = 4096  # so that the work on one mask is bounded
_SHORT_MASK = 128  # so many bits are paid for with the edge

# What some projections do to any state with one residue: the answers that they affirm, the next residue, the edge.
_Block = tuple[int, int, int]


class Allowances(NamedTuple):
    joins: Allowance
    states: Allowance
    memory: Allowance

    @classmethod
    def of(cls, intermediate: IntermediateGrammar, domain: AbstractDomain, budget: float) -> Allowances:
        joins, states = domain.budgets
        return cls(Allowance(joins, budget), Allowance(states, budget), intermediate.memory)


class Layer:
    """`projection_of` has the number of each signature's projection, or -1 if the rule cannot use it.

    `incoming[after][before]` is a mask of projections; or `~n` for projection n alone, which saves most memory.
    """

    __slots__ = (
        "_joined",
        "_numbers",
        "_projections",
        "_quick_check",
        "child",
        "incoming",
        "position",
        "projection_of",
        "states",
    )

    def __init__(
        self, position: int, child: DemandNode, quick_check: QuickCheck[Projection, RuleState] | None
    ) -> None:
        self.position, self.child, self._quick_check = position, child, quick_check
        self.projection_of: list[int] = []
        self.states: list[RuleState] = []
        self.incoming: list[dict[int, int]] = []
        self._projections: dict[Projection, int] = {}
        self._numbers: dict[RuleState, int] = {}
        self._joined = (0, 0)

    @property
    def width(self) -> int:
        """How many projections there are."""
        return len(self._projections)

    def project(self, automaton: AbstractAutomaton, allowed: Allowances) -> bool:
        """Take the signatures that have come since the last call, and tell whether the rule can use any so far."""
        if signatures := self.child.signatures[len(self.projection_of) :]:
            allowed.joins.spend(len(signatures))
            allowed.memory.spend(len(signatures) * ENTRY_BYTES // 2)
            self._project(automaton, signatures, allowed.memory)
        return bool(self._projections)

    def _project(self, automaton: AbstractAutomaton, signatures: list[Signature], memory: Allowance) -> None:
        position, projections = self.position, self._projections
        for signature in signatures:
            projection = automaton.project(position, signature)
            if projection is None:
                self.projection_of.append(-1)
                continue
            if (number := projections.get(projection)) is None:
                memory.spend(automaton.state_bytes)
                number = projections[projection] = len(projections)
                if self._quick_check:
                    self._quick_check.add(projection)
            self.projection_of.append(number)

    def extend(self, automaton: AbstractAutomaton, before: list[RuleState], allowed: Allowances) -> None:
        """Add the edges for the states and projections that have come since the last call."""
        position, projections, quick_check = self.position, self._projections, self._quick_check
        old_states, old_projections = self._joined
        self._joined = (len(before), len(projections))
        if self._joined == (old_states, old_projections):
            return
        every = list(projections.items())
        new = every[old_projections:]
        advance, numbers, states, incoming = automaton.advance, self._numbers, self.states, self.incoming
        state_bytes, room = automaton.state_bytes + RECORD_BYTES, allowed.memory.left
        for origin in range(0 if new else old_states, len(before)):
            state, known, choices = before[origin], len(states), new if origin < old_states else every
            size = copied = 0  # the bytes added, and the bits of the masks that were made anew
            if quick_check and len(choices) > _WORTH_SIFTING:
                first = len(every) - len(choices)
                choices = [every[first + bit] for bit in bits(quick_check.candidates(state) >> first)]
                copied = len(every)
            for projection, bit in choices:
                after = advance(state, position, projection)
                if after is None:
                    continue
                target = numbers.get(after)
                if target is None:
                    numbers[after] = len(states)
                    states.append(after)
                    incoming.append({origin: ~bit})
                    size += state_bytes
                elif (mask := (edges := incoming[target]).get(origin)) is None:
                    edges[origin] = ~bit
                    size += ENTRY_BYTES
                else:
                    edges[origin] = (1 << ~mask if mask < 0 else mask) | 1 << bit
                    if bit < _SHORT_MASK:
                        continue
                    size += (bit - mask.bit_length()) // BITS_IN_A_BYTE
                    copied += bit
                if size > room:
                    break
            allowed.joins.spend((len(choices) or 1) + copied // BITS_IN_A_STEP)
            if size:
                allowed.states.spend(len(states) - known)
                allowed.memory.spend(size)
                room = allowed.memory.left


class PredicateLayer(Layer):
    """The same layer for a string grammar, made in far fewer steps.

    A residue asks about few predicates, so the projections fall into a few blocks that do the same to it. They
    are found once for all the states with that residue, and each becomes an edge as a whole.
    """

    __slots__ = ("_automaton", "_by_relevant")

    def __init__(self, position: int, child: DemandNode, automaton: PredicateAutomaton) -> None:
        super().__init__(position, child, None)
        self._automaton = automaton
        self._by_relevant: Numbering[int] = Numbering()

    def _project(self, automaton: AbstractAutomaton, signatures: list[Signature], memory: Allowance) -> None:
        kept = map(self._automaton.relevant(self.position).__and__, cast(list[int], signatures))
        self.projection_of += map(self._by_relevant.__getitem__, kept)
        new = self._by_relevant.by_number[self.width :]
        memory.spend(len(new) * automaton.state_bytes)
        project, projections = self._automaton.project, self._projections
        for relevant in new:
            projections[cast(Projection, project(self.position, relevant))] = len(projections)

    def extend(self, automaton: AbstractAutomaton, before: list[RuleState], allowed: Allowances) -> None:
        old_states, old_projections = self._joined
        if max(self.width, len(before) - old_states) < _WORTH_BLOCKS:
            super().extend(automaton, before, allowed)
            return
        self._joined = (len(before), self.width)
        states = cast(list[PredicateState], before)
        if old_states and old_projections < self.width:
            self._join(states, range(old_states), old_projections, allowed)
        if old_states < len(before):
            self._join(states, range(old_states, len(before)), 0, allowed)

    def _join(self, before: list[PredicateState], origins: range, first: int, allowed: Allowances) -> None:
        """Add the edges from these states by the projections from `first` on."""
        allowed.joins.spend(len(origins) * (self.width - first))
        blocks = self._blocks({before[origin][1]: [] for origin in origins}, first, allowed.memory)
        numbers, states = (
            cast(dict[PredicateState, int], self._numbers),
            cast(list[PredicateState], self.states),
        )
        incoming = self.incoming
        state_bytes = self._automaton.state_bytes + RECORD_BYTES
        for origin in origins:
            affirmed, residue = before[origin]
            known, size = len(states), 0
            for newly_affirmed, following, edge in blocks[residue]:
                after = (affirmed | newly_affirmed, following)
                target = numbers.setdefault(after, len(states))
                if target == len(states):
                    states.append(after)
                    incoming.append({origin: edge})
                    size += state_bytes
                elif (old := (edges := incoming[target]).get(origin)) is None:
                    edges[origin] = edge
                    size += ENTRY_BYTES
                else:
                    mask = edges[origin] = (1 << ~old if old < 0 else old) | (
                        1 << ~edge if edge < 0 else edge
                    )
                    size += mask.bit_length() // BITS_IN_A_BYTE
            if size:
                allowed.states.spend(len(states) - known)
                allowed.memory.spend(size)

    def _blocks(
        self, found: dict[int, list[_Block]], first: int, memory: Allowance
    ) -> dict[int, list[_Block]]:
        """Fill in the blocks of each residue, in the order of their first projections."""
        automaton, every = self._automaton, cast(list[PredicateProjection], list(self._projections))
        listed = 0
        for start in range(first, len(every), _WIDEST_BLOCK):
            projections = every[start : start + _WIDEST_BLOCK]
            agreement = automaton.agreement(self.position, projections)
            copying: defaultdict[int, int] = defaultdict(int)
            for number, (copied, _) in enumerate(projections):
                copying[copied] |= 1 << number
            copies = [(copied, copying[copied]) for copied, _ in projections]
            for residue, blocks in found.items():
                masks: dict[PredicateState, int] = {}
                for (affirmed, following), alike in automaton.steps(residue, agreement):
                    while alike:
                        copied, same = copies[alike.bit_length() - 1]
                        step = (affirmed | copied, following)
                        masks[step] = masks.get(step, 0) | alike & same
                        alike &= ~same
                for bit, (affirmed, following), mask in sorted(
                    [(mask & -mask, step, mask) for step, mask in masks.items()]
                ):
                    if mask == bit:
                        blocks.append((affirmed, following, ~(start + bit.bit_length() - 1)))
                    else:
                        memory.spend((start + mask.bit_length()) // BITS_IN_A_BYTE)
                        blocks.append((affirmed, following, mask << start))
                listed += len(masks) * automaton.state_bytes
                memory.require(listed + agreement.size)
        return found


def layer_for(automaton: AbstractAutomaton, position: int, child: DemandNode) -> Layer:
    concrete: object = automaton
    if isinstance(concrete, PredicateAutomaton):
        return PredicateLayer(position, child, concrete)
    return Layer(position, child, automaton.quick_check(position))
