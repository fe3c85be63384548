"""Minimal deterministic automata over ranges of characters, by the subset construction."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from stringgrammar.algorithms.graphs import derivable
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.algorithms.partition import coarsest_partition
from stringgrammar.algorithms.regular.characters import SPACE, WRITABLE, Ranges, joined, ranges_of, without
from stringgrammar.algorithms.regular.matching import FINAL, Matcher

_State = TypeVar("_State", bound=Hashable)
Arc = tuple[Ranges, int]
_MOST_STEPS = 1_000_000  # the budget of one subset construction


class TooManyStatesError(Exception):
    """A few expressions, such as `[ab]*a[ab]{30}`, have no deterministic automaton of a useful size."""


@dataclass(frozen=True, slots=True)
class Automaton:
    """State 0 is the start. Each state leads to a final one, so an automaton for no text has no states."""

    arcs: tuple[tuple[Arc, ...], ...]
    finals: frozenset[int]

    def after(self, text: str) -> int | None:
        state: int | None = 0 if self.arcs else None
        for code in map(ord, text):
            arcs = () if state is None else self.arcs[state]
            state = next((to for ranges, to in arcs for low, high in ranges if low <= code <= high), None)
        return state

    def texts(self, longest: int) -> Iterator[str]:
        """The texts of up to this length, shortest first."""
        ending = [self.finals]  # for each length, the states that a text of that length can follow
        for length in range(longest + 1):
            stack = [("", 0)] if 0 in ending[length] else []
            while stack:
                text, state = stack.pop()
                if len(text) == length:
                    yield text
                    continue
                arcs = [arc for arc in self.arcs[state] if arc[1] in ending[length - len(text) - 1]]
                codes = [
                    (c, to) for ranges, to in arcs for low, high in ranges for c in range(low, high + 1)[:200]
                ]
                stack += [(text + chr(code), to) for code, to in sorted(codes, reverse=True)]
            before = (n for n, arcs in enumerate(self.arcs) if any(to in ending[length] for _, to in arcs))
            ending.append(frozenset(before))
            if not ending[-1]:
                return

    def shortest(self) -> str | None:
        return next(self.texts(len(self.arcs)), None)


def determinised(
    starts: Iterable[_State],
    moves: Callable[[_State], Iterable[tuple[Ranges, _State]]],
    is_final: Callable[[frozenset[_State]], bool],
) -> Automaton:
    """`is_final` judges a whole set of states, so it can also take a difference or an intersection."""
    numbers = Numbering([frozenset(starts)])
    arcs: list[list[Arc]] = []
    parts: dict[tuple[Ranges, ...], list[tuple[frozenset[int], Ranges]]] = {}
    steps = 0
    for states in numbers.by_number:
        found = [move for state in states for move in moves(state)]
        labels = tuple(ranges for ranges, _ in found)
        if labels not in parts:  # the states of a bounded repetition all read the same
            parts[labels] = _parts(labels)
            steps += sum(map(len, labels))
        arcs.append(
            [(ranges, numbers[frozenset(found[at][1] for at in held)]) for held, ranges in parts[labels]]
        )
        steps += len(found) + sum(len(held) for held, _ in parts[labels])
        if steps > _MOST_STEPS:
            raise TooManyStatesError
    return _minimal(arcs, {number for states, number in numbers.items() if is_final(states)})


def _parts(labels: tuple[Ranges, ...]) -> list[tuple[frozenset[int], Ranges]]:
    """The characters, grouped by which of the labels hold them."""
    changes: defaultdict[int, set[int]] = defaultdict(set)
    for at, ranges in enumerate(labels):
        for low, high in ranges:
            changes[low] ^= {at}
            changes[high + 1] ^= {at}
    held = frozenset[int]()
    groups: defaultdict[frozenset[int], list[tuple[int, int]]] = defaultdict(list)
    for low, following in pairwise(sorted(changes)):
        if held := held ^ changes[low]:
            groups[held].append((low, following - 1))
    return [(holders, tuple(ranges)) for holders, ranges in groups.items()]


def _minimal(arcs: list[list[Arc]], finals: set[int]) -> Automaton:
    live = derivable(((state, [to]) for state, found in enumerate(arcs) for _, to in found), finals)
    if 0 not in live:
        return Automaton((), frozenset())

    def behaviour(state: int, blocks: list[int]) -> tuple[Arc, ...]:
        by_block: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for ranges, target in arcs[state]:
            if target in live:
                by_block[blocks[target]] += ranges
        return tuple((joined(ranges), block) for block, ranges in by_block.items())

    kinds = [state in finals for state in range(len(arcs))]
    blocks = coarsest_partition(kinds, lambda state: [target for _, target in arcs[state]], behaviour)
    members = {block: state for state, block in enumerate(blocks)}
    numbers = Numbering([blocks[0]])
    merged = tuple(
        tuple((ranges, numbers[target]) for ranges, target in behaviour(members[block], blocks))
        for block in numbers.by_number
    )
    return Automaton(merged, frozenset(numbers[blocks[state]] for state in finals))


def automaton_of(matcher: Matcher) -> Automaton:
    def moves(state: int) -> list[tuple[Ranges, int]]:
        return [(matcher.characters[state], target) for target in matcher.closure(matcher.targets[state])]

    return determinised(matcher.start, moves, lambda states: FINAL in states)


def automaton_of_words(words: Collection[str], repeated: bool = False) -> Automaton:
    """Any one of the words; or, if they may be `repeated`, any row of them with spaces between."""

    def moves(rest: str) -> list[tuple[Ranges, str]]:
        return [(ranges_of(rest[0]), rest[1:])] if rest else [(SPACE, word) for word in words if repeated]

    return determinised(words, moves, lambda rests: "" in rests)


def difference(kept: Automaton, *others: Automaton) -> Automaton:
    automata = (kept, *others)

    def moves(state: tuple[int, int]) -> list[tuple[Ranges, tuple[int, int]]]:
        return [(ranges, (state[0], target)) for ranges, target in automata[state[0]].arcs[state[1]]]

    def is_final(states: frozenset[tuple[int, int]]) -> bool:
        return {which for which, state in states if state in automata[which].finals} == {0}

    return determinised([(which, 0) for which, each in enumerate(automata) if each.arcs], moves, is_final)


_NO_SPACE = without(WRITABLE, SPACE)
_INNER_ARCS = ((SPACE, 2), (_NO_SPACE, 3))
# The texts that begin or end with a space.
PADDED = Automaton(
    (((SPACE, 1), (_NO_SPACE, 3)), ((WRITABLE, 1),), _INNER_ARCS, _INNER_ARCS), frozenset({1, 2})
)
