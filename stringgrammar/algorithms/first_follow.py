"""Nullable symbols, FIRST and FOLLOW (Aho, Sethi & Ullman 1986), and left corners (Rosenkrantz & Lewis 1970).

The sets are bit masks, closed in one walk over strongly connected components and not by iteration.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import TypeVar

from stringgrammar.algorithms.graphs import derivable, spread, union

END = 1  # the lookahead at the end of a sentence
_Symbol = TypeVar("_Symbol")


def leading(symbols: Iterable[_Symbol], nullable: Container[_Symbol]) -> Iterator[_Symbol]:
    """The symbols that can be the first to cover a word: of `LN N RN` with a nullable LN, these are LN and N."""
    for symbol in symbols:
        yield symbol
        if symbol not in nullable:
            return


class FirstFollow:
    """`first` and `follow` are masks of `terminal_bits`.

    `leftmost[s]` has the symbols that lead some rule of `s`. `left_corners[s]` is the mask of every symbol that
    can stand at the left edge of an `s`, at any depth, and of `s` itself.
    """

    def __init__(
        self,
        size: int,
        rules: Sequence[tuple[int, Sequence[int]]],
        terminals: Iterable[int],
        starts: Sequence[int],
    ) -> None:
        self.starts = starts
        self.terminal_bits = [0] * size
        for number, terminal in enumerate(terminals, 1):
            self.terminal_bits[terminal] = END << number
        self.nullable = nullable = derivable(rules) if any(not rhs for _, rhs in rules) else set()
        self.leftmost: list[set[int]] = [set() for _ in range(size)]
        ended: list[set[int]] = [set() for _ in range(size)]  # the symbols that each can end
        neighbours: list[set[int]] = [set() for _ in range(size)]  # those that can come next in a rule
        for lhs, rhs in rules:
            ahead: list[int] = []
            is_last = True
            for symbol in reversed(rhs):
                neighbours[symbol].update(ahead)
                if is_last:
                    ended[symbol].add(lhs)
                if symbol in nullable:
                    ahead.append(symbol)
                else:
                    ahead, is_last = [symbol], False
            self.leftmost[lhs].update(ahead)
        # FIRST in the low bits and the left corners above them, so that one walk closes both.
        width = max(self.terminal_bits, default=0).bit_length()
        own = [bit | 1 << (width + symbol) for symbol, bit in enumerate(self.terminal_bits)]
        both, low_bits = spread(own, self.leftmost), (1 << width) - 1
        self.left_corners = [mask >> width for mask in both]
        self.first = [mask & low_bits for mask in both]
        following = [union(map(self.first.__getitem__, found)) for found in neighbours]
        for start in starts:
            following[start] |= END
        self.follow = spread(following, ended)
