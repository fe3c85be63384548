"""Keeping the leftmost paths few, for a consumer that holds a stack for each of them, as llama.cpp does.

A *leftmost path* leads from a string to a word through first elements. Variants that begin alike multiply these
paths at every level. The left-corner transform (Rosenkrantz & Lewis 1970) reads such a string from the bottom
up: each first word is named once, and what it begins is decided after it has been read.

The rules here have no left recursion.
"""

from collections.abc import Iterable
from dataclasses import replace

from stringgrammar.algorithms.graphs import components, reachable
from stringgrammar.cfg.rules import START, Definition, Item, Row, Rules, nullable, trimmed


def _firsts(definition: Definition) -> list[int]:
    return [row[0] for row in definition.options if row and isinstance(row[0], int)]


def _bottom_up(rules: Rules) -> list[int]:
    return [number for (number,) in components(range(len(rules)), lambda number: _firsts(rules[number]))]


def _awaited(rules: Rules) -> set[int]:
    """The strings that a consumer comes to from the top: the start, and those that follow something."""
    later = (item for each in rules for row in each.options for item in row[1:])
    return {START, *(item for item in later if isinstance(item, int))}


def _paths_from(definition: Definition, paths: list[int]) -> int:
    return sum(paths[row[0]] if isinstance(row[0], int) else 1 for row in definition.options if row)


def _leftmost_paths(rules: Rules) -> list[int]:
    paths = [0] * len(rules)
    for number in _bottom_up(rules):
        paths[number] = _paths_from(rules[number], paths)
    return paths


def most_leftmost_paths(rules: Rules) -> int:
    """The most that lead from any one place in a rule. Each word of a class is the end of a path."""
    return max(map(_leftmost_paths(rules).__getitem__, _awaited(rules)))


def with_few_paths(rules: Rules, most_paths: int, most_options: int) -> Rules:
    """The same sentences. A string that still has over `most_paths` gets one for each word that begins it.

    The rules stay as they are if that takes over `most_options` new options.
    """
    optional = nullable(rules)
    transform = _LeftCorners(rules, optional)
    paths = [0] * len(rules)
    for goal in _bottom_up(rules):
        paths[goal] = _paths_from(rules[goal], paths)
        if paths[goal] > most_paths and not rules[goal].is_word_class and goal not in optional:
            paths[goal] = transform.rewrite(goal)
            if transform.options > most_options:
                return rules
    return trimmed(transform.result)


class _LeftCorners:
    """Rewrites strings into `result`. Equal pieces are made once, and `options` counts what was written."""

    def __init__(self, rules: Rules, optional: set[Item]) -> None:
        self.result, self.options = list(rules), 0
        self._rules = rules
        self._heights = {number: at for at, number in enumerate(_bottom_up(rules))}
        self._opened = {n for n, each in enumerate(rules) if not each.is_word_class and n not in optional}
        self._pieces: dict[frozenset[Row], int] = {}
        self._steps: dict[int, dict[Item, Row]] = {}

    def rewrite(self, goal: int) -> int:
        """Gives the number of paths that are left."""
        owner = replace(self._rules[goal], name=self._rules[goal].source)
        members = reachable([goal], lambda n: filter(self._opened.__contains__, _firsts(self._rules[n])))
        # For each left corner, the ways from its end to the end of the goal. Parents come before their corners.
        ways: dict[Item, list[Row]] = {goal: [()]}
        for member in sorted(members, key=self._heights.__getitem__, reverse=True):
            after = self._either(ways.pop(member), owner, "after")
            for first, step in self._steps_of(member).items():
                ways.setdefault(first, []).append(step + after)
        rows = self._by_first_word(
            {item: self._either(rows, owner, "after") for item, rows in ways.items()}, owner
        )
        self.result[goal] = self._rules[goal].having(rows)
        self.options += len(rows)
        return sum(len(self.result[row[0]].options) if isinstance(row[0], int) else 1 for row in rows)

    def _steps_of(self, number: int) -> dict[Item, Row]:
        """What follows each first element in the string's own options."""
        if number not in self._steps:
            owner = self._rules[number]
            rests: dict[Item, list[Row]] = {}
            for row in owner.options:
                rests.setdefault(row[0], []).append(row[1:])
            self._steps[number] = {first: self._either(rows, owner, "step") for first, rows in rests.items()}
        return self._steps[number]

    def _by_first_word(self, afters: dict[Item, Row], owner: Definition) -> list[Row]:
        """Word classes overlap, so words are grouped anew by all that may follow them."""
        rows: list[Row] = []
        sequels: dict[str, dict[Row, None]] = {}
        for corner, after in afters.items():
            if isinstance(corner, int) and not self._rules[corner].is_word_class:
                rows.append((corner, *after))
                continue
            for word in [corner] if isinstance(corner, str) else self._rules[corner].words():
                sequels.setdefault(word, {})[after] = None
        groups: dict[tuple[Row, ...], list[Row]] = {}
        for word, found in sorted(sequels.items()):
            groups.setdefault(tuple(found), []).append((word,))
        word_class = replace(owner, is_word_class=True)
        for shared, words in groups.items():
            rows.append(self._either(words, word_class, "word") + self._either(shared, owner, "after"))
        return rows

    def _either(self, rows: Iterable[Row], owner: Definition, suffix: str) -> Row:
        """A row of one element at most, for a choice of rows."""
        distinct = list(dict.fromkeys(rows))
        if len(distinct) == 1 and len(distinct[0]) <= 1:
            return distinct[0]
        number = self._pieces.setdefault(frozenset(distinct), len(self.result))
        if number == len(self.result):
            self.result.append(owner.piece(suffix, "", distinct))
            self.options += len(distinct)
        return (number,)
