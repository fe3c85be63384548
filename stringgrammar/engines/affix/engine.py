"""The engine that writes affixed strings, and reads each back into its preferred tree."""

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import islice
from math import inf

from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.engines.splicing import spliced
from stringgrammar.engines.transducer.affixing import Affixed, with_affixes
from stringgrammar.engines.transducer.base import FiniteStateEngine
from stringgrammar.engines.transducer.elements import CollapseCondition
from stringgrammar.engines.transducer.lattice import lattice
from stringgrammar.engines.transducer.paths import GOAL, best_paths, count_paths
from stringgrammar.engines.transducer.principles import Principles
from stringgrammar.engines.transducer.run import Run
from stringgrammar.engines.transducer.statements import read_trees
from stringgrammar.engines.transducer.trace import table
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import InputError
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Node
from stringgrammar.support.collector import paused_collector

_LONE_SPACE = re.compile("(?<! ) (?! )")  # an open token may hold a run of them
_ADVICE = "The sentence has too many affixed strings; lower --limit, or use --engine transducer."


class _Sort(IntEnum):
    """Preferred first: a constituent is identified as early as it can be."""

    POSTFIX = 0
    PREFIX = 1
    WORD = 2


_Token = tuple[str, _Sort]
_Pending = tuple[tuple[_Token, ...], int]  # the tokens about to be written, and the node after them
_Reading = tuple[int, int]  # a node, and how many tokens of an affixed string lead to it


class AffixEngine(FiniteStateEngine):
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
        super().__init__(automaton, Principles(automaton, principles), scanner, limit, trace, budget)

    @paused_collector()
    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        run = Run(self.runner(), tokens)
        if not run.accepted:
            return self._rejected(run)
        outputs = _Outputs(run, self.grammar, self._budget)
        arcs, start = outputs.distinct()
        total = count_paths(arcs, start)
        paths = islice(best_paths(arcs, start, cyclic=total == inf), max(max_analyses, 0))
        found = (outputs.read([text for text, _ in path if text], self._trace) for path in paths)
        return Result(total, tuple(filter(None, found)))

    @paused_collector()
    def read(self, affixed: str) -> Node:
        """The preferred tree of an affixed string."""
        grammar, written = self.grammar, affixed.split()
        categories = {category.name for category in grammar.lexicon.categories}
        tokens, passable = [], []
        for before, token in zip(["", *written], written, strict=False):
            # Where a word is spelled like a label, the machine tries it both ways.
            is_label = token in grammar.by_name or token in categories
            if not is_label or token in self._scanner.tokens or before in categories:
                tokens.append(token)
                passable.append(is_label)
        run = Run(self.runner(), tokens, passable)
        analysis = _Outputs(run, grammar, self._budget).read(written, False) if run.accepted else None
        if analysis is None or analysis.tree is None:
            raise InputError(
                f"'{affixed[:200]}' is no affixed string of {grammar.name} at limit {self.limit}. "
                "Check --principles, --start and --limit; 'parse --engine affix' writes such strings"
            )
        return spliced(analysis.tree, grammar)


class _Outputs:
    """All that the affix machine writes for one sentence."""

    def __init__(self, run: Run, grammar: Grammar, budget: float) -> None:
        self._run, self._grammar, self._budget = run, grammar, budget
        self._graph = lattice(run.layers())
        arcs, self._start = with_affixes(self._graph, limits.SENTENCE_STATES, budget, _ADVICE)
        self._arcs = [[(label, self._written(label), target) for label, target in row] for row in arcs]

    def _written(self, label: Affixed) -> tuple[_Token, ...]:
        if label.move.condition is not CollapseCondition.READ:
            return tuple((affix, _Sort.POSTFIX) for affix in label.affixes)
        word = self._run.words[self._graph.positions[label.node] - 1][label.move.at]
        prefixes = ((affix, _Sort.PREFIX) for affix in label.affixes)
        return (*prefixes, *((token, _Sort.WORD) for token in _LONE_SPACE.split(word.text)))

    def distinct(self) -> tuple[list[list[tuple[str, int]]], int]:
        """A graph with one path for each affixed string, by the subset construction, and its start."""
        subsets: list[list[_Pending]] = [[((), self._start)]]
        numbers: dict[frozenset[_Pending], int] = {}
        arcs: list[list[tuple[str, int]]] = [[]]
        allowance = limits.SENTENCE_STATES.limit(self._budget)
        for subset in subsets:
            by_text: dict[str, list[_Pending]] = {}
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

    def _closure(self, subset: list[_Pending]) -> Iterator[_Pending]:
        """All that is reached without writing, preferred first."""
        stack = subset[::-1]
        seen = set()
        while stack:
            tokens, node = pending = stack.pop()
            if pending not in seen:
                seen.add(pending)
                yield pending
                if not tokens:
                    stack += [(written, target) for _, written, target in reversed(self._arcs[node])]

    def read(self, affixed: Sequence[str], trace: bool) -> Analysis | None:
        """The rules R, from left to right. Where a postfix could cover either of two prefixes, the path that
        keeps more nodes open is tried first, and on it the postfix covers the nearer."""
        reached: dict[_Reading, tuple[_Reading, Affixed] | None] = {}
        stack: list[tuple[_Reading, tuple[_Reading, Affixed] | None]] = [((self._start, 0), None)]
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
        statements = next(self._run.statements(self._graph, path))
        return Analysis(
            read_trees(statements, self._grammar)[0],
            affixed=" ".join(affixed),
            trace=table(self._run.trace(self._graph, path, statements)) if trace else None,
        )
