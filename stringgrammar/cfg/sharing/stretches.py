"""Factoring: writing once a stretch in which options differ, or one that many have.

Options of a string that are alike but for one stretch become one option, and their stretches the options of a
new string: `A X Y B | A Z B` becomes `A P B` with `P = X Y | Z`. Wherever the same stretches recur, P serves again.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush

from stringgrammar.cfg.rules import Definition, Row, compiled, size
from stringgrammar.cfg.sharing.pieces import DEFINITION_COST, unnamed_piece

_LONGEST_OPTION = 12  # the stretches of an option grow with the square of its length

# Options of one definition that have the same elements around a stretch: the definition, the numbers of elements
# before and after, and the positions of the options in it.
Occurrence = tuple[int, int, int, list[int]]
Stretches = frozenset[Row]


def share_stretches(rules: list[Definition], numbers: Collection[int]) -> list[int]:
    """Factor these definitions once. The result lists those changed or appended."""
    pieces = {
        distinct: number
        for number, each in enumerate(rules)
        if not each.name
        and not each.is_word_class
        and len(distinct := frozenset(each.options)) == len(each.options)
    }
    options = {number: rules[number].options for number in numbers}
    changed: dict[int, list[Row | None]] = {}
    first_new = len(rules)
    for occurrences in compiled(best_stretches)(options, pieces, _LONGEST_OPTION, DEFINITION_COST):
        number, before, after, positions = occurrences[0]
        stretches = [options[number][at][before : -after or None] for at in positions]
        piece = pieces.setdefault(frozenset(stretches), len(rules))
        if piece == len(rules):
            rules.append(unnamed_piece(rules[number], stretches))
        for number, before, after, positions in occurrences:
            if number not in changed:
                changed[number] = list(options[number])
            rows, row = changed[number], options[number][positions[0]]
            for at in positions:
                rows[at] = None
            rows[positions[0]] = (*row[:before], piece, *row[len(row) - after :])
    for number, rows in changed.items():
        rules[number] = rules[number].having([row for row in rows if row is not None])
    return [*changed, *range(first_new, len(rules))]


def best_stretches(
    options: Mapping[int, Sequence[Row]], named: Collection[Stretches], longest: int, cost: int
) -> Iterator[list[Occurrence]]:
    """Where to put each set of stretches that saves symbols, the greatest saving first. No option is in two.

    A set that is not `named` yet has to be written once, at a further `cost`.
    """
    candidates = list(_occurrences(options, longest).items())
    taken: set[tuple[int, int]] = set()

    def saving(stretches: Stretches, occurrences: Sequence[Occurrence]) -> int:
        inside = size(stretches)
        around = sum([before + after for _, before, after, _ in occurrences])
        saved = around * (len(stretches) - 1) + len(occurrences) * (inside - 1)
        return saved if stretches in named else saved - inside - cost

    # Savings only fall, so each is worked out again when it comes to the top.
    heap = [(-saved, at) for at, each in enumerate(candidates) if (saved := saving(*each)) > 0]
    heapify(heap)
    while heap:
        _, at = heappop(heap)
        stretches, occurrences = candidates[at]
        free, used = [], set[tuple[int, int]]()
        for each in occurrences:
            places = [(each[0], position) for position in each[3]]
            if taken.isdisjoint(places) and used.isdisjoint(places):
                used.update(places)
                free.append(each)
        saved = saving(stretches, free)
        if saved > 0 and heap and saved < -heap[0][0]:
            candidates[at] = stretches, free
            heappush(heap, (-saved, at))
        elif saved > 0:
            taken |= used
            yield free


def _occurrences(options: Mapping[int, Sequence[Row]], longest: int) -> dict[Stretches, list[Occurrence]]:
    found: defaultdict[Stretches, list[Occurrence]] = defaultdict(list)
    for number, rows in options.items():
        contexts: defaultdict[tuple[Row, Row], dict[Row, int]] = defaultdict(dict)
        for row, at in {row: at for at, row in enumerate(rows) if 1 < len(row) <= longest}.items():
            for start in range(len(row)):
                for end in range(start + 1, len(row) + (start > 0)):
                    contexts[row[:start], row[end:]][row[start:end]] = at
        for (before, after), stretches in contexts.items():
            if len(stretches) > 1 or len(next(iter(stretches))) > 1:
                found[frozenset(stretches)].append((number, len(before), len(after), [*stretches.values()]))
    return found
