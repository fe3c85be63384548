"""Random phrases. A length is drawn first and shared out from the top down, so recursion cannot run away."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from random import Random
from typing import NamedTuple

from stringgrammar.algorithms.interning import remembered
from stringgrammar.generation.listing import all_sentences
from stringgrammar.generation.weights import Weights
from stringgrammar.generation.yields import Tokens, YieldTable
from stringgrammar.model import limits
from stringgrammar.model.folding import Fold
from stringgrammar.model.symbols import Production, Role, Symbol

USUAL_WORDS = 12
_IDLE_RETURNS = 8  # how often a symbol may come back with no word made, before it takes its simplest option
_FRESH_TRIES = 20  # draws for a new sentence, before one is taken from the full list
_MISSING_WORD = 1 / 4  # what each word by which an option falls short does to its weight
_MOST_MISSING = 8

Elements = tuple[int, ...]


class Piece(NamedTuple):
    """Where a symbol of the derivation stands among the tokens."""

    symbol: Symbol
    start: int
    end: int


class Sampler:
    def __init__(self, yields: YieldTable, random: Random) -> None:
        self.yields, self._random = yields, random
        self.weight = remembered(Weights, yields)
        self._choices: dict[tuple[int, int], tuple[list[Elements], list[float]]] = {}

    def length(self, row: Sequence[int], most_words: int) -> int:
        """Any length that the row might have, up to the limit."""
        least = self.yields.least(row)
        return self._random.randint(least, max(least, min(self.yields.most(row), most_words)))

    def expand(self, row: Sequence[int], length: int) -> tuple[Tokens, list[Piece]]:
        """Words for the row: `length` of them if plain choices allow it, and never more."""
        yields = self.yields
        tokens: list[str] = []
        pieces: list[Piece] = []
        # A task is a symbol, its length, and the symbols above it of that same length; or a piece to close.
        tasks: list[tuple[int, int, Elements] | int] = [(*share, ()) for share in self._shares(row, length)]
        while tasks:
            task = tasks.pop()
            if isinstance(task, int):
                pieces[task] = pieces[task]._replace(end=len(tokens))
                continue
            symbol, length, above = task
            tasks.append(len(pieces))
            pieces.append(Piece(yields.bnf.symbols[symbol], len(tokens), len(tokens)))
            if yields.bnf.symbols[symbol].role is not Role.STRING:
                tokens += self._word(symbol, length)
            elif length:
                stuck = above.count(symbol) >= _IDLE_RETURNS
                rhs = yields.simplest[symbol].rhs if stuck else self._option(symbol, length)
                # A symbol that has come back would only come back again if one element took all the words.
                for element, share in self._shares(rhs, length, among_all=symbol in above):
                    tasks.append((element, share, (*above, symbol) if share == length else ()))
        return tuple(tokens), pieces

    def _word(self, terminal: int, length: int) -> Tokens:
        spellings, totals = self.yields.spellings(terminal), self.weight.word_totals(terminal)
        last = bisect_right(spellings, length, key=len) - 1
        return spellings[bisect_right(totals, self._random.random() * totals[last], hi=last)]

    def _option(self, symbol: int, length: int) -> Elements:
        if (symbol, length) not in self._choices:
            yields = self.yields
            fitting = [option for option in yields.options[symbol] if yields.least(option.rhs) <= length]
            reach = min(length, max(yields.most(option.rhs) for option in fitting))
            near = [option for option in fitting if yields.most(option.rhs) >= reach - _MOST_MISSING]
            weights = (self.weight(option) * self._fit(option, reach) for option in near)
            self._choices[symbol, length] = [option.rhs for option in near], list(accumulate(weights))
        rows, totals = self._choices[symbol, length]
        return self._random.choices(rows, cum_weights=totals)[0]

    def _fit(self, option: Production, length: int) -> float:
        """How naturally the option comes to this length. A plain one that falls short can beat a rare one.

        Words that a set's member leaves to further members count as missing, or else short members would pile up.
        """
        row = option.rhs[: option.shape.size] if option.shape.fold is Fold.MEMBER else option.rhs
        least, most = self.yields.least(row), self.yields.most(row)
        growth_chance = (
            max(map(self.weight.growth_chance.__getitem__, row)) if least < min(length, most) else 1
        )
        return growth_chance * _MISSING_WORD ** min(max(length - most, 0), _MOST_MISSING)

    def _growing(self, row: Sequence[int], spare: int, among_all: bool) -> list[tuple[int, int]]:
        """The places of the elements that share the spare words, each with its room for them.

        Each takes part with its chance of growing. If that leaves too little room, the nearest misses join in.
        """
        yields, growth_chance = self.yields, self.weight.growth_chance
        rooms = [min(yields.longest[element] - yields.shortest[element], spare) for element in row]
        draws = [
            (self._random.random() / growth_chance[row[at]], at) for at, room in enumerate(rooms) if room
        ]
        growing = []
        for draw, at in sorted(draws):
            if among_all or draw < 1 or spare > 0:
                growing.append((at, rooms[at]))
                spare -= rooms[at]
        return growing

    def _shares(self, row: Sequence[int], length: int, among_all: bool = False) -> list[tuple[int, int]]:
        """Each element with its part of the length, the last first."""
        yields, random = self.yields, self._random
        shares = [yields.shortest[element] for element in row]
        spare = length - sum(shares)
        rooms = self._growing(row, spare, among_all)
        random.shuffle(rooms)
        later = sum(room for _, room in rooms)
        for number, (at, room) in enumerate(rooms, 1):
            later -= room
            fair = int((spare + 1) * (1 - random.random() ** (1 / max(len(rooms) - number, 1))))
            extra = min(max(fair, spare - later), room, spare)
            shares[at] += extra
            spare -= extra
        return list(zip(row, shares, strict=True))[::-1]


def word_limit(yields: YieldTable, max_words: int | None, usual: int = USUAL_WORDS) -> int:
    """The caller's limit; or else the usual one, raised for a grammar whose sentences are all long."""
    most = min(limits.SENTENCE_WORDS if max_words is None else max_words, limits.SENTENCE_WORDS)
    shortest = yields.require_sentences(most)
    return min(most, max(usual, 2 * shortest)) if max_words is None else most


def random_sentences(yields: YieldTable, seed: int, most_words: int) -> Iterator[Tokens]:
    """Without end. No sentence comes again before all have come."""
    random = Random(seed)
    sampler = Sampler(yields, random)
    starts = [(start,) for start in yields.starts if yields.shortest[start] <= most_words]

    def drawn() -> Tokens:
        start = random.choice(starts)
        return sampler.expand(start, sampler.length(start, most_words))[0]

    seen: dict[Tokens, None] = {}
    listed = all_sentences(yields, most_words)  # for when chance finds nothing new
    while True:
        tries = chain((drawn() for _ in range(_FRESH_TRIES)), listed)
        tokens = next((tokens for tokens in tries if tokens not in seen), None)
        if tokens is None:
            break
        seen[tokens] = None
        yield tokens
    while True:
        yield from random.sample(list(seen), len(seen))
