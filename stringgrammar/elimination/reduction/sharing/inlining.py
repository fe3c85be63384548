"""Putting a definition in the place of its name, where that is shorter."""

from collections.abc import Callable, Iterator
from itertools import chain, product

from stringgrammar.elimination.reduction.sharing.pieces import DEFINITION_COST, size
from stringgrammar.model.rules import START, Definition, Item, Row

_LONGEST_OPTION = 12

_Mention = tuple[int, Row]  # a definition, and an option of it


def inline(rules: list[Definition], may_go: Callable[[Definition], bool]) -> None:
    """What is inlined is left with no options, and nothing refers to it any more."""
    while chosen := dict(_worth_inlining(rules, may_go)):
        inlined: dict[Item, tuple[Row, ...]] = {number: rules[number].options for number in chosen}
        for user in {user for uses in chosen.values() for user, _ in uses}:
            rows = (new for row in rules[user].options for new in _expanded(row, inlined))
            rules[user] = rules[user].having(rows)
        for number in chosen:
            rules[number] = rules[number].having(())


def _expanded(row: Row, inlined: dict[Item, tuple[Row, ...]]) -> list[Row]:
    if inlined.keys().isdisjoint(row):
        return [row]
    choices = product(*(inlined.get(item, [(item,)]) for item in row))
    return [tuple(chain.from_iterable(choice)) for choice in choices]


def _worth_inlining(
    rules: list[Definition], may_go: Callable[[Definition], bool]
) -> Iterator[tuple[int, list[_Mention]]]:
    """Definitions with their uses. None holds another, so that all can be inlined at once."""
    uses: dict[Item, list[_Mention]] = {n: [] for n, each in enumerate(rules) if n != START and may_go(each)}
    for number, definition in enumerate(rules):
        for row in definition.options:
            for item in row:
                if item in uses:
                    uses[item].append((number, row))
    staying: set[Item] = set()
    multiplied: set[_Mention] = set()
    for number, definition in enumerate(rules):
        found = uses.get(number)
        if found and number not in staying and _is_shorter_inline(definition, found):
            users = [user for user, _ in found]
            if number not in users and multiplied.isdisjoint(found):
                staying.update(users, definition.references())
                multiplied.update(found if len(definition.options) > 1 else ())
                yield number, found


def _is_shorter_inline(definition: Definition, uses: list[_Mention]) -> bool:
    options = definition.options
    if len(options) > 1 and len(uses) > 2:
        return False
    around = [len(row) - 1 for _, row in uses]
    growth = sum(around) * (len(options) - 1) + len(uses) * (sum(map(len, options)) - 1)
    longest = max(map(len, options))
    is_readable = longest <= 1 or not any(around) or max(around) + longest <= _LONGEST_OPTION
    return is_readable and growth < size(options) + DEFINITION_COST
