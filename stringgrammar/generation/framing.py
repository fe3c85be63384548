"""Random sentences that are sure to take one of some options: the frame is built from that option outward."""

from collections.abc import Sequence
from heapq import heappop, heappush
from random import Random
from typing import NamedTuple

from stringgrammar.generation.sampling import Piece, Row, Sampler
from stringgrammar.generation.stock import ENDLESS, Stock, Tokens
from stringgrammar.model.bnf import Production

_RANDOM_STEPS = 12  # after these the frame takes the shortest way to the start
_TRIES_A_STEP = 8
_SPARE_WORDS = 3


class Framed(NamedTuple):
    """`pieces` are those of the chosen option's phrase, that phrase itself first."""

    tokens: Tokens
    pieces: list[Piece]


class Framer:
    """With no `goals`, the whole sentence counts as the chosen phrase."""

    def __init__(
        self, stock: Stock, goals: Sequence[Production] | None, most_words: int, random: Random
    ) -> None:
        self._stock, self._most, self._random = stock, most_words, random
        self._sampler = Sampler(stock, random)
        self._around = [ENDLESS] * len(
            stock.shortest
        )  # the fewest words that a sentence has outside each symbol
        self._holders: dict[int, Production] = {}
        self._find_frames()
        rows = (
            [(start, (start,)) for start in stock.starts] if goals is None else [goal[:2] for goal in goals]
        )
        self.goals = [(lhs, rhs) for lhs, rhs in rows if self._around[lhs] + stock.least(rhs) <= most_words]

    def _find_frames(self) -> None:
        stock = self._stock
        agenda = [(0, start) for start in sorted(stock.starts)]
        for start in stock.starts:
            self._around[start] = 0
        while agenda:
            around, symbol = heappop(agenda)
            for option in stock.options[symbol] if around == self._around[symbol] else ():
                whole = around + stock.least(option.rhs)
                for element in option.rhs:
                    if whole - stock.shortest[element] < self._around[element]:
                        self._around[element] = whole - stock.shortest[element]
                        self._holders[element] = option
                        heappush(agenda, (self._around[element], element))

    def sentence(self) -> Framed:
        """Short sentences are favoured, since they show a contrast best."""
        stock, sampler = self._stock, self._sampler
        goals = [self._random.choice(self.goals) for _ in range(3)]
        symbol, rhs = min(goals, key=lambda goal: self._around[goal[0]] + stock.least(goal[1]))
        room = self._most - self._around[symbol]
        phrase, pieces = sampler.expand(rhs, sampler.length(rhs, min(room, stock.least(rhs) + _SPARE_WORDS)))
        room = min(self._most - len(phrase), self._around[symbol] + _SPARE_WORDS)
        left, right = self._frame(symbol, room)
        before, _ = sampler.expand(left, stock.least(left))
        after, _ = sampler.expand(right, sampler.length(right, room - len(before)))
        pieces.insert(0, Piece(stock.bnf.symbols[symbol], 0, len(phrase)))
        moved = [Piece(each, start + len(before), end + len(before)) for each, start, end in pieces]
        return Framed(before + phrase + after, moved)

    def _frame(self, symbol: int, room: int) -> tuple[Row, Row]:
        """The symbols to the left and right of this one in some sentence, needing `room` words at most."""
        stock, steps = self._stock, 0
        left: Row = ()
        right: Row = ()
        while symbol not in stock.starts:
            steps += 1
            users = (
                self._random.choices(stock.users[symbol], k=_TRIES_A_STEP) if steps < _RANDOM_STEPS else []
            )
            room += stock.shortest[symbol]
            fitting = (user for user in users if self._around[user.lhs] + stock.least(user.rhs) <= room)
            lhs, rhs, _ = next(fitting, self._holders[symbol])
            at = self._random.choice([at for at, element in enumerate(rhs) if element == symbol])
            left, right = rhs[:at] + left, right + rhs[at + 1 :]
            symbol, room = lhs, room - stock.least(rhs)
        return left, right
