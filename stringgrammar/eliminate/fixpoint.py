"""The first half of substitution: from the words upward, every signature that each part really has.

Each rule gets a layered decision diagram. A layer takes one element; its edges lead from a state of the rule's
join, by a projection of that element, to the next state. No combination of elements is ever listed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from heapq import heappop, heappush

from stringgrammar.eliminate.demand import Demands
from stringgrammar.eliminate.domain import (
    ConstraintDomain,
    Demand,
    Projection,
    QuickCheck,
    RuleAutomaton,
    Signature,
    State,
)
from stringgrammar.eliminate.draft import ROOT, Draft, Rule
from stringgrammar.eliminate.rows import add_unions
from stringgrammar.model import limits
from stringgrammar.model.bnf import Role
from stringgrammar.model.folding import Fold
from stringgrammar.model.graphs import bits, components

_WORTH_SIFTING = 4


class Overflow(Exception):
    """A budget is spent. The caller knows how to name the cause."""

    def __init__(self, budget: limits.Budget) -> None:
        self.budget = budget


@dataclass(slots=True, eq=False)
class Node:
    """A part in one demand. A word class lists, for each signature, the profiles that have it."""

    part: int
    demand: Demand
    signatures: list[Signature] = field(default_factory=list)
    numbers: dict[Signature, int] = field(default_factory=dict)
    profiles: list[list[int]] = field(default_factory=list)
    diagrams: list[Diagram] = field(default_factory=list)
    readers: list[Diagram] = field(default_factory=list)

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

    def __init__(self, position: int, child: Node, quick_check: QuickCheck | None) -> None:
        self.position, self.child, self._quick_check = position, child, quick_check
        self.members: list[list[int]] = []
        self.states: list[State] = []
        self.incoming: list[dict[int, int]] = []
        self._projections: dict[Projection, int] = {}
        self._numbers: dict[State, int] = {}
        self._seen = 0
        self._joined = (0, 0)

    def project(self, join: RuleAutomaton, spend: Callable[[int, int], None]) -> bool:
        """Take the signatures that have come since the last call, and tell whether the rule can use any so far."""
        position, projections, signatures = self.position, self._projections, self.child.signatures
        spend(len(signatures) - self._seen, 0)
        for number in range(self._seen, len(signatures)):
            projection = join.project(position, signatures[number])
            if projection is not None:
                if projection not in projections:
                    projections[projection] = len(projections)
                    self.members.append([])
                    if self._quick_check:
                        self._quick_check.add(projection)
                self.members[projections[projection]].append(number)
        self._seen = len(signatures)
        return bool(projections)

    def extend(self, join: RuleAutomaton, before: list[State], spend: Callable[[int, int], None]) -> None:
        """Add the edges for the states and projections that have come since the last call."""
        position, projections, quick_check = self.position, self._projections, self._quick_check
        old_states, old_projections = self._joined
        self._joined = (len(before), len(projections))
        if self._joined == (old_states, old_projections):
            return
        every = list(projections.items())
        new = every[old_projections:]
        advance, numbers, states, incoming = join.advance, self._numbers, self.states, self.incoming
        for origin in range(0 if new else old_states, len(before)):
            state, known, choices = before[origin], len(states), new if origin < old_states else every
            if quick_check and len(choices) > _WORTH_SIFTING:
                first = len(every) - len(choices)
                choices = [every[first + bit] for bit in bits(quick_check.candidates(state) >> first)]
            for projection, bit in choices:
                after = advance(state, position, projection)
                if after is not None:
                    target = numbers.get(after)
                    if target is None:
                        numbers[after] = len(states)
                        states.append(after)
                        incoming.append({origin: ~bit})
                    else:
                        edges = incoming[target]
                        mask = edges.get(origin)
                        edges[origin] = (
                            ~bit if mask is None else (1 << ~mask if mask < 0 else mask) | 1 << bit
                        )
            spend(len(choices) or 1, len(states) - known)


@dataclass(slots=True, eq=False)
class Diagram:
    """A rule in one demand. `finals` lists, for each signature of the node, the last states that give it."""

    node: Node
    rule: Rule
    join: RuleAutomaton
    layers: list[Layer]
    finals: dict[int, list[int]] = field(default_factory=dict)
    finished: int = 0
    rank: int = 0
    queued: bool = True

    def extend(self, spend: Callable[[int, int], None]) -> None:
        if not all(layer.project(self.join, spend) for layer in self.layers):
            return
        states = [self.join.start]
        for layer in self.layers:
            layer.extend(self.join, states, spend)
            states = layer.states
            if not states:
                return
        for number in range(self.finished, len(states)):
            signature = self.join.finish(states[number])
            if signature is not None:
                self.finals.setdefault(self.node.number(signature), []).append(number)
        self.finished = len(states)


@dataclass(slots=True, eq=False)
class RowDiagram(Diagram):
    """A rule that joins conjuncts. Its layers only name the elements; `rows` explains why."""

    conjuncts: dict[int, None] = field(default_factory=dict)
    joiners: dict[int, int] = field(default_factory=dict)

    def extend(self, spend: Callable[[int, int], None]) -> None:
        joiner, first, rest = (layer.child for layer in self.layers)
        self.joiners.clear()
        for number, signature in enumerate(joiner.signatures):
            state = self.join.advance(self.join.start, 1, self.join.project(1, signature))
            given: int = self.join.finish(state) or 0
            self.joiners[given] = self.joiners.get(given, 0) | 1 << number
        if rest is first:  # rows of two and longer rows make the same unions, so one rule finds them all
            between: dict[int, None] = {}
            add_unions(between, self.joiners, spend)
            add_unions(
                self.conjuncts, {signature & self.node.demand for signature in first.signatures}, spend
            )
            for signature in dict.fromkeys(
                [signature | given for given in between for signature in self.conjuncts]
            ):
                self.node.number(signature)


class Fixpoint:
    """The nodes that the start leads to, or that another `root` does. `close` finds their signatures."""

    def __init__(
        self,
        draft: Draft,
        domain: ConstraintDomain,
        budget: float,
        progress: Callable[[int], object],
        root: tuple[int, Demand] | None = None,
    ) -> None:
        self.draft, self.domain, self._progress = draft, domain, progress
        self._joins_left, self._states_left = (each.limit(budget) for each in domain.budgets)
        self._demands = Demands(draft, domain, root=root)
        self._profiles: defaultdict[str, list[int]] = defaultdict(list)
        for number, entry in enumerate(draft.grammar.lexicon.profiles):
            self._profiles[entry.category].append(number)
        self._by_demand: dict[tuple[int, Demand], Node] = {}
        self.nodes: list[Node] = []
        self.root = self._node(*root or (ROOT, domain.no_demand))
        for node in self.nodes:
            self._connect(node)

    def _node(self, part: int, wanted: Demand) -> Node:
        key = (part, self._demands.cover(part, wanted))
        if key not in self._by_demand:
            self._by_demand[key] = Node(*key)
            self.nodes.append(self._by_demand[key])
        return self._by_demand[key]

    def elements(self, node: Node, rule: Rule) -> list[Node]:
        return list(map(self._node, rule.rhs, self.domain.demands(node.part, rule, node.demand)))

    def _connect(self, node: Node) -> None:
        domain, part = self.domain, self.draft.parts[node.part]
        if part.role is Role.LITERAL:
            node.number(domain.signature(None, node.demand))
        elif part.role is Role.WORD_CLASS:
            for profile in self._profiles[part.source]:
                number = node.number(
                    domain.signature(self.draft.grammar.lexicon.profiles[profile], node.demand)
                )
                if number == len(node.profiles):
                    node.profiles.append([])
                node.profiles[number].append(profile)
        for rule in part.rules:
            children = self.elements(node, rule)
            join = domain.join(node.part, rule, node.demand, [child.demand for child in children], rule.order)
            if join.start is not None:
                kind = RowDiagram if rule.shape.fold is Fold.JOIN else Diagram
                layers = [Layer(at, children[at], join.quick_check(at)) for at in rule.order]
                node.diagrams.append(kind(node, rule, join, layers))
                for child in dict.fromkeys(children):
                    child.readers.append(node.diagrams[-1])

    def close(self) -> None:
        """Extend the diagrams until none finds a new signature, finishing lower strings before higher ones."""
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
            diagram.extend(self._spend)
            if len(diagram.node.signatures) > known:
                self._progress(len(diagram.node.signatures) - known)
                for reader in diagram.node.readers:
                    if not reader.queued:
                        reader.queued = True
                        heappush(agenda, (levels[reader.rank], sweep + (reader.rank <= rank), reader.rank))

    def _spend(self, joins: int, states: int) -> None:
        self._joins_left -= joins
        self._states_left -= states
        if self._joins_left < 0 or self._states_left < 0:
            raise Overflow(self.domain.budgets[self._joins_left >= 0])


def _children(node: Node) -> list[Node]:
    return [layer.child for diagram in node.diagrams for layer in diagram.layers]
