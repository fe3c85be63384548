"""The form in which grammars pass between the transforms and the writers."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from stringgrammar.model.graphs import derivable, reachable

Item = int | str  # the number of a definition, or the text of one or more words
Row = tuple[Item, ...]
START = 0


@dataclass(frozen=True, slots=True)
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

    def having(self, options: Iterable[Row]) -> "Definition":
        return Definition(self.name, tuple(options), self.source, self.origin, self.rank, self.is_word_class)

    def piece(self, suffix: str, origin: str, options: Iterable[Row] = ()) -> "Definition":
        """A new definition that serves this one, and is written after it."""
        return replace(self, name=f"{self.name}_{suffix}", options=tuple(options), origin=origin)

    def references(self) -> Iterator[int]:
        return (item for row in self.options for item in row if isinstance(item, int))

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
    productive = derivable(_bodies(rules), {word for definition in rules for word in definition.words()})
    if START not in productive:
        return []
    rules = [each.having(filter(productive.issuperset, each.options)) for each in rules]
    used = reachable([START], lambda number: rules[number].references())
    kept = [START, *sorted(used[1:], key=lambda number: (rules[number].rank, number))]
    numbers: dict[Item, Item] = {old: new for new, old in enumerate(kept)}
    return [rules[old].having(substituted(row, numbers) for row in rules[old].options) for old in kept]


def substituted(row: Row, replacements: dict[Item, Item]) -> Row:
    return tuple(map(replacements.get, row, row))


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
    return trimmed(result) if len(result) > len(rules) else rules
