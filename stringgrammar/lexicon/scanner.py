"""Looking tokens up: which entries and literals start at each position of a sentence."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from stringgrammar.algorithms.regular.matching import matcher_for
from stringgrammar.lexicon.letter_case import Spellings
from stringgrammar.lexicon.open_texts import open_entries, straight
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Word

_REMEMBERED_GUESSES = 10_000


def words_of(grammar: Grammar) -> list[Word]:
    """A word for each entry, and then one for each literal."""
    listed = [Word(entry.word, entry) for entry in grammar.lexicon.entries]
    return [*listed, *map(Word, dict.fromkeys(grammar.literals()))]


class Match(NamedTuple):
    """An entry or a literal that covers the tokens up to `end`."""

    end: int
    word: Word


class Scanner:
    """With `guess`, unlisted words take the grammar's guesses.

    `tokens` holds every token of the grammar. `begun` has the words of several tokens under each of their
    beginnings, and `longest` is the most tokens that a word has. `spelt` gives the spelling under which a token
    is looked up; it differs only with `ignore_case`.
    """

    def __init__(self, grammar: Grammar, guess: bool = True, ignore_case: bool = False) -> None:
        self._lexicon, self._guess, self.ignores_case = grammar.lexicon, guess, ignore_case
        self.grammar, self.open_tokens = grammar, grammar.lexicon.open_tokens
        self._guessed: dict[str, list[Word]] = {}
        self._single: dict[str, list[Word]] = {}
        self._several: dict[str, list[tuple[list[str], Word]]] = {}
        self.tokens: set[str] = set()
        self.begun: dict[tuple[str, ...], list[Word]] = {}
        words = words_of(grammar)
        self.spelt: Callable[[str], str] = str
        if ignore_case:
            self.spelt = Spellings(token for word in words for token in word.text.split(" "))
        for word in words:
            if " " in word.text:
                tokens = list(map(self.spelt, word.text.split(" ")))
                self._several.setdefault(tokens[0], []).append((tokens, word))
                self.tokens.update(tokens)
                for size in range(1, len(tokens)):
                    self.begun.setdefault(tuple(tokens[:size]), []).append(word)
            else:
                self._single.setdefault(self.spelt(word.text), []).append(word)
        self.tokens.update(self._single)
        self.longest = 1 + max(map(len, self.begun), default=0)

    def is_word(self, token: str) -> bool:
        """Whether the token is listed on its own, and not just as a piece of a longer entry."""
        return token in self._single

    def always_at(self, token: str) -> list[Word] | None:
        """The words that start at this token, if they are the same wherever it stands."""
        if token in self._several or (self.open_tokens and (self.ignores_case or self.may_open(token))):
            return None
        return self._single.get(token)

    def may_open(self, token: str) -> bool:
        """Whether the text of an open token may begin with this token."""
        matchers = (matcher_for(each.pattern) for each in self.open_tokens)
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
        found = self._listed_or_guessed(tokens)
        for start, end, entry in open_entries(self.open_tokens, tokens) if self.open_tokens else ():
            rivals = [
                (match, rival)
                for match in found[start]
                if match.end == end and (rival := match.word.entry) and rival.category == entry.category
            ]
            # A listed word of the category beats the token, however it was typed. The token beats a guess.
            if all(rival.guessed or rival.open for _, rival in rivals):
                for match in (match for match, rival in rivals if rival.guessed):
                    found[start].remove(match)
                found[start].append(Match(end, Word(entry.word, entry)))
        return found

    def token_numbers(self, tokens: Sequence[str]) -> Sequence[int]:
        """For each position of `scan`, and for the end, the number of the token there."""
        return range(len(tokens) + 1)

    def _listed_or_guessed(self, tokens: Sequence[str]) -> list[list[Match]]:
        found = []
        covered = 0
        for at, token in enumerate(tokens):
            matches = [Match(at + 1, word) for word in self._single.get(token, ())]
            for expected, word in self._several.get(token, ()):
                if list(tokens[at : at + len(expected)]) == expected:
                    matches.append(Match(at + len(expected), word))
                    covered = max(covered, at + len(expected))
            if not matches and covered <= at:
                matches = [Match(at + 1, word) for word in self.guesses(token)]
            found.append(matches)
        return found

    def unlisted(self, tokens: Sequence[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The tokens that nothing matches, and those that only a guess matches."""
        if all(map(self._single.__contains__, tokens)):
            return (), ()
        unknown: list[str] = []
        guessed: list[str] = []
        covered = 0
        for at, matches in enumerate(self.scan(tokens)):
            covered = max(
                [covered, *(end for end, word in matches if not (word.entry and word.entry.guessed))]
            )
            if covered <= at:
                (guessed if matches else unknown).append(tokens[at])
        return tuple(dict.fromkeys(unknown)), tuple(dict.fromkeys(guessed))
