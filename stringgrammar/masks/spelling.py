"""The words of a grammar as automata over bytes, whose states are made when they are first needed."""

from __future__ import annotations

from codecs import utf_8_decode
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property
from itertools import groupby
from typing import NamedTuple

from stringgrammar.algorithms.interning import Numbering, memoised
from stringgrammar.algorithms.regular.automata import (
    Automaton,
    TooManyStatesError,
    automaton_of_words,
    difference,
)
from stringgrammar.algorithms.regular.characters import SPACE, WRITABLE, without
from stringgrammar.cfg.packed import TerminalKey, terminal_key
from stringgrammar.exporters.transforms.natural import with_capital
from stringgrammar.lexicon.natural import Attachments, attachments_of, first_letter
from stringgrammar.lexicon.open_tokens import entry_of, language_of
from stringgrammar.lexicon.trie import words_of
from stringgrammar.model.errors import InputError
from stringgrammar.model.grammar import Grammar

_NO_SPACE = without(WRITABLE, SPACE)
_DOUBLE_SPACE = Automaton(
    (((_NO_SPACE, 0), (SPACE, 1)), ((_NO_SPACE, 0), (SPACE, 2)), ((WRITABLE, 2),)), frozenset({2})
)


class Due(NamedTuple):
    """What is due between two words: a space, unless the second attaches to the left; and the first capital."""

    space: bool
    capital: bool


class State:
    """A place in some words. `keys` has theirs, and `ends` the mask of those that end here, by what is then due."""

    children: Mapping[int, State]
    is_open = False

    def __init__(self, keys: frozenset[int], ends: Mapping[Due, int]) -> None:
        self.keys, self.ends = keys, ends


class _Listed(State):
    """A node of the trie of some sorted spellings."""

    def __init__(self, words: Sequence[tuple[bytes, int, Due]], depth: int = 0) -> None:
        ends: dict[Due, int] = {}
        for text, key, due in words:
            if len(text) > depth:
                break
            ends[due] = ends.get(due, 0) | 1 << key
        super().__init__(frozenset([key for _, key, _ in words]), ends)
        self._words, self._depth = words, depth

    @cached_property
    def children(self) -> Mapping[int, State]:  # type: ignore[override]
        groups = groupby(self._words, lambda word: word[0][self._depth : self._depth + 1])
        return {byte[0]: _Listed(list(words), self._depth + 1) for byte, words in groups if byte}


def _open(language: Automaton, key: int, due: Due) -> State:
    """The start of an open token. UTF-8 keeps the order of characters, so a range of them is a range of bytes."""
    keys = frozenset([key])

    class Open(State):
        is_open = True

        def __init__(
            self, arcs: list[tuple[bytes, bytes, int]], begun: bytes, is_final: bool = False
        ) -> None:
            super().__init__(keys, {due: 1 << key} if is_final else {})
            self._arcs, self._begun = arcs, begun

        @cached_property
        def children(self) -> Mapping[int, State]:  # type: ignore[override]
            begun, by_byte, found = self._begun, defaultdict(list), {}
            for low, high, target in self._arcs:
                first = low[len(begun)] if low.startswith(begun) else 0x80
                for byte in range(first, (high[len(begun)] if high.startswith(begun) else 0xBF) + 1):
                    by_byte[byte].append((low, high, target))
            for byte, arcs in sorted(by_byte.items()):
                with suppress(UnicodeDecodeError):
                    is_whole = utf_8_decode(longer := begun + bytes([byte]))[0]
                    found[byte] = state(arcs[0][2]) if is_whole else Open(arcs, longer)
            return found

    @cache
    def state(number: int) -> State:
        arcs = [
            (chr(a).encode(), chr(b).encode(), to) for ranges, to in language.arcs[number] for a, b in ranges
        ]
        return Open(arcs, b"", number in language.finals)

    return state(0)


def spaced(state: State) -> State:
    """The same words after a space."""
    before = State(state.keys, {})
    before.children = {ord(" "): state}
    return before


class Spelling:
    """How `generate` spells the listed words, the literals and the open tokens. It numbers their `keys`."""

    def __init__(self, grammar: Grammar, natural: bool) -> None:
        self._attachments = attachments_of(grammar) if natural else Attachments(frozenset(), frozenset())
        self.keys: Numbering[TerminalKey] = Numbering()
        lexicon = grammar.lexicon
        # Most tokens that span words are made of marks. With the first numbers, their masks are short.
        words = sorted(words_of(grammar), key=lambda word: word.text[0].isalnum())
        self._words = {(word.text, self.keys[terminal_key(word, lexicon)]) for word in words}
        self._languages, attached = [], self._attachments.left | self._attachments.right
        for token in lexicon.open_tokens:
            key = self.keys[lexicon.profile_of(token.entry)]
            # A text that is spelt like an attached word attaches as that does.
            listed = [text for text in attached if not token.is_wildcard and entry_of(token, text)]
            self._words.update((text, key) for text in listed)
            try:
                language = difference(language_of(token), _DOUBLE_SPACE, automaton_of_words(listed))
            except TooManyStatesError:
                message = (
                    f"the token {token.entry.category} {token} needs too many states for masks; simplify it"
                )
                raise InputError(message, token.place) from None
            if language.arcs:
                self._languages.append((language, key))

    @memoised
    def starts(self, due: Due) -> tuple[State, ...]:
        """Where the next word can start."""
        attached, *apart = self._roots(due.capital)
        return attached, *(map(spaced, apart) if due.space else apart)

    @memoised
    def _roots(self, capital: bool) -> list[State]:
        """The first has the words that attach to the left."""
        left, right = self._attachments.left, self._attachments.right
        spelt = self._attachments.sentence if capital else self._attachments.joined
        words: defaultdict[bool, list[tuple[bytes, int, Due]]] = defaultdict(list)
        for text, key in self._words:
            tokens = text.split(" ")
            due = Due(tokens[-1] not in right, capital and first_letter(text) is None)
            words[tokens[0] in left].append((spelt(tokens).encode(), key, due))
        return [_Listed(sorted(words[True])), _Listed(sorted(words[False])), *self._open_roots(capital)]

    def _open_roots(self, capital: bool) -> Iterator[State]:
        for language, key in self._languages:
            for stays_due in {False, capital}:
                if (texts := with_capital(language, stays_due) if capital else language).arcs:
                    yield _open(texts, key, Due(True, stays_due))
