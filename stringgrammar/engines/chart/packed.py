"""A BNF as flat tables of numbers: all that the chart parser needs, quick to store, to send and to load."""

from array import array
from base64 import b64decode, b64encode
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, chain
from operator import attrgetter
from typing import TypeAlias, TypedDict

from stringgrammar.algorithms.graphs import derivable
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.elimination.cache import cache_entry, eliminate_cached
from stringgrammar.model.bnf import BNF
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Lexicon
from stringgrammar.model.symbols import Production, Role
from stringgrammar.model.tree import Word
from stringgrammar.support.cache import recall, store
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.progress import Progress

Numbers: TypeAlias = "array[int]"
TerminalKey = int | str  # the profile of an entry, or the text of a literal
_COLUMNS = ("nullable", "lhs", "lengths", "shape_numbers", "rhs")


@dataclass(frozen=True, repr=False)
class PackedBNF:
    """The symbols keep their numbers, and one more follows them: `start`, which has each start as an option.

    `nullable` has a 0 or a 1 for each symbol. The productions are sorted by their right-hand sides, which stand
    one after another in `rhs`; each has its `lhs`, its length, and the number of its shape among `shapes`.
    """

    nullable: Numbers
    lhs: Numbers
    lengths: Numbers
    shape_numbers: Numbers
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


def terminal_key(word: Word, lexicon: Lexicon) -> TerminalKey:
    return lexicon.profile_of(word.entry) if word.entry else word.text


@paused_collector()
def packed(bnf: BNF) -> PackedBNF:
    start = len(bnf.symbols)
    sentences = [Production(start, (each,), Shape(Fold.SPLICE, "")) for each in bnf.starts]
    productions = sorted([*bnf.productions, *sentences], key=attrgetter("rhs"))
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
        rhs=array("i", chain.from_iterable([each.rhs for each in productions])),
        shapes=shapes.by_number,
        terminals=terminals,
    )


class _Stored(TypedDict):
    columns: list[str]
    shapes: list[tuple[str, str, int | None, int, int]]
    terminals: list[tuple[TerminalKey, str]]


def packed_cached(grammar: Grammar, budget: float, progress: Progress) -> PackedBNF:
    """The tables of the eliminated grammar. They have their own entry in the cache, as it loads far sooner."""
    entry = cache_entry("packed", grammar, budget)
    if entry and (found := recall(entry, _from_stored)):
        return found
    tables = packed(eliminate_cached(grammar, budget, progress))
    if entry:
        columns = [_encoded(getattr(tables, name)) for name in _COLUMNS]
        terminals = [(key, _encoded(symbols)) for key, symbols in tables.terminals.items()]
        store(entry, _Stored(columns=columns, shapes=list(tables.shapes), terminals=terminals))
    return tables


def _from_stored(data: _Stored) -> PackedBNF:
    nullable, lhs, lengths, shape_numbers, rhs = map(_decoded, data["columns"])
    shapes = [Shape(Fold(row[0]), *row[1:]) for row in data["shapes"]]
    terminals = {key: _decoded(symbols) for key, symbols in data["terminals"]}
    fits = len(lhs) == len(lengths) == len(shape_numbers) and sum(lengths) == len(rhs)
    if not (fits and max(lhs, default=0) < len(nullable) and max(shape_numbers, default=-1) < len(shapes)):
        raise ValueError("the entry is damaged")
    return PackedBNF(nullable, lhs, lengths, shape_numbers, rhs, shapes, terminals)


def _encoded(numbers: Numbers) -> str:
    return b64encode(numbers).decode()


def _decoded(text: str) -> Numbers:
    return array("i", b64decode(text))
