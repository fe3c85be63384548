"""The tokens that can come next. docs/masks.md describes the method.

Inside a word the parser has nothing to do, so the tokens that stay in one are listed once, by the word's key. Only
a token that runs past the end of a word needs a new Earley set.
"""

from __future__ import annotations

import operator
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from copy import copy
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stringgrammar.algorithms.graphs import mask_of, union
from stringgrammar.algorithms.interning import memoised, remembered
from stringgrammar.elimination.cache import packed_cached
from stringgrammar.engines.recogniser import Column, recogniser_of
from stringgrammar.masks.spelling import Due, Spelling, State, spaced
from stringgrammar.masks.vocabulary import Vocabulary
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.errors import InputError
from stringgrammar.model.grammar import Grammar
from stringgrammar.support.collector import paused_collector

_KEPT_SETS = 64  # a mask makes the sets that the next token needs, and beams share them
_KEPT_STEPS = 16  # `rollback` reads the sentence again if it goes further back


class Item(NamedTuple):
    """A word that is being read: how far, the set where it began, and how many more sentences may follow."""

    state: State
    origin: Column
    spare: float


class Tokens(NamedTuple):
    """The tokens from one place: those `inside` the words of each key, and the `exits` where others leave a word.

    An exit has the bytes up to there, what is then due, and the word's keys. `keys` has those of both.
    """

    inside: object
    exits: list[tuple[bytes, Due, int]]
    keys: int


class Tables:
    """What all matchers of one grammar and vocabulary share. It only grows, so threads may share it too."""

    @paused_collector()
    def __init__(self, grammar: Grammar | BNF, vocabulary: Vocabulary, natural: bool, budget: float) -> None:
        self._spelling = spelling = Spelling(source_of(grammar), natural)
        self._recogniser = recogniser = recogniser_of(packed_cached(grammar, budget), spelling.keys.by_number)
        self.first, self._after = recogniser.first, lru_cache(_KEPT_SETS)(recogniser.after)
        if not (self.first.expected or self.first.can_end):
            name = source_of(grammar).name
            raise InputError(f"{name} has no sentence of listed words; 'stringgrammar check' may say why")
        ends = set(vocabulary.eos)
        listed = sorted(
            (text, n) for n, text in enumerate(vocabulary.tokens) if text is not None and n not in ends
        )
        self._texts, self._ids = [text for text, _ in listed], [number for _, number in listed]
        self.eos, self.empty = mask_of(ends), mask_of(self._ids[: bisect_left(self._texts, b"\0")])
        openings = spelling.starts(Due(False, natural))
        self._restarts = tuple(map(spaced, openings))
        self.openings = openings + self._restarts * vocabulary.leading_space
        for state in (*self.openings, *spelling.starts(Due(True, False))):
            self._tokens((state,), b"")

    def ended(self, items: Iterable[Item]) -> Iterator[tuple[Due, Column, float]]:
        """The sets after the words that end here. Those that the same can follow share one."""
        words: defaultdict[tuple[Due, float], set[tuple[Column, int]]] = defaultdict(set)
        for state, origin, spare in items:
            for due, keys in state.ends.items():
                if keys & origin.expected:
                    words[due, spare].add((origin, keys & origin.expected))
        return ((due, self._after(frozenset(found)), spare) for (due, spare), found in words.items())

    def _begun(self, items: Iterable[Item]) -> list[Item]:
        """The words that can begin after those that end here."""
        ended = list(self.ended(items))
        found = [
            Item(state, after, spare) for due, after, spare in ended for state in self._spelling.starts(due)
        ]
        if spare := max((spare for _, after, spare in ended if after.can_end), default=0):
            found += [Item(state, self.first, spare - 1) for state in self._restarts]
        return found

    def read(self, items: set[Item], text: bytes) -> set[Item]:
        """The items after a text; none if no sentence goes on so."""
        for byte in text:
            leaving = (
                item for item in items if any(byte in self._next_bytes(due) for due in item.state.ends)
            )
            items = {
                Item(child, origin, spare)
                for state, origin, spare in (*items, *self._begun(leaving))
                if (child := state.children.get(byte)) and self._key_mask(child) & origin.expected
            }
        return items

    def allowed(self, items: set[Item]) -> int:
        """The mask of the tokens that `read` would take. Words that end at one place in a token share a set."""
        found: list[tuple[object, Column]] = []
        leaving: dict[tuple[bytes, Due, float], list[tuple[Column, int]]] = {}

        def enter(tokens: Tokens, origin: Column, spare: float) -> None:
            found.append((tokens.inside, origin))
            for text, due, keys in tokens.exits:
                if keys := keys & origin.expected:
                    leaving.setdefault((text, due, spare), []).append((origin, keys))

        for state, origin, spare in (*items, *self._begun(items)):
            enter(self._tokens((state,), b""), origin, spare)
        while leaving:
            text, due, spare = place = min(leaving)
            tokens = self._tokens(self._spelling.starts(due), text)
            may_restart = spare and self._tokens(self._restarts, text).keys
            after = self._recogniser.after(leaving.pop(place), None if may_restart else tokens.keys)
            enter(tokens, after, spare)
            if may_restart and after.can_end:
                enter(self._tokens(self._restarts, text), self.first, spare - 1)
        return self._recogniser.image(found)

    @memoised
    def _key_mask(self, state: State) -> int:
        return mask_of(state.keys)

    @memoised
    def _next_bytes(self, due: Due) -> bytes:
        return bytes({ord(" ")}.union(*(state.children for state in self._spelling.starts(due))))

    @memoised
    @paused_collector()
    def _tokens(self, starts: tuple[State, ...], begun: bytes) -> Tokens:
        """Of the tokens that go on after the bytes `begun`."""
        inside: defaultdict[int, list[int]] = defaultdict(list)
        ends: set[tuple[bytes, State]] = set()
        for start in starts:
            for number, text, path in self._paths(start, begun):
                if len(begun) + len(path) == len(text):
                    for key in (last := path.pop()).keys:
                        inside[key].append(number)
                    if last.is_open:
                        continue  # it has one key, so leaving it earlier could add nothing
                ends.update(
                    (text[:size], state) for size, state in enumerate(path, len(begun) + 1) if state.ends
                )
        exits = [
            (text, *end) for text, state in ends for end in state.ends.items() if self._goes_on(text, end[0])
        ]
        keys = mask_of(inside) | union(keys for _, _, keys in exits)
        return Tokens(
            self._recogniser.relation({key: sorted(found) for key, found in inside.items()}), exits, keys
        )

    def _paths(self, start: State, begun: bytes) -> Iterator[tuple[int, bytes, list[State]]]:
        """Each token with the states after its bytes, as far as they go. Of those that fail alike, just one."""
        texts, at = self._texts, bisect_left(self._texts, begun + b"\0")
        while at < len(texts) and (text := texts[at]).startswith(begun):
            state, number, at = start, self._ids[at], at + 1
            path: list[State] = []
            for byte in text[len(begun) :]:
                if byte not in (children := state.children):
                    later = next((each for each in children if each > byte), 0xFF)
                    at = bisect_left(texts, text[: len(begun) + len(path)] + bytes([later]), at)
                    break
                path.append(state := children[byte])
            yield number, text, path

    def _goes_on(self, text: bytes, due: Due) -> bool:
        """Whether some token has this text, and then the first byte of another word."""
        longer = (text + bytes([byte]) for byte in self._next_bytes(due))
        places = ((each, bisect_left(self._texts, each)) for each in longer)
        return any(at < len(self._texts) and self._texts[at].startswith(each) for each, at in places)


