"""The loops over options in which most of an export's time goes. Each has a compiled twin of the same name."""

from collections import defaultdict
from collections.abc import Iterable
from importlib import import_module
from typing import TypeVar, cast

from stringgrammar import kernel

Item = int | str  # the number of a definition, or the text of one or more words
Row = tuple[Item, ...]
_T = TypeVar("_T")


def compiled(twin: _T) -> _T:
    """What has this name in `kernel/partners.pxi`, if the kernel is in use."""
    if not kernel.is_compiled():
        return twin
    return cast(_T, getattr(import_module("stringgrammar.kernel.elimination"), cast(type, twin).__name__))


@compiled
def size(rows: Iterable[Row]) -> int:
    """The symbols in some options. An empty option is written with one."""
    return sum([len(row) or 1 for row in rows])


@compiled
def references_in(rows: Iterable[Row]) -> tuple[int, ...]:
    return tuple([item for row in rows for item in row if isinstance(item, int)])


@compiled
def substituted(row: Row, replacements: dict[Item, Item]) -> Row:
    return tuple(map(replacements.get, row, row))


@compiled
def holders_of(choices: Iterable[Iterable[Row]]) -> dict[Row, list[int]]:
    """For each option, the positions of the choices that hold it, once for each time that they do."""
    holders: defaultdict[Row, list[int]] = defaultdict(list)
    for number, rows in enumerate(choices):
        for row in rows:
            holders[row].append(number)
    return holders
