"""Which variants the context of a node can tell apart. Forgetting the rest keeps the states few."""

from stringgrammar.algorithms.graphs import mask_of, reachable, spread
from stringgrammar.algorithms.interning import memoised
from stringgrammar.engines.items import ItemAutomaton


class VariantTable:
    """`asked[s]` is the mask of the symbols that some rule names at the left edge of an `s`.

    It lacks those that stand there only as pieces of a union, since no rule asks which piece it was.
    """

    def __init__(self, automaton: ItemAutomaton) -> None:
        self._unions = automaton.unions
        leftmost = automaton.first_follow.leftmost
        named = list(map(mask_of, leftmost))
        for unions in automaton.unions.values():
            for union in unions:
                named[union] = 0
        self.asked = spread(named, leftmost)

    @memoised
    def within(self, symbol: int) -> list[int]:
        """The symbol and every union that holds it."""
        return reachable([symbol], lambda each: self._unions.get(each, ()))

    @memoised
    def mask(self, symbol: int) -> int:
        """The same, as a mask."""
        return mask_of(self.within(symbol))

    def widest(self, symbol: int, asked: int) -> int | None:
        """The widest union that gives the same answers as the symbol; None if nothing asks for either."""
        needed = self.mask(symbol) & asked
        if not needed:
            return None
        alike = (each for each in self.within(symbol) if self.mask(each) & needed == needed)
        return min(alike, key=lambda each: (len(self.within(each)), each))
