"""Centre-embedding: finding it, and keeping the sentences in which it goes no deeper than a limit.

A group of strings that lead to each other is self-embedding if one can hold itself with words on both sides.
The *depth* of a phrase counts the phrases of its group that lie one inside the other above it, each with words
of the next on both sides. Recursion at the left or the right edge alone adds nothing, and stays unbounded.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from stringgrammar.algorithms.interning import Numbering
from stringgrammar.cfg.embedding import Descent, self_embedding_groups, shortest_cycle
from stringgrammar.cfg.empty_removal import without_leading_empties
from stringgrammar.cfg.rules import Item, Row, Rules, trimmed, without_blanks
from stringgrammar.model import limits

# The sides of a phrase on which there are words.
_NEITHER, _LEFT, _RIGHT, _BOTH = range(4)
_SUFFIXES = {_NEITHER: "", _LEFT: "_last", _RIGHT: "_first"}


def _descents(rules: Rules) -> Callable[[int], list[Descent[int]]]:
    return [
        [
            Descent(item, at > 0, at < len(row) - 1, option, at)
            for option, row in enumerate(definition.options)
            for at, item in enumerate(row)
            if isinstance(item, int)
        ]
        for definition in rules
    ].__getitem__


def embedding_cycle(rules: Rules) -> list[str]:
    """The source strings on a short path from a string to itself with words on both sides; or none."""
    rules = without_blanks(rules)
    descents = _descents(rules)
    first = min(map(min, self_embedding_groups(range(len(rules)), descents)), default=None)
    if first is None:
        return []
    path = [first, *(descent.target for _, descent in shortest_cycle(first, descents))]
    cycle = [source for source, _ in groupby(rules[number].source for number in path)]
    return cycle if len(cycle) > 1 else cycle * 2


def bounded(rules: Rules, limit: int, budget: float) -> Rules:
    """The sentences that have an analysis of this depth at most. The result is not self-embedding."""
    return _Bounding(without_leading_empties(rules, cut_runs=False), limit).result(budget)


class _Bounding:
    """Copies the self-embedding strings for each depth, and for the side that has had words since the last."""

    def __init__(self, rules: Rules, limit: int) -> None:
        self._rules, self._limit = rules, limit
        groups = map(set, self_embedding_groups(range(len(rules)), _descents(rules)))
        self._groups: dict[Item, set[int]] = {member: group for group in groups for member in group}
        self._nonempty: dict[Item, Item] = {
            number: each.options[1][0] for number, each in enumerate(rules) if () in each.options
        }
        self._copies = Numbering((number, 0, _NEITHER) for number in range(len(rules)))

    def result(self, budget: float) -> Rules:
        result = []
        room = limits.EXPORTED_OPTIONS.limit(budget)
        for number, depth, sides in self._copies.by_number:  # the list grows as copies are asked for
            definition = self._rules[number]
            if group := self._groups.get(number):
                rows = [new for row in definition.options for new in self._rows(row, group, depth, sides)]
                name = f"{definition.name}{f'_depth{depth}' if depth else ''}{_SUFFIXES[sides]}"
                definition = replace(definition, name=name, options=tuple(rows))
                room -= len(rows)
                if room < 0:
                    detail = (
                        f"{definition.source} is copied for each depth. Lower --limit, or use --vocabulary."
                    )
                    raise limits.EXPORTED_OPTIONS.exceeded(budget, detail)
            result.append(definition)
        return trimmed(result)

    def _rows(self, row: Row, group: set[int], depth: int, sides: int) -> Iterator[Row]:
        for ending in self._by_last_word(row, group):
            items: list[Item] = []
            for at, item in enumerate(ending):
                around = sides | _LEFT * (at > 0) | _RIGHT * (at < len(ending) - 1)
                if not isinstance(item, int) or item not in group:
                    items.append(item)
                elif around != _BOTH:
                    items.append(self._copies[item, depth, around])
                elif depth < self._limit:
                    items.append(self._copies[item, depth + 1, _NEITHER])
                elif item not in self._nonempty:
                    break
            else:
                yield tuple(items)

    def _by_last_word(self, row: Sequence[Item], group: set[int]) -> Iterator[Row]:
        """The option, split so that each of the group's strings in it is either last or sure not to be."""
        while row and row[-1] in self._nonempty and not group.isdisjoint(row[:-1]):
            yield (*row[:-1], self._nonempty[row[-1]])
            row = row[:-1]
        yield tuple(row)
