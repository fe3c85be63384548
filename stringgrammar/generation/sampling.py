"""Random phrases. A length is drawn first and shared out from the top down, so recursion cannot run away."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from random import Random
from typing import NamedTuple

from stringgrammar.generation.listing import all_sentences
from stringgrammar.generation.weights import Weights
from stringgrammar.generation.yields import Tokens, YieldTable
from stringgrammar.model import limits
from stringgrammar.model.bnf import Production, Role, Symbol
from stringgrammar.model.folding import Shape
from stringgrammar.support.memo import remembered

USUAL_WORDS = 12
_IDLE_RETURNS = 3  # how often a symbol may come back with no word made, before it takes its simplest option
_FRESH_TRIES = 20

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
        """Words for the row: `length` of them if the choices allow it, and never more."""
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
                spellings = yields.spellings(symbol)
                tokens += spellings[self._random.randrange(bisect_right(spellings, length, key=len))]
            elif length:
                stuck = above.count(symbol) >= _IDLE_RETURNS
                rhs = yields.simplest[symbol].rhs if stuck else self._option(symbol, length)
                for element, share in self._shares(rhs, length):
                    tasks.append((element, share, (*above, symbol) if share == length else ()))
        return tuple(tokens), pieces

    def _option(self, symbol: int, length: int) -> Elements:
        """A source option weighs as much as its likeliest case, however many cases it was split into."""
        if (symbol, length) not in self._choices:
            yields = self.yields
            fitting = [option for option in yields.options[symbol] if yields.least(option.rhs) <= length]
            groups: dict[Shape, list[Production]] = {}
            for option in [option for option in fitting if yields.most(option.rhs) >= length] or fitting:
                groups.setdefault(option.shape, []).append(option)
            rows, weights = [], []
            for cases in groups.values():
                own = list(map(self.weight, cases))
                scale = max(own) / sum(own)
                rows += [case.rhs for case in cases]
                weights += [weight * scale for weight in own]
            self._choices[symbol, length] = rows, list(accumulate(weights))
        rows, totals = self._choices[symbol, length]
        return self._random.choices(rows, cum_weights=totals)[0]

    def _shares(self, row: Sequence[int], length: int) -> list[tuple[int, int]]:
        """Each element with its part of the length, the last first."""
        yields, random = self.yields, self._random
        shares = [yields.shortest[element] for element in row]
        spare = length - sum(shares)
        rooms = [(at, min(yields.longest[element] - shares[at], spare)) for at, element in enumerate(row)]
        rooms = [(at, room) for at, room in rooms if room]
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
