"""A layer of a rule's decision diagram: the joins of some states with the projections of one element."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple, cast

from stringgrammar.algorithms.graphs import bits, lowest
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
)
from stringgrammar.elimination.constraints.restrictions.domain import (
    PredicateAutomaton,
    PredicateProjection,
    PredicateState,
)
from stringgrammar.elimination.intermediate import IntermediateGrammar

if TYPE_CHECKING:
    from stringgrammar.elimination.substitution.fixpoint import DemandNode

_WORTH_SIFTING = 4
_WORTH_BLOCKS = 16  # fewer projections than this are joined one by one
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
    """`members` lists the element's signatures by projection.

    `incoming[after][before]` is a mask of projections; or `~n` for projection n alone, which saves most memory.
    """

    __slots__ = (
        "_joined",
        "_numbers",
        "_projections",
        "_quick_check",
        "_seen",
        "child",
        "incoming",
        "members",
        "position",
        "states",
    )

    def __init__(
        self, position: int, child: DemandNode, quick_check: QuickCheck[Projection, RuleState] | None
    ) -> None:
        self.position, self.child, self._quick_check = position, child, quick_check
        self.members: list[list[int]] = []
        self.states: list[RuleState] = []
        self.incoming: list[dict[int, int]] = []
        self._projections: dict[Projection, int] = {}
        self._numbers: dict[RuleState, int] = {}
        self._seen = 0
        self._joined = (0, 0)

    def project(self, automaton: AbstractAutomaton, allowed: Allowances) -> bool:
        """Take the signatures that have come since the last call, and tell whether the rule can use any so far."""
        position, projections, signatures = self.position, self._projections, self.child.signatures
        if len(signatures) == self._seen:
            return bool(projections)
        allowed.joins.spend(len(signatures) - self._seen)
        allowed.memory.spend((len(signatures) - self._seen) * ENTRY_BYTES // 2)
        for number in range(self._seen, len(signatures)):
            projection = automaton.project(position, signatures[number])
            if projection is not None:
                if projection not in projections:
                    allowed.memory.spend(automaton.state_bytes)
                    projections[projection] = len(projections)
                    self.members.append([])
                    if self._quick_check:
                        self._quick_check.add(projection)
                self.members[projections[projection]].append(number)
        self._seen = len(signatures)
        return bool(projections)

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
        self._by_relevant: dict[int, list[int]] = {}

    def project(self, automaton: AbstractAutomaton, allowed: Allowances) -> bool:
        signatures, by_relevant = self.child.signatures[self._seen :], self._by_relevant
        if signatures:
            allowed.joins.spend(len(signatures))
            allowed.memory.spend(len(signatures) * ENTRY_BYTES // 2)
            kept = map(self._automaton.relevant(self.position).__and__, cast(list[int], signatures))
            for number, relevant in enumerate(kept, self._seen):
                members = by_relevant.get(relevant)
                if members is None:
                    allowed.memory.spend(automaton.state_bytes)
                    members = by_relevant[relevant] = []
                    projection = self._automaton.project(self.position, relevant)
                    self._projections[Projection(projection)] = len(self.members)
                    self.members.append(members)
                members.append(number)
            self._seen += len(signatures)
        return bool(by_relevant)

    def extend(self, automaton: AbstractAutomaton, before: list[RuleState], allowed: Allowances) -> None:
        old_states, old_projections = self._joined
        if len(self.members) < _WORTH_BLOCKS:
            super().extend(automaton, before, allowed)
            return
        self._joined = (len(before), len(self.members))
        states = cast(list[PredicateState], before)
        if old_states and old_projections < len(self.members):
            self._join(states, range(old_states), old_projections, allowed)
        if old_states < len(before):
            self._join(states, range(old_states, len(before)), 0, allowed)

    def _join(self, before: list[PredicateState], origins: range, first: int, allowed: Allowances) -> None:
        """Add the edges from these states by the projections from `first` on."""
        allowed.joins.spend(len(origins) * (len(self.members) - first))
        blocks = self._blocks({before[origin][1]: [] for origin in origins}, first, allowed.memory)
        numbers, states, incoming = self._numbers, self.states, self.incoming
        state_bytes = self._automaton.state_bytes + RECORD_BYTES
        for origin in origins:
            affirmed, residue = before[origin]
            known, size = len(states), 0
            for newly_affirmed, following, edge in blocks[residue]:
                after = cast(RuleState, (affirmed | newly_affirmed, following))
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
            for residue, blocks in found.items():
                masks: defaultdict[PredicateState, int] = defaultdict(int)
                left = (1 << len(projections)) - 1
                while left:
                    number = lowest(left)
                    step, alike = automaton.block(
                        residue, self.position, projections[number][1], agreement, number
                    )
                    alike &= left
                    left ^= alike
                    while step and alike:
                        copied = projections[lowest(alike)][0]
                        masks[step[0] | copied, step[1]] |= alike & copying[copied]
                        alike &= ~copying[copied]
                    memory.require(listed + agreement.size)
                for number, (affirmed, following), mask in sorted(
                    [(lowest(mask), step, mask) for step, mask in masks.items()]
                ):
                    if mask == 1 << number:
                        blocks.append((affirmed, following, ~(start + number)))
                    else:
                        memory.spend((start + mask.bit_length()) // BITS_IN_A_BYTE)
                        blocks.append((affirmed, following, mask << start))
                listed += len(masks) * automaton.state_bytes
        return found


def layer_for(automaton: AbstractAutomaton, position: int, child: DemandNode) -> Layer:
    concrete: object = automaton
    if isinstance(concrete, PredicateAutomaton):
        return PredicateLayer(position, child, concrete)
    return Layer(position, child, automaton.quick_check(position))
