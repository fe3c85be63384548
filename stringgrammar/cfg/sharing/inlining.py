"""Putting a definition in the place of its name, where that is shorter."""

from collections import defaultdict
from collections.abc import Callable
from itertools import chain, product

from stringgrammar.cfg.rules import START, Definition, Item, Row, Rules, compiled, size
from stringgrammar.cfg.sharing.pieces import DEFINITION_COST

_LONGEST_OPTION = 12

_Mentions = dict[
    int, list[tuple[int, Row]]
]  # for each definition, its users with their options, once for each use


def inline(rules: list[Definition], may_go: Callable[[Definition], bool]) -> None:
    """What is inlined is left with no options, and nothing refers to it any more."""
    candidates: set[Item] = {number for number, each in enumerate(rules) if number != START and may_go(each)}
    unsettled = set(candidates)  # those that had to wait, and those whose options or uses have changed
    while unsettled:
        mentions = mentions_of(rules, unsettled)
        chosen, unsettled = _worth_inlining(rules, mentions, may_go)
        inlined: dict[Item, tuple[Row, ...]] = {number: rules[number].options for number in chosen}
        is_untouched = inlined.keys().isdisjoint
        for user in {user for number in chosen for user, _ in mentions[number]}:
            rows: list[Row] = []
            for row in rules[user].options:
                if is_untouched(row):
                    rows.append(row)
                else:
                    rows += (expanded := _expanded(row, inlined))
                    unsettled.update(*expanded)
            rules[user] = rules[user].having(rows)
            unsettled.add(user)
        for number in chosen:
            rules[number] = rules[number].having(())
        unsettled &= candidates


@compiled
def mentions_of(rules: Rules, wanted: set[Item]) -> _Mentions:
    found: _Mentions = defaultdict(list)
    for user, definition in enumerate(rules):
        for row in () if wanted.isdisjoint(definition.references()) else definition.options:
            for item in row:
                if isinstance(item, int) and item in wanted:
                    found[item].append((user, row))
    return found


def _expanded(row: Row, inlined: dict[Item, tuple[Row, ...]]) -> list[Row]:
    if len(row) == 1:
        return list(inlined[row[0]])
    choices = product(*[inlined.get(item, [(item,)]) for item in row])
    return [tuple(chain.from_iterable(choice)) for choice in choices]


def _worth_inlining(
    rules: Rules, mentions: _Mentions, may_go: Callable[[Definition], bool]
) -> tuple[list[int], set[Item]]:
    """Those to inline now, of which none holds another, and those that have to wait."""
    chosen = []
    waiting: set[Item] = set()
    staying: set[Item] = set()
    multiplied: set[tuple[int, Row]] = set()
    for number in sorted(mentions):
        definition, found = rules[number], mentions[number]
        if not _is_shorter_inline(definition.options, found) or not may_go(definition):
            continue
        users = [user for user, _ in found]
        if number in staying or not multiplied.isdisjoint(found):
            waiting.add(number)
        elif number not in users:
            staying.update(users, definition.references())
            multiplied.update(found if len(definition.options) > 1 else ())
            chosen.append(number)
    return chosen, waiting


def _is_shorter_inline(options: tuple[Row, ...], mentions: list[tuple[int, Row]]) -> bool:
    if len(options) > 1 and len(mentions) > 2:
        return False
    around = [len(row) - 1 for _, row in mentions]
    growth = sum(around) * (len(options) - 1) + len(mentions) * (sum(map(len, options)) - 1)
    if growth >= size(options) + DEFINITION_COST:
        return False
    longest = max(map(len, options))
    return longest <= 1 or not any(around) or max(around) + longest <= _LONGEST_OPTION
