"""The most probable trees of a packed forest, by Knuth's (1977) generalisation of Dijkstra's algorithm.

A node is settled up to k times, cheapest first, where a cost is a negative log probability. Cycles do no harm.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from math import inf, log, prod
from typing import NamedTuple

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.engines.chart import forest
from stringgrammar.engines.chart.forest import ForestNode, LeafContent
from stringgrammar.engines.chart.left_corner import ChartEngine
from stringgrammar.model.folding import Fold, Shape, fold
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Node, Word
from stringgrammar.support.collector import paused_collector


class _Derivation(NamedTuple):
    cost: float
    order: int  # breaks ties, so that nothing further is compared
    node: ForestNode
    parts: tuple[_Derivation, ...]


def has_probabilities(grammar: Grammar) -> bool:
    given = [option.probability for string in grammar.strings for option in string.options[:1]]
    return any(probability is not None for probability in given)


class ProbableEngine:
    """A chart parser that gives the analyses of a probabilistic grammar, the most probable first."""

    def __init__(self, chart: ChartEngine, grammar: Grammar) -> None:
        self._chart, self._grammar = chart, grammar

    @paused_collector()
    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        root = self._chart.forest(tokens)
        if root is None:
            return Result(0)
        best = self._best(root, max_analyses) if max_analyses > 0 else []
        return Result(forest.count(root), tuple(map(self._analysis, best)))

    def _probability(self, content: LeafContent) -> float:
        found = None
        if isinstance(content, Word) and content.entry:
            found = content.entry.probability
        elif isinstance(content, Shape) and content.fold is Fold.OPTION and content.option is not None:
            found = self._grammar.by_name[content.string].options[content.option].probability
        return 1 if found is None else found

    def _best(self, root: ForestNode, wanted: int) -> list[_Derivation]:
        agenda: list[_Derivation] = []
        numbers = count()
        uses: defaultdict[ForestNode, list[tuple[ForestNode, ForestNode, bool]]] = defaultdict(list)
        for node in reachable([root], lambda each: each.parts):
            for left, right in zip(node.parts[::2], node.parts[1::2], strict=True):
                uses[left].append((node, right, True))
                uses[right].append((node, left, False))
            if not node.parts:
                probability = self._probability(node.content)
                heappush(
                    agenda, _Derivation(-log(probability) if probability else inf, next(numbers), node, ())
                )
        settled: defaultdict[ForestNode, list[_Derivation]] = defaultdict(list)
        while agenda and len(settled[root]) < wanted:
            found = heappop(agenda)
            known = settled[found.node]
            if len(known) == wanted:
                continue
            known.append(found)
            for parent, sibling, is_left in uses[found.node]:
                # The i-th of one part with the j-th of the other is no better than the (i * j)-th.
                for other in settled[sibling][: wanted // len(known)]:
                    if len(settled[parent]) < wanted and (is_left or other is not found):
                        parts = (found, other) if is_left else (other, found)
                        heappush(agenda, _Derivation(found.cost + other.cost, next(numbers), parent, parts))
        return settled[root]

    def _analysis(self, derivation: _Derivation) -> Analysis:
        factors = (self._probability(each.node.content) for each in _all_of(derivation))
        return Analysis(_tree(derivation), probability=prod(factors))


def _all_of(derivation: _Derivation) -> Iterator[_Derivation]:
    stack = [derivation]
    while stack:
        yield (top := stack.pop())
        stack += top.parts


def _tree(derivation: _Derivation) -> Node:
    nodes: list[Node] = []
    # Derivations to build, or a shape to fold the nodes from some index on.
    stack: list[tuple[_Derivation | Shape, int]] = [(derivation, 0)]
    while stack:
        task, first = stack.pop()
        if isinstance(task, Shape):
            nodes[first:] = fold(task, nodes[first:])
        elif task.parts:
            left, right = task.parts
            shape = left.node.content
            stack += (
                [(shape, len(nodes)), (right, 0)] if isinstance(shape, Shape) else [(right, 0), (left, 0)]
            )
        elif task.node.content is not None and not isinstance(task.node.content, Shape):
            nodes.append(task.node.content)
    return nodes[0]
