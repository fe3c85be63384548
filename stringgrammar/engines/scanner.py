"""Looking tokens up: which entries and literals start at each position of a sentence."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from stringgrammar.engines.letter_case import Spellings
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Word

_REMEMBERED_GUESSES = 10_000
_STRAIGHT = str.maketrans("’‘ʼ“”„", "'''\"\"\"")


def straight(text: str) -> str:
    """The text with straight quotes and apostrophes."""
    return text if text.isascii() else text.translate(_STRAIGHT)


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
        return None if token in self._several else self._single.get(token)

    def guesses(self, token: str) -> list[Word]:
        if not self._guess:
            return []
        if (known := self._guessed.get(token)) is None:
            if len(self._guessed) >= _REMEMBERED_GUESSES:
                self._guessed.clear()
            known = self._guessed[token] = [Word(token, entry) for entry in self._lexicon.guess(token)]
        return known

    def scan(self, tokens: Sequence[str]) -> list[list[Match]]:
        """For each position, the matches that start there."""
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
        unknown, guessed = [], []
        covered = 0
        for at, matches in enumerate(self.scan(tokens)):
            covered = max([covered, *(match.end for match in matches)])
            if covered <= at:
                unknown.append(tokens[at])
            elif any(match.word.entry and match.word.entry.guessed for match in matches):
                guessed.append(tokens[at])
        return tuple(dict.fromkeys(unknown)), tuple(dict.fromkeys(guessed))
