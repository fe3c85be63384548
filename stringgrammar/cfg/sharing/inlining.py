"""Putting a definition in the place of its name, where that is shorter."""

from collections.abc import Callable, Iterable
from itertools import chain, filterfalse, product
from typing import cast

from stringgrammar.cfg.rules import START, Definition, Item, Row, size
from stringgrammar.cfg.sharing.pieces import DEFINITION_COST

_LONGEST_OPTION = 12

_Mention = tuple[int, Row]  # a definition, and an option of it


def inline(rules: list[Definition], may_go: Callable[[Definition], bool]) -> None:
    """What is inlined is left with no options, and nothing refers to it any more."""
    uses = _Uses(rules, may_go)
    while chosen := _worth_inlining(rules, uses, may_go):
        inlined: dict[Item, tuple[Row, ...]] = {number: rules[number].options for number in chosen}
        for user in {user for number in chosen for user, _ in uses.mentions[number]}:
            rows: list[Row] = []
            for row in rules[user].options:
                if inlined.keys().isdisjoint(row):
                    rows.append(row)
                else:
                    expanded = _expanded(row, inlined)
                    uses.count(user, [row], -1)
                    uses.count(user, expanded, 1)
                    rows += expanded
            rules[user] = rules[user].having(rows)
            if user in uses.mentions:
                uses.unsettled.add(user)
        for number in chosen:
            uses.count(number, rules[number].options, -1)
            rules[number] = rules[number].having(())


class _Uses:
    """How often each option mentions each definition that may go.

    Only the `unsettled` are worth another look: they or their uses have changed, or they had to wait.
    """

    def __init__(self, rules: list[Definition], may_go: Callable[[Definition], bool]) -> None:
        self.mentions: dict[Item, dict[_Mention, int]] = {
            number: {} for number, each in enumerate(rules) if number != START and may_go(each)
        }
        self.unsettled: set[Item] = set()
        for number, definition in enumerate(rules):
            if not self.mentions.keys().isdisjoint(definition.references()):
                self.count(number, definition.options, 1)

    def count(self, user: int, rows: Iterable[Row], change: int) -> None:
        for row in filterfalse(self.mentions.keys().isdisjoint, rows):
            mention = (user, row)
            for item in row:
                if (found := self.mentions.get(item)) is not None:
                    self.unsettled.add(item)
                    found[mention] = times = found.get(mention, 0) + change
                    if not times:
                        del found[mention]


def _expanded(row: Row, inlined: dict[Item, tuple[Row, ...]]) -> list[Row]:
    if len(row) == 1:
        return list(inlined[row[0]])
    choices = product(*[inlined.get(item, [(item,)]) for item in row])
    return [tuple(chain.from_iterable(choice)) for choice in choices]


def _worth_inlining(rules: list[Definition], uses: _Uses, may_go: Callable[[Definition], bool]) -> list[int]:
    """None holds another, so that all can be inlined at once."""
    chosen = []
    waiting: set[Item] = set()
    staying: set[Item] = set()
    multiplied: set[_Mention] = set()
    for number in sorted(cast(set[int], uses.unsettled)):
        definition, found = rules[number], uses.mentions[number]
        if not found or not may_go(definition) or not _is_shorter_inline(definition, found):
            continue
        users = [user for user, _ in found]
        if number in staying or not multiplied.isdisjoint(found):
            waiting.add(number)
        elif number not in users:
            staying.update(users, definition.references())
            multiplied.update(found if len(definition.options) > 1 else ())
            chosen.append(number)
    uses.unsettled = waiting
    return chosen


def _is_shorter_inline(definition: Definition, mentions: dict[_Mention, int]) -> bool:
    options, uses = definition.options, sum(mentions.values())
    if len(options) > 1 and uses > 2:
        return False
    if len(options) == 1 and uses * (len(options[0]) - 1) >= size(options) + DEFINITION_COST:
        return False
    around = [len(row) - 1 for (_, row), times in mentions.items() for _ in range(times)]
    growth = sum(around) * (len(options) - 1) + uses * (sum(map(len, options)) - 1)
    longest = max(map(len, options))
    is_readable = longest <= 1 or not any(around) or max(around) + longest <= _LONGEST_OPTION
    return is_readable and growth < size(options) + DEFINITION_COST
