"""Perturbations of a sentence: a word or a phrase changed, moved, doubled, added or dropped."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from random import Random

from stringgrammar.generation.framing import Framed
from stringgrammar.generation.sampling import Piece, Sampler
from stringgrammar.generation.yields import ENDLESS, Tokens
from stringgrammar.model.symbols import Role

_NEIGHBOURS = 4  # in alphabetical order, the other forms of a word stand close to it
_VARIANTS = 4
_STEM = 3  # letters that two forms of a word share at least, and differ in at most
_CLOSED_CLASS = 100  # in a category of fewer words, any two count as forms of one

# How far a twin is: the tokens from the first difference to the last, then the kind of change.
Distance = tuple[int, int]
OTHER_FORM, OTHER_WORD, NEAR, FAR = (1, 0), (1, 1), (2, 2), (6, 2)

Edit = tuple[int, int, Tokens]  # what replaces the tokens between two positions


class Perturbations:
    """New phrases come from the `sampler`, whichever grammar the sentence came from."""

    def __init__(self, sampler: Sampler, random: Random) -> None:
        self._random, self._sampler = random, sampler
        yields = sampler.yields
        grammar = yields.bnf.source
        words: defaultdict[str, set[str]] = defaultdict(set)
        samples = (entry for entries in yields.entries_by_profile for entry in entries if entry.open)
        for entry in (*grammar.lexicon.entries, *samples):
            words[entry.category].add(entry.word)
        self._words = {category: sorted(found) for category, found in words.items()}
        self._categories = list(words.values())
        self._literals = sorted(set(grammar.literals()))
        self._kinds = [*self._words.values(), *([self._literals] if self._literals else [])]
        self._variants: defaultdict[str, list[int]] = defaultdict(list)
        for number, symbol in enumerate(yields.bnf.symbols):
            if symbol.role is not Role.LITERAL and yields.shortest[number] < ENDLESS:
                self._variants[symbol.source].append(number)

    def near(self, framed: Framed, farthest: Distance) -> list[Tokens]:
        """The nearest first."""
        tokens = framed.tokens
        edits = [edit for piece in framed.pieces for edit in self._edits(tokens, piece)]
        edits += _moves(tokens, framed.pieces)
        twins = list(dict.fromkeys(tokens[:start] + new + tokens[end:] for start, end, new in edits))
        self._random.shuffle(twins)
        ranks = {twin: self._rank(tokens, twin) for twin in twins}
        return sorted(
            (twin for twin in twins if twin and twin != tokens and ranks[twin] <= farthest),
            key=ranks.__getitem__,
        )

    def _rank(self, one: Tokens, other: Tokens) -> Distance:
        """Two words that change places count as one in another form."""
        head = _shared(one, other)
        tail = _shared(one[head:][::-1], other[head:][::-1])
        old, new = one[head : len(one) - tail], other[head : len(other) - tail]
        if old and sorted(old) == sorted(new):
            return (len(old) + 1) // 2, 0
        sizes = [len(words) for words in self._categories if words.issuperset(old + new)]
        if len(old) == len(new) == 1 and sizes:
            stem, (shorter, longer) = _shared(old[0], new[0]), sorted(map(len, old + new))
            related = stem >= max(_STEM, shorter - 1, longer - _STEM)
            return OTHER_FORM if related or min(sizes) < _CLOSED_CLASS else OTHER_WORD
        return max(len(old), len(new)), 2

    def _edits(self, tokens: Tokens, piece: Piece) -> Iterator[Edit]:
        (symbol, start, end), random = piece, self._random
        yield start, end, ()
        if symbol.role is not Role.STRING:
            words = self._literals if symbol.role is Role.LITERAL else self._words[symbol.source]
            at = bisect_left(words, " ".join(tokens[start:end]))
            similar = words[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS + 1]
            other, added, appended = (random.choice(random.choice(self._kinds)) for _ in range(3))
            yield from ((start, end, tuple(word.split(" "))) for word in (*similar, other))
            yield start, start, tuple(added.split(" "))
            yield end, end, tuple(appended.split(" "))
        if symbol.role is not Role.LITERAL and symbol.source in self._variants:
            # The variants of a string differ in just what the restrictions ask about.
            for variant in random.choices(self._variants[symbol.source], k=_VARIANTS):
                if self._sampler.yields.shortest[variant] <= end - start + len(tokens):
                    yield start, end, self._sampler.expand((variant,), end - start + 1, random)[0]


def _moves(tokens: Tokens, pieces: list[Piece]) -> Iterator[Edit]:
    spans = sorted({(start, end) for _, start, end in pieces if start < end})
    for start, middle in spans:
        yield start, start, tokens[start:middle]
        for end in (end for other, end in spans if other == middle):
            yield start, end, tokens[middle:end] + tokens[start:middle]
            yield start, end, ()


def _shared(one: Sequence[str], other: Sequence[str]) -> int:
    """The length of the common beginning."""
    pairs = zip(one, other, strict=False)
    return next((at for at, (a, b) in enumerate(pairs) if a != b), min(len(one), len(other)))
