"""The automaton of an eliminated grammar: one trie for the right-hand sides of all its productions."""

from collections.abc import Sequence
from typing import cast

from stringgrammar.algorithms.first_follow import FirstFollow
from stringgrammar.engines.chart.forest import Leaf
from stringgrammar.engines.chart.left_corner import Automaton, Reduction, Shift, State
from stringgrammar.model.bnf import BNF, Production, Role
from stringgrammar.model.tree import Word


def first_follow_of(bnf: BNF) -> FirstFollow:
    """It has one more terminal than the BNF, numbered last, which stands for any word that no rule uses."""
    terminals = [number for number, symbol in enumerate(bnf.symbols) if symbol.role is not Role.STRING]
    rules = [(lhs, rhs) for lhs, rhs, _ in bnf.productions]
    return FirstFollow(len(bnf.symbols) + 1, rules, [*terminals, len(bnf.symbols)], bnf.starts)


class PlainAutomaton(Automaton):
    """A state's content is the length of its prefix, and the productions that begin with it."""

    def __init__(self, bnf: BNF) -> None:
        self._bnf = bnf
        self.first_follow = first_follow_of(bnf)
        self.roots = [State((0, bnf.productions))]
        self._bits = [1 << symbol for symbol in range(len(bnf.symbols))]

    def expand(self, state: State) -> tuple[list[Reduction], list[Shift]]:
        length, productions = cast(tuple[int, Sequence[Production]], state.content)
        bits = self._bits
        reductions = []
        by_next: dict[int, list[Production]] = {}
        for production in productions:
            lhs, rhs, shape = production
            if len(rhs) == length:
                reductions.append(Reduction(lhs, lhs, bits[lhs], Leaf(shape)))
            else:
                by_next.setdefault(rhs[length], []).append(production)
        table = {symbol: State((length + 1, found)) for symbol, found in by_next.items()}
        shifts = []
        for symbol, found in by_next.items():
            mask = bits[found[0].lhs]  # shared, unless there are more
            for production in found[1:]:
                mask |= bits[production.lhs]
            shifts.append(Shift(symbol, mask, table))
        return reductions, shifts

    def terminals(self, word: Word) -> list[tuple[int, int]]:
        return [(symbol, symbol) for symbol in self._bnf.terminals(word)]
