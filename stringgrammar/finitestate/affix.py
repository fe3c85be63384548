"""The engine that writes affixed strings, and reads each back into its preferred tree."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import islice
from math import inf

from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.finitestate.affixing import Affixed, with_affixes
from stringgrammar.finitestate.device import Device, reached_the_end
from stringgrammar.finitestate.elements import Condition
from stringgrammar.finitestate.lattice import lattice
from stringgrammar.finitestate.paths import GOAL, best_paths, count_paths
from stringgrammar.finitestate.principles import Principles
from stringgrammar.finitestate.runner import Runner, Step
from stringgrammar.finitestate.statements import read_trees
from stringgrammar.finitestate.trace import rows, table
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF
from stringgrammar.model.collector import paused_collector
from stringgrammar.model.errors import InputError
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Node
from stringgrammar.parse.scanner import Scanner

_ADVICE = "The sentence has too many affixed strings; lower --limit, or use --engine transducer."


class _Sort(IntEnum):
    """Preferred first: a constituent is identified as early as it can be."""

    POSTFIX = 0
    PREFIX = 1
    WORD = 2


_Token = tuple[str, _Sort]


class AffixEngine:
    """An analysis is an affixed string. Several trees may have the same one, and then count once."""

    def __init__(
        self,
        bnf: BNF,
        scanner: Scanner,
        principles: str | None = None,
        limit: int | None = None,
        trace: bool = False,
        budget: float = 1,
    ) -> None:
        automaton = ItemAutomaton(bnf)
        self.device = Device(automaton, Principles(automaton, principles), scanner, limit, budget)
        self._scanner, self._trace, self._budget = scanner, trace, budget

    def accepts(self, tokens: Sequence[str]) -> bool:
        return self.device.accepts(tokens)

    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        device = self.device
        with paused_collector():
            runner, steps = device.run(tokens)
            if not reached_the_end(steps):
                trace = device.failed_trace(runner, tokens, steps) if self._trace else None
                return Result(0, (), device.blame(tokens, steps), trace)
            outputs = _Outputs(device, runner, tokens, steps, self._budget)
            arcs, start = outputs.distinct()
            total = count_paths(arcs, start)
            paths = islice(best_paths(arcs, start, cyclic=total == inf), max(max_analyses, 0))
            found = (outputs.read([text for text, _ in path if text], self._trace) for path in paths)
            return Result(total, tuple(filter(None, found)))

    def read(self, affixed: str) -> Node:
        """The preferred tree of an affixed string."""
        grammar, written = self.device.grammar, affixed.split()
        categories = {category.name for category in grammar.lexicon.categories}
        tokens, passable = [], []
        for before, token in zip(["", *written], written, strict=False):
            # Where a word is spelled like a label, the machine tries it both ways.
            is_label = token in grammar.by_name or token in categories
            if not is_label or token in self._scanner.tokens or before in categories:
                tokens.append(token)
                passable.append(is_label)
        with paused_collector():
            runner = self.device.runner()
            steps = runner.run(runner.symbols(tokens, passable))
            outputs = (
                _Outputs(self.device, runner, tokens, steps, self._budget) if reached_the_end(steps) else None
            )
            analysis = outputs.read(written, False) if outputs else None
        if analysis is None or analysis.tree is None:
            raise InputError(
                f"'{affixed[:200]}' is no affixed string of {grammar.name} at limit {self.device.limit}. "
                "Check --principles, --start and --limit; 'parse --engine affix' writes such strings"
            )
        return analysis.tree


class _Outputs:
    """All that the affix machine writes for one sentence."""

    def __init__(
        self, device: Device, runner: Runner, tokens: Sequence[str], steps: Sequence[Step], budget: float
    ) -> None:
        self._device, self._runner, self._tokens, self._budget = device, runner, tokens, budget
        self._graph = lattice(device.layers(runner, steps))
        self._words = runner.words(tokens)
        arcs, self._start = with_affixes(self._graph, limits.SENTENCE_STATES, budget, _ADVICE)
        self._arcs = [[(label, self._written(label), target) for label, target in row] for row in arcs]

    def _written(self, label: Affixed) -> tuple[_Token, ...]:
        if label.move.condition is not Condition.READ:
            return tuple((affix, _Sort.POSTFIX) for affix in label.affixes)
        word = self._words[self._graph.positions[label.node] - 1][label.move.at]
        prefixes = ((affix, _Sort.PREFIX) for affix in label.affixes)
        return (*prefixes, *((token, _Sort.WORD) for token in word.text.split(" ")))

    def distinct(self) -> tuple[list[list[tuple[str, int]]], int]:
        """A graph with one path for each affixed string, by the subset construction, and its start."""
        subsets: list[list[tuple[tuple[_Token, ...], int]]] = [[((), self._start)]]
        numbers: dict[frozenset[tuple[tuple[_Token, ...], int]], int] = {}
        arcs: list[list[tuple[str, int]]] = [[]]
        allowance = limits.SENTENCE_STATES.limit(self._budget)
        for subset in subsets:
            by_text: dict[str, list[tuple[tuple[_Token, ...], int]]] = {}
            sorts: dict[str, _Sort] = {}
            row = []
            for pending, node in self._closure(subset):
                allowance -= 1
                if pending:
                    text, sort = pending[0]
                    by_text.setdefault(text, []).append((pending[1:], node))
                    sorts[text] = min(sort, sorts.get(text, sort))
                elif node == GOAL:
                    row.append(("", GOAL))
            if allowance < 0:
                raise limits.SENTENCE_STATES.exceeded(self._budget, _ADVICE)
            for text in sorted(by_text, key=sorts.__getitem__):
                number = numbers.setdefault(frozenset(by_text[text]), len(subsets) + 1)
                if number > len(subsets):
                    subsets.append(by_text[text])
                row.append((text, number))
            arcs.append(row)
        return arcs, 1

    def _closure(
        self, subset: list[tuple[tuple[_Token, ...], int]]
    ) -> Iterator[tuple[tuple[_Token, ...], int]]:
        """Each point that is reached without writing: the tokens about to be written, and the node after them."""
        stack = subset[::-1]
        seen = set()
        while stack:
            point = stack.pop()
            if point not in seen:
                seen.add(point)
                yield point
                if not point[0]:
                    stack += [arc[1:] for arc in reversed(self._arcs[point[1]])]

    def read(self, affixed: Sequence[str], trace: bool) -> Analysis | None:
        """The rules R, from left to right. Where a postfix could cover either of two prefixes, the path that
        keeps more nodes open is tried first, and on it the postfix covers the nearer."""
        reached: dict[tuple[int, int], tuple[tuple[int, int], Affixed] | None] = {}
        stack: list[tuple[tuple[int, int], tuple[tuple[int, int], Affixed] | None]] = [
            ((self._start, 0), None)
        ]
        end = GOAL, len(affixed)
        while stack and end not in reached:
            point, origin = stack.pop()
            if point not in reached:
                reached[point] = origin
                node, done = point
                for label, tokens, target in reversed(self._arcs[node]):
                    if [text for text, _ in tokens] == affixed[done : done + len(tokens)]:
                        stack.append(((target, done + len(tokens)), (point, label)))
        if end not in reached:
            return None
        path = []
        while origin := reached[end]:
            end, label = origin
            path.append((label.move, label.node))
        path.reverse()
        statements = next(self._device.statements(self._runner, self._tokens, self._graph, path))
        states = [self._graph.states[node] for _, node in path]
        return Analysis(
            read_trees(statements, self._device.grammar)[0],
            affixed=" ".join(affixed),
            trace=table(rows(self._runner.machine, zip(statements, states, strict=True))) if trace else None,
        )
