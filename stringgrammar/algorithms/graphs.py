"""Walks over graphs, and sets of small numbers as bit masks. Nothing here recurses."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import compress
from operator import or_
from typing import TypeVar

_N = TypeVar("_N", bound=Hashable)
# With fewer set bits, clearing them in turn is 2 to 5 times as fast as searching the digits. With thousands in a
# wide mask, searching is twice as fast.
_FEW_BITS = 24
_DENSE = 6  # if one bit in so many is set, look at all the digits: 2.5 times as fast when half are
_FEW_POSITIONS = 64  # shifts set a few bits 3 times as fast as a byte array, and 5,000 bits a third as fast
_TRUTHS = bytes.maketrans(b"01", b"\0\1")
_ROWS_AT_ONCE = 8192  # bounds the memory of a transposition
# For each bit of a byte, the table that turns a byte into that binary digit.
_DIGITS = [(b"0" * 2**bit + b"1" * 2**bit) * (128 >> bit) for bit in range(8)]


def reachable(roots: Iterable[_N], successors: Callable[[_N], Iterable[_N]]) -> list[_N]:
    """The roots and all that they lead to, nearest first."""
    found = list(dict.fromkeys(roots))
    seen = set(found)
    for node in found:
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                found.append(successor)
    return found


def derivable(rules: Iterable[tuple[_N, Sequence[_N]]], given: Iterable[_N] = ()) -> set[_N]:
    """What the rules derive from the given symbols: nullable from none, productive from the terminals."""
    heads: list[_N] = []
    missing: list[int] = []
    waiting: defaultdict[_N, list[int]] = defaultdict(list)
    agenda = list(given)
    for number, (head, body) in enumerate(rules):
        heads.append(head)
        missing.append(len(body))
        for symbol in body:
            waiting[symbol].append(number)
        if not body:
            agenda.append(head)
    found: set[_N] = set()
    while agenda:
        symbol = agenda.pop()
        if symbol not in found:
            found.add(symbol)
            for number in waiting.get(symbol, ()):
                missing[number] -= 1
                if not missing[number]:
                    agenda.append(heads[number])
    return found


def components(roots: Iterable[_N], successors: Callable[[_N], Iterable[_N]]) -> Iterator[list[_N]]:
    """Strongly connected components (Tarjan 1972), each after all those that it leads to."""
    low: dict[_N, float] = {}
    open_nodes: list[_N] = []
    for root in roots:
        if root in low:
            continue
        low[root] = 0
        open_nodes.append(root)
        path = [(root, 0, iter(successors(root)))]
        while path:
            node, height, rest = path[-1]
            for successor in rest:
                if successor not in low:
                    low[successor] = len(open_nodes)
                    path.append((successor, len(open_nodes), iter(successors(successor))))
                    open_nodes.append(successor)
                    break
                if low[successor] < low[node]:
                    low[node] = low[successor]
            else:
                path.pop()
                if low[node] == height:
                    component = open_nodes[height:]
                    del open_nodes[height:]
                    low.update(dict.fromkeys(component, float("inf")))
                    yield component
                elif low[node] < low[path[-1][0]]:
                    low[path[-1][0]] = low[node]


def spread(masks: Sequence[int], sources: Sequence[Iterable[int]]) -> list[int]:
    """Each node's mask, joined with those of all that its sources lead to (DeRemer & Pennello 1982)."""
    joined = list(masks)
    for component in components(range(len(masks)), sources.__getitem__):
        mask = 0
        for node in component:
            mask |= joined[node]
            for source in sources[node]:
                mask |= joined[source]
        for node in component:
            joined[node] = mask
    return joined


def union(masks: Iterable[int]) -> int:
    """The mask with every bit that any of these has."""
    return reduce(or_, masks, 0)


def bits(mask: int) -> list[int]:
    """The positions of the set bits, lowest first."""
    found = []
    if (count := mask.bit_count()) < _FEW_BITS:
        while mask > 0:
            found.append(at := mask.bit_length() - 1)
            mask ^= 1 << at
        return found[::-1]
    digits = bin(mask)[:1:-1]
    if count * _DENSE > len(digits):
        return list(compress(range(len(digits)), digits.encode().translate(_TRUTHS)))
    at = digits.find("1")
    while at >= 0:
        found.append(at)
        at = digits.find("1", at + 1)
    return found


def lowest(mask: int) -> int:
    """The position of the lowest set bit."""
    return (mask & -mask).bit_length() - 1


def mask_of(positions: Iterable[int]) -> int:
    """The mask with these bits set, in time linear in its length."""
    found = list(positions)
    if len(found) < _FEW_POSITIONS:
        mask = 0
        for position in found:
            mask |= 1 << position
        return mask
    digits = bytearray(max(found) // 8 + 1)
    for position in found:
        digits[position >> 3] |= 1 << (position & 7)
    return int.from_bytes(digits, "little")


def transposed(masks: Sequence[int], columns: int) -> dict[int, int]:
    """For each bit of `columns`, the mask of the masks that have it: `[0b01, 0b11]` gives `{0: 0b11, 1: 0b10}`."""
    width = columns.bit_length() // 8 + 1
    found = dict.fromkeys(bits(columns), 0)
    for start in range(0, len(masks), _ROWS_AT_ONCE):
        rows = reversed(masks[start : start + _ROWS_AT_ONCE])
        table = b"".join([(mask & columns).to_bytes(width, "little") for mask in rows])
        for bit in found:
            found[bit] |= int(table[bit >> 3 :: width].translate(_DIGITS[bit & 7]), 2) << start
    return found
