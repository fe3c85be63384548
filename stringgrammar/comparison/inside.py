"""The inside and outside algorithms (Baker 1979) modulo a prime, on all sentences of a length at once.

Each token has a weight at each position. The inside weight of the start is then a polynomial in those weights,
whose coefficients are the counts of the sentences; the outside weights of the tokens are its derivatives.
"""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from stringgrammar.algorithms.graphs import components
from stringgrammar.comparison.tokens import Rule, size_of

Weights = NDArray[np.uint64]  # below 2**32 when reduced, so that a product fits
Symbols = NDArray[np.intp]
Layer = tuple[Symbols, Symbols, Weights]  # the heads, children and weights of some unit rules
Chart = dict[tuple[int, int], Weights]


class InsideOutside:
    """Rules in binary normal form (Lange & Leiß 2009): pairs, and weighted units in layers from the bottom up.

    A cycle weighs `infinity`, one more variable, so an infinite count never passes for a finite one.
    `spend` is told of the products that are made.
    """

    def __init__(
        self, rules: list[Rule], start: int, prime: int, infinity: int, spend: Callable[[int], None]
    ) -> None:
        self._start, self._prime, self._spend = start, prime, spend
        nothing = size_of(rules, start)  # the empty phrase, which makes a pair of each shorter rule
        lhs, left, right = self._binarised(rules, nothing)
        empty = self._empty_weights(lhs, left, right, nothing, infinity)
        self.empty_sentence = int(empty[start])
        self._lhs, self._left, self._right = (each[right != nothing] for each in (lhs, left, right))
        # Beside an empty phrase, a pair is a unit rule (Stolcke 1995).
        heads, children = np.hstack([[lhs, left], [lhs, right]])
        weights = np.hstack([empty[right], empty[left]])
        kept = (weights > 0) & (children != nothing)
        self._layers = self._in_layers(heads[kept], children[kept], weights[kept], infinity)

    def _binarised(self, rules: list[Rule], nothing: int) -> Symbols:
        ends: dict[tuple[int, int], int] = {}
        flat: list[int] = []
        for lhs, rhs in rules:
            rest = rhs[-1] if len(rhs) > 1 else nothing
            for element in rhs[-2:0:-1]:
                rest = ends.setdefault((element, rest), nothing + 1 + len(ends))
            flat += lhs, rhs[0] if rhs else nothing, rest
        self.size = nothing + 1 + len(ends)
        flat += (symbol for pair, lhs in ends.items() for symbol in (lhs, *pair))
        return np.array(flat, np.intp).reshape(-1, 3).T

    def _empty_weights(
        self, lhs: Symbols, left: Symbols, right: Symbols, nothing: int, infinity: int
    ) -> Weights:
        nullable = np.arange(self.size) == nothing
        while not nullable[lhs[used := nullable[left] & nullable[right]]].all():
            nullable[lhs[used]] = True
        below: defaultdict[int, list[int]] = defaultdict(list)
        for head, *pair in np.array([lhs[used], left[used], right[used]]).T.tolist():
            below[head] += pair
        weights = np.zeros(self.size, np.uint64)
        for members in components([nothing, *below], below.__getitem__):
            parts = below[members[0]]
            total = int((weights[parts[::2]] * weights[parts[1::2]] % self._prime).sum()) if parts else 1
            weights[members] = total % self._prime if set(members).isdisjoint(parts) else infinity
        return weights

    def _in_layers(self, heads: Symbols, children: Symbols, weights: Weights, infinity: int) -> list[Layer]:
        """A rule comes after all those of its child (Kahn 1962). What is left over has a cycle."""
        layers, rest = [], np.arange(len(heads))
        while len(rest):
            is_pending = np.zeros(self.size, bool)
            is_pending[heads[rest]] = True
            waits = is_pending[children[rest]]
            if waits.all():
                return self._in_layers(*self._without_cycles(heads, children, weights, infinity), infinity)
            ready, rest = rest[~waits], rest[waits]
            layers.append((heads[ready], children[ready], weights[ready]))
        return layers

    def _without_cycles(self, heads: Symbols, children: Symbols, weights: Weights, infinity: int) -> Layer:
        """The members of a cycle have the same phrases, so a new symbol gathers them and gives them to all."""
        below = defaultdict(list)
        for head, child in zip(heads.tolist(), children.tolist(), strict=True):
            below[head].append(child)
        hubs = np.arange(self.size)
        for members in components(list(below), below.__getitem__):
            if len(members) > 1 or members[0] in below[members[0]]:
                hubs[members], self.size = self.size, self.size + 1
        self._lhs = hubs[self._lhs]
        cyclic, outer = np.flatnonzero(hubs >= len(hubs)), hubs[heads] != hubs[children]
        return (
            np.hstack([hubs[heads[outer]], cyclic]),
            np.hstack([children[outer], hubs[cyclic]]),
            np.hstack([weights[outer], np.full(len(cyclic), infinity, np.uint64)]),
        )

    def _add(self, target: Weights, at: Symbols, one: Weights, other: Weights) -> None:
        np.add.at(target, at, one * other % self._prime)

    def _close(self, cell: Weights, layers: list[Layer]) -> None:
        for targets, sources, weights in layers:
            if len(used := cell[sources].nonzero()[0]):
                self._add(cell, targets[used], cell[sources[used]] % self._prime, weights[used])
        cell %= self._prime

    def inside(self, tokens: Weights) -> Chart:
        """For each span, the weight of each symbol. `tokens` has a row of weights for each position."""
        chart: Chart = {}
        for start in reversed(range(len(tokens))):
            row = {end: np.zeros(self.size, np.uint64) for end in range(start + 1, len(tokens) + 1)}
            row[start + 1][: self._start] = tokens[start]
            for middle, cell in row.items():
                self._close(cell, self._layers)
                chart[start, middle] = cell
                begun = cell[self._left].nonzero()[0]
                lhs, left, right = self._lhs[begun], cell[self._left[begun]], self._right[begun]
                for end in range(middle + 1, len(tokens) + 1):
                    self._add(row[end], lhs, left, chart[middle, end][right])
                self._spend(self.size + len(begun) * (len(tokens) - middle))
        return chart

    def totals(self, tokens: Weights) -> list[int]:
        """The weight of all sentences of each length, from one word up."""
        chart = self.inside(tokens)
        return [int(chart[0, end + 1][self._start]) for end in range(len(tokens))]

    def outside(self, tokens: Weights) -> Weights:
        """For each position and token, the weight of the rest of the sentences that have it there."""
        inside, length = self.inside(tokens), len(tokens)
        chart = {span: np.zeros(self.size, np.uint64) for span in inside}
        chart[0, length][self._start] = 1
        downward = [(children, heads, weights) for heads, children, weights in reversed(self._layers)]
        for start, end in reversed(inside):
            self._close(cell := chart[start, end], downward)
            wanted = cell[self._lhs].nonzero()[0]
            above, left, right = cell[self._lhs[wanted]], self._left[wanted], self._right[wanted]
            for middle in range(start + 1, end):
                self._add(chart[start, middle], left, above, inside[middle, end][right])
                self._add(chart[middle, end], right, above, inside[start, middle][left])
            self._spend(self.size + 2 * len(wanted) * (end - start - 1))
        return np.array([chart[at, at + 1][: self._start] for at in range(length)])
