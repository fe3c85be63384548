"""The one form in which a plain grammar passes between the transforms and the writers.

It has options and names, and nothing of trees or restrictions. A transform takes `Rules` and returns new ones.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import TypeVar, cast

from stringgrammar import kernel
from stringgrammar.algorithms.first_follow import leading
from stringgrammar.algorithms.graphs import components, derivable, reachable

Item = int | str  # the number of a definition, or the text of one or more words
Row = tuple[Item, ...]
START = 0
_T = TypeVar("_T")


def compiled(twin: _T) -> _T:
    """What has this name in `kernel/sharing.pxi`, if the kernel is in use."""
    if not kernel.is_compiled():
        return twin
    return cast(_T, getattr(import_module("stringgrammar.kernel.elimination"), cast(type, twin).__name__))


@compiled
def size(rows: Iterable[Row]) -> int:
    """The symbols in some options. An empty option is written with one."""
    return sum([len(row) or 1 for row in rows])


@compiled
def references_in(rows: Iterable[Row]) -> tuple[int, ...]:
    return tuple([item for row in rows for item in row if isinstance(item, int)])


@compiled
def substituted(row: Row, replacements: dict[Item, Item]) -> Row:
    return tuple(map(replacements.get, row, row))


def by_first(rows: Iterable[tuple[_T, ...]]) -> dict[_T, list[tuple[_T, ...]]]:
    """What follows each first element: `a b | a | c` gives `b | empty` for a, and `empty` for c."""
    rests: dict[_T, list[tuple[_T, ...]]] = {}
    for row in filter(None, rows):
        rests.setdefault(row[0], []).append(row[1:])
    return rests


@dataclass(slots=True)  # never changed, but a frozen class takes four times as long to make
class Definition:
    """A string or a word class. The writers make its `name` legal and distinct.

    `source` is the string or category that it stems from, and `origin` says how. Definitions are written by
    `rank`, which follows the source's order.
    """

    name: str
    options: tuple[Row, ...]
    source: str
    origin: str = ""
    rank: int = 0
    is_word_class: bool = False
    _references: tuple[int, ...] | None = field(default=None, init=False, repr=False, compare=False)

    def having(self, options: Iterable[Row]) -> "Definition":
        return Definition(self.name, tuple(options), self.source, self.origin, self.rank, self.is_word_class)

    def piece(self, suffix: str, origin: str, options: Iterable[Row] = ()) -> "Definition":
        """A new definition that serves this one, and is written after it."""
        name = f"{self.name}_{suffix}"
        return Definition(name, tuple(options), self.source, origin, self.rank, self.is_word_class)

    def references(self) -> tuple[int, ...]:
        """These are remembered, since most definitions pass through many transforms unchanged."""
        if self._references is None:
            self._references = references_in(self.options)
        return self._references

    def words(self) -> Iterator[str]:
        return (item for row in self.options for item in row if isinstance(item, str))


Rules = Sequence[Definition]  # the first is the start; none at all means no sentence


class RulesBuilder(list[Definition]):
    """Rules to which a transform adds pieces. A choice that is asked for twice is made once."""

    def __init__(self, rules: Rules) -> None:
        super().__init__(rules)
        self._choices: dict[tuple[frozenset[Row], bool], int] = {}

    def added(self, definition: Definition) -> int:
        self.append(definition)
        return len(self) - 1

    def choice(self, rows: Sequence[Row], owner: Definition, suffix: str, origin: str = "") -> int:
        """A piece with these options. It is a word class if its owner is."""
        number = self._choices.setdefault((frozenset(rows), owner.is_word_class), len(self))
        if number == len(self):
            self.append(owner.piece(suffix, origin, rows))
        return number

    def either(
        self, rows: Sequence[Row], owner: Definition, suffix: str, longest: float = 1, origin: str = ""
    ) -> Row:
        """One row for a choice of rows. A lone row of up to `longest` elements stands for itself."""
        rows = list(dict.fromkeys(rows))
        is_short = len(rows) == 1 and len(rows[0]) <= longest
        return rows[0] if is_short else (self.choice(rows, owner, suffix, origin),)


def _bodies(rules: Rules) -> Iterator[tuple[int, Row]]:
    return ((number, row) for number, definition in enumerate(rules) for row in definition.options)


def nullable(rules: Rules) -> set[Item]:
    """The definitions that can cover no words."""
    return derivable(_bodies(rules))


def words_of(rules: Rules) -> set[str]:
    return {word for definition in rules for word in definition.words()}


def string_options(rules: Rules) -> int:
    """How many options there are outside the word classes."""
    return sum(len(each.options) for each in rules if not each.is_word_class)


def left_corners(rules: Rules) -> list[list[int]]:
    """For each definition, those that can stand first in one of its options, perhaps behind empty ones."""
    optional = nullable(rules)
    firsts = ((item for row in each.options for item in leading(row, optional)) for each in rules)
    return [[item for item in dict.fromkeys(items) if isinstance(item, int)] for items in firsts]


def recursive_groups(roots: Iterable[int], successors: Callable[[int], Sequence[int]]) -> list[list[int]]:
    """The groups of definitions that lead to each other, each after those that it leads to."""
    groups = components(roots, successors)
    return [sorted(group) for group in groups if len(group) > 1 or group[0] in successors(group[0])]


def mirrored(rules: Rules) -> Rules:
    """Each option backwards."""
    return [definition.having(row[::-1] for row in definition.options) for definition in rules]


def trimmed(rules: Rules) -> Rules:
    """Only what some sentence uses, with the start first and the rest by rank."""
    dead: set[Item] = set(range(len(rules)))
    for number in reversed(range(len(rules))):  # most definitions need only later ones
        if any(map(dead.isdisjoint, rules[number].options)):
            dead.remove(number)
    dead -= derivable(
        (n, [*dead.intersection(row)]) for n in cast(set[int], dead) for row in rules[n].options
    )
    if not rules or START in dead:
        return []
    if dead:
        rules = [
            each if dead.isdisjoint(each.references()) else each.having(filter(dead.isdisjoint, each.options))
            for each in rules
        ]
    return reachable_only(rules)


def reachable_only(rules: Rules) -> Rules:
    """What the start leads to, with the start first and the rest by rank."""
    used = [definition.references() for definition in rules]
    others = reachable([START], used.__getitem__)[1:]
    kept = [START, *sorted(sorted(others), key=lambda number: rules[number].rank)]
    numbers: dict[Item, Item] = {old: new for new, old in enumerate(kept) if old != new}
    return [
        rules[old].having([substituted(row, numbers) for row in rules[old].options])
        if not numbers.keys().isdisjoint(used[old])
        else rules[old]
        for old in kept
    ]


def without_blanks(rules: Rules) -> Rules:
    """Strings that never cover a word leave the options that hold them."""
    uses = ((number, [item]) for number, row in _bodies(rules) for item in row)
    wordy = derivable(uses, words_of(rules))
    if wordy.issuperset(range(len(rules))):
        return rules
    return trimmed(
        [each.having(tuple(filter(wordy.__contains__, row)) for row in each.options) for each in rules]
    )


def with_words_split(rules: Rules, pieces: Callable[[str], Iterable[str]]) -> Rules:
    """Each word becomes the row of its pieces."""

    def split(row: Row) -> Row:
        return tuple(part for item in row for part in (pieces(item) if isinstance(item, str) else [item]))

    return [definition.having(map(split, definition.options)) for definition in rules]


def with_single_tokens(rules: Rules) -> Rules:
    """An entry of several words becomes a row of them."""
    return with_words_split(rules, lambda word: word.split(" "))


def with_distinct_options(rules: Rules) -> Rules:
    """Readers count a repeated option once, so each further copy moves to a string of its own."""
    result = list(rules)
    for number, definition in enumerate(rules):
        if len(set(definition.options)) == len(definition.options):
            continue
        copies: dict[Row, int] = {}
        readings: list[list[Row]] = []
        for row in definition.options:
            copy = copies[row] = copies.get(row, -1) + 1
            if copy == len(readings):
                readings.append([])
            readings[copy].append(row)
        for count, rows in enumerate(readings[1:], 2):
            origin = f"analysis {count} of those options of {definition.name} that have several"
            readings[0].append((len(result),))
            result.append(definition.piece(f"reading{count}", origin, rows))
        result[number] = definition.having(readings[0])
    return result
