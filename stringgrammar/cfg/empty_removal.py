"""Taking empty strings out of first place, where they would hide left recursion or a missing space."""

from collections.abc import Iterator
from dataclasses import replace

from stringgrammar.algorithms.first_follow import leading
from stringgrammar.cfg.rules import (
    START,
    Definition,
    Item,
    Row,
    Rules,
    nullable,
    substituted,
    trimmed,
    without_blanks,
)

_LONGEST_RUN = 4


def without_leading_empties(rules: Rules, cut_runs: bool = True) -> Rules:
    """The same sentences, with a first element in every option that is sure to cover a word.

    A string that can be empty is left with two options: `empty`, then its nonempty variant. No option refers
    to the start if it can be empty. `cut_runs` keeps the growth linear, at the price of some new strings.
    """
    rules = without_blanks(rules)
    optional = nullable(rules)
    if not optional or not any(rules[START].options):
        return rules if not optional else [rules[START].having([()])]
    result = _with_short_runs(rules, optional) if cut_runs else list(rules)
    optional.update(range(len(rules), len(result)))
    nonempty: dict[Item, int] = {old: new for new, old in enumerate(sorted(optional), len(result))}

    def by_first_word(row: Row) -> Iterator[Row]:
        return ((nonempty.get(item, item), *row[at:]) for at, item in enumerate(leading(row, optional), 1))

    variants = []
    for number, definition in enumerate(result):
        rows = [option for row in definition.options for option in by_first_word(row)]
        if number in optional:
            variants.append(definition.piece("nonempty", f"from {definition.name}: is not empty", rows))
            rows = [(), (nonempty[number],)]
        result[number] = definition.having(rows)
    result += variants
    if START in optional:
        inner: dict[Item, Item] = {START: len(result)}
        result.append(replace(result[START], name=f"{result[START].name}_inner"))
        result = [each.having(substituted(row, inner) for row in each.options) for each in result]
    return trimmed(result)


def _with_short_runs(rules: Rules, optional: set[Item]) -> list[Definition]:
    """A long run of optional elements at the beginning of an option is cut into strings."""
    result = list(rules)

    def shortened(row: Row, owner: Definition) -> Row:
        run = next((at for at, item in enumerate(row) if item not in optional), len(row))
        while run > _LONGEST_RUN:
            first = run - _LONGEST_RUN
            result.append(owner.piece("run", f"part of {owner.name}: optional elements", [row[first:run]]))
            row, run = (*row[:first], len(result) - 1, *row[run:]), first + 1
        return row

    for number, definition in enumerate(rules):
        result[number] = definition.having([shortened(row, definition) for row in definition.options])
    return result
