"""Factoring: writing once a stretch in which options differ, or one that many have.

Options of a string that are alike but for one stretch become one option, and their stretches the options of a
new string: `A X Y B | A Z B` becomes `A P B` with `P = X Y | Z`. Wherever the same stretches recur, P serves again.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from stringgrammar.elimination.reduction.sharing.pieces import DEFINITION_COST, size, unnamed_piece
from stringgrammar.model.rules import Definition, Row

_LONGEST_OPTION = 12  # the stretches of an option grow with the square of its length


class Occurrence(NamedTuple):
    """Options of one definition, by their positions in it, that have the same elements around a stretch."""

    definition: int
    before: Row
    after: Row
    positions: list[int]


Stretches = frozenset[Row]


def share_stretches(rules: list[Definition], numbers: Collection[int]) -> list[int]:
    """Factor these definitions once, the greatest saving first. The result lists those changed or appended."""
    candidates = list(_occurrences(rules, numbers).items())
    existing = {
        frozenset(rules[number].options): number
        for number in range(len(rules))
        if not rules[number].name and len(set(rules[number].options)) == len(rules[number].options)
    }
    replaced: defaultdict[int, dict[int, Row | None]] = defaultdict(dict)
    first_new = len(rules)

    def saving(stretches: Stretches, occurrences: Sequence[Occurrence]) -> int:
        inside = size(stretches)
        around = sum([len(each.before) + len(each.after) for each in occurrences])
        saved = around * (len(stretches) - 1) + len(occurrences) * (inside - 1)
        return saved if stretches in existing else saved - inside - DEFINITION_COST

    heap = [(-saved, at) for at, each in enumerate(candidates) if (saved := saving(*each)) > 0]
    heapify(heap)
    while heap:
        _, at = heappop(heap)
        stretches, occurrences = candidates[at]
        occurrences = list(_untouched(occurrences, replaced))
        saved = saving(stretches, occurrences)
        if saved > 0 and heap and saved < -heap[0][0]:
            candidates[at] = stretches, occurrences
            heappush(heap, (-saved, at))
        elif saved > 0:
            piece = existing.setdefault(stretches, len(rules))
            if piece == len(rules):
                rules.append(_piece(rules, occurrences[0]))
            for number, before, after, (first, *others) in occurrences:
                replaced[number][first] = (*before, piece, *after)
                replaced[number].update(dict.fromkeys(others))
    changed = [number for number, rows in replaced.items() if rows]
    for number in changed:
        rows = (replaced[number].get(at, row) for at, row in enumerate(rules[number].options))
        rules[number] = rules[number].having(row for row in rows if row is not None)
    return [*changed, *range(first_new, len(rules))]


@cache
def _spans(length: int) -> list[tuple[int, int]]:
    spans = [(start, end) for start in range(length) for end in range(start + 1, length + 1)]
    return [span for span in spans if span != (0, length)]


def _occurrences(rules: Sequence[Definition], numbers: Collection[int]) -> dict[Stretches, list[Occurrence]]:
    found: defaultdict[Stretches, list[Occurrence]] = defaultdict(list)
    for number in numbers:
        contexts: dict[tuple[Row, Row], dict[Row, int]] = {}
        for at, row in enumerate(rules[number].options):
            for start, end in _spans(len(row)) if len(row) <= _LONGEST_OPTION else ():
                contexts.setdefault((row[:start], row[end:]), {})[row[start:end]] = at
        for (before, after), stretches in contexts.items():
            if len(stretches) > 1 or len(next(iter(stretches))) > 1:
                found[frozenset(stretches)].append(Occurrence(number, before, after, [*stretches.values()]))
    return found


def _untouched(
    occurrences: Sequence[Occurrence], replaced: defaultdict[int, dict[int, Row | None]]
) -> Iterator[Occurrence]:
    """Those whose options are still as they were, and are not in an earlier one of these."""
    taken: set[tuple[int, int]] = set()
    for each in occurrences:
        if replaced[each.definition].keys().isdisjoint(each.positions):
            options = [(each.definition, position) for position in each.positions]
            if taken.isdisjoint(options):
                taken.update(options)
                yield each


def _piece(rules: Sequence[Definition], occurrence: Occurrence) -> Definition:
    owner = rules[occurrence.definition]
    rows = (owner.options[position] for position in occurrence.positions)
    return unnamed_piece(
        owner, (row[len(occurrence.before) : len(row) - len(occurrence.after)] for row in rows)
    )
