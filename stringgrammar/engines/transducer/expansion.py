"""Eager expansion of the machine: every state on a path from the initial state to the final one."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from typing import NamedTuple

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.engines.transducer.affixing import with_affixes
from stringgrammar.engines.transducer.attachment import Attachment
from stringgrammar.engines.transducer.conditions import Conditions
from stringgrammar.engines.transducer.elements import ANYTHING, CollapseCondition, Complete, Move
from stringgrammar.engines.transducer.lattice import Lattice
from stringgrammar.engines.transducer.machine import FINAL, InputSymbol, MachineState
from stringgrammar.engines.transducer.merging import MergingMachine
from stringgrammar.engines.transducer.paths import GOAL
from stringgrammar.engines.transducer.principles import Principles
from stringgrammar.engines.transducer.statements import written
from stringgrammar.lexicon.trie import words_of
from stringgrammar.model import limits
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Word


class Arc(NamedTuple):
    """It writes its `outputs`, and then reads and writes any one of its `words`, if it has some."""

    outputs: tuple[str, ...]
    words: tuple[Word, ...]
    target: int


@dataclass(frozen=True, slots=True)
class ExpandedMachine:
    """State 0 is initial. The machine of an empty language has no states."""

    arcs: list[list[Arc]]
    states: list[MachineState]
    final: int
    affixed: bool


def _open_words(grammar: Grammar) -> list[Word]:
    """The texts of each open token in the examples; or, for a drawing, its expression."""
    tokens = grammar.lexicon.open_tokens
    return [Word(text, token.entry) for token in tokens for text in token.met or [str(token)]]


def expanded_machine(
    automaton: ItemAutomaton, principles: Principles | None, limit: int, budget: float
) -> ExpandedMachine:
    """With `principles` it writes affixed strings, and otherwise dominance statements."""
    machine = MergingMachine(Conditions(Attachment(automaton, principles, budget), partial=False), limit)
    classes: dict[Complete, list[Word]] = {}
    for word in (*words_of(automaton.bnf.source), *_open_words(automaton.bnf.source)):
        classes.setdefault(machine.word_class(word), []).append(word)
    any_word = replace(machine.symbol(tuple((element, 1) for element in classes), False), ahead=ANYTHING)
    graph = _explored(machine, any_word, budget)
    if graph is None:
        return ExpandedMachine([], [], 0, principles is not None)
    members = list(map(tuple, classes.values()))

    def arc(move: Move, outputs: tuple[str | None, ...], target: int) -> Arc:
        words = members[move.at] if move.condition is CollapseCondition.READ else ()
        return Arc(tuple(filter(None, outputs)), words, target)

    states, start = graph.states, graph.start
    if principles is None:
        arcs = [[arc(move, (written(move),), target) for move, target in row] for row in graph.arcs]
    else:
        advice = _advice(limit, graph.states) + " --output dominance needs fewer states."
        affixed, start = with_affixes(graph, limits.MACHINE_STATES, budget, advice)
        arcs = [[arc(label.move, label.affixes, target) for label, target in row] for row in affixed]
        nodes = {target: label.node for row in affixed for label, target in row} | {start: graph.start}
        states = [graph.states[nodes[number]] for number in range(len(arcs))]
    order = reachable([start], lambda node: [each.target for each in arcs[node]])
    numbers = Numbering(order)
    return ExpandedMachine(
        [[each._replace(target=numbers[each.target]) for each in arcs[node]] for node in order],
        [states[node] for node in order],
        numbers[GOAL],
        principles is not None,
    )


class _Agenda:
    """The states whose transitions are still to be made, in the order that shows too large a machine soonest.

    The moves of two elements are slow to find and quick to use again. So states that end in two known elements
    come first, and of the others those whose last two elements end the most states. `english-core` is
    refused 3.5 times as soon as by a depth-first search.
    """

    def __init__(self) -> None:
        self._known: set[Hashable] = set()
        self._ready: list[int] = []
        self._waiting: dict[Hashable, list[int]] = {}
        self._longest: list[tuple[int, int, Hashable]] = []

    def add(self, number: int, state: MachineState) -> None:
        stack, element, under_way = state
        ending = stack and (stack.top, element)
        if under_way or ending in self._known:
            self._ready.append(number)
            return
        numbers = self._waiting.setdefault(ending, [])
        numbers.append(number)
        if len(numbers).bit_count() == 1:  # the order need only be rough
            heappush(self._longest, (-len(numbers), -number, ending))

    def __iter__(self) -> Iterator[int]:
        while self._ready or self._longest:
            if self._ready:
                yield self._ready.pop()
            else:
                _, _, ending = heappop(self._longest)
                self._known.add(ending)
                self._ready = self._waiting.pop(ending, [])


def _explored(machine: MergingMachine, any_word: InputSymbol, budget: float) -> Lattice | None:
    numbers = Numbering([FINAL, machine.initial])
    states = numbers.by_number
    arcs: list[list[tuple[Move, int]]] = [[], []]
    sources: list[list[int]] = [[], []]
    waiting = _Agenda()
    waiting.add(1, machine.initial)
    room, arcs_left = limits.MACHINE_STATES.limit(budget), limits.MACHINE_ARCS.limit(budget)
    items = limits.MACHINE_ITEMS.limit(budget)
    for source in waiting:
        for move, state in machine.transitions(states[source], any_word):
            if machine.is_blocked(state):
                continue
            target = numbers[machine.representative(state)]
            if target == len(arcs):
                arcs.append([])
                sources.append([])
                waiting.add(target, states[target])
            arcs[source].append((move, target))
            sources[target].append(source)
        arcs_left -= len(arcs[source])
        if arcs_left < 0:
            raise limits.MACHINE_ARCS.exceeded(budget, _advice(machine.limit, states))
        if len(states) > room or machine.attachment.size > items:
            passed = limits.MACHINE_STATES if len(states) > room else limits.MACHINE_ITEMS
            raise passed.exceeded(budget, _advice(machine.limit, states))
    live = set(reachable([GOAL], sources.__getitem__))
    if 1 not in live:
        return None
    kept = [[(move, target) for move, target in row if target in live] for row in arcs]
    return Lattice(kept, states, [], 1, endless=True)


def _advice(limit: int | None, states: list[MachineState]) -> str:
    tops = Counter(stack.top.label for stack, _, _ in states if stack and stack.top.label)
    where = f"Most states are inside {', '.join(label for label, _ in tops.most_common(3))}. " if tops else ""
    lower = "lower --limit, " if limit != 2 else ""
    return (
        f"{where}To make the machine smaller, cut the grammar to some sentences with --examples, {lower}"
        "choose a smaller phrase with --start, or leave out restrictions with --ignore. "
        "'parse --engine transducer' builds only the states that it needs."
    )
