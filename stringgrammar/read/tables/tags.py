"""Matching the tags of a table to what the grammar declares, and the lexemes that result."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from stringgrammar.model.errors import Place, located, some_of
from stringgrammar.model.lexicon import Category
from stringgrammar.read.decoding import Source
from stringgrammar.read.syntax import Text

Form = tuple[str, tuple[str, ...]]  # a spelling and its sorted subcategories


class Lexeme(NamedTuple):
    """A lemma with its forms. `line` is where it first stands."""

    lemma: str
    category: str
    forms: Collection[Form]
    source: Source
    line: int
    meaning: Text | None = None

    @property
    def place(self) -> Place:
        return self.source.place(self.line)


class Names:
    """Declared names, found in either letter case. Two that differ only in case must be written exactly."""

    def __init__(self, names: Iterable[str]) -> None:
        self.declared = list(dict.fromkeys(names))
        alike = Counter(name.casefold() for name in self.declared)
        self._by_spelling = {name: name for name in self.declared}
        self._by_folded = {name.casefold(): name for name in self.declared if alike[name.casefold()] == 1}

    def find(self, tag: str) -> str | None:
        return self._by_spelling.get(tag) or self._by_folded.get(tag.casefold())


class Tags:
    """The names that a table may use. `given` is the category of every row, if the statement names one."""

    def __init__(
        self, categories: Mapping[str, Category], groups: Mapping[str, Sequence[str]], given: str | None
    ) -> None:
        self.given = given
        self.categories, self.groups = Names(categories), Names(groups)
        self.of_category = {name: Names(category.subcategories) for name, category in categories.items()}
        self.of_group = {name: Names(members) for name, members in groups.items()}
        self.subcategories = Names(name for each in categories.values() for name in each.subcategories)


class TaggedWords:
    """Gathers tagged words by lemma, and counts what the grammar does not declare."""

    def __init__(self, source: Source, tags: Tags) -> None:
        self._source, self._tags = source, tags
        self._lemmas: dict[tuple[str, str], tuple[int, dict[Form, int]]] = {}
        self._matched: dict[tuple[str, tuple[str, ...]], tuple[str, ...]] = {}
        self._other_tags: set[str] = set()
        self._other_categories: Counter[str] = Counter()
        self._first_omission = 0

    def add(self, line: int, lemma: str, word: str, category_tag: str, tags: tuple[str, ...]) -> None:
        category = self._tags.given or self._tags.categories.find(category_tag)
        if category is None:
            self._other_categories[category_tag] += 1
            self._first_omission = self._first_omission or line
            return
        if (category, tags) not in self._matched:
            found = {tag: self._tags.of_category[category].find(tag) for tag in tags}
            self._matched[category, tags] = tuple(sorted(set(filter(None, found.values()))))
            if others := [tag for tag, name in found.items() if name is None]:
                self._other_tags.update(others)
                self._first_omission = self._first_omission or line
        _, forms = self._lemmas.setdefault((lemma, category), (line, {}))
        forms.setdefault((word, self._matched[category, tags]), line)

    def lexemes(self) -> Iterator[Lexeme]:
        for (lemma, category), (line, forms) in self._lemmas.items():
            yield Lexeme(lemma, category, forms, self._source, line)

    def unmarked_entries(self) -> Iterator[str]:
        """For each group, a warning if a word has an entry that lacks it and says no more than another entry."""
        for group, members in self._tags.of_group.items():
            lines: dict[str, int] = {}
            for _, forms in self._lemmas.values():
                marked = [(word, set(own)) for word, own in forms if any(map(members.find, own))]
                for (word, own), line in forms.items():
                    if not any(map(members.find, own)) and any(word == a and b > set(own) for a, b in marked):
                        lines.setdefault(word, line)
            if lines:
                message = (
                    f"a row gives a word an entry with no {group}, which agrees with any: {some_of(lines)}"
                )
                yield located(f"{message}. Tag or delete such rows", self._source.place(min(lines.values())))

    def warnings(self) -> Iterator[str]:
        """One warning for all that was left out, or none."""
        parts = []
        if tags := self._other_tags:
            parts.append(f"{_counted(len(tags), 'tag', 'tags')} ({some_of(tags)})")
        if categories := self._other_categories:
            rows = _counted(categories.total(), "row", "rows")
            parts.append(
                f"{rows} of {_counted(len(categories), 'category', 'categories')} ({some_of(categories)})"
            )
        if parts:
            message = f"left out what the grammar does not declare: {', and '.join(parts)}"
            advice = "To keep any, declare it in a 'category' statement"
            yield located(f"{message}. {advice}", self._source.place(self._first_omission))


def _counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"
