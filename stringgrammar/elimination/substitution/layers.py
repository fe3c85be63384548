"""A layer of a rule's decision diagram: the joins of some states with the projections of one element."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, cast

from stringgrammar import kernel
from stringgrammar.algorithms.graphs import bits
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
from stringgrammar.elimination.constraints.restrictions.automaton import PredicateAutomaton, PredicateState
from stringgrammar.elimination.intermediate import IntermediateGrammar
from stringgrammar.elimination.substitution.joins import Joins, Prices

if TYPE_CHECKING:
    from stringgrammar.elimination.substitution.fixpoint import DemandNode
    from stringgrammar.kernel import elimination

_WORTH_SIFTING = 4
_WORTH_SLICING = 16  # with fewer projections and new states than this, each step is taken alone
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
        if count := len(self.child.signatures) - len(self.projection_of):
            allowed.joins.spend(count)
            allowed.memory.spend(count * ENTRY_BYTES // 2)
            self._project(automaton, allowed.memory)
        return bool(self.width)

    def _project(self, automaton: AbstractAutomaton, memory: Allowance) -> None:
        position, projections = self.position, self._projections
        for signature in self.child.signatures[len(self.projection_of) :]:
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
    """The same layer for a string grammar, made in far fewer steps; see `joins`."""

    __slots__ = ("_automaton", "_joins")

    def __init__(self, position: int, child: DemandNode, automaton: PredicateAutomaton) -> None:
        super().__init__(position, child, None)
        self._automaton, self._joins = automaton, _joins_for(automaton, position, child)
        self.states, self.incoming = cast(list[RuleState], self._joins.states), self._joins.incoming

    @property
    def width(self) -> int:
        return self._joins.width

    def _project(self, automaton: AbstractAutomaton, memory: Allowance) -> None:
        known = self.width
        self.projection_of += self._joins.project(self.child.masks, len(self.projection_of))
        memory.spend((self.width - known) * automaton.state_bytes)

    def extend(self, automaton: AbstractAutomaton, before: list[RuleState], allowed: Allowances) -> None:
        old_states, old_projections = self._joined
        count, width = self._joined = (len(before), self.width)
        is_sliced = max(width, count - old_states) >= _WORTH_SLICING
        states = cast(Sequence[PredicateState], before)
        if old_states and old_projections < width:
            self._join(states, range(old_states), old_projections, is_sliced, allowed)
        if old_states < count:
            self._join(states, range(old_states, count), 0, is_sliced, allowed)

    def _join(
        self,
        before: Sequence[PredicateState],
        origins: range,
        first: int,
        is_sliced: bool,
        allowed: Allowances,
    ) -> None:
        """Add the edges from these states by the projections from `first` on."""
        automaton, joins, position, memory = self._automaton, self._joins, self.position, allowed.memory
        allowed.joins.spend(len(origins) * (joins.width - first))
        residues, listed = joins.begin(before, origins), 0
        for start in range(first, joins.width, _WIDEST_BLOCK):
            tested = joins.batch(start, start + _WIDEST_BLOCK)
            agreement = automaton.agreement(position, tested) if is_sliced else None
            for residue in residues:
                if agreement:
                    steps = automaton.steps(residue, agreement)
                else:
                    steps = automaton.single_steps(residue, position, tested)
                blocks, size = joins.add_blocks(residue, steps)
                memory.spend(size)
                listed += blocks * automaton.state_bytes
                memory.require(listed + (agreement.size if agreement else 0))
        known = len(self.states)
        size = joins.join(before, origins, allowed.states.left, memory.left)
        allowed.states.spend(len(self.states) - known)
        memory.spend(size)


def _joins_for(automaton: PredicateAutomaton, position: int, child: DemandNode) -> Joins | elimination.Joins:
    copied, tested = automaton.project(position, cast(int, child.demand))
    prices = Prices(automaton.state_bytes + RECORD_BYTES, ENTRY_BYTES, BITS_IN_A_BYTE)
    if not kernel.is_compiled():
        return Joins(copied, tested, prices)
    from stringgrammar.kernel import elimination

    given = cast(int, child.demand).bit_length()
    return elimination.Joins(copied, tested, prices, given, automaton.answer_bits, child.packed)


def layer_for(automaton: AbstractAutomaton, position: int, child: DemandNode) -> Layer:
    concrete: object = automaton
    if isinstance(concrete, PredicateAutomaton):
        return PredicateLayer(position, child, concrete)
    return Layer(position, child, automaton.quick_check(position))
