"""Random sentences that are sure to take one of some options: the frame is built from that option outward."""

from bisect import bisect_right
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from stringgrammar.algorithms.best_first import BestFirst
from stringgrammar.generation.sampling import Elements, Piece, Sampler
from stringgrammar.generation.yields import ENDLESS, Tokens, YieldTable
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.symbols import Production

_RANDOM_STEPS = 12  # after these the frame takes the shortest way to the start
_TRIES_A_STEP = 24
_SPARE_WORDS = 2  # about how many more than the fewest a sentence may have
_HELPER_WEIGHT = 0.05  # most helpers are conjuncts


class Framed(NamedTuple):
    """`pieces` are those of the chosen option's phrase, that phrase itself first."""

    tokens: Tokens
    pieces: list[Piece]


class Framer:
    """With no `goals`, the whole sentence counts as the chosen phrase."""

    def __init__(
        self, yields: YieldTable, goals: Sequence[Production] | None, most_words: int, random: Random
    ) -> None:
        self._yields, self._most, self._random = yields, most_words, random
        self._sampler = Sampler(yields, random)
        # The fewest words that a sentence has outside each symbol, and the option above it in that sentence.
        self._around = [ENDLESS] * len(yields.shortest)
        self._holders: dict[int, Production] = {}
        self._find_frames()
        if goals is None:
            goals = [Production(start, (start,), Shape(Fold.SPLICE, "")) for start in yields.starts]
        self.goals = sorted((goal for goal in goals if self._size(goal) <= most_words), key=self._size)

    def _size(self, option: Production) -> int:
        """The length of the shortest sentence that takes the option."""
        return self._around[option.lhs] + self._yields.least(option.rhs)

    def _ordinary(self, options: Sequence[Production]) -> Production:
        symbols, weight = self._yields.bnf.symbols, self._sampler.weight
        weights = [
            weight(option) * (_HELPER_WEIGHT if symbols[option.lhs].helper else 1) for option in options
        ]
        return self._random.choices(options, weights)[0]

    def _find_frames(self) -> None:
        yields, search = self._yields, BestFirst[int, int, Production | None]()
        for start in yields.starts:
            search.offer(start, 0, None, tie=start)
        for symbol, around, holder in search:
            self._around[symbol] = around
            if holder:
                self._holders[symbol] = holder
            for option in yields.options[symbol]:
                whole = around + yields.least(option.rhs)
                for element in option.rhs:
                    search.offer(element, whole - yields.shortest[element], option, tie=element)

    def sentence(self) -> Framed:
        """Short and ordinary sentences are favoured, since they show a contrast best."""
        yields, sampler, random = self._yields, self._sampler, self._random
        spare = 1 + int(random.expovariate(1 / _SPARE_WORDS))
        fitting = bisect_right(self.goals, self._size(self.goals[0]) + spare, key=self._size)
        goal = self._ordinary([self.goals[random.randrange(fitting)] for _ in range(_TRIES_A_STEP)])
        symbol, rhs, _ = goal
        most = min(self._most, self._size(goal) + spare)
        phrase, pieces = sampler.expand(rhs, sampler.length(rhs, most - self._around[symbol]))
        room = most - len(phrase)
        left, right = self._frame(symbol, room)
        before, _ = sampler.expand(left, yields.least(left))
        after, _ = sampler.expand(right, sampler.length(right, room - len(before)))
        pieces.insert(0, Piece(yields.bnf.symbols[symbol], 0, len(phrase)))
        moved = [Piece(each, start + len(before), end + len(before)) for each, start, end in pieces]
        return Framed(before + phrase + after, moved)

    def _frame(self, symbol: int, room: int) -> tuple[Elements, Elements]:
        """The symbols to the left and right of this one in some sentence, needing `room` words at most."""
        yields, steps = self._yields, 0
        left: Elements = ()
        right: Elements = ()
        while symbol not in yields.starts:
            steps += 1
            tries = _TRIES_A_STEP if steps < _RANDOM_STEPS else 0
            room += yields.shortest[symbol]
            fitting = [
                user
                for user in self._random.choices(yields.users[symbol], k=tries)
                if self._size(user) <= room
            ]
            lhs, rhs, _ = self._ordinary(fitting) if fitting else self._holders[symbol]
            at = self._random.choice([at for at, element in enumerate(rhs) if element == symbol])
            left, right = rhs[:at] + left, right + rhs[at + 1 :]
            symbol, room = lhs, room - yields.least(rhs)
        return left, right
