"""Removing left recursion by a left-corner transform of the left-recursive strings alone (Moore 2000).

A string of a left-recursive group is read from the bottom up: a *base*, which is an option of some member that
does not begin with a member, and then what follows that member on the way up to the string.
"""

from collections.abc import Sequence

from stringgrammar.algorithms.graphs import components
from stringgrammar.cfg.rules import START, Definition, Item, Row, Rules, nullable, trimmed
from stringgrammar.exporters.transforms.empty_removal import without_leading_empties
from stringgrammar.exporters.transforms.merging import merged
from stringgrammar.model import limits


def left_corners(rules: Rules) -> list[list[int]]:
    """For each string, those that can stand first in it, perhaps behind empty ones."""
    optional = nullable(rules)
    corners = []
    for definition in rules:
        found: dict[int, None] = {}
        for row in definition.options:
            for item in row:
                if isinstance(item, int):
                    found[item] = None
                if item not in optional:
                    break
        corners.append(list(found))
    return corners


def _recursive_groups(rules: Rules) -> list[list[int]]:
    corners = left_corners(rules)
    groups = components(range(len(rules)), corners.__getitem__)
    return [sorted(group) for group in groups if len(group) > 1 or group[0] in corners[group[0]]]


def without_left_recursion(rules: Rules, budget: float) -> Rules:
    """The same sentences. Rules that have no left recursion stay as they are."""
    if not _recursive_groups(rules):
        return rules
    rules = merged(without_leading_empties(rules))
    groups = _recursive_groups(rules)
    group_of: dict[Item, int] = {member: at for at, group in enumerate(groups) for member in group}
    # A member that only ever stands first in its own group needs no definition of its own any more.
    needed: set[Item] = {START}
    for number, definition in enumerate(rules):
        for row in definition.options:
            needed.update(row[1:] if row and group_of.get(row[0], -1) == group_of.get(number) else row)
    result = list(rules)
    room = limits.EXPORTED_OPTIONS.limit(budget)
    for members in groups:
        group = _Group(result, members)
        goals = [member for member in members if member in needed]
        room -= len(goals) * group.size
        if room < 0:
            sources = ", ".join(dict.fromkeys(rules[member].source for member in members))
            raise limits.EXPORTED_OPTIONS.exceeded(
                budget,
                f"The left recursion among {sources} is too large to remove. "
                "Cut the grammar with --words, or choose lark or llguidance, which take left recursion.",
            )
        for goal in goals:
            group.rewrite(goal)
    # What follows a member can be empty. That leaves cycles of single elements, which merging removes.
    return merged(without_leading_empties(trimmed(result)))


class _Group:
    """Strings that begin with each other. Bases and steps are made once, and shared by all the goals."""

    def __init__(self, rules: list[Definition], members: Sequence[int]) -> None:
        self._rules = rules
        self._bases: dict[int, Row] = {}
        self._steps: dict[int, list[tuple[Row, int]]] = {member: [] for member in members}
        for member in members:
            definition = rules[member]
            bases: list[Row] = []
            rests: dict[int, list[Row]] = {}
            for row in definition.options:
                if isinstance(row[0], int) and row[0] in self._steps:
                    rests.setdefault(row[0], []).append(row[1:])
                else:
                    bases.append(row)
            if bases:
                origin = f"part of {definition.name}: the options that are not left-recursive"
                self._bases[member] = self._one_row(definition.piece("base", origin, bases))
            for corner, rows in rests.items():
                origin = f"part of {definition.name}: what follows {rules[corner].name} in its options"
                self._steps[corner].append((self._one_row(definition.piece("step", origin, rows)), member))
        self.size = len(self._bases) + sum(map(len, self._steps.values()))

    def _one_row(self, definition: Definition) -> Row:
        if len(definition.options) == 1 and len(definition.options[0]) <= 2:
            return definition.options[0]
        self._rules.append(definition)
        return (len(self._rules) - 1,)

    def rewrite(self, goal: int) -> None:
        definition = self._rules[goal]
        after = {member: number for number, member in enumerate(self._steps, len(self._rules))}
        for member, steps in self._steps.items():
            name = self._rules[member].name
            rows: list[Row] = [()] if member == goal else []
            rows += [(*step, after[parent]) for step, parent in steps]
            suffix = "more" if member == goal else f"after_{self._rules[member].source}"
            self._rules.append(definition.piece(suffix, f"the rest of {definition.name} after {name}", rows))
        self._rules[goal] = definition.having((*base, after[member]) for member, base in self._bases.items())
