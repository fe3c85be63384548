"""`before` for the restricted engine, which has the sentence in hand and can simply look at the next token."""

from collections.abc import Sequence

from stringgrammar.engines.scanner import Match, Scanner
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.next_word import NextWordTests


class _FittingScanner(Scanner):
    def __init__(self, scanner: Scanner, grammar: Grammar) -> None:
        vars(self).update(vars(scanner))  # its tables can be large, so they are shared
        self._tests = NextWordTests(grammar.befores)

    def always_at(self, token: str) -> None:
        return None

    def scan(self, tokens: Sequence[str]) -> list[list[Match]]:
        following = [*tokens, None]
        return [
            [match for match in matches if not self._tests.broken(match.word, following[match.end])]
            for matches in super().scan(tokens)
        ]


def fitting(scanner: Scanner, grammar: Grammar) -> Scanner:
    """A scanner that leaves out each word that may not stand ahead of the token after it."""
    return _FittingScanner(scanner, grammar) if grammar.befores else scanner
