"""The suffixes of rules, told as the daughters and the ends of nodes in the source's tree.

The transducer makes one node of a whole adjunct set or row of conjuncts. So each suffix of the item automaton has
*actions*, as a rule of a translation scheme has (Lewis & Stearns 1968). They say what its symbols are to that
node, and where an option, a member, a set or a row ends. A transparent string is no node either: its elements
are daughters of the node that it stands in.
"""

from typing import NewType

from stringgrammar.algorithms.interning import Numbering, memoised
from stringgrammar.engines.items import ItemAutomaton, Suffix, closure
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.symbols import Production

# There is one action for each element that the symbols give, and between them the numbers of `Suffixes.marks`.
Actions = tuple[int, ...]
DAUGHTER = -1
CONJUNCT = -2  # a later conjunct, which may bring more of its row along
INLINE = -3  # more of the same node: the rest of a set, or the first conjunct of a row

SuffixId = NewType("SuffixId", int)
NO_SUFFIX = SuffixId(0)


class Suffixes:
    """Numbers the suffixes; `parts` has the symbols and the actions of each. A mark is the shape of what ends."""

    def __init__(self, automaton: ItemAutomaton) -> None:
        self._automaton = automaton
        self.options = [*automaton.bnf.options, ()]  # the last are the stray word's
        self._stretches = set(automaton.widths)
        self.joins: dict[int, list[Production]] = {}
        self._gather_joins()
        self._marks = Numbering[Shape]()
        self._numbers = Numbering[tuple[Suffix, Actions]]([((), ())])
        self.marks, self.parts = self._marks.by_number, self._numbers.by_number

    def _gather_joins(self) -> None:
        """Give a row one production for each first conjunct, so that what follows does not multiply its items."""
        for lhs, productions in enumerate(list(self.options)):
            by_first: dict[int, list[Production]] = {}
            kept: list[Production] = []
            for production in productions:
                if self.is_gathered(production):
                    by_first.setdefault(production.rhs[0], []).append(production)
                else:
                    kept.append(production)
            for first, joins in by_first.items():
                stretch, shape = len(self.options), joins[0].shape
                spliced = shape._replace(fold=Fold.SPLICE)
                self._stretches.add(stretch)
                self.options.append(tuple(Production(stretch, join.rhs[1:], spliced) for join in joins))
                kept.append(Production(lhs, (first, stretch), shape))
                self.joins.setdefault(first, []).append(kept[-1])
            if by_first:
                self.options[lhs] = tuple(kept)

    def is_gathered(self, production: Production) -> bool:
        """Whether it is among the `joins`, which wait until a conjunction comes."""
        return production.shape.fold is Fold.JOIN and production.rhs[0] not in self._stretches

    def of_production(self, production: Production) -> tuple[SuffixId, ...]:
        """The suffixes with which a node begins. A row begins as its first conjunct."""
        return self._closure(self._numbers[production.rhs, self._whole_actions(production)])

    def _whole_actions(self, production: Production) -> Actions:
        if production.shape.fold is Fold.SPLICE:
            return (DAUGHTER,)
        actions = self._actions(production)
        if production.shape.fold in (Fold.MEMBER, Fold.SLOTS):
            actions += (self._marks[Shape(Fold.SLOTS, production.shape.string)],)
        return actions

    def is_inner(self, mark: Shape) -> bool:
        """Whether what ends is a part of the node: a member, or a transparent string."""
        return mark.fold is Fold.MEMBER or mark.string in self._automaton.bnf.source.transparent

    def of_start(self, symbol: int) -> SuffixId:
        """The suffix that asks for one whole phrase."""
        return SuffixId(self._numbers[(symbol,), (DAUGHTER, self._marks[Shape(Fold.OPTION, "")])])

    def of_join(self, leftover: SuffixId, join: Production) -> SuffixId:
        """What a conjunct leaves over once it is taken as the first element of this production."""
        symbols, actions = self.parts[leftover]
        return SuffixId(self._numbers[symbols + join.rhs[1:], (*actions, DAUGHTER, CONJUNCT)])

    def of_row(self, leftover: SuffixId, string: str) -> tuple[SuffixId, ...]:
        """The suffixes of a row whose first conjunct left this over."""
        symbols, actions = self.parts[leftover]
        return self._closure(self._numbers[symbols, (*actions, self._marks[Shape(Fold.JOIN, string)])])

    def begins_conjunct(self, suffix: SuffixId) -> bool:
        _, actions = self.parts[suffix]
        return actions[0] == CONJUNCT

    def tail(self, suffix: SuffixId) -> SuffixId:
        """The suffix without its first action or mark."""
        symbols, actions = self.parts[suffix]
        return SuffixId(self._numbers[symbols[1:] if actions[0] < 0 else symbols, actions[1:]])

    @memoised
    def after(self, suffix: SuffixId, leftover: SuffixId = NO_SUFFIX) -> tuple[SuffixId, ...]:
        """The suffixes once the first action or mark is done, by a daughter that may have left something over."""
        (first, earlier), (symbols, actions) = self.parts[leftover], self.parts[self.tail(suffix)]
        return self._closure(self._numbers[first + symbols, earlier + actions])

    @memoised
    def _closure(self, suffix: int) -> tuple[SuffixId, ...]:
        """The same suffix in forms that begin with a mark or a real daughter."""
        return tuple(map(SuffixId, closure({suffix: 1}, self._expansions)))

    def _expansions(self, suffix: int) -> list[int] | None:
        symbols, actions = self.parts[suffix]
        if actions[0] < 0 and symbols[0] in self._stretches:
            return [self._numbers[each.rhs + symbols[1:], actions] for each in self.options[symbols[0]]]
        if actions[0] == DAUGHTER and symbols[0] in self._automaton.transparent:
            return [
                self._numbers[each.rhs + symbols[1:], self._whole_actions(each) + actions[1:]]
                for each in self.options[symbols[0]]
            ]
        if actions[0] != INLINE:
            return None
        return [
            self._numbers[each.rhs + symbols[1:], self._actions(each) + actions[1:]]
            for each in self.options[symbols[0]]
        ]

    def _actions(self, production: Production) -> Actions:
        shape = production.shape
        if shape.fold is Fold.JOIN:
            return INLINE, DAUGHTER, CONJUNCT
        width = self._automaton.width(production.rhs)
        own = width if shape.fold is Fold.OPTION else shape.size
        end = (self._marks[shape],) if shape.fold in (Fold.OPTION, Fold.MEMBER) else ()
        return (DAUGHTER,) * own + end + (INLINE,) * (width - own)
