"""The interpreter's steps, and the record of which steps lead to which configuration.

Runs that reach the same stack of categories go on as one, however their meanings differ. Each step says what it
does to the meanings, and that is carried out only for the runs that are asked for.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, StrEnum, auto
from math import inf
from typing import NamedTuple

from stringgrammar.algorithms.graphs import components
from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.model.tree import Kind, Word


class Point(NamedTuple):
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

    def next(self, grammar: Grammar) -> Point:
        if self.kind is Kind.CONJOINED:
            return Point(self.kind, self.string, None, 1 - self.dot)
        if self.kind is Kind.SET and len(self.needed(grammar)) == 1:
            return Point(self.kind, self.string, None, 0)
        return Point(self.kind, self.string, self.option, self.dot + 1)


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


class Outcome:
    """A configuration, or an empty phrase, with each way to reach it. The first way goes round no cycle."""

    __slots__ = ("depth", "ways")

    def __init__(self, depth: int = 0) -> None:
        self.depth = depth
        self.ways: list[tuple[Outcome | None, Step]] = []


# A word or an empty phrase becomes the complete phrase, and a point opens an entry.
Action = Word | Outcome | Point | Member | Signal
Actions = tuple[Action, ...]


class Step(NamedTuple):
    """The actions of Clear wait until the upper entry is complete. Forget erases the entry at `height`."""

    operator: Operator
    actions: Actions = ()
    height: int = 0


NO_STEP = Step(Operator.NONE)


def reached(previous: Outcome | None, step: Step, depth: int = 0) -> Outcome:
    outcome = Outcome(depth)
    outcome.ways.append((previous, step))
    return outcome


class _Way(NamedTuple):
    score: int
    runs: int
    previous: Outcome | None
    step: Step


def _parts(previous: Outcome | None, step: Step) -> list[Outcome]:
    parts = [action for action in step.actions if isinstance(action, Outcome)]
    return [previous, *parts] if previous else parts


class Runs:
    """The runs that reach an outcome. The first keeps entries open longest, so it attaches phrases lowest."""

    def __init__(self, goal: Outcome) -> None:
        self._goal = goal
        self._ways: dict[Outcome, list[_Way]] = {}
        self._counts: dict[Outcome, int] = {}
        is_cyclic = False
        for group in components([goal], lambda each: (part for way in each.ways for part in _parts(*way))):
            while group:
                for outcome in group:
                    self._rank(outcome)
                is_cyclic = is_cyclic or any(len(self._ways[each]) < len(each.ways) for each in group)
                group = [outcome for outcome in group if outcome not in self._counts]
        self.count: int | float = inf if is_cyclic else self._counts[goal]

    def _rank(self, outcome: Outcome) -> None:
        """Keep the ways whose parts are already ranked. That leaves out just those that close a cycle."""
        ways = self._ways[outcome] = []
        for previous, step in outcome.ways:
            parts = _parts(previous, step)
            if all(part in self._counts for part in parts):
                count = 1
                for part in parts:
                    count *= self._counts[part]
                score = self._ways[previous][0].score if previous else 0
                ways.append(_Way(score + outcome.depth, count, previous, step))
        ways.sort(key=lambda way: -way.score)
        if ways or not outcome.ways:
            self._counts[outcome] = sum(way.runs for way in ways)

    def first(self, wanted: int, end: Outcome | None = None) -> Iterator[list[Step]]:
        """The steps of each run to the goal, or to an `end` on the way. Empty phrases are spelled out."""
        end = end or self._goal
        for rank in range(min(wanted, self._counts[end])):
            steps = []
            outcome: Outcome | None = end
            while outcome:
                way, rank = self._chosen(outcome, rank)
                rank, within = divmod(
                    rank, way.runs // self._counts[way.previous] if way.previous else way.runs
                )
                steps.append(way.step._replace(actions=self._spelled(way.step.actions, within)))
                outcome = way.previous
            yield steps[::-1]

    def _chosen(self, outcome: Outcome, rank: int) -> tuple[_Way, int]:
        for way in self._ways[outcome]:
            if rank < way.runs:
                break
            rank -= way.runs
        return way, rank

    def _spelled(self, actions: Actions, rank: int) -> Actions:
        spelled = []
        stack = [(iter(actions), rank)]
        while stack:
            rest, rank = stack.pop()
            for action in rest:
                if isinstance(action, Outcome):
                    rank, within = divmod(rank, self._counts[action])
                    way, within = self._chosen(action, within)
                    stack += [(rest, rank), (iter(way.step.actions), within)]
                    break
                spelled.append(action)
        return tuple(spelled)
