"""Factoring: writing once a stretch in which options differ, or one that many have.

Options of a string that are alike but for one stretch become one option, and their stretches the options of a
new string: `A X Y B | A Z B` becomes `A P B` with `P = X Y | Z`. Wherever the same stretches recur, P serves again.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from heapq import heapify, heappop, heappush

from stringgrammar.cfg.rules import Definition, Row
from stringgrammar.cfg.sharing.pieces import DEFINITION_COST, size, unnamed_piece

_LONGEST_OPTION = 12  # the stretches of an option grow with the square of its length


# Options of one definition that have the same elements around a stretch: the definition, the elements before and
# after, and the positions of the options in it. There are a great many, so it is a plain tuple.
Occurrence = tuple[int, Row, Row, list[int]]
Stretches = frozenset[Row]


def share_stretches(rules: list[Definition], numbers: Collection[int]) -> list[int]:
    """Factor these definitions once, the greatest saving first. The result lists those changed or appended."""
    existing = {
        frozenset(rules[number].options): number
        for number in range(len(rules))
        if not rules[number].name and len(set(rules[number].options)) == len(rules[number].options)
    }
    # One stretch in one place saves nothing, unless it has a name already.
    candidates = [
        (stretches, occurrences)
        for stretches, occurrences in _occurrences(rules, numbers).items()
        if len(stretches) > 1 or len(occurrences) > 1 or stretches in existing
    ]
    replaced: defaultdict[int, dict[int, Row | None]] = defaultdict(dict)
    first_new = len(rules)

    def saving(stretches: Stretches, occurrences: Sequence[Occurrence]) -> int:
        inside = size(stretches)
        around = sum([len(before) + len(after) for _, before, after, _ in occurrences])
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
def _spans(length: int) -> list[tuple[slice, slice, slice]]:
    """What lies before, in and after each stretch of an option."""
    spans = [(start, end) for start in range(length) for end in range(start + 1, length + 1)]
    return [
        (slice(start), slice(start, end), slice(end, None)) for start, end in spans if end - start < length
    ]


def _occurrences(rules: Sequence[Definition], numbers: Collection[int]) -> dict[Stretches, list[Occurrence]]:
    found: defaultdict[Stretches, list[Occurrence]] = defaultdict(list)
    for number in numbers:
        contexts: defaultdict[tuple[Row, Row], dict[Row, int]] = defaultdict(dict)
        for at, row in enumerate(rules[number].options):
            if 1 < len(row) <= _LONGEST_OPTION:
                for start, middle, end in _spans(len(row)):
                    contexts[row[start], row[end]][row[middle]] = at
        for (before, after), stretches in contexts.items():
            if len(stretches) > 1 or len(next(iter(stretches))) > 1:
                found[frozenset(stretches)].append((number, before, after, [*stretches.values()]))
    return found


def _untouched(
    occurrences: Sequence[Occurrence], replaced: defaultdict[int, dict[int, Row | None]]
) -> Iterator[Occurrence]:
    """Those whose options are still as they were, and are not in an earlier one of these."""
    taken: defaultdict[int, set[int]] = defaultdict(set)
    for each in occurrences:
        number, _, _, positions = each
        if replaced[number].keys().isdisjoint(positions) and taken[number].isdisjoint(positions):
            taken[number].update(positions)
            yield each


def _piece(rules: Sequence[Definition], occurrence: Occurrence) -> Definition:
    number, before, after, positions = occurrence
    rows = [rules[number].options[position] for position in positions]
    return unnamed_piece(rules[number], [row[len(before) : len(row) - len(after)] for row in rows])
