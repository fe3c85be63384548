"""The selective left-corner transform (Rosenkrantz & Lewis 1970; Johnson & Roark 2000), and its two uses.

A *goal* is read from the bottom up: first a corner, and then what follows that on the way up to the goal. The
way leads through the selected strings. Selecting the left-recursive ones removes left recursion (Moore 2000).
Selecting all names each first word once, for a consumer that holds a stack for each *leftmost path*, which leads
from a string to a word through first elements.
"""

from collections.abc import Sequence
from dataclasses import replace

from stringgrammar.algorithms.graphs import components, reachable
from stringgrammar.cfg.empty_removal import without_leading_empties
from stringgrammar.cfg.merging import merged
from stringgrammar.cfg.rules import (
    START,
    Definition,
    Item,
    Row,
    Rules,
    RulesBuilder,
    by_first,
    left_corners,
    nullable,
    recursive_groups,
    trimmed,
)
from stringgrammar.model import limits


class _Transform:
    """Adds pieces to `result`. What follows a corner within one string is made once, and serves every goal."""

    def __init__(self, rules: Rules, is_cyclic: bool) -> None:
        self._rules, self._is_cyclic, self.result = rules, is_cyclic, RulesBuilder(rules)
        self._steps: dict[int, dict[Item, Row]] = {}

    def steps(self, number: int) -> dict[Item, Row]:
        """What follows each first element in the string's own options."""
        if number not in self._steps:
            owner = self._rules[number]
            longest, origin = (
                (2, f"part of {owner.name}: what follows a first element") if self._is_cyclic else (1, "")
            )
            self._steps[number] = {
                first: self.result.either(rows, owner, "step", longest, origin)
                for first, rows in by_first(owner.options).items()
            }
        return self._steps[number]

    def corners(self, goal: int, selected: Sequence[int], owner: Definition) -> dict[Item, list[Row]]:
        """For each corner that is not selected, the ways from its end to the end of the goal.

        Where the selected strings have no cycle, each must come before its corners.
        """
        ways: dict[Item, list[Row]] = {goal: [()]}
        members, unfinished = set(selected), {}
        for member in selected:
            if self._is_cyclic:
                suffix = "more" if member == goal else f"after_{self._rules[member].source}"
                origin = f"the rest of {owner.name} after {self._rules[member].name}"
                unfinished[member] = self.result.added(owner.piece(suffix, origin))
                after: Row = (unfinished[member],)
            else:
                after = self.result.either(ways[member], owner, "after")
            for first, step in self.steps(member).items():
                ways.setdefault(first, []).append(step + after)
        for member, number in unfinished.items():
            self.result[number] = self.result[number].having(ways[member])
        return {corner: rows for corner, rows in ways.items() if corner not in members}


def without_left_recursion(rules: Rules, budget: float) -> Rules:
    """The same sentences. Rules that have no left recursion stay as they are."""
    if not left_recursive_groups(rules):
        return rules
    rules = merged(without_leading_empties(rules))
    groups = left_recursive_groups(rules)
    group_of: dict[Item, int] = {member: at for at, group in enumerate(groups) for member in group}
    # A member that only ever stands first in its own group needs no definition of its own any more.
    needed: set[Item] = {START}
    for number, definition in enumerate(rules):
        for row in definition.options:
            needed.update(row[1:] if row and group_of.get(row[0], -1) == group_of.get(number) else row)
    transform = _Transform(_with_bases(rules, groups), is_cyclic=True)
    room = limits.EXPORTED_OPTIONS.limit(budget)
    for members in groups:
        goals = [member for member in members if member in needed]
        room -= len(goals) * sum(len(transform.steps(member)) for member in members)
        if room < 0:
            sources = ", ".join(dict.fromkeys(rules[member].source for member in members))
            raise limits.EXPORTED_OPTIONS.exceeded(
                budget,
                f"The left recursion among {sources} is too large to remove. "
                "Cut the grammar with --vocabulary, or choose lark or llguidance, which take left recursion.",
            )
        for goal in goals:
            ways = transform.corners(goal, members, rules[goal])
            transform.result[goal] = rules[goal].having((base, *row) for base in ways for row in ways[base])
    # What follows a member can be empty. That leaves cycles of single elements, which merging removes.
    return merged(without_leading_empties(trimmed(transform.result)))


