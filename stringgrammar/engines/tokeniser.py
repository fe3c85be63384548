"""From a sentence as people type it to the grammar's own tokens. Nothing here knows any language."""

import re
import unicodedata
from collections.abc import Iterable

from stringgrammar.engines.scanner import Scanner, straight
from stringgrammar.model import limits
from stringgrammar.model.errors import InputError

_FINAL_MARKS = frozenset(".!?…。！？।؟")
_OPENING_MARKS = frozenset("¿¡")
_LONGEST_CLITIC = 6
_LONGEST_WORD = 200


def _is_mark(character: str) -> bool:
    return unicodedata.category(character)[0] in "PS"


class Tokeniser:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner, self._tokens = scanner, scanner.tokens
        self._fold = str.lower if scanner.ignores_case else str
        # Curly and straight quotes match each other, whichever the grammar uses.
        self._curly = {
            self._fold(straight(token)): token
            for token in sorted(t for t in self._tokens if straight(t) != t)
        }

    def readings(self, sentence: str | Iterable[str]) -> list[tuple[str, ...]]:
        """The ways to tokenise the sentence, likeliest first. They differ in the case of the first word.

        A list of tokens is not split further.
        """
        if not isinstance(sentence, str):
            return [tuple(map(self._scanner.spelt, sentence))]
        pieces = unicodedata.normalize("NFC", sentence).split()
        if len(pieces) > limits.SENTENCE_WORDS:
            raise InputError(
                f"a sentence may have {limits.SENTENCE_WORDS:,} words at most; put one on each line"
            )
        if self._tokens.issuperset(pieces) and (not pieces or self._scanner.is_word(pieces[0])):
            return [tuple(pieces)]
        first = next((at for at, piece in enumerate(pieces) if any(map(str.isalnum, piece))), 0)
        head = [token for piece in pieces[:first] for token in self._split(piece)]
        tail = [token for piece in pieces[first + 1 :] for token in self._split(piece)]
        spellings = [self._split(piece) for piece in dict.fromkeys([pieces[first], _lowered(pieces[first])])]
        # A first word that the lexicon lists in lower case is never guessed to be a name.
        listed = [tokens for tokens in spellings if self._first_word(tokens) in self._tokens]
        if not listed:
            listed = [spellings[0], *(t for t in spellings[1:] if self._scanner.guesses(self._first_word(t)))]
        return list(dict.fromkeys(self._trimmed([*head, *tokens, *tail]) for tokens in listed))

    def _first_word(self, tokens: list[str]) -> str:
        return next((token for token in tokens if any(map(str.isalnum, token))), tokens[0])

    def _trimmed(self, tokens: list[str]) -> tuple[str, ...]:
        """Without the marks at either end of a sentence that the grammar does not use."""
        while len(tokens) > 1 and tokens[-1] not in self._tokens and _FINAL_MARKS.issuperset(tokens[-1]):
            tokens.pop()
        opens = len(tokens) > 1 and tokens[0] in _OPENING_MARKS and tokens[0] not in self._tokens
        return tuple(tokens[opens:])

    def _listed(self, text: str) -> str | None:
        """The grammar's spelling of a token, if it has the token."""
        if text in self._tokens:
            return text
        spellings = (self._scanner.spelt(text), self._scanner.spelt(straight(text)))
        listed = next((spelling for spelling in spellings if spelling in self._tokens), None)
        return listed or self._curly.get(self._fold(straight(text)))

    def _split(self, piece: str) -> list[str]:
        """Peel marks and clitics off both ends until a listed word is left."""
        if len(piece) > _LONGEST_WORD:
            return [piece]
        if listed := self._listed(piece):
            return [listed]
        cuts = self._cuts(piece)
        if not cuts:
            inner = [self._listed(part) for part in re.findall(r"\w+|\W", piece)]
            return (
                [part for part in inner if part]
                if all(inner) and not self._scanner.guesses(piece)
                else [piece]
            )
        # Best is a cut that leaves two listed tokens, as in "Mr." + "," or "ca" + "n't".
        cut = max(cuts, key=lambda at: bool(self._listed(piece[:at]) and self._listed(piece[at:])))
        return self._split(piece[:cut]) + self._split(piece[cut:])

    def _cuts(self, piece: str) -> list[int]:
        size, plain = len(piece), straight(piece)
        short = range(min(_LONGEST_CLITIC, size - 1), 0, -1)

        def detaches(text: str) -> bool:
            return ("'" in text or all(map(_is_mark, text))) and self._listed(text) is not None

        cuts = [size - length for length in short if detaches(plain[-length:])]
        cuts += [size - 1] if size > 1 and _is_mark(piece[-1]) else []
        cuts += [length for length in short if _is_mark(plain[length - 1]) and detaches(plain[:length])]
        return [*cuts, 1] if size > 1 and _is_mark(piece[0]) else cuts


def _lowered(piece: str) -> str:
    at = next((at for at, character in enumerate(piece) if character.isalnum()), 0)
    return piece[:at] + piece[at].lower() + piece[at + 1 :]
