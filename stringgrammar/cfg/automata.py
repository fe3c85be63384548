"""From strings that recur only at their ends to minimal automata, and from those back to short rules."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from stringgrammar.algorithms.interning import Numbering
from stringgrammar.algorithms.partition import coarsest_partition
from stringgrammar.cfg.rules import Definition, Item, Row, Rules, by_first

_MOST_STATES = 300
_ENTRY, _EXIT = -1, -2
_Arcs = dict[int, dict[int, Row]]  # by source and target
_Sources = dict[int, dict[int, None]]  # by target, in order


@dataclass(frozen=True, slots=True)
class _DfaState:
    moves: dict[Item, int]
    is_final: bool


class Determiniser:
    """Builds automata until its `effort`, a number of steps, is spent."""

    def __init__(self, rules: Rules, effort: int, most_states: int = _MOST_STATES) -> None:
        self._rules, self._effort, self._most_states = rules, effort, most_states

    def automaton(self, start: int, opens: Callable[[int], bool]) -> list[_DfaState] | None:
        """The minimal automaton of a string, or None if it is large. A string that is not opened is a letter."""
        sets = [self._opened([(start,)], opens)]
        numbers = {frozenset(sets[0]): 0}
        states = []
        for pending in sets:  # a state is the set of rows that may remain to be read
            if len(sets) > self._most_states or self._effort < 0:
                return None
            rests = by_first(pending)
            targets: dict[tuple[Row, ...], int] = {}
            for rows in dict.fromkeys(map(tuple, rests.values())):
                target = self._opened(rows, opens)
                targets[rows] = numbers.setdefault(frozenset(target), len(sets))
                if targets[rows] == len(sets):
                    sets.append(target)
            states.append(
                _DfaState({item: targets[tuple(rows)] for item, rows in rests.items()}, () in pending)
            )
        return _minimal(states) if self._effort >= 0 else None

    def _opened(self, rows: Sequence[Row], opens: Callable[[int], bool]) -> list[Row]:
        agenda, seen, ready = list(rows), set(), []
        for row in agenda:
            if row not in seen and self._effort >= 0:
                seen.add(row)
                self._effort -= 1
                if row and isinstance(row[0], int) and opens(row[0]):
                    agenda += [option + row[1:] for option in self._rules[row[0]].options]
                else:
                    ready.append(row)
        return ready


def _minimal(states: Sequence[_DfaState]) -> list[_DfaState]:
    blocks = coarsest_partition(
        [state.is_final for state in states],
        lambda number: states[number].moves.values(),
        lambda number, blocks: frozenset((item, blocks[to]) for item, to in states[number].moves.items()),
    )
    numbers = Numbering(dict.fromkeys(blocks))  # by first appearance, so that the start stays first
    return [
        _DfaState({item: numbers[blocks[to]] for item, to in state.moves.items()}, state.is_final)
        for state in dict(zip(blocks, states, strict=True)).values()
    ]


class StateEliminator:
    """Turns automata into pieces of one string. They join `rules`, and their numbers of words join `sizes`."""

    def __init__(self, rules: list[Definition], sizes: dict[Item, int], owner: Definition) -> None:
        self._rules, self._sizes, self._owner = rules, sizes, replace(owner, is_word_class=False)
        self._choices: dict[frozenset[Row], int] = {}
        self._alternatives: dict[Row, Sequence[Row]] = {}

    def size(self, row: Row) -> int:
        return sum(self._sizes.get(item, 1) for item in row)

    def row_for(self, states: Sequence[_DfaState], most: int) -> Row | None:
        """State elimination (Brzozowski & McCluskey 1963), the cheapest state first (Delgado & Morais 2004).

        The result is None if it takes `most` words or more.
        """
        outs: _Arcs = {_ENTRY: {0: ()}}
        outs.update(enumerate(map(self._arcs, states)))
        ins: _Sources = {number: {} for number in (*range(len(states)), _EXIT)}
        for source, arcs in outs.items():
            for target in arcs:
                ins[target][source] = None
        growths = {state: self._growth(state, ins, outs) for state in range(len(states))}
        while growths:
            state = min(growths, key=growths.__getitem__)
            neighbours = (*ins[state], *outs[state])
            del growths[state]
            if not self._bypass(state, ins, outs, most):
                return None
            growths.update({near: self._growth(near, ins, outs) for near in neighbours if near in growths})
        return outs[_ENTRY][_EXIT]

    def _arcs(self, state: _DfaState) -> dict[int, Row]:
        letters: dict[int, list[Row]] = {_EXIT: [()]} if state.is_final else {}
        for item, target in state.moves.items():
            letters.setdefault(target, []).append((item,))
        return {target: self._either(rows) for target, rows in letters.items()}

    def _growth(self, state: int, ins: _Sources, outs: _Arcs) -> int:
        """How many words are copied if the state is bypassed."""
        entering = [self.size(outs[source][state]) for source in ins[state] if source != state]
        leaving = [self.size(row) for target, row in outs[state].items() if target != state]
        loop = self.size(outs[state].get(state, ())) * (len(entering) * len(leaving) - 1)
        return sum(entering) * (len(leaving) - 1) + sum(leaving) * (len(entering) - 1) + loop

    def _bypass(self, state: int, ins: _Sources, outs: _Arcs, most: int) -> bool:
        """Join each arc into the state with each arc out of it, unless one comes to `most` words."""
        leaving, entering = outs.pop(state), ins.pop(state)
        if loop := leaving.pop(state, None):
            del entering[state]
            leaving = {target: self._repeated(loop, row) for target, row in leaving.items()}
        for target in leaving:
            ins[target] = {source: None for source in ins[target] | entering if source != state}
        for source in entering:
            arcs, before = outs[source], outs[source].pop(state)
            for target, after in leaving.items():
                arcs[target] = self._either([arcs.get(target, before + after), before + after])
                if self.size(arcs[target]) >= most:
                    return False
        return True

    def _repeated(self, loop: Row, then: Row) -> Row:
        number = self._add([], "loop")
        row = self._either([(*loop, number), then])
        self._rules[number] = self._rules[number].having(self._alternatives.get(row, [row]))
        self._sizes[number] = self.size(row)
        return (number,)

    def _either(self, rows: Sequence[Row]) -> Row:
        """One row for a choice of rows, with their common beginnings and endings written once."""
        rows = list(dict.fromkeys(rows))
        while len(rows) > 1:
            shared = self._shared(self._shared(rows, 1), -1)
            if len(shared) == len(rows):
                shared = list(
                    dict.fromkeys(each for row in rows for each in self._alternatives.get(row, [row]))
                )
                if shared == rows:
                    break
            rows = shared
        if len(rows) == 1:
            return rows[0]
        if frozenset(rows) not in self._choices:
            self._choices[frozenset(rows)] = self._add(rows, "part")
            self._alternatives[(len(self._rules) - 1,)] = rows
        return (self._choices[frozenset(rows)],)

    def _shared(self, rows: Sequence[Row], direction: int) -> list[Row]:
        groups: dict[Row, list[Row]] = {}
        for row in rows:
            groups.setdefault(row[::direction][:1], []).append(row[::direction])
        result = []
        for group in groups.values():
            length = len(list(takewhile(lambda items: len(set(items)) == 1, zip(*group, strict=False))))
            rest = self._either([row[length:][::direction] for row in group])
            result.append((group[0][:length] + rest[::direction])[::direction])
        return result

    def _add(self, rows: Sequence[Row], suffix: str) -> int:
        self._sizes[len(self._rules)] = sum(map(self.size, rows))
        self._rules.append(self._owner.piece(suffix, "", rows))
        return len(self._rules) - 1
