"""Inside probabilities (Baker 1979) of a weighted BNF, and weights under which it makes choices as often as wanted.

Restrictions discard more phrases of some options than of others, so relative frequencies would come out wrong
(Abney 1997). Iterative scaling (Darroch & Ratcliff 1972) makes up for that.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from stringgrammar.model.symbols import Production

LEAST = 1e-100  # so that a product never comes to nothing
_ROUNDS = 12
_MOST_SWEEPS = 1000
_SETTLED = 1e-3  # a change too small to matter
_STEP = 0.5  # whole steps overshoot, since the options of a tree change together

Floats = NDArray[np.float64]


class Fitting:
    """`weights` has one for each of the `options`, and `terminals` the inside probability of each terminal."""

    def __init__(
        self,
        size: int,
        options: Sequence[Production],
        weights: Sequence[float],
        terminals: Mapping[int, float],
    ) -> None:
        self._weights, self._size = np.array(weights, float), size
        self._lhs = np.array([option.lhs for option in options], int)
        self._rhs = np.array([element for option in options for element in option.rhs], int)
        self._holders = np.repeat(np.arange(len(options)), [len(option.rhs) for option in options])
        self._terminals = np.full(size, LEAST)
        self._terminals[list(terminals)] = list(terminals.values())
        self.inside, _ = self._settled(self._weights, self._terminals)

    def _masses(self, weights: Floats, inside: Floats) -> Floats:
        below = np.bincount(self._holders, np.log(inside)[self._rhs], len(self._lhs))
        return np.asarray(weights * np.exp(np.minimum(below, -np.log(LEAST))))

    def _settled(self, weights: Floats, inside: Floats) -> tuple[Floats, bool]:
        """The inside probabilities by iteration from these, and whether they came to rest."""
        for _ in range(_MOST_SWEEPS):
            last, inside = (
                inside,
                self._terminals + np.bincount(self._lhs, self._masses(weights, inside), self._size),
            )
            if (inside > 1 / LEAST).any():
                return last, False
            if np.allclose(inside, last, _SETTLED, 0):
                return inside, True
        return inside, False

    def expected(self, starts: Mapping[int, float]) -> Floats:
        """How often each option is used in that many phrases of the starts."""
        chances, uses = (
            self._masses(self._weights, self.inside) / self.inside[self._lhs],
            np.zeros(self._size),
        )
        uses[list(starts)] = list(starts.values())
        level: NDArray[np.floating | np.integer] = uses
        for _ in range(_MOST_SWEEPS):
            level = np.bincount(self._rhs, (chances * level[self._lhs])[self._holders], self._size)
            uses = uses + level
            if level.sum() < _SETTLED * uses.sum():
                break
        return np.asarray(chances * uses[self._lhs])

    def fit(
        self,
        starts: Mapping[int, float],
        choices: Sequence[int],
        groups: Sequence[int],
        wanted: Sequence[float],
    ) -> list[float]:
        """A factor for each choice, by which the choices of each group come in the `wanted` proportions.

        `choices` has the number of each option's choice. One that is wanted 0 times is left as it is.
        """
        made, group, goal = np.array(choices, int), np.array(groups, int), np.array(wanted, float)
        factors, step = np.ones(len(goal)), _STEP
        for _ in range(_ROUNDS if goal.any() else 0):
            found = np.bincount(made, self.expected(starts), len(goal)) * (goal > 0) + LEAST
            scale = np.bincount(group, found) / (np.bincount(group, goal) + LEAST)
            change = np.where(goal > 0, np.clip(goal * scale[group] / found, 1 / 8, 8) ** step, 1)
            inside, is_finite = self._settled(weights := self._weights * change[made], self.inside)
            if is_finite:
                self._weights, self.inside, factors = weights, inside, factors * change
            else:
                step /= 2
        return list(factors.tolist())
