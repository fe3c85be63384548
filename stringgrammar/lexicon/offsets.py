"""Where tokens stand in the sentence as it was typed, whatever the tokeniser made of their case and quotes."""

import unicodedata
from collections.abc import Iterable, Iterator

from stringgrammar.algorithms.regular.matching import Span
from stringgrammar.lexicon.open_texts import straight


class _Bare(dict[int, str]):
    """A table for `str.translate`, to what no respelling changes. Nothing is left of a space or an accent."""

    def __missing__(self, code: int) -> str:
        letters = unicodedata.normalize("NFD", straight(chr(code)).casefold()).replace("ı", "i")
        self[code] = "".join(each for each in letters if not (each.isspace() or unicodedata.combining(each)))
        return self[code]


_BARE = _Bare()


def spans_in(sentence: str, texts: Iterable[str]) -> Iterator[Span]:
    """The offsets of each text. They are given in the order in which they stand."""
    bare = sentence.translate(_BARE)
    offsets = [at for at, code in enumerate(map(ord, sentence)) for _ in _BARE[code]] + [len(sentence)]
    last = 0
    for text in texts:
        wanted = text.translate(_BARE)
        first = max(bare.find(wanted, last), last)
        last = min(first + len(wanted), len(bare))
        yield offsets[first], offsets[first] + len(sentence[offsets[first] : offsets[last]].rstrip())
