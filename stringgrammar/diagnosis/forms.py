"""The other forms of a word. Where no paradigm lists them, spelling and subcategories tell which they are."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from difflib import SequenceMatcher
from itertools import chain

from stringgrammar.algorithms.interning import Derived, memoised
from stringgrammar.lexicon.trie import words_of
from stringgrammar.model.features import Structure, Value
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.tree import Word

_STEM = 3  # regular forms begin with as many letters alike
_ALIKE = 0.44  # the likeness of "mouse" and "mice"
_CLOSED_CLASS = 100  # no more words than this
_SHORT = 4  # suppletive forms are among the commonest words, and so have few letters

Cell = tuple[str, frozenset[Hashable]]  # a category, and all that restrictions can ask of a word in it


def _values(value: Value, path: tuple[str, ...] = ()) -> Iterator[Hashable]:
    if isinstance(value, Structure):
        for feature, inner in value.features:
            yield from _values(inner, (*path, feature))
    elif isinstance(value, str | int):
        yield path, value


def likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, min(one, other), max(one, other)).ratio()


def _shares_stem(one: str, other: str) -> bool:
    """A clitic, as in "weren't", is no ending."""
    return one[:_STEM] == other[:_STEM] and abs(len(one) - len(other)) <= _STEM and "'" not in one + other


class Forms:
    def __init__(self, grammar: Grammar) -> None:
        lexicon = grammar.lexicon
        self._grouped = {member for _, members in lexicon.groups for member in members}
        self._is_plain = not (grammar.has_features or any(each.subcategories for each in lexicon.profiles))
        self._placed = {word for before in grammar.befores for word in before.words}
        self._paradigms: defaultdict[Entry | None, list[str]] = defaultdict(list)
        for paradigm in lexicon.paradigms:
            for entry in paradigm:
                self._paradigms[entry] += [form.word for form in paradigm if form.word != entry.word]
        self._cells: defaultdict[Cell, dict[str, str | None]] = defaultdict(dict)  # words and their meanings
        self._as_entries: defaultdict[Word, list[Word]] = defaultdict(list)
        for string in grammar.strings:  # a rule such as NP[CASE=nom] -> 'he' is an entry in all but name
            for option in string.options:
                if option.features and [each.literal for each in option.elements] == [True]:
                    entry = Entry(option.elements[0].name, string.name, features=option.features.mother)
                    self._as_entries[Word(entry.word, None)].append(Word(entry.word, entry))
        words = chain(words_of(grammar), *self._as_entries.values())
        for word in (word for word in words if not self._paradigms.get(word.entry)):
            meaning = word.entry and word.entry.meaning
            self._cells[self._cell(word)][word.text] = meaning.text if meaning else None

    def _cell(self, word: Word) -> Cell:
        """A literal has no category. Nor has any word where there are no subcategories to tell forms apart."""
        if (entry := word.entry) is None or (self._is_plain and not entry.needs):
            return "before" * (word.text in self._placed), frozenset([entry.category if entry else word.text])
        return entry.category, frozenset([*entry.subcategories, *entry.needs, *_values(entry.features)])

    @memoised
    def of(self, word: Word) -> list[tuple[int, str]]:
        """Each after its distance, which grows with the subcategories that differ unless it is surely a form."""
        text, own = word.text, self._cell(word)
        found = [(0, form) for form in self._paradigms.get(word.entry, ())]
        for cell in self._cells if not found and text in self._cells.get(own, ()) else ():
            if cell[0] != own[0] or cell == own:
                continue
            is_contrast = self._is_contrast(own, cell)
            distance = len(own[1] ^ cell[1]) + self._ungrouped(own, cell) + 3 * (not is_contrast)
            is_suppletive = own[0] and is_contrast and text in self._irregular(own)
            for other, meaning in self._cells[cell].items():
                is_alike = (score := self._alike(text, cell).get(other, -1)) == self._best(text, own, cell, 0)
                is_alike = is_alike and self._best(other, cell, own, score) == score
                if meaning and meaning == self._cells[own][text]:
                    found.append((0, other))
                elif is_alike or (is_suppletive and other in self._irregular(cell)):
                    is_long = is_alike and len(text) > _STEM  # short words are often alike by chance
                    found.append((distance - is_long - _shares_stem(text, other), other))
        return found + [form for each in self._as_entries.get(word, ()) for form in self.of(each)]

    def _is_contrast(self, one: Cell, other: Cell) -> bool:
        """Whether they differ as "is" and "are" do: in groups, features and three other subcategories at most."""
        is_within = one[1] <= other[1] or other[1] <= one[1]
        return one[0] == other[0] and not is_within and self._ungrouped(one, other) <= 3

    def _ungrouped(self, one: Cell, other: Cell) -> int:
        return sum(isinstance(each, str) for each in (one[1] ^ other[1]) - self._grouped)

    @memoised
    def _irregular(self, cell: Cell) -> set[str]:
        """The words with no regular form; but none if one is long, since the class is then an open one."""
        words = set(self._cells[cell]) if len(self._cells[cell]) <= _CLOSED_CLASS else set()
        for rival in (other for other in self._cells if self._is_contrast(cell, other)):
            words -= {
                word for each in self._cells[rival] for word in words - {each} if _shares_stem(word, each)
            }
        return words if all(len(token) <= _SHORT for word in words for token in word.split()) else set()

    @memoised
    def _alike(self, word: str, cell: Cell) -> dict[str, float]:
        """The words of the cell that are spelt like it. With no category, only an ending may be added."""
        others = [other for other in self._cells[cell] if other[0] == word[0]]
        if not cell[0]:
            others = [each for each in others if _shares_stem(word, each) and (word in each or each in word)]
        return {other: score for other in others if (score := likeness(word, other)) >= _ALIKE}

    @memoised
    def _best(self, word: str, own: Cell, cell: Cell, above: float) -> float:
        """The likeness of its partner in the cell, when the words that are most alike pair off first."""
        for other, score in sorted(self._alike(word, cell).items(), key=lambda pair: -pair[1]):
            if score > above and self._best(other, cell, own, score) == score:
                return score
        return above


forms_of = Derived(Forms)
