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
from typing import cast

from stringgrammar.algorithms.graphs import components
from stringgrammar.elimination.allowance import (
    BITS_IN_A_BYTE,
    ENTRY_BYTES,
)
from stringgrammar.elimination.constraints.domain import (
    AbstractAutomaton,
    AbstractDomain,
    Demand,
    RuleState,
    Signature,
)
from stringgrammar.elimination.intermediate import ROOT, IntermediateGrammar, Rule, diagram_bytes
from stringgrammar.elimination.substitution.demand import Demands
from stringgrammar.elimination.substitution.layers import Allowances, Layer, layer_for
from stringgrammar.model.folding import Fold
from stringgrammar.model.symbols import Role

__all__ = ["Allowances", "DemandNode", "Diagram", "Fixpoint", "RowDiagram"]

_UNIONS_IN_A_JOIN = 8  # a union is this much cheaper


@dataclass(slots=True, eq=False)
class DemandNode:
    """A nonterminal in one demand. A word class lists, for each signature, the profiles that have it.

    `packed` is where the kernel keeps its copy of the signatures.
    """

    nonterminal: int
    demand: Demand
    signatures: list[Signature] = field(default_factory=list)
    numbers: dict[Signature, int] = field(default_factory=dict)
    profiles: list[list[int]] = field(default_factory=list)
    diagrams: list[Diagram] = field(default_factory=list)
    readers: list[Diagram] = field(default_factory=list)
    packed: bytearray = field(default_factory=bytearray)

    @property
    def masks(self) -> list[int]:
        """The signatures, where the grammar is known to be a string grammar."""
        return cast(list[int], self.signatures)

    def number(self, signature: Signature) -> int:
        number = self.numbers.setdefault(signature, len(self.signatures))
        if number == len(self.signatures):
            self.signatures.append(signature)
        return number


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
            self._allowed.memory.spend(diagram_bytes(rule))
            children = self.elements(node, rule)
            automaton = domain.automaton(
                node.nonterminal, rule, node.demand, [child.demand for child in children], rule.order
            )
            if automaton.start is not None:
                kind = RowDiagram if rule.shape.fold is Fold.JOIN else Diagram
                layers = [layer_for(automaton, at, children[at]) for at in rule.order]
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

    def forget_edges(self) -> None:
        """Free what only substitution needs. The diagrams keep their rules and their elements."""
        for node in self.nodes:
            node.packed.clear()
            node.numbers.clear()
            for diagram in node.diagrams:
                diagram.finals.clear()
                diagram.layers = [Layer(layer.position, layer.child, None) for layer in diagram.layers]

    def release(self) -> None:
        """Free the diagrams now. They lie on cycles, and the cycle collector is paused."""
        for node in self.nodes:
            node.diagrams.clear()
            node.readers.clear()


def _children(node: DemandNode) -> list[DemandNode]:
    return [layer.child for diagram in node.diagrams for layer in diagram.layers]
