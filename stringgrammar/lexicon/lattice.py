"""`before` for the restricted engine, which has the sentence in hand and can simply look at the next token."""

from collections.abc import Sequence
from typing import NamedTuple

from stringgrammar.lexicon.arcs import CostlyWord, Match
from stringgrammar.lexicon.next_word import NextWordTests, has_shape
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model.grammar import Grammar


class Lattice(NamedTuple):
    """For each position: the words that start there, the spelling that a shape sees, and the token's number.

    The last two lists also have the end of the sentence.
    """

    matches: list[list[Match]]
    spellings: list[str | None]
    origins: list[int]


def lattice_of(tokens: Sequence[str], scanned: list[list[Match]]) -> Lattice:
    """An open token has no shape, so a position where one starts beside another word becomes two."""
    lattice = Lattice([], [], [])
    positions: list[range] = []
    for at, (token, matches) in enumerate(zip([*tokens, None], [*scanned, []], strict=True)):
        by_spelling: dict[str | None, list[Match]] = {}
        for match in matches:
            # Nothing stands ahead of the first position, which must stay one.
            spelling = match.word.text.partition(" ")[0] if isinstance(match.word, CostlyWord) else token
            by_spelling.setdefault(spelling if at and has_shape(match.word) else None, []).append(match)
        by_spelling = by_spelling or {None: []}
        positions.append(range(len(lattice.origins), len(lattice.origins) + len(by_spelling)))
        lattice.matches.extend(by_spelling.values())
        lattice.spellings.extend(by_spelling)
        lattice.origins.extend([at] * len(by_spelling))
    moved = [
        [Match(position, word) for end, word in matches for position in positions[end]]
        for matches in lattice.matches[:-1]
    ]
    return lattice._replace(matches=moved)


class _FittingScanner(Scanner):
    def __init__(self, scanner: Scanner, grammar: Grammar) -> None:
        vars(self).update(vars(scanner))  # its tables can be large, so they are shared
        self._tests = NextWordTests(grammar.befores)

    def always_at(self, token: str) -> None:
        return None

    def token_numbers(self, tokens: Sequence[str]) -> Sequence[int]:
        return lattice_of(tokens, super().scan(tokens)).origins

    def scan(self, tokens: Sequence[str]) -> list[list[Match]]:
        matches, spellings, _ = lattice_of(tokens, super().scan(tokens))
        return [
            [match for match in starting if not self._tests.broken(match.word, spellings[match.end])]
            for starting in matches
        ]


def fitting(scanner: Scanner, grammar: Grammar) -> Scanner:
    """A scanner that leaves out each word that may not stand ahead of the token after it."""
    return _FittingScanner(scanner, grammar) if grammar.befores else scanner
