"""What plain rules say about which symbols can begin, follow or be expected where, as bit masks."""

from collections.abc import Iterable, Sequence

from stringgrammar.model.graphs import derivable, spread

END = 1  # the lookahead at the end of a sentence


class Backbone:
    """`first` and `follow` are masks of `terminal_bits`; `corners` are masks of symbols.

    `corners[s]` holds every symbol that can stand at the left edge of an `s`, and `s` itself.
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
        for number, terminal in enumerate(terminals):
            self.terminal_bits[terminal] = END << 1 + number
        self.nullable = nullable = derivable(rules) if any(not rhs for _, rhs in rules) else set()
        leftmost: list[set[int]] = [set() for _ in range(size)]
        ends: list[set[int]] = [set() for _ in range(size)]
        neighbours: list[set[int]] = [set() for _ in range(size)]
        for lhs, rhs in rules:
            ahead: list[int] = []
            last = True
            for symbol in reversed(rhs):
                neighbours[symbol].update(ahead)
                if last:
                    ends[symbol].add(lhs)
                if symbol in nullable:
                    ahead.append(symbol)
                else:
                    ahead, last = [symbol], False
            leftmost[lhs].update(ahead)
        width = max(self.terminal_bits, default=0).bit_length()  # both masks spread in one walk
        both = spread([bit | 1 << width + symbol for symbol, bit in enumerate(self.terminal_bits)], leftmost)
        self.corners, low = [mask >> width for mask in both], (1 << width) - 1
        self.first = first = [mask & low for mask in both]
        following = [0] * size
        for symbol, found in enumerate(neighbours):
            mask = 0
            for neighbour in found:
                mask |= first[neighbour]
            following[symbol] = mask
        for start in starts:
            following[start] |= END
        self.follow = spread(following, ends)
