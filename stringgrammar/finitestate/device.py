"""What the two engines share: a machine for each limit, and what to say when a sentence is rejected."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import cast

from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.finitestate.attachment import Attachment
from stringgrammar.finitestate.conditions import Conditions
from stringgrammar.finitestate.elements import Condition, Move
from stringgrammar.finitestate.lattice import Lattice, Layer, Pruner, lattice
from stringgrammar.finitestate.machine import FINAL, Machine, State, checked_limit
from stringgrammar.finitestate.paths import best_paths
from stringgrammar.finitestate.principles import Principles
from stringgrammar.finitestate.runner import Runner, Step
from stringgrammar.finitestate.statements import Statement
from stringgrammar.finitestate.trace import rows, state_name, table
from stringgrammar.model import limits
from stringgrammar.model.collector import paused_collector
from stringgrammar.model.errors import BudgetError
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.tree import Node, Tree
from stringgrammar.parse import forest
from stringgrammar.parse.forest import NOTHING, NOWHERE, ForestNode, Leaf
from stringgrammar.parse.scanner import Scanner

Path = Sequence[tuple[Move, int]]
_Parts = Sequence[Node]
_DIAGNOSIS_SHARE = 0.25  # of the budget, for the runs that only look for the cause of a rejection


def reached_the_end(steps: Sequence[Step]) -> bool:
    return bool(steps) and FINAL in steps[-1].target.states


class Device:
    def __init__(
        self,
        automaton: ItemAutomaton,
        principles: Principles | None,
        scanner: Scanner,
        limit: int | None,
        budget: float,
    ) -> None:
        self.limit = checked_limit(limit)
        self.grammar = automaton.bnf.source
        self._automaton, self._principles, self._scanner, self._budget = (
            automaton,
            principles,
            scanner,
            budget,
        )
        self._forget_elements()

    def _forget_elements(self) -> None:
        self._conditions: dict[bool, Conditions] = {}
        self._empties: dict[tuple[ForestNode, int], list[_Parts]] = {}
        self._forget_states()

    def _forget_states(self) -> None:
        self._runners: dict[tuple[int | None, bool], Runner] = {}
        self._pruners: dict[Runner, Pruner] = {}
        self._main = self._runner(self.limit)

    def _runner(self, limit: int | None, partial: bool = False) -> Runner:
        if (limit, partial) not in self._runners:
            if partial not in self._conditions:  # elements remember their moves, so the two share none
                attachment = Attachment(self._automaton, self._principles, self._budget)
                self._conditions[partial] = Conditions(attachment, partial)
            budget = self._budget * (1 if limit == self.limit else _DIAGNOSIS_SHARE)
            self._runners[limit, partial] = Runner(
                Machine(self._conditions[partial], limit), self._scanner, budget
            )
        return self._runners[limit, partial]

    def runner(self, partial: bool = False) -> Runner:
        """The runner for the next sentence. Past a bound, what has been remembered is dropped first."""
        if sum([runner.visited for runner in self._runners.values()]) > limits.REMEMBERED_STATES:
            self._forget_states()
        if sum([each.attachment.size for each in self._conditions.values()]) > limits.REMEMBERED_ITEMS:
            self._forget_elements()
        return self._runner(self.limit, partial) if partial else self._main

    def accepts(self, tokens: Sequence[str]) -> bool:
        with paused_collector():
            return self.runner().accepts(tokens)

    def run(self, tokens: Sequence[str], partial: bool = False) -> tuple[Runner, list[Step]]:
        runner = self.runner(partial)
        return runner, runner.run(runner.symbols(tokens))

    def layers(self, runner: Runner, steps: Sequence[Step], goal: State = FINAL) -> list[Layer]:
        if runner not in self._pruners:
            self._pruners[runner] = Pruner(runner)
        return self._pruners[runner].layers(steps, goal)

    def statements(
        self, runner: Runner, tokens: Sequence[str], graph: Lattice, path: Path, most: int = 1
    ) -> Iterator[list[Statement]]:
        """The path's statements, once for each way to fill in its empty elements; at least `most`, if so many."""
        words = runner.words(tokens)
        choices = []
        for move, node in path:
            if move.condition is Condition.READ:
                choices.append([Statement(move, words[graph.positions[node] - 1][move.at])])
            else:
                wanted = min(most, move.weight)
                ways = product(self._filled(move.before, int(wanted)), self._filled(move.after, int(wanted)))
                choices.append([Statement(move, None, *way) for way in islice(ways, most)])
        return map(list, product(*choices))

    def _filled(self, gap: ForestNode, most: int) -> list[_Parts]:
        if gap is NOTHING:
            return [()]
        if (gap, most) not in self._empties:
            row = ForestNode(NOWHERE, [Leaf(Shape(Fold.OPTION, "")), gap])
            self._empties[gap, most] = [cast(Tree, tree).children for tree in forest.trees(row, most)]
        return self._empties[gap, most]

    def failed_trace(self, runner: Runner, tokens: Sequence[str], steps: Sequence[Step]) -> str:
        """The table of a path that reads as much as any does."""
        ahead = tokens[len(steps)] if len(steps) < len(tokens) else "#"
        if not steps:
            return f"No path begins with '{ahead}'."

        def interest(state: State) -> tuple[bool, bool, str]:
            return not state[2], bool(state[0] and state[0].repeated), state_name(state)

        goal = max(steps[-1].target.states, key=interest)
        graph = lattice(self.layers(runner, steps, goal), goal)
        path = next(best_paths(graph.arcs, graph.start, cyclic=graph.endless))
        statements = next(self.statements(runner, tokens, graph, path))
        states = [graph.states[node] for _, node in path]
        taken = rows(runner.machine, zip(statements, states, strict=True))
        return f"{table(taken)}\nNo path goes on with '{ahead}'."

    def blame(self, tokens: Sequence[str], steps: Sequence[Step]) -> tuple[str, ...]:
        """A note, if the sentence was rejected because of the limit. Machines with higher limits tell."""
        if not any(step.target.strained for step in steps):
            return ()
        text = " ".join(tokens)
        quoted = f"'{text}'" if len(text) <= 100 else f"'{text[:100]}…'"
        try:
            if not self._runner(None).accepts(tokens):
                return ()
        except BudgetError:
            return (
                f"the limit of {self.limit} cut off some paths for {quoted}; a higher --limit may accept it",
            )
        enough = self.limit + 1
        try:
            while not self._runner(enough).accepts(tokens):
                enough = enough + 1 if enough < self.limit + 4 else enough * 2
        except BudgetError:
            return (f"the limit of {self.limit} blocks {quoted}; raise --limit",)
        return (f"the limit of {self.limit} blocks {quoted}; --limit {enough} accepts it",)
