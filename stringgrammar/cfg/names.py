"""Made-up names that are short, readable and distinct."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from heapq import nsmallest

USUAL_LENGTH = 24
_LONGEST_STEM = 34  # with its number, a name has at most 40 characters
_NOT_A_NAME = re.compile(r"[\x00-/:-@\[-^`{-\x7f\s]+")
_DANGLING = re.compile(r"(_(and|or|not?|with|in|to))+$")
_TYPICAL_WORDS = 30


def joined(*parts: str) -> str:
    """The first part as it stands, then the others with nothing but letters, digits and underscores."""
    return "_".join([parts[0], *filter(None, map(_cleaned, parts[1:]))])


@lru_cache(maxsize=4096)
def _cleaned(part: str) -> str:
    return _NOT_A_NAME.sub("_", part).strip("_")


def typical_words(words: Iterable[str]) -> list[str]:
    """The words that could name their set, best first: short ones are likely to be common."""
    usable = {word for word in words if word.isalnum() and word.isidentifier()}
    return nsmallest(_TYPICAL_WORDS, usable, key=lambda word: (max(len(word), 4), len(word) < 4, word))


class Names:
    """The names in use. Each method takes a new one."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self._numbers: Counter[str] = Counter()

    def claim(self, name: str) -> bool:
        """Take just this name, if it is free and short enough."""
        is_free = name not in self._taken and len(name) <= _LONGEST_STEM
        if is_free:
            self._taken.add(name)
        return is_free

    def numbered(self, stem: str, source: str) -> str:
        """`NP_plural_2`. A stem that is too long is cut at an underscore, but keeps the name of its source."""
        while len(stem) > _LONGEST_STEM and stem != source:
            stem = _DANGLING.sub("", stem.rpartition("_")[0])
            stem = stem if stem.startswith(source) else source
        while True:
            self._numbers[stem] += 1
            name = f"{stem}_{self._numbers[stem]}"
            if name not in self._taken:
                self._taken.add(name)
                return name

    def like(self, category: str, words: Sequence[str]) -> str:
        """`V_like_give`, for the first of the words that names no other set."""
        names = [f"{category}_like_{word}" for word in words]
        free = next((name for name in names if self.claim(name)), None)
        return free or self.numbered(names[0] if names else f"{category}_words", category)
