"""Composing a grammar with a transducer of two states (Bar-Hillel, Perles & Shamir 1961).

A string gets a variant for each state that it is entered in. It is split by the state that it leaves only where
it can leave either, and what follows depends on which.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache

from stringgrammar.algorithms.first_follow import leading
from stringgrammar.algorithms.graphs import components, derivable
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.cfg.rules import START, Definition, Item, Row, Rules, nullable, reachable_only, words_of

Step = Callable[[str, bool], Sequence[tuple[Row, bool]]]  # what a word becomes in a state, and the next state
# What can be written ahead of an item, to spare it a variant.
Prefix = Callable[[Item, bool], tuple[Row, bool]]
Naming = Callable[[Definition, bool, bool | None], Definition]
_Variant = tuple[int, bool, bool | None]  # a string, its state before, and its state after if that matters
_Rest = tuple[int, tuple[Row, ...]]  # a string, and the ways to end one of its options


def beginning_with(rules: Rules, is_wanted: Callable[[str], bool]) -> set[Item]:
    """The wanted words, and the strings that can begin with one."""
    optional = nullable(rules)
    rows = ((number, row) for number, each in enumerate(rules) for row in each.options)
    corners = ((number, [item]) for number, row in rows for item in leading(row, optional))
    return derivable(corners, [word for word in words_of(rules) if is_wanted(word)])


def composed(rules: Rules, state: bool, step: Step, prefix: Prefix, named: Naming) -> Rules:
    return _Composition(rules, step, prefix).result(state, named)


class _Composition:
    def __init__(self, rules: Rules, step: Step, prefix: Prefix) -> None:
        self._rules, self._step, self._prefix = rules, cache(step), cache(prefix)
        self._numbers = Numbering[_Variant | _Rest]()
        self._exits = [(set[bool](), set[bool]()) for _ in rules]
        for component in components(range(len(rules)), lambda number: rules[number].references()):
            while sum(map(self._gained_exits, component)):
                pass

    def _gained_exits(self, number: int) -> bool:
        before = sum(map(len, self._exits[number]))
        for state in (False, True):
            for row in self._rules[number].options:
                self._exits[number][state].update(self._states_along(row, state)[-1])
        return sum(map(len, self._exits[number])) > before

    def _after(self, item: Item, state: bool) -> set[bool]:
        if isinstance(item, str):
            return {following for _, following in self._step(item, state)}
        return self._exits[item][state]

    def _states_along(self, row: Row, state: bool) -> list[set[bool]]:
        states = [{state}]
        for item in row:
            states.append({following for each in states[-1] for following in self._after(item, each)})
        return states

    def result(self, state: bool, named: Naming) -> Rules:
        self._numbers[START, state, None]
        result = []
        for key in self._numbers.by_number:
            source = self._rules[key[0]]
            if len(key) == 2:
                result.append(replace(source.piece("rest", "", key[1]), is_word_class=False))
            else:
                rows = (new for row in source.options for new in self._options(key, row))
                result.append(named(source, key[1], key[2]).having(dict.fromkeys(rows)))
        return reachable_only(result)

    def _options(self, variant: _Variant, row: Row) -> Iterable[Row]:
        number, first, last = variant
        states = self._states_along(row, first)
        rests: dict[bool, list[Row]] = {state: [()] for state in states[-1] if last in (None, state)}
        for item, before in zip(reversed(row), reversed(states[:-1]), strict=True):
            tails = {
                state: rows[0] if len(rows) == 1 else (self._numbers[number, tuple(rows)],)
                for state, rows in rests.items()
                if rows
            }
            rests = {state: self._joined(item, state, tails) for state in sorted(before)}
        return rests.get(first, ())

    def _joined(self, item: Item, state: bool, tails: dict[bool, Row]) -> list[Row]:
        if isinstance(item, str):
            return [
                (*row, *tails[following]) for row, following in self._step(item, state) if following in tails
            ]
        exits = sorted(self._exits[item][state])
        ahead, state = self._prefix(item, state)
        ways: dict[bool | None, Row] = {each: tails[each] for each in exits if each in tails}
        if len(ways) == len(exits) and len(set(ways.values())) == 1:
            ways = {None: ways[exits[0]]}
        return [(*ahead, self._numbers[item, state, following], *tail) for following, tail in ways.items()]
