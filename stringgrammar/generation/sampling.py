"""Random phrases, drawn from the top down. One that grows too long is drawn again."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate, chain
from random import Random
from typing import Generic, NamedTuple, TypeVar

from stringgrammar.algorithms.interning import remembered
from stringgrammar.generation.counts import NO_COUNTS, TOP, Context, Counts
from stringgrammar.generation.listing import all_sentences
from stringgrammar.generation.weights import Weights
from stringgrammar.generation.yields import Tokens, YieldTable
from stringgrammar.model import limits
from stringgrammar.model.symbols import Production, Role, Symbol

USUAL_WORDS = 12
_IDLE_STEPS = 100  # beyond one for each symbol, with no word made; then the simplest options are taken
_TRIES = 20  # for a phrase that fits, or a new sentence, before chance is given up

Elements = tuple[int, ...]
_T = TypeVar("_T")


class Piece(NamedTuple):
    """Where a symbol of the derivation stands among the tokens."""

    symbol: Symbol
    start: int
    end: int


class _Urn(Generic[_T]):
    """Things to draw, each with the fewest tokens that it needs and its weight."""

    def __init__(self, things: Iterable[tuple[_T, int, float]]) -> None:
        self._things = sorted(things, key=lambda each: each[1])
        self._totals = list(accumulate(weight for _, _, weight in self._things))

    def draw(self, random: Random, room: int | None) -> _T:
        fitting = (
            len(self._things) if room is None else bisect_right(self._things, room, key=lambda each: each[1])
        )
        point = random.random() * self._totals[fitting - 1]
        return self._things[bisect_right(self._totals, point, hi=fitting - 1)][0]


class Sampler:
    """Callers share it, so each brings its own source of chance."""

    def __init__(self, yields: YieldTable, counts: Counts) -> None:
        self.yields, self.weight = yields, Weights(yields, counts)
        self._options, self._words = cache(self._find_options), cache(self._find_words)
        self._spellings = cache(self._find_spellings)

    def _find_options(self, symbol: int, context: Context) -> _Urn[Production]:
        weighted = zip(self.yields.options[symbol], self.weight.options(symbol, context), strict=True)
        return _Urn((option, self.yields.least(option.rhs), weight) for option, weight in weighted)

    def _find_words(self, terminal: int, context: Context) -> _Urn[str | None]:
        return _Urn(
            (entry.word, entry.word.count(" ") + 1, weight) if entry else (None, 0, weight)
            for entry, weight in self.weight.words(terminal, context).items()
        )

    def _find_spellings(self, terminal: int) -> _Urn[str]:
        spellings = sorted(self.weight.spellings(terminal).items())
        return _Urn((word, word.count(" ") + 1, weight) for word, weight in spellings)

    def expand(
        self, row: Sequence[int], most_words: int, random: Random, context: Context = None
    ) -> tuple[Tokens, list[Piece]]:
        """Words for the row. If every try is too long, the last makes each choice among those that fit."""
        spare = max(most_words - self.yields.least(row), 0)
        tries = (self._drawn(row, spare, random, context, tried == _TRIES) for tried in range(_TRIES + 1))
        return next(filter(None, tries))

    def _drawn(
        self, row: Sequence[int], spare: int, random: Random, context: Context, must_fit: bool
    ) -> tuple[Tokens, list[Piece]] | None:
        yields, idle = self.yields, 0
        tokens: list[str] = []
        pieces: list[Piece] = []
        # A task is a symbol in its context, or a piece to close.
        tasks: list[tuple[int, Context] | int] = [(symbol, context) for symbol in reversed(row)]
        while tasks and spare >= 0:
            task = tasks.pop()
            if isinstance(task, int):
                pieces[task] = pieces[task]._replace(end=len(tokens))
                continue
            symbol, context = task
            tasks.append(len(pieces))
            pieces.append(Piece(yields.bnf.symbols[symbol], len(tokens), len(tokens)))
            room = spare + yields.shortest[symbol]
            limit = room if must_fit else None
            if yields.bnf.symbols[symbol].role is not Role.STRING:
                word = self._words(symbol, context).draw(random, limit)
                words = (word or self._spellings(symbol).draw(random, limit)).split(" ")
                tokens += words
                spare, idle = room - len(words), 0
            elif idle > _IDLE_STEPS + len(yields.shortest):
                if yields.shortest[symbol]:
                    tasks += reversed(self.weight.elements(yields.simplest[symbol], context))
            elif yields.longest[symbol]:
                option = self._options(symbol, context).draw(random, limit)
                tasks += reversed(self.weight.elements(option, context))
                left = room - yields.least(option.rhs)
                spare, idle = left, idle + 1 if left == spare else 0
        return (tuple(tokens), pieces) if spare >= 0 else None


def sampler_for(yields: YieldTable, counts: Counts) -> Sampler:
    """It is kept as long as the yields are, unless a caller's own sample would pile up there."""
    return remembered(Sampler, yields, counts) if counts.is_default else Sampler(yields, counts)


def word_limit(yields: YieldTable, max_words: int | None, usual: int = USUAL_WORDS) -> int:
    """The caller's limit; or else the usual one, raised for a grammar whose sentences are all long."""
    most = min(limits.SENTENCE_WORDS if max_words is None else max_words, limits.SENTENCE_WORDS)
    shortest = yields.require_sentences(most)
    return min(most, max(usual, 2 * shortest)) if max_words is None else most


def random_sentences(
    yields: YieldTable, seed: int, most_words: int, counts: Counts = NO_COUNTS
) -> Iterator[Tokens]:
    """Without end. No sentence comes again before all have come."""
    random = Random(seed)
    sampler = sampler_for(yields, counts)
    starts = [start for start in yields.starts if yields.shortest[start] <= most_words]
    uses = [sampler.weight.starts[start] for start in starts]

    def drawn() -> Tokens:
        return sampler.expand(random.choices(starts, uses), most_words, random, TOP)[0]

    seen: dict[Tokens, None] = {}
    listed = all_sentences(yields, most_words)  # for when chance finds nothing new
    while True:
        tries = chain((drawn() for _ in range(_TRIES)), listed)
        tokens = next((tokens for tokens in tries if tokens not in seen), None)
        if tokens is None:
            break
        seen[tokens] = None
        yield tokens
    while True:
        yield from random.sample(list(seen), len(seen))
