"""A layer of a rule's decision diagram: the joins of some states with the projections of one element."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, cast

from stringgrammar import kernel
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
    Demand,
    Projection,
    RuleState,
    Signature,
)
from stringgrammar.elimination.constraints.restrictions.automaton import PredicateAutomaton, PredicateState
from stringgrammar.elimination.intermediate import IntermediateGrammar
from stringgrammar.elimination.substitution.joins import Joins

if TYPE_CHECKING:
    from stringgrammar.kernel import elimination

_WIDEST_BLOCK = 4096  # so that the work on one mask is bounded
_SHORT_MASK = 128  # so many bits are paid for with the edge


class Allowances(NamedTuple):
    joins: Allowance
    states: Allowance
    memory: Allowance

    @classmethod
    def of(cls, intermediate: IntermediateGrammar, domain: AbstractDomain, budget: float) -> Allowances:
        joins, states = domain.budgets
        return cls(Allowance(joins, budget), Allowance(states, budget), intermediate.memory)


class Signatures:
    """Those of a nonterminal under a demand, in the order of their coming. The kernel keeps a copy in `packed`."""

    def __init__(self, demand: Demand) -> None:
        self.demand, self.numbers, self.packed = demand, Numbering[Signature](), bytearray()
        self.signatures = self.numbers.by_number
        self.add = self.numbers.__getitem__

    @property
    def masks(self) -> list[int]:
        """The signatures, where the grammar is known to be a string grammar."""
        return cast(list[int], self.signatures)


class Edges(NamedTuple):
    """A layer in Python. `projection_of` has the number of each signature's projection, or -1 if it has none.

    `incoming[after][before]` is a mask of projections; or `~n` for projection n alone, which saves most memory.
    """

    projection_of: list[int]
    incoming: list[dict[int, int]]
    width: int


class Layer(ABC):
    """The `states` after one element, which has `width` projections so far."""

    states: Sequence[RuleState]

    def __init__(self, position: int, child: Signatures) -> None:
        self._position, self._child = position, child
        self.width = self._projected = 0
        self._joined = (0, 0)

    def project(self, allowed: Allowances) -> bool:
        """Take the signatures that have come since the last call, and tell whether the rule can use any so far."""
        if count := len(self._child.signatures) - self._projected:
            allowed.joins.spend(count)
            allowed.memory.spend(count * ENTRY_BYTES // 2)
            self._project(allowed.memory)
            self._projected += count
        return bool(self.width)

    @abstractmethod
    def _project(self, memory: Allowance) -> None: ...

    @abstractmethod
    def extend(self, before: Sequence[RuleState], allowed: Allowances) -> None:
        """Add the edges for the states and projections that have come since the last call."""

    @abstractmethod
    def finished(self, first: int) -> Sequence[Signature | None]:
        """The signature that each state from `first` on gives, if this is the last layer."""

    @abstractmethod
    def edges(self) -> Edges | elimination.Edges: ...


class PairwiseLayer(Layer):
    """A layer for any domain. It joins each state with each projection."""

    def __init__(self, position: int, child: Signatures, automaton: AbstractAutomaton) -> None:
        super().__init__(position, child)
        self._automaton, self._quick_check = automaton, automaton.quick_check(position)
        self._projections: dict[Projection, int] = {}
        self._numbers: dict[RuleState, int] = {}
        self.states: list[RuleState] = []
        self._edges = Edges([], [], 0)

    def finished(self, first: int) -> list[Signature | None]:
        return list(map(self._automaton.finish, self.states[first:]))

    def edges(self) -> Edges:
        return self._edges._replace(width=self.width)

    def _project(self, memory: Allowance) -> None:
        automaton, projections, projection_of = self._automaton, self._projections, self._edges.projection_of
        for signature in self._child.signatures[self._projected :]:
            projection = automaton.project(self._position, signature)
            if projection is None:
                projection_of.append(-1)
                continue
            if (number := projections.get(projection)) is None:
                memory.spend(automaton.state_bytes)
                number = projections[projection] = len(projections)
                if self._quick_check:
                    self._quick_check.add(projection)
            projection_of.append(number)
        self.width = len(projections)

    def extend(self, before: Sequence[RuleState], allowed: Allowances) -> None:
        automaton, position = self._automaton, self._position
        projections, quick_check = self._projections, self._quick_check
        old_states, old_projections = self._joined
        self._joined = (len(before), len(projections))
        if self._joined == (old_states, old_projections):
            return
        every = list(projections.items())
        new = every[old_projections:]
        advance, numbers, states, incoming = (
            automaton.advance,
            self._numbers,
            self.states,
            self._edges.incoming,
        )
        state_bytes, room = automaton.state_bytes + RECORD_BYTES, allowed.memory.left
        for origin in range(0 if new else old_states, len(before)):
            state, known, choices = before[origin], len(states), new if origin < old_states else every
            size = copied = 0  # the bytes added, and the bits of the masks that were made anew
            if quick_check:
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
    """The same layer for a string grammar, made in far fewer steps; see `joins`."""

    def __init__(self, position: int, child: Signatures, automaton: PredicateAutomaton) -> None:
        super().__init__(position, child)
        self._automaton, self._joins = automaton, _joins_for(automaton, position, child)
        self.states = cast(Sequence[RuleState], self._joins.states)

    def finished(self, first: int) -> Sequence[Signature]:
        return cast(list[Signature], self._joins.answers(first))

    def edges(self) -> Edges | elimination.Edges:
        joins = self._joins
        return (
            Edges(joins.projection_of, joins.incoming, self.width)
            if isinstance(joins, Joins)
            else joins.edges
        )

    def _project(self, memory: Allowance) -> None:
        known, self.width = self.width, self._joins.project(self._child.masks)
        memory.spend((self.width - known) * self._automaton.state_bytes)

    def extend(self, before: Sequence[RuleState], allowed: Allowances) -> None:
        old_states, old_projections = self._joined
        count, width = self._joined = (len(before), self.width)
        states = cast(Sequence[PredicateState], before)
        if old_states and old_projections < width:
            self._join(states, range(old_states), old_projections, allowed)
        if old_states < count:
            self._join(states, range(old_states, count), 0, allowed)

    def _join(
        self, before: Sequence[PredicateState], origins: range, first: int, allowed: Allowances
    ) -> None:
        """Add the edges from these states by the projections from `first` on."""
        automaton, joins, memory = self._automaton, self._joins, allowed.memory
        allowed.joins.spend(len(origins) * (self.width - first))
        residues, listed = joins.begin(before, origins), 0
        for start in range(first, self.width, _WIDEST_BLOCK):
            slices = automaton.slices(self._position, *joins.batch(start, start + _WIDEST_BLOCK))
            for residue in residues:
                blocks, size = joins.add_blocks(residue, automaton.steps(residue, slices))
                memory.spend(size)
                listed += blocks * automaton.state_bytes
                memory.require(listed + slices.size)
        known = len(self.states)
        size = joins.join(before, origins, allowed.states.left, memory.left)
        allowed.states.spend(len(self.states) - known)
        memory.spend(size)


def _joins_for(automaton: PredicateAutomaton, position: int, child: Signatures) -> Joins | elimination.Joins:
    demand = cast(int, child.demand)
    copied, tested = automaton.project(position, demand)
    prices = (automaton.state_bytes + RECORD_BYTES, ENTRY_BYTES, BITS_IN_A_BYTE)
    if not kernel.is_compiled():
        return Joins(copied, tested, prices)
    from stringgrammar.kernel import elimination

    return elimination.Joins(copied, tested, prices, demand.bit_length(), automaton.answer_bits, child.packed)


def layer_for(automaton: AbstractAutomaton, position: int, child: Signatures) -> Layer:
    concrete: object = automaton
    if isinstance(concrete, PredicateAutomaton):
        return PredicateLayer(position, child, concrete)
    return PairwiseLayer(position, child, automaton)
