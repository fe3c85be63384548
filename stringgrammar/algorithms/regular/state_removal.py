"""From an automaton back to expressions, by removing its states one at a time (Brzozowski & McCluskey 1963).

The automaton is deterministic, so each text matches in just one way, whatever the author's expression was like.
"""

from collections import defaultdict
from itertools import product

from stringgrammar.algorithms.regular.automata import Automaton
from stringgrammar.algorithms.regular.characters import joined
from stringgrammar.algorithms.regular.syntax import (
    EMPTY,
    MOST_REPEATS,
    Alternation,
    Characters,
    Concatenation,
    Expression,
    Repetition,
    parts_of,
)

BEGINNING, END = -1, -2
Graph = dict[int, dict[int, Expression]]  # for each state, what leads from it to each other
_DEEPEST = 40  # writers and readers of an expression recurse
_NEW_ARCS = (1, 2, 4, 16, 256)  # the states whose removal makes the fewest arcs go first


def with_states_removed(automaton: Automaton, largest: int) -> Graph:
    """A state stays if its removal would make an expression of more than `largest` parts."""
    graph: Graph = {BEGINNING: {0: EMPTY}}
    sources: defaultdict[int, set[int]] = defaultdict(set, {0: {BEGINNING}})
    for state, arcs in enumerate(automaton.arcs):
        graph[state] = {target: Characters(ranges) for ranges, target in arcs}
        if state in automaton.finals:
            graph[state][END] = EMPTY
        for target in graph[state]:
            sources[target].add(state)
    for most, state in product(_NEW_ARCS, reversed(range(len(automaton.arcs)))):
        if state not in graph:
            continue
        before, after = sorted(sources[state] - {state}), [each for each in graph[state] if each != state]
        if len(before) * len(after) > most:
            continue
        loop = Repetition(graph[state][state], 0, None) if state in graph[state] else EMPTY
        made = {}
        for source, target in product(before, after):
            through = _in_a_row(graph[source][state], loop, graph[state][target])
            made[source, target] = (
                _either(graph[source][target], through) if target in graph[source] else through
            )
        if all(_fits(expression, largest) for expression in made.values()):
            for (source, target), expression in made.items():
                graph[source].pop(state, None)
                graph[source][target] = expression
                sources[target].discard(state)
                sources[target].add(source)
            del graph[state]
    return graph


def _fits(expression: Expression, largest: int) -> bool:
    level = [expression]
    for _ in range(_DEEPEST):
        largest -= len(level)
        level = [part for each in level for part in parts_of(each)]
        if not level or largest < 0:
            return largest >= 0
    return False


def _row(expression: Expression) -> tuple[Expression, ...]:
    return expression.parts if isinstance(expression, Concatenation) else (expression,)


def _counted(expression: Expression) -> Repetition:
    return expression if isinstance(expression, Repetition) else Repetition(expression, 1, 1)


def _in_a_row(*expressions: Expression) -> Expression:
    """Neighbours that repeat the same thing become one repetition."""
    parts: list[Expression] = []
    for part in (part for expression in expressions for part in _row(expression)):
        first, second = _counted(parts[-1] if parts else EMPTY), _counted(part)
        least = first.least + second.least
        most = None if first.most is None or second.most is None else first.most + second.most
        if first.body == second.body and (most or least) <= MOST_REPEATS:
            parts[-1] = Repetition(first.body, least, most)
        else:
            parts.append(part)
    return parts[0] if len(parts) == 1 else Concatenation(tuple(parts))


def _either(one: Expression, other: Expression) -> Expression:
    """A common ending is written once."""
    first, second = list(_row(one)), list(_row(other))
    ending: list[Expression] = []
    while first and second and first[-1] == second[-1]:
        ending.insert(0, first.pop())
        second.pop()
    one, other = _in_a_row(*first), _in_a_row(*second)
    both: Expression
    if not first or not second:
        counted = _counted(one if first else other)
        both = Repetition(counted.body, 0, counted.most) if counted.least <= 1 else Repetition(counted, 0, 1)
    elif isinstance(one, Characters) and isinstance(other, Characters):
        both = Characters(joined([*one.ranges, *other.ranges]))
    else:
        options = (each.parts if isinstance(each, Alternation) else (each,) for each in (one, other))
        both = Alternation(tuple(option for found in options for option in found))
    return _in_a_row(both, *ending)
