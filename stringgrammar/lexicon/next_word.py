"""What `shape` and `before` say: that a word may stand only ahead of some spellings."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations

from stringgrammar.model.grammar import Before
from stringgrammar.model.lexicon import Need, shapes_of
from stringgrammar.model.tree import Word


def has_shape(word: Word) -> bool:
    """The text of an open token has none."""
    return not (word.entry and word.entry.open)


def combinations_of(names: Sequence[str]) -> list[tuple[str, ...]]:
    """All that a word can have of these shapes or subcategories."""
    return [chosen for size in range(len(names) + 1) for chosen in combinations(names, size)]


class NextWordTests:
    """The `before` statements of a grammar, by the words that they list."""

    def __init__(self, befores: Iterable[Before]) -> None:
        self._by_word: defaultdict[str, list[Before]] = defaultdict(list)
        shapes = {}
        for before in befores:
            shapes[before.shape.name] = before.shape
            for word in before.words:
                self._by_word[word].append(before)
        self.shapes = tuple(shapes[name] for name in sorted(shapes))

    def _listing(self, text: str, category: str | None) -> list[Before]:
        return [before for before in self._by_word.get(text, ()) if before.category in (None, category)]

    def needs(self, text: str, category: str | None = None) -> tuple[Need, ...]:
        """What an entry of this category, or a literal, asks of the next word."""
        if text not in self._by_word:
            return ()
        return tuple(sorted({(before.shape.name, before.wanted) for before in self._listing(text, category)}))

    def broken(self, word: Word, following: str | None) -> list[Before]:
        """The statements that keep the word from standing ahead of this token, or of the sentence's end."""
        entry = word.entry
        if entry and not entry.needs:
            return []
        listing = self._listing(entry.word, entry.category) if entry else self._listing(word.text, None)
        shapes = shapes_of(following, self.shapes) if listing and following else ()
        return [before for before in listing if (before.shape.name in shapes) != before.wanted]
