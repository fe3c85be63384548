"""The first half of substitution: from the words upward, every atom that each part really has.

Each rule gets a layered decision diagram. A layer takes one element; its edges lead from a state of the rule's
join, by a projection of that element, to the next state. No combination of elements is ever listed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from heapq import heappop, heappush

from stringgrammar.algorithms.graphs import bits, components
from stringgrammar.eliminate.draft import ROOT, Draft, Rule
from stringgrammar.eliminate.method import Atom, Join, Method, Projection, Sieve, State, View
from stringgrammar.eliminate.rows import add_unions
from stringgrammar.eliminate.views import Views
from stringgrammar.model import limits
from stringgrammar.model.bnf import Role
from stringgrammar.model.folding import Fold

_WORTH_SIFTING = 4


class Overflow(Exception):
    """A budget is spent. The caller knows how to name the cause."""

    def __init__(self, budget: limits.Budget) -> None:
        self.budget = budget


@dataclass(slots=True, eq=False)
class Node:
    """A part in one view. A word class lists, for each atom, the profiles that have it."""

    part: int
    view: View
    atoms: list[Atom] = field(default_factory=list)
    numbers: dict[Atom, int] = field(default_factory=dict)
    profiles: list[list[int]] = field(default_factory=list)
    diagrams: list[Diagram] = field(default_factory=list)
    readers: list[Diagram] = field(default_factory=list)

    def number(self, atom: Atom) -> int:
        number = self.numbers.setdefault(atom, len(self.atoms))
        if number == len(self.atoms):
            self.atoms.append(atom)
        return number


class Layer:
    """`members` lists the element's atoms by projection.

    `incoming[after][before]` is a mask of projections; or `~n` for projection n alone, which saves most memory.
    """

    __slots__ = (
        "_joined",
        "_numbers",
        "_projections",
        "_seen",
        "_sieve",
        "child",
        "incoming",
        "members",
        "position",
        "states",
    )

    def __init__(self, position: int, child: Node, sieve: Sieve | None) -> None:
        self.position, self.child, self._sieve = position, child, sieve
        self.members: list[list[int]] = []
        self.states: list[State] = []
        self.incoming: list[dict[int, int]] = []
        self._projections: dict[Projection, int] = {}
        self._numbers: dict[State, int] = {}
        self._seen = 0
        self._joined = (0, 0)

    def project(self, join: Join, spend: Callable[[int, int], None]) -> bool:
        """Take the atoms that have come since the last call, and tell whether the rule can use any so far."""
        position, projections, atoms = self.position, self._projections, self.child.atoms
        spend(len(atoms) - self._seen, 0)
        for number in range(self._seen, len(atoms)):
            projection = join.project(position, atoms[number])
            if projection is not None:
                if projection not in projections:
                    projections[projection] = len(projections)
                    self.members.append([])
                    if self._sieve:
                        self._sieve.add(projection)
                self.members[projections[projection]].append(number)
        self._seen = len(atoms)
        return bool(projections)

    def extend(self, join: Join, before: list[State], spend: Callable[[int, int], None]) -> None:
        """Add the edges for the states and projections that have come since the last call."""
        position, projections, sieve = self.position, self._projections, self._sieve
        old_states, old_projections = self._joined
        self._joined = (len(before), len(projections))
        if self._joined == (old_states, old_projections):
            return
        every = list(projections.items())
        new = every[old_projections:]
        advance, numbers, states, incoming = join.advance, self._numbers, self.states, self.incoming
        for origin in range(0 if new else old_states, len(before)):
            state, known, choices = before[origin], len(states), new if origin < old_states else every
            if sieve and len(choices) > _WORTH_SIFTING:
                first = len(every) - len(choices)
                choices = [every[first + bit] for bit in bits(sieve.candidates(state) >> first)]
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
    """A rule in one view. `finals` lists, for each atom of the node, the last states that give it."""

    node: Node
    rule: Rule
    join: Join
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
            atom = self.join.finish(states[number])
            if atom is not None:
                self.finals.setdefault(self.node.number(atom), []).append(number)
        self.finished = len(states)


@dataclass(slots=True, eq=False)
class RowDiagram(Diagram):
    """A rule that joins conjuncts. Its layers only name the elements; `rows` explains why."""

    conjuncts: dict[int, None] = field(default_factory=dict)
    joiners: dict[int, int] = field(default_factory=dict)

    def extend(self, spend: Callable[[int, int], None]) -> None:
        joiner, first, rest = (layer.child for layer in self.layers)
        self.joiners.clear()
        for number, atom in enumerate(joiner.atoms):
            state = self.join.advance(self.join.start, 1, self.join.project(1, atom))
            given: int = self.join.finish(state) or 0
            self.joiners[given] = self.joiners.get(given, 0) | 1 << number
        if rest is first:  # rows of two and longer rows make the same unions, so one rule finds them all
            between: dict[int, None] = {}
            add_unions(between, self.joiners, spend)
            add_unions(self.conjuncts, {atom & self.node.view for atom in first.atoms}, spend)
            for atom in dict.fromkeys([atom | given for given in between for atom in self.conjuncts]):
                self.node.number(atom)


class Closure:
    """The nodes that the start leads to, or that another `root` does. `close` finds their atoms."""

    def __init__(
        self,
        draft: Draft,
        method: Method,
        budget: float,
        progress: Callable[[int], object],
        root: tuple[int, View] | None = None,
    ) -> None:
        self.draft, self.method, self._progress = draft, method, progress
        self._joins_left, self._states_left = (each.limit(budget) for each in method.budgets)
        self._views = Views(draft, method, root=root)
        self._profiles: defaultdict[str, list[int]] = defaultdict(list)
        for number, entry in enumerate(draft.grammar.lexicon.profiles):
            self._profiles[entry.category].append(number)
        self._by_view: dict[tuple[int, View], Node] = {}
        self.nodes: list[Node] = []
        self.root = self._node(*root or (ROOT, method.blind))
        for node in self.nodes:
            self._connect(node)

    def _node(self, part: int, wanted: View) -> Node:
        key = (part, self._views.cover(part, wanted))
        if key not in self._by_view:
            self._by_view[key] = Node(*key)
            self.nodes.append(self._by_view[key])
        return self._by_view[key]

    def elements(self, node: Node, rule: Rule) -> list[Node]:
        return list(map(self._node, rule.rhs, self.method.asks(node.part, rule, node.view)))

    def _connect(self, node: Node) -> None:
        method, part = self.method, self.draft.parts[node.part]
        if part.role is Role.LITERAL:
            node.number(method.atom(None, node.view))
        elif part.role is Role.WORD_CLASS:
            for profile in self._profiles[part.source]:
                number = node.number(method.atom(self.draft.grammar.lexicon.profiles[profile], node.view))
                if number == len(node.profiles):
                    node.profiles.append([])
                node.profiles[number].append(profile)
        for rule in part.rules:
            children = self.elements(node, rule)
            join = method.join(node.part, rule, node.view, [child.view for child in children], rule.order)
            if join.start is not None:
                kind = RowDiagram if rule.shape.fold is Fold.JOIN else Diagram
                layers = [Layer(at, children[at], join.sieve(at)) for at in rule.order]
                node.diagrams.append(kind(node, rule, join, layers))
                for child in dict.fromkeys(children):
                    child.readers.append(node.diagrams[-1])

    def close(self) -> None:
        """Extend the diagrams until none finds a new atom, finishing lower strings before higher ones."""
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
            known = len(diagram.node.atoms)
            diagram.extend(self._spend)
            if len(diagram.node.atoms) > known:
                self._progress(len(diagram.node.atoms) - known)
                for reader in diagram.node.readers:
                    if not reader.queued:
                        reader.queued = True
                        heappush(agenda, (levels[reader.rank], sweep + (reader.rank <= rank), reader.rank))

    def _spend(self, joins: int, states: int) -> None:
        self._joins_left -= joins
        self._states_left -= states
        if self._joins_left < 0 or self._states_left < 0:
            raise Overflow(self.method.budgets[self._joins_left >= 0])


def _children(node: Node) -> list[Node]:
    return [layer.child for diagram in node.diagrams for layer in diagram.layers]
