"""What `before` can see of a phrase: the shapes of its first word, and what its last word needs of the next.

These *boundaries* are the syntactic monoid of the automaton that checks a sentence, with the empty phrase as its
unit. A set of boundaries is a bit mask.
"""

from collections.abc import Sequence
from typing import NamedTuple

from stringgrammar.algorithms.graphs import bits, mask_of, union
from stringgrammar.algorithms.interning import Numbering, memoised
from stringgrammar.lexicon.next_word import NextWordTests
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Need, shapes_of
from stringgrammar.model.symbols import Role, Symbol

EMPTY = 1  # the mask of the phrase with no words


class Boundary(NamedTuple):
    shapes: tuple[str, ...]
    needs: tuple[Need, ...]

    def allows(self, following: Sequence[str]) -> bool:
        return all((shape in following) == wanted for shape, wanted in self.needs)


class Boundaries:
    """Numbers the boundaries. `of_profile` has the mask of each profile of the lexicon."""

    def __init__(self, grammar: Grammar) -> None:
        self._tests = NextWordTests(grammar.befores)
        self._numbers = Numbering[Boundary | None]([None])
        self.by_number = self._numbers.by_number
        self.of_profile = [self._word(entry.shapes, entry.needs) for entry in grammar.lexicon.profiles]

    def _word(self, shapes: tuple[str, ...], needs: tuple[Need, ...]) -> int:
        """An entry also knows of the shapes that were left out on request."""
        tested = {shape.name for shape in self._tests.shapes}
        kept = Boundary(
            tuple(shape for shape in shapes if shape in tested),
            tuple((shape, wanted) for shape, wanted in needs if shape in tested),
        )
        return 1 << self._numbers[kept]

    def of_words(self, symbol: Symbol) -> int:
        """The boundaries of a literal or of a word class. A string has none."""
        if symbol.role is Role.LITERAL:
            return self._word(shapes_of(symbol.name, self._tests.shapes), self._tests.needs(symbol.name))
        return union(set(map(self.of_profile.__getitem__, symbol.profiles)))

    @memoised
    def of_suffixes(self, row: tuple[int, ...]) -> list[int]:
        """The boundaries of a row of elements from each position on, its end included."""
        found = [EMPTY]
        for mask in reversed(row):
            found.append(self.joined(mask, found[-1]))
        return found[::-1]

    @memoised
    def joined(self, left: int, right: int) -> int:
        """The boundaries of a phrase of one set followed by a phrase of another."""
        joins = (self._join(one, other) for one in bits(left) for other in bits(right))
        return mask_of(join for join in joins if join is not None)

    def _join(self, one: int, other: int) -> int | None:
        """The boundary of one phrase followed by another, unless they may not stand so."""
        left, right = self.by_number[one], self.by_number[other]
        if left is None or right is None:
            return one or other
        return self._numbers[Boundary(left.shapes, right.needs)] if left.allows(right.shapes) else None

    @memoised
    def cases(self, first: int, rest: int, wanted: int) -> list[tuple[int, int]]:
        """The pairs that join to something wanted, as products of two sets. The first sets are disjoint."""
        by_rest: dict[int, int] = {}
        for one in bits(first):
            joins = ((other, self._join(one, other)) for other in bits(rest))
            if suited := mask_of(other for other, join in joins if join is not None and wanted >> join & 1):
                by_rest[suited] = by_rest.get(suited, 0) | 1 << one
        cases = [(ones, suited) for suited, ones in by_rest.items()]
        return sorted(cases, key=lambda case: sorted(self.by_number[each] or () for each in bits(case[0])))

    def at_the_end(self, mask: int) -> int:
        """Those that can end a sentence."""
        found = ((number, self.by_number[number]) for number in bits(mask))
        return mask_of(number for number, boundary in found if boundary is None or boundary.allows(()))
