"""Looking tokens up: which entries and literals start at each position of a sentence."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from stringgrammar.algorithms.interning import Derived
from stringgrammar.algorithms.regular.matching import matcher_for
from stringgrammar.lexicon.arcs import COVERED, CostlyWord, Scanned
from stringgrammar.lexicon.arcs import Match as Match
from stringgrammar.lexicon.letter_case import Spellings
from stringgrammar.lexicon.open_texts import open_entries, straight
from stringgrammar.lexicon.trie import NO_WORDS, WordTrie, trie_of, words_of
from stringgrammar.lexicon.wildcards import Wildcard
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Word

_REMEMBERED_GUESSES = 10_000


def _without_hyphens(grammar: Grammar) -> list[Word]:
    return [Word(entry.spoken, entry) for entry in grammar.lexicon.entries if entry.spoken]


@Derived
def _as_listed(grammar: Grammar) -> WordTrie:
    spoken = _without_hyphens(grammar)
    return trie_of(grammar).with_words(spoken) if spoken else trie_of(grammar)


@Derived
def _in_any_case(grammar: Grammar) -> tuple[WordTrie, Spellings]:
    words = [*words_of(grammar), *_without_hyphens(grammar)]
    spelt = Spellings(token for word in words for token in word.text.split(" "))
    return NO_WORDS.with_words(words, spelt), spelt


class Scanner:
    """With `guess`, unlisted words take the grammar's guesses.

    `tokens` holds every token of the grammar, and `longest` is the most tokens that a word has. `spelt` gives the
    spelling under which a token is looked up; it differs only with `ignore_case`. Each of the `open_tokens` is
    among the `wildcards` or the `patterns`. With `is_whole` it is never given a part of a sentence.
    """

    def __init__(
        self, grammar: Grammar, guess: bool = True, ignore_case: bool = False, is_whole: bool = False
    ) -> None:
        self._lexicon, self._guess, self.ignores_case = grammar.lexicon, guess, ignore_case
        self.grammar, self.open_tokens = grammar, grammar.lexicon.open_tokens
        self.patterns = [token for token in self.open_tokens if not token.is_wildcard]
        self._guessed: dict[str, list[Word]] = {}
        self.spelt: Callable[[str], str]
        self.trie, self.spelt = _in_any_case(grammar) if ignore_case else (_as_listed(grammar), str)
        self.tokens, self.longest, self._first = self.trie.tokens, self.trie.longest, self.trie.root.children
        self.wildcards = [
            Wildcard(each, grammar, self.spelt, is_whole) for each in self.open_tokens if each.is_wildcard
        ]
        self._last: tuple[Sequence[str], list[list[Match]]] = (), []  # a parser asks twice

    @cached_property
    def begun(self) -> dict[tuple[str, ...], list[Word]]:
        """The words of several tokens, under each of their beginnings."""
        found: dict[tuple[str, ...], list[Word]] = {}
        for word in (word for node in self._first.values() for word in node.words_below()):
            tokens = tuple(map(self.spelt, word.text.split(" ")))
            for size in range(1, len(tokens)):
                found.setdefault(tokens[:size], []).append(word)
        return found

    def is_word(self, token: str) -> bool:
        """Whether the token is listed on its own, and not just as a piece of a longer entry."""
        return token in self._first and bool(self._first[token].words)

    def always_at(self, token: str) -> list[Word] | None:
        """The words that start at this token, if they are always the same but for longer words and wildcards."""
        node = self._first.get(token)
        if node is None or not node.words:
            return None
        return None if self.patterns and (self.ignores_case or self.may_open(token)) else node.words

    def begins_longer(self, token: str, following: str) -> bool:
        return token in self._first and following in self._first[token].children

    def may_open(self, token: str) -> bool:
        """Whether the text of an open token that is no wildcard may begin with this token."""
        matchers = (matcher_for(each.pattern) for each in self.patterns)
        return any(each.after(token) or each.after(straight(token)) for each in matchers)

    def guesses(self, token: str) -> list[Word]:
        if not self._guess:
            return []
        if (known := self._guessed.get(token)) is None:
            if len(self._guessed) >= _REMEMBERED_GUESSES:
                self._guessed.clear()
            known = self._guessed[token] = [Word(token, entry) for entry in self._lexicon.guess(token)]
        return known

    def scan(self, tokens: Sequence[str]) -> list[list[Match]]:
        """For each position, the matches that start there. Those of one length are in the lexicon's order."""
        if isinstance(tokens, Scanned):
            return tokens.matches
        if (last := self._last)[0] is not tokens or not isinstance(tokens, tuple):
            last = self._last = tokens, self._scan(tokens)
        return last[1]

    def _scan(self, tokens: Sequence[str]) -> list[list[Match]]:
        found = self._listed_or_guessed(tokens)
        if not (opened := self.open_tokens and list(self._open_words(tokens))):
            return found
        rivals = {
            (start, end, entry.category): entry.guessed
            for start, matches in enumerate(found)
            for end, word in matches
            if (entry := word.entry)
        }
        for start, end, category, word in opened:
            # A listed word of the category beats the token, however it was typed. The token beats a guess.
            if (is_guess := rivals.get((start, end, category))) is False:
                continue
            if is_guess:
                found[start] = [each for each in found[start] if not _is_guess(each.word, category)]
            found[start].append(Match(end, word))
        return found

    def _open_words(self, tokens: Sequence[str]) -> Iterator[tuple[int, int, str, Word]]:
        for start, end, entry in open_entries(self.patterns, tokens) if self.patterns else ():
            yield start, end, entry.category, Word(entry.word, entry)
        for wildcard in self.wildcards:
            for start, end, entry in wildcard.entries(tokens):
                yield start, end, entry.category, CostlyWord(entry.word, entry, cost=(end - start) * COVERED)

    def token_numbers(self, tokens: Sequence[str]) -> Sequence[int]:
        """For each position of `scan`, and for the end, the number of the token there."""
        return range(len(tokens) + 1)

    def _listed_or_guessed(self, tokens: Sequence[str]) -> list[list[Match]]:
        found = []
        covered = 0
        for at, token in enumerate(tokens):
            matches: list[Match] = []
            node, end = self._first.get(token), at + 1
            while node:
                for word in node.words:
                    matches.append(Match(end, word))
                node, end = node.children.get(tokens[end]) if end < len(tokens) else None, end + 1
            covered = max(covered, matches[-1].end) if matches else covered
            if not matches and covered <= at:
                matches = [Match(at + 1, word) for word in self.guesses(token)]
            found.append(matches)
        return found

    def unlisted(self, tokens: Sequence[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The tokens that nothing matches, and those that only a guess matches."""
        if all(map(self.is_word, tokens)):
            return (), ()
        unknown: list[str] = []
        guessed: list[str] = []
        covered = 0
        for at, matches in enumerate(self.scan(tokens)):
            for end, word in matches:
                if end > covered and not (word.entry and word.entry.guessed):
                    covered = end
            if covered <= at:
                (guessed if matches else unknown).append(tokens[at])
        return tuple(dict.fromkeys(unknown)), tuple(dict.fromkeys(guessed))


def _is_guess(word: Word, category: str) -> bool:
    return bool(word.entry and word.entry.guessed and word.entry.category == category)
