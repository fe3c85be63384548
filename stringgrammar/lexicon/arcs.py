"""The arcs of a sentence's lattice, and what they cost."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from stringgrammar.model.tree import Word

# The digits of one cost. Changes count most, then the tokens that wildcards cover, and last what `avoid` charges.
COVERED, CHANGED = 1 << 30, 1 << 44


class Match(NamedTuple):
    """An entry or a literal that covers the tokens up to `end`."""

    end: int
    word: Word


class Change(NamedTuple):
    """Other tokens for those from `start` to `end`: one word or a part of one; or none, which skips them."""

    start: int
    end: int
    tokens: tuple[str, ...] = ()
    cost: int = 1


@dataclass(frozen=True, slots=True)
class CostlyWord(Word):
    """The text of a wildcard, or a word that is found only after some changes."""

    cost: int = field(default=0, compare=False)
    changes: tuple[Change, ...] = field(default=(), compare=False)


def cost_of(word: object) -> int:
    return word.cost if isinstance(word, CostlyWord) else 0


class Scanned(tuple[str, ...]):
    """Tokens that bring the matches for each position with them. Every engine takes them in place of a scan."""

    matches: list[list[Match]]


def scanned(tokens: Iterable[str], matches: list[list[Match]]) -> Scanned:
    made = Scanned(tokens)
    made.matches = matches
    return made
