"""The item automaton: the eliminated grammar's rules, stepped through as options of the source grammar.

Elimination makes helper strings that are no nodes of the source's tree. A *stretch* is several elements that
options share, and a *union* stands for any one of some variants. Others are the rest of an adjunct set, or a run
of conjuncts. The transducer, the affix grammars and the incremental interpreter must not see them.

An *item* is a suffix of a rule, with the variants that it would complete. `closure` is that of LR(0) (Knuth 1965),
except that it predicts helpers alone, and writes each one out in the suffix: with `H = V N | V`, the suffix `H P`
becomes `V N P` and `V P`. Helpers recur only at their right end, so the suffixes are finitely many.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from stringgrammar.algorithms.graphs import components
from stringgrammar.engines.chart.plain import first_follow_of
from stringgrammar.model.bnf import BNF
from stringgrammar.model.folding import Fold
from stringgrammar.model.symbols import Production, Role

Suffix = tuple[int, ...]
ItemSet = dict[Suffix, int]  # the symbols still needed, and the mask of the variants that they would complete
_Suffix = TypeVar("_Suffix", bound=Hashable)
_InMember = tuple[int | None, Suffix]  # with the option of a set's member, once that is known


def closure(
    items: dict[_Suffix, int], expansions: Callable[[_Suffix], Iterable[_Suffix] | None]
) -> dict[_Suffix, int]:
    """The same items with no helper in front. `expansions` writes a leading helper out, or gives None."""
    closed: dict[_Suffix, int] = {}
    while items:
        longer: dict[_Suffix, int] = {}
        for suffix, variants in items.items():
            found = expansions(suffix)
            if found is None:
                add_item(closed, suffix, variants)
            else:
                for each in found:
                    add_item(longer, each, variants)
        items = longer
    return closed


def add_item(items: dict[_Suffix, int], suffix: _Suffix, variants: int) -> None:
    # Masks are long, so one that needs no change is shared and not copied.
    items[suffix] = items[suffix] | variants if suffix in items else variants


class ItemAutomaton:
    """`labels` has the source's name for each symbol, with a literal in quotes. `stray` is any unused word.

    `widths` has the number of elements in each stretch. `unions` lists, for a symbol, those that hold it.
    `transparent` has the variants and the pieces of the transparent strings.
    """

    def __init__(self, bnf: BNF) -> None:
        self.bnf, self._options = bnf, bnf.options
        self.first_follow = first_follow_of(bnf)
        self.stray = len(bnf.symbols)
        self.labels = [f'"{each.name}"' if each.role is Role.LITERAL else each.source for each in bnf.symbols]
        self.labels.append("")
        self.transparent = frozenset(
            number
            for number, each in enumerate(bnf.symbols)
            if each.role is Role.STRING and each.source in bnf.source.transparent
        )
        self.widths: dict[int, int] = {}
        self.unions: dict[int, list[int]] = {}
        splices = [production for production in bnf.productions if production.shape.fold is Fold.SPLICE]
        self._sort_splices(splices)
        self._splices = {production.lhs for production in splices}
        self._splices_and_rows = self._splices | {
            lhs for lhs, _, shape in bnf.productions if shape.fold is Fold.JOIN
        }

    def _sort_splices(self, splices: list[Production]) -> None:
        """All the options of a stretch or a union have the same source elements, so one sample tells."""
        samples = {lhs: rhs for lhs, rhs, _ in splices}
        for group in components(samples, lambda lhs: [each for each in samples[lhs] if each in samples]):
            for lhs in group:
                if (width := self.width(samples[lhs])) != 1:
                    self.widths[lhs] = width
                else:
                    self.labels[lhs] = self.labels[samples[lhs][0]]
        for lhs, rhs, _ in splices:
            if lhs not in self.widths:
                self.unions.setdefault(rhs[0], []).append(lhs)

    def width(self, symbols: Iterable[int]) -> int:
        """How many elements of the source the symbols stand for."""
        return sum([self.widths.get(symbol, 1) for symbol in symbols])

    def elements(self, items: ItemSet, opens_rows: bool = False) -> ItemSet:
        """The same items, each beginning with an element of the source, or with a row's first conjunct."""
        helpers, options = self._splices_and_rows if opens_rows else self._splices, self._options

        def expansions(suffix: Suffix) -> list[Suffix] | None:
            if suffix and suffix[0] in helpers:
                return [production.rhs + suffix[1:] for production in options[suffix[0]]]
            return None

        return closure(items, expansions)

    def members(self, items: ItemSet) -> dict[int | None, ItemSet]:
        """The items of an adjunct set, by the option of its next member. Those under None are at its end."""

        def expansions(item: _InMember) -> list[_InMember] | None:
            option, suffix = item
            if option is not None or not suffix:
                return None
            return [
                (shape.option if shape.fold is Fold.MEMBER else None, rhs + suffix[1:])
                for _, rhs, shape in self._options[suffix[0]]
            ]

        between: dict[_InMember, int] = {(None, suffix): variants for suffix, variants in items.items()}
        found: dict[int | None, ItemSet] = {}
        for (option, suffix), variants in closure(between, expansions).items():
            found.setdefault(option, {})[suffix] = variants
        return found

    def zeroed(self, production: Production) -> int:
        """How many elements of its option come before those of a conjunct's production."""
        shared, edge = 0, 0
        while production.shape.fold is not Fold.OPTION:
            if production.shape.fold is not Fold.SPLICE:
                shared += production.shape.size
                edge = 0 if production.shape.fold is Fold.JOIN else -1  # where a conjunct stands
            production = self._options[production.rhs[edge]][0]
        string, option = production.shape.string, production.shape.option
        elements = self.bnf.source.by_name[string].options[option or 0].elements
        return len(elements) - self.width(production.rhs) - shared
