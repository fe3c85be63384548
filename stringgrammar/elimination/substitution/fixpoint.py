"""The first half of substitution: from the words upward, every signature that each nonterminal really has.

This is the subset construction for tree automata, evaluated semi-naively (Bancilhon 1986): each pair of a state
and a projection is joined once. We depart from it by never listing a combination of elements. Each rule gets a
layered decision diagram. A layer takes one element; its edges lead from a state of the rule's automaton, by a
projection of that element, to the next state.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import cast

from stringgrammar.algorithms.graphs import components
from stringgrammar.elimination.allowance import BITS_IN_A_BYTE, ENTRY_BYTES
from stringgrammar.elimination.constraints.domain import (
    AbstractAutomaton,
    AbstractDomain,
    Demand,
    RuleState,
    Signature,
)
from stringgrammar.elimination.intermediate import ROOT, IntermediateGrammar, Rule, diagram_bytes
from stringgrammar.elimination.substitution.demand import Demands
from stringgrammar.elimination.substitution.layers import Allowances, Layer, Signatures, layer_for
from stringgrammar.model.folding import Fold
from stringgrammar.model.symbols import Role

__all__ = ["Allowances", "DemandNode", "Diagram", "Fixpoint", "RowDiagram"]

_UNIONS_IN_A_JOIN = 8  # a union is this much cheaper


class DemandNode(Signatures):
    """A nonterminal in one demand. A word class lists, for each signature, the profiles that have it."""

    def __init__(self, nonterminal: int, demand: Demand) -> None:
        super().__init__(demand)
        self.nonterminal = nonterminal
        self.profiles: list[list[int]] = []
        self.diagrams: list[Diagram] = []
        self.readers: list[Diagram] = []


@dataclass(slots=True, eq=False)
class Diagram:
    """A rule in one demand. It has a layer for each of its `children`, which come in the rule's `order`.

    `finals` has the number of the signature that each last state gives, or -1 if it gives none.
    """

    node: DemandNode
    rule: Rule
    automaton: AbstractAutomaton
    start: RuleState
    children: list[DemandNode]
    layers: list[Layer]
    finals: list[int] = field(default_factory=list)
    rank: int = 0
    queued: bool = True

    def extend(self, allowed: Allowances) -> None:
        if not all(layer.project(allowed) for layer in self.layers):
            return
        states: Sequence[RuleState] = [self.start]
        for layer in self.layers:
            layer.extend(states, allowed)
            if not (states := layer.states):
                return
        if (first := len(self.finals)) < len(states):
            given = self.layers[-1].finished(first) if self.layers else [self.automaton.finish(self.start)]
            numbers, known = self.node.numbers, len(self.node.signatures)
            self.finals += [-1 if signature is None else numbers[signature] for signature in given]
            allowed.memory.spend(
                len(given) * ENTRY_BYTES + (len(numbers) - known) * self.automaton.state_bytes
            )


@dataclass(slots=True, eq=False)
class RowDiagram(Diagram):
    """A rule that joins conjuncts. It needs no layers; `rows` explains why."""

    conjuncts: dict[int, None] = field(default_factory=dict)
    joiners: dict[int, int] = field(default_factory=dict)

    def extend(self, allowed: Allowances) -> None:
        joiner, first, rest = self.children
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
                    self.node.add(Signature(mask | given))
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
    """The nodes that the start leads to. `close` finds their signatures.

    From another `root` it finds a superset: a nonterminal of which nothing is asked is taken to have some phrase.
    """

    def __init__(
        self,
        intermediate: IntermediateGrammar,
        domain: AbstractDomain,
        allowed: Allowances,
        root: tuple[int, Demand] | None = None,
    ) -> None:
        self.intermediate, self.domain, self._allowed = intermediate, domain, allowed
        self._is_partial = root is not None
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
        if nonterminal.role is Role.LITERAL or (self._is_partial and node.demand == domain.no_demand):
            node.add(domain.signature(None, node.demand))
            return
        if nonterminal.role is Role.WORD_CLASS:
            entries = self.intermediate.grammar.lexicon.profiles
            for profile in self._profiles[nonterminal.source]:
                number = node.add(domain.signature(entries[profile], node.demand))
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
                ordered = [children[at] for at in rule.order]
                if rule.shape.fold is Fold.JOIN:
                    node.diagrams.append(RowDiagram(node, rule, automaton, automaton.start, ordered, []))
                else:
                    layers = [layer_for(automaton, at, children[at]) for at in rule.order]
                    node.diagrams.append(Diagram(node, rule, automaton, automaton.start, ordered, layers))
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
                diagram.layers.clear()

    def release(self) -> None:
        """Free the diagrams now. They lie on cycles, and the cycle collector is paused."""
        for node in self.nodes:
            node.diagrams.clear()
            node.readers.clear()


def _children(node: DemandNode) -> list[DemandNode]:
    return [child for diagram in node.diagrams for child in diagram.children]
