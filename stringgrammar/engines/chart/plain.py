"""The automaton of an eliminated grammar: one trie for the right-hand sides of all its productions."""

from collections.abc import Sequence
from typing import cast

from stringgrammar.algorithms.first_follow import FirstFollow
from stringgrammar.cfg.packed import PackedBNF, terminal_key
from stringgrammar.engines.chart.forest import Leaf
from stringgrammar.engines.chart.left_corner import Automaton, Reduction, Shift, State
from stringgrammar.model.bnf import BNF
from stringgrammar.model.lexicon import Lexicon
from stringgrammar.model.symbols import Role
from stringgrammar.model.tree import Word


def first_follow_of(bnf: BNF) -> FirstFollow:
    """It has one more terminal than the BNF, numbered last, which stands for any word that no rule uses."""
    terminals = [number for number, symbol in enumerate(bnf.symbols) if symbol.role is not Role.STRING]
    rules = [(lhs, rhs) for lhs, rhs, _ in bnf.productions]
    return FirstFollow(len(bnf.symbols) + 1, rules, [*terminals, len(bnf.symbols)], bnf.starts)


class PlainAutomaton(Automaton):
    """A state's content is the length of its prefix, and the numbers of the productions that begin with it."""

    def __init__(self, tables: PackedBNF, lexicon: Lexicon) -> None:
        self._terminals, self._lexicon = tables.terminals, lexicon
        self._productions = list(tables.productions())
        rules = [(lhs, rhs) for lhs, rhs, _ in self._productions]
        terminals = sorted(set().union(*tables.terminals.values()))
        self.first_follow = FirstFollow(tables.start + 1, rules, terminals, [tables.start])
        self.roots = [State((0, range(len(rules))))]
        self._bits = [1 << symbol for symbol in range(tables.start + 1)]

    def expand(self, state: State) -> tuple[list[Reduction], list[Shift]]:
        length, numbers = cast(tuple[int, Sequence[int]], state.content)
        bits = self._bits
        reductions = []
        by_next: dict[int, list[int]] = {}
        masks: dict[int, int] = {}
        for number in numbers:
            lhs, rhs, shape = self._productions[number]
            if len(rhs) == length:
                reductions.append(Reduction(lhs, lhs, bits[lhs], Leaf(shape)))
            elif (symbol := rhs[length]) in by_next:
                by_next[symbol].append(number)
                masks[symbol] |= bits[lhs]
            else:
                by_next[symbol], masks[symbol] = [number], bits[lhs]
        table = {symbol: State((length + 1, found)) for symbol, found in by_next.items()}
        return reductions, [Shift(symbol, mask, table) for symbol, mask in masks.items()]

    def terminals(self, word: Word) -> list[tuple[int, int]]:
        return [(symbol, symbol) for symbol in self._terminals.get(terminal_key(word, self._lexicon), ())]
