"""Where the spaces go, for the targets that read characters: one between each two words."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from stringgrammar.algorithms.graphs import derivable
from stringgrammar.cfg.empty_removal import without_leading_empties
from stringgrammar.cfg.rules import (
    START,
    Item,
    Row,
    Rules,
    mirrored,
    nullable,
    substituted,
    trimmed,
    words_of,
)

SPACE = " "
STOPS = frozenset(".?!…。")


def spaced(rules: Rules) -> Rules:
    """A `SPACE` between each two words; an optional string brings the one before it. No empty string may lead."""
    optional = nullable(rules)

    def with_spaces(row: Row, follows: bool) -> Iterator[Item]:
        for at, item in enumerate(row):
            if (at or follows) and item not in optional:
                yield SPACE
            yield item

    return [
        each.having(tuple(with_spaces(row, number in optional and number != START)) for row in each.options)
        for number, each in enumerate(rules)
    ]


def with_spaces_inside(rules: Rules, ends_bare: Callable[[str], bool]) -> Rules:
    """Each word holds the space after it, but for a sentence's last word if that `ends_bare`.

    Each string that can end in such a word gets a second variant, for the end of the sentence. A word class
    must hold single words alone.
    """
    rules = mirrored(without_leading_empties(mirrored(rules)))
    endings = ((number, row[-1:]) for number, each in enumerate(rules) for row in each.options if row)
    words = words_of(rules)
    can_end_bare = derivable(endings, [word for word in words if ends_bare(word)])
    # The variants for the end keep their numbers, so that the start stays first.
    inner: dict[Item, Item] = {number: number + len(rules) for number in range(len(rules))}
    inner.update((word, word + SPACE) for word in words)

    def at_the_end(row: Row) -> Row:
        if row and row[-1] in can_end_bare:
            return (*substituted(row[:-1], inner), row[-1])
        return substituted(row, inner)

    lasts = [replace(each, name=f"{each.name}_last").having(map(at_the_end, each.options)) for each in rules]
    return trimmed(lasts + [each.having(substituted(row, inner) for row in each.options) for each in rules])
