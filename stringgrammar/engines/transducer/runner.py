"""Running the machine on all its paths at once, by the subset construction (Rabin & Scott 1959), made on demand.

Between two words the runner holds the set of states that the machine may be in. These sets and the steps between
them are remembered, so a warm run is a deterministic automaton, with one look-up for each word.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.algorithms.interning import memoised
from stringgrammar.engines.transducer.elements import CollapseCondition
from stringgrammar.engines.transducer.lattice import LatticeLayer, layer_of
from stringgrammar.engines.transducer.machine import (
    END_OF_INPUT,
    FINAL,
    PASS,
    InputSymbol,
    Machine,
    MachineState,
    is_under_way,
)
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model import limits
from stringgrammar.model.tree import Word


@dataclass(slots=True, eq=False)
class StateSet:
    """`is_at_limit` says that one of the states has reached the limit."""

    states: frozenset[MachineState]
    is_at_limit: bool
    steps: dict[InputSymbol, SubsetStep] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class SubsetStep:
    """All the transitions for one symbol. `readers` and `earlier` give the states that lead to each state:
    the first for those of the `target`, and the second for those on the way."""

    source: StateSet
    symbol: InputSymbol
    target: StateSet
    readers: dict[MachineState, list[MachineState]]
    earlier: dict[MachineState, list[MachineState]]
    # By the states that are live after the step.
    layers: dict[frozenset[MachineState], LatticeLayer] = field(default_factory=dict)


class Runner:
    """`visited` counts the states met in building steps: the work done, and the memory held."""

    def __init__(self, machine: Machine, scanner: Scanner, budget: float) -> None:
        self.machine, self._scanner, self._budget = machine, scanner, budget
        self.visited = 0
        self._start = self._state_set(frozenset([machine.initial]))
        self._symbols: dict[str, InputSymbol] = {}
        several = (word for words in scanner.begun.values() for word in words)
        self._pairs = {tuple(word.text.split(" ")[:2]) for word in several}

    def words(self, tokens: Sequence[str]) -> list[list[Word]]:
        """For each position, the words that start there, as a READ move numbers them."""
        return [[word for _, word in matches] for matches in self._scanner.scan(tokens)]

    def symbols(self, tokens: Sequence[str], passable: Sequence[bool] = ()) -> list[InputSymbol]:
        """The input tape, with its end marker. A warm run is 3 times as fast where no token needs scanning."""
        if (
            passable
            or self._scanner.open_tokens
            or (self._pairs and not self._pairs.isdisjoint(pairwise(tokens)))
        ):
            return [*self._scanned(tokens, passable), END_OF_INPUT]
        known = self._symbols
        return [*[known.get(token) or self._alone(token) for token in tokens], END_OF_INPUT]

    def _alone(self, token: str) -> InputSymbol:
        (symbol,) = self._scanned([token], ())
        if token in self._scanner.tokens:  # guessed words are endless
            self._symbols[token] = symbol
        return symbol

    def _scanned(self, tokens: Sequence[str], passable: Sequence[bool]) -> list[InputSymbol]:
        machine = self.machine
        return [
            machine.symbol(
                tuple((machine.word_class(word), end - at) for end, word in matches),
                bool(passable) and passable[at],
            )
            for at, matches in enumerate(self._scanner.scan(tokens))
        ]

    def accepts(self, tokens: Sequence[str]) -> bool:
        """Keeps nothing but the current set of states."""
        current, ceiling = self._start, self.visited + limits.SENTENCE_STATES.limit(self._budget)
        for symbol in self.symbols(tokens):
            current = (current.steps.get(symbol) or self._new_step(current, symbol, ceiling)).target
        return bool(current.states)

    def run(self, symbols: Iterable[InputSymbol]) -> list[SubsetStep]:
        """The steps, as far as any path goes."""
        current, ceiling = self._start, self.visited + limits.SENTENCE_STATES.limit(self._budget)
        steps = []
        for symbol in symbols:
            step = current.steps.get(symbol) or self._new_step(current, symbol, ceiling)
            current = step.target
            if not current.states:
                break
            steps.append(step)
        return steps

    def layers(self, steps: Sequence[SubsetStep], goal: MachineState = FINAL) -> list[LatticeLayer]:
        """The part of each step that lies on a path to the goal, from the last step to the first."""
        live = self._interned(frozenset([goal]))
        found = []
        for step in reversed(steps):
            layer = step.layers.get(live) or step.layers.setdefault(live, self._layer(step, live))
            found.append(layer)
            live = layer.before
        return found

    def _layer(self, step: SubsetStep, after: frozenset[MachineState]) -> LatticeLayer:
        readers = [source for state in after for source in step.readers[state]]
        live = set(reachable(readers, step.earlier.__getitem__))
        transitions = {state: self.machine.transitions(state, step.symbol) for state in live}
        before = self._interned(step.source.states & live)
        for state in before if step.symbol.passable else ():
            if not is_under_way(state):
                transitions[state].append((PASS, state))
        return layer_of(before, transitions, after)

    @memoised
    def _interned(self, states: frozenset[MachineState]) -> frozenset[MachineState]:
        """Equal sets are one object, so that two layers agree on the order of the states between them."""
        return states

    def _new_step(self, current: StateSet, symbol: InputSymbol, ceiling: int) -> SubsetStep:
        transitions, read = self.machine.transitions, CollapseCondition.READ
        agenda = list(current.states)
        earlier: dict[MachineState, list[MachineState]] = {state: [] for state in agenda}
        readers = {state: [state] for state in agenda if not is_under_way(state)} if symbol.passable else {}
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
        step = current.steps[symbol] = SubsetStep(
            current, symbol, self._state_set(frozenset(readers)), readers, earlier
        )
        return step

    @memoised
    def _state_set(self, states: frozenset[MachineState]) -> StateSet:
        return StateSet(states, any(stack and stack.repeated is not None for stack, _, _ in states))
