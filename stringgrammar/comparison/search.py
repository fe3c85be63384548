"""Finding the sentences whose counts differ in two grammars, by polynomial identity testing.

Two polynomials of degree n that differ agree at a random point with a chance of at most n in the prime
(Schwartz 1980; Zippel 1979). A token whose weight is set to 0 at a position takes its sentences out of both.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from stringgrammar.algorithms.interning import Numbering
from stringgrammar.comparison.inside import InsideOutside, Symbols
from stringgrammar.comparison.tokens import token_rules, vocabulary_of
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF
from stringgrammar.model.symbols import Role
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.progress import Progress

Allowed = NDArray[np.bool_]  # for each position and token
Tokens = tuple[str, ...]
_SHORTEST_PASS = 20_000  # what the calls of numpy for one span cost, in products
_WORDINGS = 8  # of one frame, among which a gain may stand beside a loss


class Search:
    """A token's *kind* is its categories in both grammars, and a *frame* is a row of kinds."""

    @paused_collector()
    def __init__(self, old: BNF, new: BNF, max_words: int, budget: float, progress: Progress) -> None:
        self._bnfs, self._budget, self._progress, self.spent = (old, new), budget, progress, 0
        self._vocabulary = vocabulary = vocabulary_of(old.source, new.source)
        self._random, self._prime = np.random.default_rng(), 4
        while not (self._prime % np.arange(2, 2**16)).all():
            self._prime = int(self._random.integers(2**31, 2**32))
        infinity = int(self._random.integers(1, self._prime))
        self._old, self._new = (
            InsideOutside(token_rules(bnf, vocabulary), len(vocabulary), self._prime, infinity, self._spend)
            for bnf in (old, new)
        )
        if 8 * max(self._old.size, self._new.size) * max_words**2 > limits.MEMORY.limit(budget):
            raise limits.MEMORY.exceeded(budget, "The tables grow with the square of --max-words.")
        self._everything = np.ones((max_words, len(vocabulary)), bool)
        self._lengths = self._differing_lengths(self._everything)

    def _spend(self, products: int) -> None:
        self.spent += products + _SHORTEST_PASS
        self._progress("products", products)
        if self.spent > limits.PRODUCTS.limit(self._budget):
            raise limits.PRODUCTS.exceeded(self._budget, "Lower --max-words or --max.")

    def _differing_lengths(self, allowed: Allowed) -> list[int]:
        point = self._random.integers(1, self._prime, allowed.shape, np.uint64) * allowed
        totals = zip(self._old.totals(point), self._new.totals(point), strict=True)
        return [length for length, (old, new) in enumerate(totals, 1) if old != new]

    def _frames(self, allowed: Allowed, kinds: Symbols) -> Iterator[Allowed]:
        """The allowed tokens of each row of kinds that some difference has."""
        point = self._random.integers(1, self._prime, allowed.shape, np.uint64) * allowed
        live = allowed & (self._old.outside(point) != self._new.outside(point))
        choices = [list(dict.fromkeys(kinds[row].tolist())) for row in live]
        undecided = [at for at, found in enumerate(choices) if len(found) > 1]
        at = undecided[0] if undecided else 0
        for kind in choices[at]:
            narrowed = live.copy()
            narrowed[at] &= kinds == kind
            yield from self._frames(narrowed, kinds) if len(undecided) > 1 else [narrowed]

    def _sentences(self, allowed: Allowed) -> Iterator[Tokens]:
        for single in self._frames(allowed, np.arange(len(self._vocabulary))):
            yield tuple(self._vocabulary.by_number[number] for number in single.argmax(axis=1))

    def every(self, one_a_frame: bool = False) -> Iterator[Tokens]:
        """All the sentences that may differ, shortest first."""
        if self._old.empty_sentence != self._new.empty_sentence:
            yield ()
        for allowed in (self._everything[:length] for length in self._lengths):
            for frame in self._frames(allowed, self._kinds[0]) if one_a_frame else [allowed]:
                yield from islice(self._sentences(frame), 1 if one_a_frame else None)

    def varied(self) -> Iterator[list[Tokens]]:
        """Some wordings of each of many frames, a shortest first, by a hitting set tree (Reiter 1987).

        After each frame it looks for one that lacks a kind of that frame, and so leaves out the same change in
        a longer sentence. A kind that only one grammar has explains its frame, so only that need be left out.
        """
        kinds, one_sided = self._kinds
        bans, found = Numbering([frozenset[int]()]), list[set[int]]()
        for banned in bans.by_number:
            used = next((each for each in found if banned.isdisjoint(each)), None)
            if used is None:
                allowed = self._everything & ~np.isin(kinds, list(banned))
                lengths = self._differing_lengths(allowed) if banned else self._lengths
                frame = next(self._frames(allowed[: lengths[0]], kinds), None) if lengths else None
                yield [] if frame is None else list(islice(self._sentences(frame), _WORDINGS))
                used = set() if frame is None else set(kinds[frame.argmax(axis=1)].tolist())
                found += [used] if used else []
            self._spend(len(found))
            for kind in sorted(used & one_sided or used):
                bans[banned | {kind}]

    @cached_property
    def _kinds(self) -> tuple[Symbols, set[int]]:
        """Each token's kind, and those that only one grammar has. A literal's category is its text or string."""
        sides: list[defaultdict[str, set[str]]] = [defaultdict(set), defaultdict(set)]
        for side, bnf in zip(sides, self._bnfs, strict=True):
            words = [(entry.word, entry.category) for entry in bnf.source.lexicon.entries]
            for lhs, rhs, _ in bnf.productions:
                literals = (bnf.symbols[each].name for each in rhs if bnf.symbols[each].role is Role.LITERAL)
                words += ((text, bnf.symbols[lhs].source if len(rhs) == 1 else text) for text in literals)
            for text, category in words:
                for token in text.split(" "):
                    side[token].add(category)
        numbers = Numbering[tuple[frozenset[str], ...]]()
        kinds = [numbers[tuple(frozenset(s[token]) for s in sides)] for token in self._vocabulary]
        return np.array(kinds), {kind for (old, new), kind in numbers.items() if bool(old) != bool(new)}
