"""The interpreter's steps, and the record of which steps lead to which configuration.

Runs that reach the same stack of categories go on as one, however their meanings differ. Each step says what it
does to the meanings, and that is carried out only for the runs that are asked for.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from stringgrammar.algorithms.graphs import components
from stringgrammar.algorithms.hypergraph import Derivations, Hyperedge, Hypergraph
from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.model.tree import Kind, Word


class StackRule(NamedTuple):
    """How far an entry is into an option of the source grammar.

    An adjunct set has no `option` between its members. A row of conjuncts has none either, and its `dot` is
    0 before a conjunct and 1 before a conjunction.
    """

    kind: Kind
    string: str
    option: int | None
    dot: int

    def needed(self, grammar: Grammar) -> tuple[Element, ...]:
        string = grammar.by_name[self.string]
        if self.option is not None:
            return string.options[self.option].elements[self.dot :]
        if string.conjunction and self.dot:
            return string.conjunction.joiner, Element(self.string)
        return (Element(self.string),)

    def next(self, grammar: Grammar) -> StackRule:
        if self.kind is Kind.CONJOINED:
            return StackRule(self.kind, self.string, None, 1 - self.dot)
        if self.kind is Kind.SET and len(self.needed(grammar)) == 1:
            return StackRule(self.kind, self.string, None, 0)
        return StackRule(self.kind, self.string, self.option, self.dot + 1)


class Operator(StrEnum):
    SHIFT = "Shift"
    INVOKE = "Invoke"
    COMBINE = "Combine"
    CLEAR = "Clear"
    FORGET = "Forget"
    NONE = ""


class Signal(Enum):
    TAKE = auto()  # the top entry takes the complete phrase as its next element
    CLOSE = auto()  # the top entry is complete


class Member(NamedTuple):
    """The top entry, an adjunct set, begins a member with this option."""

    option: int


class RunOutcome:
    """A configuration, or an empty phrase, with each way to reach it. The first way goes round no cycle."""

    __slots__ = ("depth", "ways")

    def __init__(self, depth: int = 0) -> None:
        self.depth = depth
        self.ways: list[tuple[RunOutcome | None, Step]] = []


# A word or an empty phrase becomes the complete phrase, and a dotted rule opens an entry.
Action = Word | RunOutcome | StackRule | Member | Signal
Actions = tuple[Action, ...]


class Step(NamedTuple):
    """The actions of Clear wait until the upper entry is complete. Forget erases the entry at `height`."""

    operator: Operator
    actions: Actions = ()
    height: int = 0


NO_STEP = Step(Operator.NONE)


def reached(previous: RunOutcome | None, step: Step) -> RunOutcome:
    outcome = RunOutcome()
    outcome.ways.append((previous, step))
    return outcome


def _tails(previous: RunOutcome | None, step: Step) -> list[RunOutcome]:
    """The configuration before the step, and the empty phrases that the step takes, last first."""
    empties = [action for action in reversed(step.actions) if isinstance(action, RunOutcome)]
    return [previous, *empties] if previous else empties


def _hyperedges(outcome: RunOutcome) -> list[Hyperedge[Step, RunOutcome]]:
    return [(-outcome.depth, step, _tails(previous, step)) for previous, step in outcome.ways]


class Runs:
    """The runs that reach an outcome. The first keeps entries open longest, so it attaches phrases lowest."""

    def __init__(self, goal: RunOutcome) -> None:
        groups = components([goal], lambda each: [part for way in each.ways for part in _tails(*way)])
        self._goal, self._graph = goal, Hypergraph(groups, _hyperedges)
        self.count = self._graph.count(goal)

    def first(self, wanted: int, end: RunOutcome | None = None) -> Iterator[list[Step]]:
        """The steps of each run to the goal, or to an `end` on the way. Empty phrases are spelled out."""
        runs = self._graph.derivations[end or self._goal]
        for rank in range(min(wanted, runs.count)):
            steps = []
            pending = [(runs, rank)]
            for derivations, within in pending:
                step, tails = derivations.unrank(within)
                unused = iter(tails)
                steps.append(step._replace(actions=_spelled(step.actions, unused)))
                pending += unused  # what the empty phrases leave is the configuration before the step
            yield steps[::-1]


def _spelled(actions: Actions, empties: Iterator[tuple[Derivations[Step], int]]) -> Actions:
    """The actions, with each empty phrase replaced by those of its derivation among `empties`."""
    spelled = []
    stack = [(iter(actions), empties)]
    while stack:
        remaining, empties = stack.pop()
        for action in remaining:
            if isinstance(action, RunOutcome):
                derivations, rank = next(empties)
                step, tails = derivations.unrank(rank)
                stack += [(remaining, empties), (iter(step.actions), iter(tails))]
                break
            spelled.append(action)
    return tuple(spelled)