class Matcher:
    """Follows a text token by token, and allows a token just when the text with it begins some sentence.

    Sentences are spelt as `generate` spells them. At most so many `sentences` may follow one another, with one
    space between; None sets no limit. After an end token, only end tokens are allowed.
    """

    def __init__(
        self,
        grammar: Grammar | BNF,
        vocabulary: Vocabulary,
        natural: bool = False,
        sentences: int | None = 1,
        *,
        budget: float = 1,
    ) -> None:
        source_of(grammar)
        if not isinstance(vocabulary, Vocabulary):
            raise InputError(f"expected a Vocabulary, not {vocabulary!r:.80}; make one with Vocabulary.of")
        if sentences is not None and not (isinstance(sentences, int) and sentences > 0):
            raise InputError(f"cannot allow {sentences!r} sentences; give a number from 1 up, or None")
        self.vocabulary = vocabulary
        self._tables = tables = remembered(Tables, grammar, vocabulary, bool(natural), budget)
        spare = float("inf") if sentences is None else sentences - 1
        self._tokens: list[int] = []
        # The items after so many tokens: the last few, and all in the first word of a sentence, which hold no set.
        self._items = {0: {Item(state, tables.first, spare) for state in tables.openings}}

    @property
    def can_end(self) -> bool:
        """Whether the text so far is whole."""
        items, tables = self._items[len(self._tokens)], self._tables
        if not items or not any(map(self.vocabulary.tokens.__getitem__, self._tokens)):
            return not items or tables.first.can_end
        return any(after.can_end for _, after, _ in tables.ended(items))

    def mask(self) -> NDArray[np.int32]:
        """Token `t` is allowed if bit `t % 32` of item `t // 32` is set."""
        items, tables = self._items[len(self._tokens)], self._tables
        mask = tables.allowed(items) | (tables.empty if items else 0) | (tables.eos if self.can_end else 0)
        return np.frombuffer(mask.to_bytes((len(self.vocabulary) + 31) // 32 * 4, "little"), "<i4").astype(
            np.int32
        )

    def advance(self, token: int) -> bool:
        """Take the token and give True; or give False and change nothing."""
        items, count = self._items[len(self._tokens)], len(self._tokens) + 1
        if not (hasattr(token, "__index__") and 0 <= (token := operator.index(token)) < len(self.vocabulary)):
            raise InputError(f"there is no token {token!r}; the ids run from 0 to {len(self.vocabulary) - 1}")
        is_end, text = token in self.vocabulary.eos, self.vocabulary.tokens[token]
        items = set() if is_end or text is None else self._tables.read(items, text)
        if not (self.can_end if is_end else items):
            return False
        self._tokens.append(token)
        self._items[count] = items
        if any(item.origin is not self._tables.first for item in self._items.get(count - _KEPT_STEPS, ())):
            del self._items[count - _KEPT_STEPS]
        return True

    def rollback(self, n: int = 1) -> None:
        """Take back the last `n` tokens."""
        if not 0 <= n <= len(self._tokens):
            raise InputError(f"cannot take back {n} tokens of {len(self._tokens)}")
        kept = len(self._tokens) - n
        while next(reversed(self._items)) > kept:
            self._items.popitem()
        known = next(reversed(self._items))
        again, self._tokens = self._tokens[known:kept], self._tokens[:known]
        for token in again:
            self.advance(token)

    def reset(self) -> None:
        """Take back all the tokens."""
        self.rollback(len(self._tokens))

    def copy(self) -> Matcher:
        """A matcher at the same place, which goes on by itself."""
        other = copy(self)
        other._tokens, other._items = self._tokens.copy(), self._items.copy()
        return other
