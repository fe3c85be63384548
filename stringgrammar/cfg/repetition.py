"""Turning recursion at the end of an option into repetition, for a notation that can say "any number of".

`A = x A / y` is any number of x, and then y (Arden 1961). Strings that end in each other are solved one by one.
The rules here have no left recursion, and no string that never covers a word.
"""

from stringgrammar.cfg.rules import (
    START,
    Definition,
    Row,
    Rules,
    RulesBuilder,
    reachable_only,
    recursive_groups,
)

_LARGEST_GROUP = 50  # solving takes time in the cube of this
_SHORT_ROW = 3
_REPEATED = "any number of these in a row"


def with_repetitions(rules: Rules) -> tuple[Rules, set[int]]:
    """The same sentences, and the strings that stand for any number of their options in a row, or none."""
    result = RulesBuilder(rules)
    for group in _recursive_groups(rules):
        members = set(group)
        inner = (item for member in group for row in rules[member].options for item in row[:-1])
        if len(group) <= _LARGEST_GROUP and members.isdisjoint(inner):
            _solve(result, group)
        else:
            for member in group:
                _solve(result, [member])
    kept = reachable_only(result)
    return kept, {number for number, each in enumerate(kept) if each.origin == _REPEATED}


def recursive_sources(rules: Rules) -> list[str]:
    """The source strings that can hold themselves."""
    numbers = sorted(number for group in _recursive_groups(rules) for number in group)
    return list(dict.fromkeys(rules[number].source for number in numbers))


def _recursive_groups(rules: Rules) -> list[list[int]]:
    return recursive_groups([START], lambda number: rules[number].references())


def _solve(rules: RulesBuilder, group: list[int]) -> None:
    """Afterwards a member ends only in those that were solved after it."""
    unsolved: list[int] = list(group)
    while unsolved:
        member = unsolved.pop()
        owner = rules[member]
        loops, exits = _by_ending(owner, member)
        if loops:
            repeated = rules.added(owner.piece("repeated", _REPEATED, loops))
            ways = [(repeated, *row) for row in _one_for_each_ending(rules, owner, exits, unsolved)]
            rules[member] = owner.having(ways)
        for other in unsolved:
            befores, others = _by_ending(rules[other], member)
            if befores:
                before = rules.either(befores, rules[other], "part", _SHORT_ROW)
                ways = _one_for_each_ending(rules, owner, list(rules[member].options), unsolved)
                rules[member] = owner.having(ways)
                rules[other] = rules[other].having([*others, *(before + row for row in ways)])


def _by_ending(definition: Definition, last: int) -> tuple[list[Row], list[Row]]:
    """What comes before `last` in the options that end in it, and the other options."""
    rows = definition.options
    return [row[:-1] for row in rows if row[-1:] == (last,)], [row for row in rows if row[-1:] != (last,)]


def _one_for_each_ending(
    rules: RulesBuilder, owner: Definition, rows: list[Row], unsolved: list[int]
) -> list[Row]:
    """Short rows, so that copying them cannot multiply: one for each unsolved ending, and one for the rest."""
    befores: dict[Row, list[Row]] = {}
    for row in rows:
        cut = len(row) - bool(row and row[-1] in unsolved)
        befores.setdefault(row[cut:], []).append(row[:cut])
    return [rules.either(found, owner, "part", _SHORT_ROW) + ending for ending, found in befores.items()]
