"""Writing once the options, or the words, that several definitions have.

Options that the same definitions hold form a block, and the blocks are disjoint. Then the two blocks that are
most often held together become one, again and again, as Re-Pair (Larsson & Moffat 2000) does with neighbouring
letters. A definition ends as a disjoint union of blocks, so each of its options still has one derivation.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import compress

from stringgrammar.algorithms.graphs import bits, mask_of
from stringgrammar.cfg.rules import Definition, Row, compiled, size
from stringgrammar.cfg.sharing.pieces import DEFINITION_COST, unnamed_piece

_LEAST_HOLDERS = 3  # a pair that two definitions hold is as long with a name as without
_MOST_COMPARED = 2_000  # the search for pairs is quadratic, so more blocks than this are taken in batches


def share_unions(rules: list[Definition], family: Sequence[int]) -> None:
    """Rewrite the definitions with these numbers, which have one source. New definitions are appended."""
    owner = rules[family[0]]

    def named(rows: Sequence[Row]) -> Row:
        rules.append(unnamed_piece(owner, rows))
        return (len(rules) - 1,)

    options: list[Row] = []
    holders: list[int] = []
    held: list[list[int]] = [[] for _ in family]
    for held_by, rows in _blocks([rules[number] for number in family]).items():
        if (len(held_by) - 1) * size(rows) > len(held_by) + DEFINITION_COST:
            rows = [named(rows)]
        for at in range(len(options), len(options) + len(rows)):
            for holder in held_by:
                held[holder].append(at)
        options += rows
        holders += [mask_of(held_by)] * len(rows)
    _reuse_subsets(options, holders, held, family)
    common = sorted((at for at, mask in enumerate(holders) if mask.bit_count() > 1), key=holders.__getitem__)
    for start in range(0, len(common), _MOST_COMPARED):
        for first, second in _frequent_pairs(common[start : start + _MOST_COMPARED], holders):
            options.append(named([options[first], options[second]]))
    kept: list[list[Row]] = [[] for _ in family]
    for option, mask in zip(options, holders, strict=True):
        for holder in bits(mask):
            kept[holder].append(option)
    for number, rows in zip(family, kept, strict=True):
        if tuple(rows) != rules[number].options:
            rules[number] = rules[number].having(rows)


@compiled
def holders_of(choices: Iterable[Iterable[Row]]) -> dict[Row, list[int]]:
    """For each option, the positions of the choices that hold it, once for each time that they do."""
    holders: defaultdict[Row, list[int]] = defaultdict(list)
    for number, rows in enumerate(choices):
        for row in rows:
            holders[row].append(number)
    return holders


def _blocks(family: Sequence[Definition]) -> dict[tuple[int, ...], list[Row]]:
    """The options, by the definitions that hold them. A repeated option is another analysis, and counts apart."""
    alike: defaultdict[tuple[int, ...], list[Row]] = defaultdict(list)
    for row, numbers in holders_of([definition.options for definition in family]).items():
        alike[tuple(numbers)].append(row)
    blocks: defaultdict[tuple[int, ...], list[Row]] = defaultdict(list)
    for held_by, rows in alike.items():
        if len(set(held_by)) == len(held_by):
            blocks[held_by] += rows
            continue
        copies = Counter(held_by)
        for copy in range(max(copies.values())):
            blocks[tuple([number for number, count in copies.items() if count > copy])] += rows
    return blocks


def _reuse_subsets(
    options: list[Row], holders: list[int], held: list[list[int]], family: Sequence[int]
) -> None:
    """A definition that holds all the options of another refers to it instead. The largest are tried first."""
    done = 0
    for subset in sorted(range(len(family)), key=lambda number: -len(held[number])):
        supersets = done
        for option in held[subset]:
            if not (supersets := supersets & holders[option]):
                break
        done |= 1 << subset
        if supersets and size(options[option] for option in held[subset]) > 1:
            for option in held[subset]:
                holders[option] ^= supersets
            options.append((family[subset],))
            holders.append(supersets)


def _frequent_pairs(batch: Sequence[int], holders: list[int]) -> Iterator[tuple[int, int]]:
    """Each pair in turn. Its common holders pass to a new entry at the end of `holders`."""
    live = {option: holders[option] for option in batch if holders[option].bit_count() >= _LEAST_HOLDERS}
    partners = compiled(Partners)(max(live.values(), default=0).bit_length())
    for option, mask in live.items():
        partners.put(option, mask)
    # Counts only fall, so an entry of the heap is an upper bound, and is checked when it comes to the top.
    heap = [(-mask.bit_count(), option, -1) for option, mask in live.items()]
    heapify(heap)
    while heap and -heap[0][0] >= _LEAST_HOLDERS:
        count, option, partner = heappop(heap)
        if option not in live:
            continue
        common = live[option] & live.get(partner, 0)
        if common.bit_count() < -count:
            most, partner = partners.best(option, -count)
            heappush(heap, (-most, option, partner))
            continue
        yield option, partner
        holders.append(common)
        live[len(holders) - 1] = common
        partners.put(len(holders) - 1, common)
        heappush(heap, (count, len(holders) - 1, -1))
        heappush(heap, (count, option, -1))
        for each in (option, partner):
            live[each] = holders[each] = holders[each] ^ common
            if holders[each].bit_count() < _LEAST_HOLDERS:
                del live[each]
                partners.remove(each)
            else:
                partners.put(each, holders[each])


class Partners:
    """Numbered masks of `size` bits, in the order in which they were first put or last asked about."""

    def __init__(self, size: int) -> None:
        self._masks: dict[int, int] = {}

    def put(self, number: int, mask: int) -> None:
        self._masks[number] = mask

    def remove(self, number: int) -> None:
        del self._masks[number]

    def best(self, number: int, bound: int) -> tuple[int, int]:
        """The most bits, up to `bound`, that another mask shares with this one, and the first that does."""
        mask = self._masks.pop(number)
        counts = list(map(int.bit_count, map(mask.__and__, self._masks.values())))
        most = min(max(counts, default=0), bound)
        partner = next(compress(self._masks, map(most.__le__, counts)), number)
        self._masks[number] = mask
        return most, partner
