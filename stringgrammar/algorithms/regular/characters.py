"""Sets of characters, as sorted ranges of code points that neither overlap nor touch."""

import unicodedata
from bisect import bisect_right
from collections.abc import Iterable
from functools import cache
from itertools import groupby

Ranges = tuple[tuple[int, int], ...]  # both ends belong to a range
_LAST = 0x10FFFF


def joined(ranges: Iterable[tuple[int, int]]) -> Ranges:
    result: list[tuple[int, int]] = []
    for low, high in sorted(ranges):
        if result and low <= result[-1][1] + 1:
            result[-1] = result[-1][0], max(high, result[-1][1])
        else:
            result.append((low, high))
    return tuple(result)


def ranges_of(characters: Iterable[str]) -> Ranges:
    return joined((code, code) for code in map(ord, characters))


def _complement(ranges: Ranges) -> Ranges:
    lows = [0, *(high + 1 for _, high in ranges)]
    highs = [*(low - 1 for low, _ in ranges), _LAST]
    return tuple((low, high) for low, high in zip(lows, highs, strict=True) if low <= high)


def without(ranges: Ranges, others: Ranges) -> Ranges:
    return _complement(joined([*_complement(ranges), *others]))


def common(ranges: Ranges, others: Ranges) -> Ranges:
    return without(ranges, _complement(others))


def holds(ranges: Ranges, code: int) -> bool:
    at = bisect_right(ranges, (code, _LAST))
    return at > 0 and code <= ranges[at - 1][1]


def size(ranges: Ranges) -> int:
    return sum(high - low + 1 for low, high in ranges)


@cache
def general_categories() -> dict[str, Ranges]:
    """Unicode's, by their names of one or two letters. Those that begin with C hold no text, and are left out."""
    found: dict[str, list[tuple[int, int]]] = {}
    for low, stop in (0, 0x40000), (0xE0000, 0xF0000):  # the other planes are unassigned or private
        for name, run in groupby(map(unicodedata.category, map(chr, range(low, stop)))):
            first, low = low, low + len(list(run))
            for each in (name[0], name) if name[0] != "C" else ():
                found.setdefault(each, []).append((first, low - 1))
    return {name: joined(ranges) for name, ranges in sorted(found.items())}


def script(name: str) -> Ranges:
    """The characters of one of Unicode's scripts, such as `Greek` or `Grek`; none if there is no such script."""
    from fontTools.unicodedata import Scripts, script_code  # type: ignore[import-untyped]

    code, stops = script_code(name, default=name.title()), [*Scripts.RANGES[1:], _LAST + 1]
    runs = zip(Scripts.RANGES, stops, Scripts.VALUES, strict=True)
    return common(WRITABLE, joined((low, stop - 1) for low, stop, each in runs if each == code))


SPACE = ranges_of(" ")
_CONTROLS_AND_SURROGATES = ((0, 0x1F), (0x7F, 0x9F), (0xD800, 0xDFFF))
_OTHER_SPACES = ((0x2000, 0x200A), *ranges_of("\xa0\u1680\u2028\u2029\u202f\u205f\u3000"))
WRITABLE = _complement(joined([*_CONTROLS_AND_SURROGATES, *_OTHER_SPACES]))  # what can stand in a sentence
