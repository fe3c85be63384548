"""A BNF as flat tables of numbers: all that the chart parser needs, quick to store, to send and to load."""

import sys
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, chain
from typing import NamedTuple, TypeAlias

from stringgrammar.algorithms.graphs import derivable
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.model.bnf import BNF
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.lexicon import Lexicon
from stringgrammar.model.symbols import Production, Role
from stringgrammar.model.tree import Word
from stringgrammar.support.archive import Members, json_bytes, json_in
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.columns import from_columns, to_columns

Numbers: TypeAlias = "array[int]"
TerminalKey = int | str  # the profile of an entry, or the text of a literal
_COLUMNS = ("nullable", "lhs", "lengths", "shape_numbers", "places", "rhs")


@dataclass(frozen=True, repr=False)
class PackedBNF:
    """The symbols keep their numbers, and one more follows them: `start`, which has each start as an option.

    `nullable` has a 0 or a 1 for each symbol. The productions are sorted by their right-hand sides, which stand
    one after another in `rhs`; each has its `lhs`, its length, the number of its shape among `shapes`, and its
    place in the BNF.
    """

    nullable: Numbers
    lhs: Numbers
    lengths: Numbers
    shape_numbers: Numbers
    places: Numbers
    rhs: Numbers
    shapes: list[Shape]
    terminals: dict[TerminalKey, Numbers]

    @property
    def start(self) -> int:
        return len(self.nullable) - 1

    def productions(self) -> Iterator[Production]:
        for lhs, length, end, shape in zip(
            self.lhs, self.lengths, accumulate(self.lengths), self.shape_numbers, strict=True
        ):
            yield Production(lhs, tuple(self.rhs[end - length : end]), self.shapes[shape])

    @paused_collector()
    def unpacked(self) -> tuple[tuple[Production, ...], tuple[int, ...]]:
        """The productions and the starts as the BNF has them."""
        productions, start = list(self.productions()), self.start
        ordered = list(
            map(productions.__getitem__, sorted(range(len(productions)), key=self.places.__getitem__))
        )
        own = len(ordered) - self.lhs.count(start)
        return tuple(ordered[:own]), tuple(symbol for _, rhs, _ in ordered[own:] for symbol in rhs)


def terminal_key(word: Word, lexicon: Lexicon) -> TerminalKey:
    return lexicon.profile_of(word.entry) if word.entry else word.text


@paused_collector()
def packed(bnf: BNF) -> PackedBNF:
    start = len(bnf.symbols)
    # Analyses from an earlier start come first, as those with an earlier option do.
    options = {name: at for at, name in enumerate(bnf.source.starts)}
    sentences = [
        Production(start, (each,), Shape(Fold.SPLICE, "", options.get(bnf.symbols[each].source, 0)))
        for each in bnf.starts
    ]
    listed = [*bnf.productions, *sentences]
    places = sorted(range(len(listed)), key=[rhs for _, rhs, _ in listed].__getitem__)
    productions = list(map(listed.__getitem__, places))
    terminals: dict[TerminalKey, Numbers] = {}
    for number, symbol in enumerate(bnf.symbols):
        keys: tuple[TerminalKey, ...] = (symbol.name,) if symbol.role is Role.LITERAL else symbol.profiles
        for key in keys:
            if key not in terminals:
                terminals[key] = array("i")
            terminals[key].append(number)
    strings = {lhs for lhs, _, _ in productions}
    has_empties = productions and not productions[0].rhs
    wordless = [(lhs, rhs) for lhs, rhs, _ in productions if strings.issuperset(rhs)] if has_empties else []
    nullable = derivable(wordless)
    shapes: Numbering[Shape] = Numbering()
    return PackedBNF(
        nullable=array("i", [symbol in nullable for symbol in range(start + 1)]),
        lhs=array("i", [each.lhs for each in productions]),
        lengths=array("i", [len(each.rhs) for each in productions]),
        shape_numbers=array("i", [shapes[each.shape] for each in productions]),
        places=array("i", places),
        rhs=array("i", chain.from_iterable([each.rhs for each in productions])),
        shapes=shapes.by_number,
        terminals=terminals,
    )


def packed_members(tables: PackedBNF) -> Members:
    columns = {name: getattr(tables, name) for name in _COLUMNS}
    columns["terminal_counts"] = array("i", map(len, tables.terminals.values()))
    columns["terminals"] = array("i", b"".join(tables.terminals.values()))
    labels = _Labels(tuple(tables.shapes), tuple(tables.terminals))
    members = {f"{name}.int32": _little_endian(column).tobytes() for name, column in columns.items()}
    return {**members, "labels.json": json_bytes(to_columns(labels))}


def packed_from(members: Members) -> PackedBNF:
    """Every index is checked, and a `ValueError` says which is wrong."""

    def column(name: str, bound: int, length: int | None = None) -> Numbers:
        found = _little_endian(array("i", members.get(f"{name}.int32", b"?")))
        # Taken as unsigned, a negative number is too large as well.
        if length not in (None, len(found)) or max(array("I", found.tobytes()), default=-1) >= bound:
            raise ValueError(f"the table '{name}' does not fit the others")
        return found

    shapes, keys = from_columns(json_in(members, "labels.json"), _Labels)
    nullable = column("nullable", 2)
    lhs, rhs = column("lhs", len(nullable)), column("rhs", len(nullable) - 1)
    lengths = column("lengths", len(rhs) + 1, len(lhs))
    counts = column("terminal_counts", len(nullable), len(keys))
    held = column("terminals", len(nullable) - 1, sum(counts))
    if sum(lengths) != len(rhs) or not nullable:
        raise ValueError("the productions are cut off")
    if not all(0 <= number < 2**31 for _, _, option, *sizes in shapes for number in (option or 0, *sizes)):
        raise ValueError("a shape has a number out of range")
    ends = accumulate(counts)
    terminals = {key: held[end - count : end] for key, count, end in zip(keys, counts, ends, strict=True)}
    shape_numbers, places = (
        column("shape_numbers", len(shapes), len(lhs)),
        column("places", len(lhs), len(lhs)),
    )
    return PackedBNF(nullable, lhs, lengths, shape_numbers, places, rhs, list(shapes), terminals)


class _Labels(NamedTuple):
    shapes: tuple[Shape, ...]
    terminals: tuple[TerminalKey, ...]


def _little_endian(numbers: Numbers) -> Numbers:
    if sys.byteorder == "big":
        (numbers := numbers[:]).byteswap()
    return numbers
