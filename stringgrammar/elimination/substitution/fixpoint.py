"""The first half of substitution: from the words upward, every signature that each nonterminal really has.

This is the subset construction for tree automata, evaluated semi-naively (Bancilhon 1986): each pair of a state
and a projection is joined once. We depart from it by never listing a combination of elements. Each rule gets a
layered decision diagram. A layer takes one element; its edges lead from a state of the rule's automaton, by a
projection of that element, to the next state.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import NamedTuple, cast

from stringgrammar.algorithms.graphs import bits, components
from stringgrammar.elimination.allowance import (
    BITS_IN_A_BYTE,
    BITS_IN_A_STEP,
    ENTRY_BYTES,
    RECORD_BYTES,
    RULE_BYTES,
    Allowance,
)
from stringgrammar.elimination.constraints.domain import (
    AbstractAutomaton,
    AbstractDomain,
    Demand,
    Projection,
    QuickCheck,
    RuleState,
    Signature,
)
from stringgrammar.elimination.intermediate import ROOT, IntermediateGrammar, Rule
from stringgrammar.elimination.substitution.demand import Demands
from stringgrammar.model.bnf import Role
from stringgrammar.model.folding import Fold

_WORTH_SIFTING = 4
_UNIONS_IN_A_JOIN = 8  # a union is this much cheaper
_SHORT_MASK = 128  # so many bits are paid for with the edge


class Allowances(NamedTuple):
    joins: Allowance
    states: Allowance
    memory: Allowance

    @classmethod
    def of(cls, intermediate: IntermediateGrammar, domain: AbstractDomain, budget: float) -> Allowances:
        joins, states = domain.budgets
        return cls(Allowance(joins, budget), Allowance(states, budget), intermediate.memory)


@dataclass(slots=True, eq=False)
class DemandNode:
    """A nonterminal in one demand. A word class lists, for each signature, the profiles that have it."""

    nonterminal: int
    demand: Demand
    signatures: list[Signature] = field(default_factory=list)
    numbers: dict[Signature, int] = field(default_factory=dict)
    profiles: list[list[int]] = field(default_factory=list)
    diagrams: list[Diagram] = field(default_factory=list)
    readers: list[Diagram] = field(default_factory=list)

    @property
    def masks(self) -> list[int]:
        """The signatures, where the grammar is known to be a string grammar."""
        return cast(list[int], self.signatures)

    def number(self, signature: Signature) -> int:
        number = self.numbers.setdefault(signature, len(self.signatures))
        if number == len(self.signatures):
            self.signatures.append(signature)
        return number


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


@dataclass(slots=True, eq=False)
class Diagram:
    """A rule in one demand. `finals` lists, for each signature of the node, the last states that give it."""

    node: DemandNode
    rule: Rule
    automaton: AbstractAutomaton
    start: RuleState
    layers: list[Layer]
    finals: dict[int, list[int]] = field(default_factory=dict)
    finished: int = 0
    rank: int = 0
    queued: bool = True

    def extend(self, allowed: Allowances) -> None:
        if not all(layer.project(self.automaton, allowed) for layer in self.layers):
            return
        states = [self.start]
        for layer in self.layers:
            layer.extend(self.automaton, states, allowed)
            states = layer.states
            if not states:
                return
        for number in range(self.finished, len(states)):
            signature = self.automaton.finish(states[number])
            if signature is not None:
                known = len(self.node.signatures)
                final = self.node.number(signature)
                self.finals.setdefault(final, []).append(number)
                allowed.memory.spend(ENTRY_BYTES + (self.automaton.state_bytes if final == known else 0))
        self.finished = len(states)


@dataclass(slots=True, eq=False)
class RowDiagram(Diagram):
    """A rule that joins conjuncts. Its layers only name the elements; `rows` explains why."""

    conjuncts: dict[int, None] = field(default_factory=dict)
    joiners: dict[int, int] = field(default_factory=dict)

    def extend(self, allowed: Allowances) -> None:
        joiner, first, rest = (layer.child for layer in self.layers)
        self.joiners.clear()
        for number, signature in enumerate(joiner.signatures):
            projection = self.automaton.project(1, signature)
            state = None if projection is None else self.automaton.advance(self.start, 1, projection)
            assert state is not None  # the rule has no conditions
            given = cast(int, self.automaton.finish(state))
            self.joiners[given] = self.joiners.get(given, 0) | 1 << number
        if rest is first:  # rows of two and longer rows make the same unions, so one rule finds them all
            between: dict[int, None] = {}
            _add_unions(between, self.joiners, allowed)
            _add_unions(self.conjuncts, {mask & cast(int, self.node.demand) for mask in first.masks}, allowed)
            for given in between:
                known = len(self.node.signatures)
                for mask in self.conjuncts:
                    self.node.number(Signature(mask | given))
                allowed.joins.spend(len(self.conjuncts) // _UNIONS_IN_A_JOIN)
                allowed.memory.spend((len(self.node.signatures) - known) * self.automaton.state_bytes)


def _add_unions(closed: dict[int, None], generators: Iterable[int], allowed: Allowances) -> None:
    """Extend a set of masks that is closed under union, so that it stays closed."""
    for generator in sorted(generators, key=int.bit_count):
        if generator not in closed:
            known = len(closed)
            size = 2 * ENTRY_BYTES + generator.bit_length() // BITS_IN_A_BYTE
            allowed.memory.require(known * size)
            closed.update(dict.fromkeys([generator, *[generator | other for other in closed]]))
            allowed.memory.spend((len(closed) - known) * size)
            allowed.joins.spend(known // _UNIONS_IN_A_JOIN)
            allowed.states.spend(len(closed) - known)


class Fixpoint:
    """The nodes that the start leads to, or that another `root` does. `close` finds their signatures."""

    def __init__(
        self,
        intermediate: IntermediateGrammar,
        domain: AbstractDomain,
        allowed: Allowances,
        root: tuple[int, Demand] | None = None,
    ) -> None:
        self.intermediate, self.domain, self._allowed = intermediate, domain, allowed
        self._demands = Demands(intermediate, domain, root=root)
        self._profiles: defaultdict[str, list[int]] = defaultdict(list)
        for number, entry in enumerate(intermediate.grammar.lexicon.profiles):
            self._profiles[entry.category].append(number)
        self._by_demand: dict[tuple[int, Demand], DemandNode] = {}
        self.nodes: list[DemandNode] = []
        self.root = self._node(*root or (ROOT, domain.no_demand))

    def _node(self, nonterminal: int, wanted: Demand) -> DemandNode:
        key = (nonterminal, self._demands.cover(nonterminal, wanted))
        if key not in self._by_demand:
            self._by_demand[key] = DemandNode(*key)
            self.nodes.append(self._by_demand[key])
        return self._by_demand[key]

    def elements(self, node: DemandNode, rule: Rule) -> list[DemandNode]:
        return list(map(self._node, rule.rhs, self.domain.demands(node.nonterminal, rule, node.demand)))

    def _connect(self, node: DemandNode) -> None:
        domain, nonterminal = self.domain, self.intermediate.nonterminals[node.nonterminal]
        if nonterminal.role is Role.LITERAL:
            node.number(domain.signature(None, node.demand))
        elif nonterminal.role is Role.WORD_CLASS:
            for profile in self._profiles[nonterminal.source]:
                number = node.number(
                    domain.signature(self.intermediate.grammar.lexicon.profiles[profile], node.demand)
                )
                if number == len(node.profiles):
                    node.profiles.append([])
                node.profiles[number].append(profile)
        for rule in nonterminal.rules:
            self._allowed.memory.spend(RULE_BYTES * (1 + len(rule.rhs)))
            children = self.elements(node, rule)
            automaton = domain.automaton(
                node.nonterminal, rule, node.demand, [child.demand for child in children], rule.order
            )
            if automaton.start is not None:
                kind = RowDiagram if rule.shape.fold is Fold.JOIN else Diagram
                layers = [Layer(at, children[at], automaton.quick_check(at)) for at in rule.order]
                node.diagrams.append(kind(node, rule, automaton, automaton.start, layers))
                for child in dict.fromkeys(children):
                    child.readers.append(node.diagrams[-1])

    def close(self, progress: Callable[[int], object] = lambda made: None) -> None:
        """Extend the diagrams until none finds a new signature, finishing lower strings before higher ones."""
        for node in self.nodes:
            self._connect(node)
        diagrams: list[Diagram] = []
        agenda: list[tuple[int, int, int]] = []
        levels: list[int] = []
        for level, component in enumerate(components(self.nodes, _children)):
            for diagram in (diagram for node in reversed(component) for diagram in node.diagrams):
                diagram.rank = len(diagrams)
                diagrams.append(diagram)
                levels.append(level)
                agenda.append((level, 0, diagram.rank))
        while agenda:
            level, sweep, rank = heappop(agenda)
            diagram = diagrams[rank]
            diagram.queued = False
            known = len(diagram.node.signatures)
            diagram.extend(self._allowed)
            if len(diagram.node.signatures) > known:
                progress(len(diagram.node.signatures) - known)
                for reader in diagram.node.readers:
                    if not reader.queued:
                        reader.queued = True
                        heappush(agenda, (levels[reader.rank], sweep + (reader.rank <= rank), reader.rank))

    def release(self) -> None:
        """Free the diagrams now. They lie on cycles, and the cycle collector is paused."""
        for node in self.nodes:
            node.diagrams.clear()
            node.readers.clear()


def _children(node: DemandNode) -> list[DemandNode]:
    return [layer.child for diagram in node.diagrams for layer in diagram.layers]
