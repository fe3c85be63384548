"""What remains of a rule, told as the daughters and ends of nodes in the source's tree.

The eliminated grammar has helper strings that are no nodes of that tree: shared stretches of options, the slots
of an adjunct set, runs of conjuncts. Here each is replaced by its options when it comes to the front. Helpers
recur only at their right end, so the rests are finitely many.
"""

from stringgrammar.algorithms.interning import Numbering, memoised
from stringgrammar.finitestate.outline import Outline
from stringgrammar.model.bnf import Production
from stringgrammar.model.folding import Fold, Shape

# A script has one task for each node that the symbols give, and between them the numbers of `Rests.marks`.
DAUGHTER = -1
CONJUNCT = -2  # a later conjunct, which may bring more of its row along
INLINE = -3  # more of the same node: the rest of a set, or the first conjunct of a row

NO_REST = 0


class Rests:
    """Numbers the rests. A mark is the shape of what ends there: an option, a member, a set or a row."""

    def __init__(self, outline: Outline) -> None:
        self.options = list(outline.bnf.options)
        self.options.append(())  # for the stray word
        self._widths = dict(outline.widths)
        self.joins: dict[int, list[Production]] = {}
        self._gather_joins()
        self._marks = Numbering[Shape]()
        self._numbers = Numbering[tuple[tuple[int, ...], tuple[int, ...]]]([((), ())])
        self.marks, self.parts = self._marks.by_number, self._numbers.by_number

    def _gather_joins(self) -> None:
        """Give a row one production for each first conjunct, so that what follows does not multiply its items."""
        for lhs, productions in enumerate(list(self.options)):
            by_first: dict[int, list[Production]] = {}
            kept: list[Production] = []
            for production in productions:
                is_gathered = self.is_gathered(production)
                (by_first.setdefault(production.rhs[0], []) if is_gathered else kept).append(production)
            for first, joins in by_first.items():
                stretch, shape = len(self.options), joins[0].shape
                self._widths[stretch] = 2
                self.options.append(
                    tuple(
                        Production(stretch, join.rhs[1:], shape._replace(fold=Fold.SPLICE)) for join in joins
                    )
                )
                kept.append(Production(lhs, (first, stretch), shape))
                self.joins.setdefault(first, []).append(kept[-1])
            if by_first:
                self.options[lhs] = tuple(kept)

    def is_gathered(self, production: Production) -> bool:
        """Whether it is among the `joins`, which wait until a conjunction comes."""
        return production.shape.fold is Fold.JOIN and production.rhs[0] not in self._widths

    def of_production(self, production: Production) -> tuple[int, ...]:
        """The rests with which a node begins. A row begins as its first conjunct."""
        script = self._script(production)
        if production.shape.fold in (Fold.MEMBER, Fold.SLOTS):
            script += (self._marks[Shape(Fold.SLOTS, production.shape.string)],)
        return self._spell(self._numbers[production.rhs, script])

    def of_start(self, symbol: int) -> int:
        """The rest that asks for one whole phrase."""
        return self._numbers[(symbol,), (DAUGHTER, self._marks[Shape(Fold.OPTION, "")])]

    def of_join(self, leftover: int, join: Production) -> int:
        """What a conjunct leaves over once it is taken as the first element of this production."""
        symbols, script = self.parts[leftover]
        return self._numbers[symbols + join.rhs[1:], (*script, DAUGHTER, CONJUNCT)]

    def of_row(self, leftover: int, string: str) -> tuple[int, ...]:
        """The rests of a row whose first conjunct left this over."""
        symbols, script = self.parts[leftover]
        return self._spell(self._numbers[symbols, (*script, self._marks[Shape(Fold.JOIN, string)])])

    def tail(self, rest: int) -> int:
        """The rest without its first task or mark."""
        symbols, script = self.parts[rest]
        return self._numbers[symbols[script[0] < 0 :], script[1:]]

    @memoised
    def after(self, rest: int, leftover: int = NO_REST) -> tuple[int, ...]:
        """The rests once the first task or mark is done, by a daughter that may have left something over."""
        (first, tasks), (symbols, script) = self.parts[leftover], self.parts[self.tail(rest)]
        return self._spell(self._numbers[first + symbols, tasks + script])

    @memoised
    def _spell(self, rest: int) -> tuple[int, ...]:
        """The same rest in forms that begin with a mark or a real daughter."""
        found = []
        agenda, seen = [rest], {rest}
        for number in agenda:
            symbols, script = self.parts[number]
            is_stretch = script[0] < 0 and symbols[0] in self._widths
            if not is_stretch and script[0] != INLINE:
                found.append(number)
                continue
            for production in self.options[symbols[0]]:
                tasks = script if is_stretch else self._script(production) + script[1:]
                if (longer := self._numbers[production.rhs + symbols[1:], tasks]) not in seen:
                    seen.add(longer)
                    agenda.append(longer)
        return tuple(found)

    def _script(self, production: Production) -> tuple[int, ...]:
        shape = production.shape
        nodes = sum([self._widths.get(symbol, 1) for symbol in production.rhs])
        match shape.fold:
            case Fold.OPTION:
                return (*[DAUGHTER] * nodes, self._marks[shape])
            case Fold.MEMBER:
                return (*[DAUGHTER] * shape.size, self._marks[shape], *[INLINE] * (nodes - shape.size))
            case Fold.SHARE:
                return (*[DAUGHTER] * shape.size, INLINE)
            case Fold.JOIN:
                return INLINE, DAUGHTER, CONJUNCT
        return (INLINE,) * nodes
