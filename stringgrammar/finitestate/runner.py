"""Running the machine on all its paths at once.

Between two words the runner holds one *column*: the set of states that the machine may be in. Columns and the
steps between them are remembered, so a warm run is a deterministic automaton, with one look-up for each word.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from stringgrammar.algorithms.interning import memoised
from stringgrammar.finitestate.elements import Condition, Move
from stringgrammar.finitestate.machine import END_OF_INPUT, FINAL, PASS, Machine, State, Symbol, Transition
from stringgrammar.model import limits
from stringgrammar.model.tree import Word
from stringgrammar.parse.scanner import Scanner


@dataclass(slots=True, eq=False)
class Column:
    """`strained` says that one of the states has reached the limit."""

    states: frozenset[State]
    strained: bool
    steps: dict[Symbol, Step] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Step:
    """All the transitions for one symbol. `readers` and `earlier` give the states that lead to each state:
    the first for those of the `target`, and the second for those on the way."""

    source: Column
    symbol: Symbol
    target: Column
    readers: dict[State, list[State]]
    earlier: dict[State, list[State]]


def uses_symbol(move: Move, target: State) -> bool:
    return move.condition is Condition.READ or move is PASS or target is FINAL


class Runner:
    """`visited` counts the states met in building steps: the work done, and the memory held."""

    def __init__(self, machine: Machine, scanner: Scanner, budget: float) -> None:
        self.machine, self._scanner, self._budget = machine, scanner, budget
        self.visited = 0
        self._start = self._column(frozenset([machine.initial]))
        self._symbols: dict[str, Symbol] = {}
        several = (word for words in scanner.begun.values() for word in words)
        self._pairs = {tuple(word.text.split(" ")[:2]) for word in several}

    def words(self, tokens: Sequence[str]) -> list[list[Word]]:
        """For each position, the words that start there, as a READ move numbers them."""
        return [[word for _, word in matches] for matches in self._scanner.scan(tokens)]

    def symbols(self, tokens: Sequence[str], passable: Sequence[bool] = ()) -> list[Symbol]:
        """The input tape, with its end marker."""
        if passable or (self._pairs and not self._pairs.isdisjoint(pairwise(tokens))):
            return [*self._scanned(tokens, passable), END_OF_INPUT]
        known = self._symbols
        return [*[known.get(token) or self._alone(token) for token in tokens], END_OF_INPUT]

    def _alone(self, token: str) -> Symbol:
        (symbol,) = self._scanned([token], ())
        if token in self._scanner.tokens:  # guessed words are endless
            self._symbols[token] = symbol
        return symbol

    def _scanned(self, tokens: Sequence[str], passable: Sequence[bool]) -> list[Symbol]:
        machine = self.machine
        return [
            machine.symbol(
                tuple((machine.word_class(word), end - at) for end, word in matches),
                bool(passable) and passable[at],
            )
            for at, matches in enumerate(self._scanner.scan(tokens))
        ]

    def accepts(self, tokens: Sequence[str]) -> bool:
        """Keeps nothing but the current column."""
        column, ceiling = self._start, self.visited + limits.SENTENCE_STATES.limit(self._budget)
        for symbol in self.symbols(tokens):
            column = (column.steps.get(symbol) or self._step(column, symbol, ceiling)).target
        return bool(column.states)

    def run(self, symbols: Iterable[Symbol]) -> list[Step]:
        """The steps, as far as any path goes."""
        column, ceiling = self._start, self.visited + limits.SENTENCE_STATES.limit(self._budget)
        steps = []
        for symbol in symbols:
            step = column.steps.get(symbol) or self._step(column, symbol, ceiling)
            column = step.target
            if not column.states:
                break
            steps.append(step)
        return steps

    def transitions(self, step: Step, state: State) -> list[Transition]:
        found = self.machine.transitions(state, step.symbol)
        if step.symbol.passable and state in step.source.states and not state[2]:
            return [*found, (PASS, state)]
        return found

    def _step(self, column: Column, symbol: Symbol, ceiling: int) -> Step:
        transitions, read = self.machine.transitions, Condition.READ
        agenda = list(column.states)
        earlier: dict[State, list[State]] = {state: [] for state in agenda}
        readers = {state: [state] for state in agenda if not state[2]} if symbol.passable else {}
        allowance = ceiling - self.visited
        for state in agenda:
            for move, target in transitions(state, symbol):
                if move.condition is read or move is PASS or target is FINAL:
                    readers.setdefault(target, []).append(state)
                elif (sources := earlier.get(target)) is None:
                    earlier[target] = [state]
                    agenda.append(target)
                else:
                    sources.append(state)
            if len(agenda) > allowance:
                self.visited += len(agenda)
                raise limits.SENTENCE_STATES.exceeded(
                    self._budget,
                    "The sentence is too ambiguous for the transducer; lower --limit, or use --engine chart.",
                )
        self.visited += len(agenda)
        step = column.steps[symbol] = Step(column, symbol, self._column(frozenset(readers)), readers, earlier)
        return step

    @memoised
    def _column(self, states: frozenset[State]) -> Column:
        return Column(states, any(stack and stack.repeated is not None for stack, _, _ in states))
