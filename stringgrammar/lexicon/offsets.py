"""Where tokens stand in the sentence as it was typed, whatever the tokeniser made of their case and quotes."""

import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache

from stringgrammar.algorithms.regular.matching import Span
from stringgrammar.lexicon.open_texts import straight


@lru_cache(1 << 12)
def _bare(character: str) -> str:
    """What no respelling changes. Nothing is left of a space or an accent."""
    letters = unicodedata.normalize("NFD", straight(character).casefold()).replace("ı", "i")
    return "".join(each for each in letters if not (each.isspace() or unicodedata.combining(each)))


def spans_in(sentence: str, texts: Iterable[str]) -> Iterator[Span]:
    """The offsets of each text. They are given in the order in which they stand."""
    bare = "".join(map(_bare, sentence))
    offsets = [*(at for at, character in enumerate(sentence) for _ in _bare(character)), len(sentence)]
    last = 0
    for text in texts:
        wanted = "".join(map(_bare, text))
        first = max(bare.find(wanted, last), last)
        last = min(first + len(wanted), len(bare))
        yield offsets[first], offsets[first] + len(sentence[offsets[first] : offsets[last]].rstrip())
