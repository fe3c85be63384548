"""The form in which grammars pass between the transforms and the writers."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

from stringgrammar.algorithms.graphs import derivable, reachable
from stringgrammar.cfg.rows import Item as Item
from stringgrammar.cfg.rows import Row as Row
from stringgrammar.cfg.rows import references_in
from stringgrammar.cfg.rows import substituted as substituted

START = 0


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
        return replace(self, name=f"{self.name}_{suffix}", options=tuple(options), origin=origin)

    def references(self) -> tuple[int, ...]:
        """These are remembered, since most definitions pass through many transforms unchanged."""
        if self._references is None:
            self._references = references_in(self.options)
        return self._references

    def words(self) -> Iterator[str]:
        return (item for row in self.options for item in row if isinstance(item, str))


Rules = Sequence[Definition]  # the first is the start; none at all means no sentence


def _bodies(rules: Rules) -> Iterator[tuple[int, Row]]:
    return ((number, row) for number, definition in enumerate(rules) for row in definition.options)


def nullable(rules: Rules) -> set[Item]:
    """The definitions that can cover no words."""
    return derivable(_bodies(rules))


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
    wordy = derivable(uses, {word for definition in rules for word in definition.words()})
    if wordy.issuperset(range(len(rules))):
        return rules
    return trimmed(
        [each.having(tuple(filter(wordy.__contains__, row)) for row in each.options) for each in rules]
    )


def with_single_tokens(rules: Rules) -> Rules:
    """An entry of several words becomes a row of them."""

    def tokens(row: Row) -> Row:
        return tuple(part for item in row for part in (item.split(" ") if isinstance(item, str) else [item]))

    return [definition.having(map(tokens, definition.options)) for definition in rules]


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
    return reachable_only(result) if len(result) > len(rules) else rules
