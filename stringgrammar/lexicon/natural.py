"""Natural spelling: a first capital, and no space before a stop or a clitic or after an elided word."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import filterfalse

from stringgrammar.algorithms.interning import Derived
from stringgrammar.algorithms.regular.characters import holds, joined, ranges_of
from stringgrammar.lexicon.trie import trie_of
from stringgrammar.model.grammar import Grammar

_APOSTROPHES = ("'", "’", "ʼ")
_LEFT = frozenset([*".,;:!?)%", "n't", "n’t"])
_RIGHT = frozenset("(")
# Unicode's blocks of punctuation, currency signs, arrows and other symbols, CJK punctuation, and emoji.
_SYMBOLS = (
    (0x2010, 0x205E),
    (0x20A0, 0x20CF),
    (0x2190, 0x245F),
    (0x2500, 0x2775),
    (0x3001, 0x3003),
    (0x3008, 0x301F),
    (0xFE0F, 0xFE0F),
    (0x1F300, 0x1FAFF),
)
# The capital comes after these, which may open a sentence. After a sign of code, such as { or /, there is none.
MARKS = joined([*ranges_of(" \"'(.¡«·»¿ʼ"), *_SYMBOLS])


def capital_of(letter: str) -> str:
    """A letter stays as it is if its capital would not be read back as it, as with ß."""
    return letter.title() if letter.title().lower() == letter else letter


def first_letter(text: str) -> int | None:
    """Where the capital goes. A digit or a sign counts, so that "30 seconds" and {"key": 1} stay as they are."""
    return next((at for at, character in enumerate(text) if not holds(MARKS, ord(character))), None)


def capitalised(text: str) -> str:
    at = first_letter(text)
    return text if at is None else text[:at] + capital_of(text[at]) + text[at + 1 :]


@dataclass(frozen=True, slots=True)
class Attachments:
    """The grammar's tokens that have no space before them, and those that have none after them."""

    left: frozenset[str]
    right: frozenset[str]

    def joined(self, tokens: Iterable[str]) -> str:
        parts: list[str] = []
        for token in tokens:
            if parts and parts[-1] not in self.right and token not in self.left:
                parts.append(" ")
            parts.append(token)
        return "".join(parts)

    def sentence(self, tokens: Iterable[str]) -> str:
        return capitalised(self.joined(tokens))


@Derived
def attachments_of(grammar: Grammar) -> Attachments:
    tokens = trie_of(grammar).tokens
    marked = [*filterfalse(str.isalpha, tokens), *filterfalse(str.isascii, tokens)]
    left: Collection[str] | None = grammar.attach_left
    right: Collection[str] | None = grammar.attach_right
    if left is None:
        left = _LEFT.union(token for token in marked if token.startswith(_APOSTROPHES))
    if right is None:
        right = _RIGHT.union(token for token in marked if token.endswith(_APOSTROPHES))
    return Attachments(tokens.intersection(left), tokens.intersection(right))
