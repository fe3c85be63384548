"""Random sentences that are sure to take one of some options: the frame is built from that option outward."""

from collections.abc import Sequence
from math import sqrt
from random import Random
from typing import NamedTuple

from stringgrammar.algorithms.best_first import BestFirst
from stringgrammar.generation.sampling import Elements, Piece, Sampler
from stringgrammar.generation.yields import ENDLESS, Tokens
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.symbols import Production

_RANDOM_STEPS = 12  # after these the frame takes the shortest way to the start
_SPARE_WORDS = 3  # about how many more than the fewest a sentence may have


class Framed(NamedTuple):
    """`pieces` are those of the chosen option's phrase, that phrase itself first."""

    tokens: Tokens
    pieces: list[Piece]


class Framer:
    """With no `goals`, the whole sentence counts as the chosen phrase."""

    def __init__(
        self, sampler: Sampler, goals: Sequence[Production] | None, most_words: int, random: Random
    ) -> None:
        self._sampler, self._most, self._random = sampler, most_words, random
        self._yields = yields = sampler.yields
        # The fewest words that a sentence has outside each symbol, and the option above it in that sentence.
        self._around = [ENDLESS] * len(yields.shortest)
        self._holders: dict[int, Production] = {}
        self._find_frames()
        if goals is None:
            goals = [Production(start, (start,), Shape(Fold.SPLICE, "")) for start in yields.starts]
        self.goals = [goal for goal in goals if self._size(goal) <= most_words]

    def _size(self, option: Production) -> int:
        """The length of the shortest sentence that takes the option."""
        return self._around[option.lhs] + self._yields.least(option.rhs)

    def _ordinary(self, options: Sequence[Production]) -> Production:
        """By the root of how often each is used, since only a rare one may show the contrast."""
        uses = self._sampler.weight.uses
        return self._random.choices(options, [sqrt(uses.get(option, 1)) for option in options])[0]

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
        goal = self._ordinary(self.goals)
        symbol, rhs, _ = goal
        most = min(self._most, self._size(goal) + spare)
        phrase, pieces = sampler.expand(rhs, most - self._around[symbol], random)
        room = most - len(phrase)
        left, right = self._frame(symbol, room)
        before, _ = sampler.expand(left, room - yields.least(right), random)
        after, _ = sampler.expand(right, room - len(before), random)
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
            users = yields.users[symbol] if steps < _RANDOM_STEPS else ()
            room += yields.shortest[symbol]
            fitting = [user for user in users if self._size(user) <= room]
            lhs, rhs, _ = self._ordinary(fitting) if fitting else self._holders[symbol]
            at = self._random.choice([at for at, element in enumerate(rhs) if element == symbol])
            left, right = rhs[:at] + left, right + rhs[at + 1 :]
            symbol, room = lhs, room - yields.least(rhs)
        return left, right