def left_recursive_groups(rules: Rules) -> list[list[int]]:
    return recursive_groups(range(len(rules)), left_corners(rules).__getitem__)


def _with_bases(rules: Rules, groups: list[list[int]]) -> Rules:
    """The options of a member that do not begin with one become one, so that no goal copies them."""
    result = RulesBuilder(rules)
    for group in groups:
        members = set(group)
        for member in group:
            each = rules[member]
            if bases := [row for row in each.options if row[0] not in members]:
                origin = f"part of {each.name}: the options that are not left-recursive"
                base = result.either(bases, each, "base", 2, origin)
                result[member] = each.having([base, *(row for row in each.options if row[0] in members)])
    return result


def most_leftmost_paths(rules: Rules) -> int:
    """The most that lead from any one place in a rule. Each word of a class is the end of a path."""
    paths: dict[Item, int] = {}
    for number in _bottom_up(rules):
        paths[number] = _paths_from(rules[number], paths)
    awaited = {START, *(item for each in rules for row in each.options for item in row[1:])}
    return max(paths.get(item, 0) for item in awaited)


def with_few_paths(rules: Rules, most_paths: int, most_options: int) -> Rules:
    """The same sentences. A string that still has over `most_paths` gets one for each word that begins it.

    The rules have no left recursion, and stay as they are if this takes over `most_options` new options.
    """
    optional = nullable(rules)
    opened = {number for number, each in enumerate(rules) if not each.is_word_class} - optional
    heights = {number: at for at, number in enumerate(_bottom_up(rules))}
    transform = _Transform(rules, is_cyclic=False)
    result = transform.result
    paths: dict[Item, int] = {}
    for goal in heights:
        paths[goal] = _paths_from(rules[goal], paths)
        if paths[goal] > most_paths and goal in opened:
            owner, first_new = replace(rules[goal], name=rules[goal].source), len(result)
            members = reachable([goal], lambda number: filter(opened.__contains__, _firsts(rules[number])))
            ways = transform.corners(goal, sorted(members, key=heights.__getitem__, reverse=True), owner)
            rows = _by_first_word(result, ways, owner)
            result[goal] = rules[goal].having(rows)
            paths[goal] = sum(len(result[row[0]].options) if isinstance(row[0], int) else 1 for row in rows)
            most_options -= len(rows) + sum(len(piece.options) for piece in result[first_new:])
            if most_options < 0:
                return rules
    return trimmed(result)


def _firsts(definition: Definition) -> list[int]:
    return [row[0] for row in definition.options if row and isinstance(row[0], int)]


def _bottom_up(rules: Rules) -> list[int]:
    return [number for (number,) in components(range(len(rules)), lambda number: _firsts(rules[number]))]


def _paths_from(definition: Definition, paths: dict[Item, int]) -> int:
    return sum(paths.get(row[0], 1) for row in definition.options if row)


def _by_first_word(rules: RulesBuilder, ways: dict[Item, list[Row]], owner: Definition) -> list[Row]:
    """Word classes overlap, so words are grouped anew by all that may follow them."""
    rows: list[Row] = []
    sequels: dict[str, dict[Row, None]] = {}
    for corner, found in ways.items():
        after = rules.either(found, owner, "after")
        if isinstance(corner, int) and not rules[corner].is_word_class:
            rows.append((corner, *after))
            continue
        for word in [corner] if isinstance(corner, str) else rules[corner].words():
            sequels.setdefault(word, {})[after] = None
    groups: dict[tuple[Row, ...], list[Row]] = {}
    for word, afters in sorted(sequels.items()):
        groups.setdefault(tuple(afters), []).append((word,))
    word_class = replace(owner, is_word_class=True)
    for shared, words in groups.items():
        rows.append(rules.either(words, word_class, "word") + rules.either(shared, owner, "after"))
    return rows
