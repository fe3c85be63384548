"""Matching in time linear in the text, with Thompson's (1968) automaton.

Its sets of states are remembered as they are met. The first group is found by Pike's method: each thread carries
the group's ends, and of two threads in one state the preferred one survives.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache

from stringgrammar.algorithms.regular.characters import Ranges, holds
from stringgrammar.algorithms.regular.syntax import (
    Alternation,
    Capture,
    Characters,
    Concatenation,
    Expression,
    Repetition,
    parsed,
)

FINAL = 0
States = frozenset[int]
Span = tuple[int, int]
_NO_GROUP = (-1, -1)
_REMEMBERED_STATES = 2_000_000  # in all the sets together


class Matcher:
    """A state reads one of its `characters`; or, if it has none, passes to its `targets`, the preferred first."""

    def __init__(self, expression: Expression) -> None:
        self.expression = expression
        self.characters: list[Ranges] = [()]
        self.targets: list[tuple[int, ...]] = [()]
        self._openings: set[int] = set()
        self._closings: set[int] = set()
        self._first = self._compiled(expression, FINAL)
        self.start = self.closure([self._first])
        self.step = lru_cache(_REMEMBERED_STATES // (len(self.targets) + 100))(self._step)

    def _state(self, targets: tuple[int, ...], characters: Ranges = ()) -> int:
        self.characters.append(characters)
        self.targets.append(targets)
        return len(self.targets) - 1

    def _compiled(self, expression: Expression, then: int) -> int:
        """The state from which the expression is read, to go on at `then`."""
        match expression:
            case Characters(ranges):
                return self._state((then,), ranges)
            case Concatenation(parts):
                for part in reversed(parts):
                    then = self._compiled(part, then)
                return then
            case Alternation(parts):
                return self._state(tuple(self._compiled(part, then) for part in parts))
            case Capture(body):
                self._closings.add(closing := self._state((then,)))
                self._openings.add(opening := self._state((self._compiled(body, closing),)))
                return opening
            case Repetition(body, least, most):
                first = then
                if most is None:
                    first = self._state(())
                    self.targets[first] = (self._compiled(body, first), then)
                for _ in range(least, most or 0):
                    first = self._state((self._compiled(body, first), then))
                for _ in range(least):
                    first = self._compiled(body, first)
                return first

    def closure(self, states: Iterable[int]) -> States:
        """The states that read a character or are final, and that these lead to without reading."""
        return frozenset(self._threads([(state, _NO_GROUP) for state in states], 0))

    def _threads(self, threads: list[tuple[int, Span]], position: int) -> dict[int, Span]:
        found, seen = {}, set()
        stack = threads[::-1]
        while stack:
            state, group = stack.pop()
            if state in seen:
                continue
            seen.add(state)
            if self.characters[state] or state == FINAL:
                found[state] = group
                continue
            if state in self._openings:
                group = position, position
            elif state in self._closings:
                group = group[0], position
            stack += [(target, group) for target in reversed(self.targets[state])]
        return found

    def _step(self, states: States, character: str) -> States:
        code = ord(character)
        return self.closure(self.targets[state][0] for state in states if holds(self.characters[state], code))

    def after(self, text: str) -> States:
        """It is empty if no match begins with the text."""
        states = self.start
        for character in text:
            if not (states := self.step(states, character)):
                break
        return states

    def matches(self, text: str) -> bool:
        return FINAL in self.after(text)

    def spans(
        self, text: str, starts: Collection[int], ends: Collection[int], unfinished: bool = False
    ) -> Iterator[Span]:
        """The matches between these offsets, in one pass: runs that reach the same states go on as one.

        With `unfinished`, they are instead the ends of the text that a match can go on from, after a space.
        """
        runs: dict[States, list[int]] = {}
        for at, character in enumerate(text):
            if at in starts:
                runs.setdefault(self.start, []).append(at)
            if not runs:
                continue
            earlier, runs = runs, {}
            for states, begun in earlier.items():
                if following := self.step(states, character):
                    shorter, longer = sorted((runs.get(following, []), begun), key=len)
                    longer += shorter
                    runs[following] = longer
            if at + 1 in ends and not unfinished:
                yield from ((start, at + 1) for states in runs if FINAL in states for start in runs[states])
        for states in runs if unfinished else ():
            if self.step(states, " ") - {FINAL}:
                yield from ((start, len(text)) for start in runs[states])

    def groups(self, text: str, start: int, ends: Collection[int]) -> dict[int, str]:
        """For each end of a match from `start`, the text of its first group, or else all its text."""
        if not self._openings:
            return {end: text[start:end] for end in ends}
        found = {}
        threads = self._threads([(self._first, _NO_GROUP)], start)
        for end, code in enumerate(map(ord, text[start : max(ends)]), start + 1):
            moved = [
                (self.targets[s][0], group) for s, group in threads.items() if holds(self.characters[s], code)
            ]
            threads = self._threads(moved, end)
            if end in ends:
                low, high = (start, end) if threads[FINAL] == _NO_GROUP else threads[FINAL]
                found[end] = text[low:high]
        return found


@lru_cache(256)
def matcher_for(pattern: str) -> Matcher:
    return Matcher(parsed(pattern))
