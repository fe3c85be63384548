"""Finding a grammar's spelling of a token that may be in any letter case."""

from collections.abc import Iterable


class Spellings:
    """Tokens that differ only in case all go by the one that is listed first.

    A looser match is tried last, since it would make "Maße" and "Masse" one word: with it, "STRASSE" finds
    "Straße", and either Turkish i finds the other.
    """

    def __init__(self, tokens: Iterable[str]) -> None:
        self._lowered: dict[str, str] = {}
        self._folded: dict[str, str] = {}
        for token in tokens:
            self._folded.setdefault(_folded(token), self._lowered.setdefault(token.lower(), token))

    def __call__(self, token: str) -> str:
        return self._lowered.get(token.lower()) or self._folded.get(_folded(token), token)


def _folded(token: str) -> str:
    return token.casefold().replace("i\N{COMBINING DOT ABOVE}", "i").replace("ı", "i")
