"""The search: every stack that the words so far allow, under the recursion limit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import NamedTuple

from stringgrammar.engines.incremental.operators import NOTHING_MORE, Lookahead, Operators, StackMove
from stringgrammar.engines.incremental.states import EntryState, PhraseMask
from stringgrammar.engines.incremental.steps import NO_STEP, Operator, RunOutcome, StackRule, Step, reached
from stringgrammar.lexicon.scanner import Match
from stringgrammar.model import limits


class Settings(NamedTuple):
    """With `eager`, Clear acts as early as it can. With `forgetful`, runs go on after they forget an entry."""

    limit: int
    eager: bool
    budget: float
    forgetful: bool = False


@dataclass(slots=True, eq=False, repr=False)
class Stack:
    """The incomplete entries, as a list that shares its tail. An empty stack has no `top`."""

    top: EntryState | None = None
    below: Stack | None = None
    depth: int = 0
    constructions: int = 0  # as a mask
    is_cleared_early: bool = False  # it was cleared eagerly, so its bottom entry must end the sentence
    has_forgotten: bool = False

    def entries(self) -> list[EntryState]:
        """The entries, bottom first."""
        found = []
        stack: Stack | None = self
        while stack and stack.top:
            found.append(stack.top)
            stack = stack.below
        return found[::-1]


@dataclass(slots=True)
class Column:
    """The configurations between two words. Those that are `complete` have a phrase on top of their stack."""

    waiting: dict[Stack, RunOutcome] = field(default_factory=dict)
    complete: dict[tuple[Stack, PhraseMask], RunOutcome] = field(default_factory=dict)
    sentence: RunOutcome = field(default_factory=RunOutcome)


class StackSearch:
    """The search through one sentence. `overloads` has, for each position, an entry that passed the limit there."""

    def __init__(self, operators: Operators, settings: Settings) -> None:
        self.operators, self._settings = operators, settings
        self.overloads: dict[int, StackRule] = {}
        self._empty_stacks = {
            (cleared, forgotten): Stack(is_cleared_early=cleared, has_forgotten=forgotten)
            for cleared in (False, True)
            for forgotten in (False, True)
        }
        self._stacks: dict[tuple[Stack, EntryState], Stack] = {}
        self.has_cleared_early = False
        self._steps = self._allowed = 0

    def first_column(self) -> Column:
        start = reached(None, NO_STEP)
        column = Column({self._empty_stacks[False, False]: start})
        for phrase, empty in self.operators.states.empties.items():
            if phrase & self.operators.starts:
                column.sentence.ways.append((start, Step(Operator.INVOKE, (empty,))))
        return column

    def column(self, arrivals: Iterable[tuple[Column, Match]], lookahead: Lookahead, position: int) -> Column:
        """Shift the words that end here onto the stacks where they start, and take every step that follows."""
        self._allowed = min(
            limits.INTERPRETER_STEPS.limit(self._settings.budget),
            self._steps + limits.INTERPRETER_WORD_STEPS.limit(self._settings.budget),
        )
        column = Column()
        for before, (_, word) in arrivals:
            phrase, step = self.operators.phrase_of(word), Step(Operator.SHIFT, (word,))
            for stack, outcome in before.waiting.items():
                if wanted := PhraseMask(phrase & self.operators.expected(stack.top)):
                    shifted = column.complete.setdefault((stack, wanted), RunOutcome(stack.depth))
                    shifted.ways.append((outcome, step))
        for stack, outcome in self._close(column, lookahead, position).items():
            for relieved, after in self._within_limit(stack, outcome, position):
                if relieved in column.waiting:
                    column.waiting[relieved] = joined = reached(column.waiting[relieved], NO_STEP)
                    joined.ways.append((after, NO_STEP))
                else:
                    column.waiting[relieved] = after
        return column

    def _close(self, column: Column, lookahead: Lookahead, position: int) -> dict[Stack, RunOutcome]:
        """Invoke and Combine until nothing is new. Gives the stacks that wait for a word, whatever their depth."""
        complete = column.complete
        waiting: dict[Stack, RunOutcome] = {}
        possible: dict[tuple[EntryState | None, PhraseMask], list[StackMove]] = {}
        agenda = list(complete.items())
        for (stack, phrase), outcome in agenda:
            if not stack.top and phrase & self.operators.starts and not stack.has_forgotten:
                column.sentence.ways.append((outcome, NO_STEP))
            moves = possible.get((stack.top, phrase))
            if moves is None:
                moves = possible[stack.top, phrase] = [
                    move
                    for move in self.operators.moves(stack.top, phrase)
                    if move.ahead & (lookahead.symbols if move.state else lookahead.terminals)
                ]
            self._spend(len(moves) + 1, position)
            for step, combines, state, completed, _ in moves:
                below = stack.below if combines else stack
                assert below
                if state is None:
                    after = complete.get((below, completed))
                    if after is None:
                        after = complete[below, completed] = RunOutcome()
                        agenda.append(((below, completed), after))
                elif combines or below.top or not below.is_cleared_early:
                    pushed = self._pushed(below, state)
                    after = waiting.get(pushed) or waiting.setdefault(pushed, RunOutcome())
                else:
                    continue
                after.ways.append((outcome, step))
        return waiting

    def _pushed(self, below: Stack, state: EntryState) -> Stack:
        stack = self._stacks.get((below, state))
        if stack is None:
            constructions = below.constructions | 1 << self.operators.construction(state)
            stack = Stack(
                state, below, below.depth + 1, constructions, below.is_cleared_early, below.has_forgotten
            )
            self._stacks[below, state] = stack
        return stack

    def _stack_of(self, entries: Sequence[EntryState], is_cleared_early: bool, has_forgotten: bool) -> Stack:
        stack = self._empty_stacks[is_cleared_early, has_forgotten]
        for state in entries:
            stack = self._pushed(stack, state)
        return stack

    def _within_limit(
        self, stack: Stack, outcome: RunOutcome, position: int
    ) -> Iterator[tuple[Stack, RunOutcome]]:
        """What is left of a stack after Clear and the recursion limit have acted."""
        pending = [(stack, outcome)]
        for stack, outcome in pending:
            earliest = self._surplus(stack)
            if earliest is None and not (self._settings.eager and stack.depth == 2):
                yield stack, outcome
                continue
            entries = stack.entries()
            lower, upper, *above = entries
            cleared = self.operators.cleared(lower, upper) if self.operators.can_clear(upper) else []
            self._spend(len(cleared) + 1, position)
            self.has_cleared_early |= bool(cleared) and self._settings.eager
            for step, state in cleared:
                shorter = self._stack_of([state, *above], self._settings.eager, stack.has_forgotten)
                pending.append((shorter, reached(outcome, step)))
            if earliest is not None:
                self.overloads.setdefault(position, entries[earliest].rule)
            if earliest is None and not cleared:
                yield stack, outcome
            elif earliest is not None and not cleared and self._settings.forgetful:
                del entries[earliest]
                forgetting = reached(outcome, Step(Operator.FORGET, height=earliest))
                yield self._stack_of(entries, stack.is_cleared_early, has_forgotten=True), forgetting

    def _surplus(self, stack: Stack) -> int | None:
        """Where the earliest entry like the top one stands, if there are more of them than the limit allows."""
        assert stack.top and stack.below
        construction = self.operators.construction(stack.top)
        if stack.depth <= self._settings.limit or not stack.below.constructions >> construction & 1:
            return None
        alike = [
            at
            for at, state in enumerate(stack.entries())
            if self.operators.construction(state) == construction
        ]
        return alike[0] if len(alike) > self._settings.limit else None

    def _spend(self, steps: int, position: int) -> None:
        self._steps += steps
        if self._steps > self._allowed:
            is_total = self._steps > limits.INTERPRETER_STEPS.limit(self._settings.budget)
            open_strings = Counter(state.rule.string for _, state in self._stacks)
            raise (limits.INTERPRETER_STEPS if is_total else limits.INTERPRETER_WORD_STEPS).exceeded(
                self._settings.budget,
                f"By word {position} there were {len(self._stacks):,} different stacks, most of them ending in "
                f"{', '.join(name for name, _ in open_strings.most_common(3)) or 'a word'}. "
                "Use a lower --limit, a shorter sentence or --engine chart.",
            )


class SearchProgress:
    """A search with its columns so far. A column is made once the word after it is known."""

    def __init__(self, search: StackSearch) -> None:
        self.search = search
        self.columns: list[Column] = []
        self.matches: list[list[Match]] = []
        self._longest = 1

    def advance(self, matches: list[Match]) -> None:
        """Go past one token, given the words that start at it."""
        position, lookahead = len(self.columns), self.search.operators.lookahead(word for _, word in matches)
        self.columns.append(self._column(self.search, lookahead, position))
        self.matches.append(matches)
        self._longest = max([self._longest, *(match.end - position for match in matches)])

    def copy(self) -> SearchProgress:
        twin = copy(self)
        twin.search, twin.columns, twin.matches = copy(self.search), list(self.columns), list(self.matches)
        return twin

    def retreat(self, position: int) -> None:
        del self.columns[position:], self.matches[position:]

    def next_column(self, lookahead: Lookahead = NOTHING_MORE, position: int | None = None) -> Column:
        """The column after the last token, or an earlier one afresh. It leaves no mark on the search."""
        aside = copy(self.search)
        aside.overloads = {}
        return self._column(aside, lookahead, len(self.columns) if position is None else position)

    def _column(self, search: StackSearch, lookahead: Lookahead, position: int) -> Column:
        if not position:
            return search.first_column()
        starts = range(max(0, position - self._longest), position)
        arrivals = [
            (self.columns[at], match) for at in starts for match in self.matches[at] if match.end == position
        ]
        return search.column(arrivals, lookahead, position)
