"""The intersection (Bar-Hillel, Perles & Shamir 1961), made from the start downward.

A variant is a symbol cut down to a set of boundaries. An element is split only where its boundaries leave different
choices to the elements after it, so a string that no `before` can tell apart stays as it is. The cases of a
production are disjoint, and each analysis keeps one derivation.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.algorithms.interning import Numbering, forget, memoised
from stringgrammar.cfg.names import Names, joined
from stringgrammar.elimination.next_word.boundaries import EMPTY, Boundaries
from stringgrammar.elimination.next_word.naming import narrowing_of
from stringgrammar.elimination.reduction.merging import reduce
from stringgrammar.elimination.reduction.table import table_of
from stringgrammar.elimination.substitution.variants import Substituted, VariantOption
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.symbols import Role, Symbol

# An end of a production that cases would copy becomes a string of its own, if it has more symbols than this.
MOST_COPIED = 24


class _Variant(NamedTuple):
    """Some boundaries of a symbol; or, with `stretch`, of these last elements of one of its productions."""

    symbol: int
    boundaries: int
    stretch: tuple[int, ...] = ()


class _Diagram(NamedTuple):
    """A layer has the cases of one element, by what is asked of it and of the elements after it.

    `entries` counts the ways into each of those, and `last` is what is asked after the last element. Most diagrams
    have an `only_path`: one set of boundaries for each element.
    """

    wanted: int
    layers: list[dict[int, list[tuple[int, int]]]]
    entries: list[Counter[int]]
    last: list[int]
    only_path: list[int] | None


def intersected(bnf: BNF, budget: float) -> BNF:
    """The grammar with just those derivations in which each word suits the next. Its `steps` are the old ones."""
    intersection = _Intersection(bnf, budget)
    try:
        return intersection.result()
    finally:
        forget(intersection)


class _Intersection:
    def __init__(self, bnf: BNF, budget: float) -> None:
        self._bnf, self._budget = bnf, budget
        self._boundaries = Boundaries(bnf.source)
        self._given: list[list[VariantOption]] = [[] for _ in bnf.symbols]
        for lhs, rhs, shape in bnf.productions:
            self._given[lhs].append((shape, rhs))
        self._table = table_of(self._given)
        words = list(map(self._boundaries.of_words, bnf.symbols))
        self._possible = self._table.closure(words, EMPTY, self._boundaries.joined)
        # A whole symbol keeps its number, so most options stay as they are.
        self._variants = Numbering(_Variant(*whole) for whole in enumerate(self._possible))
        self._options: dict[int, list[VariantOption]] = {}
        self._allowance = limits.OPTIONS.limit(budget)

    def result(self) -> BNF:
        ends = ((start, self._boundaries.at_the_end(self._possible[start])) for start in self._bnf.starts)
        starts = [self._variant(start, wanted) for start, wanted in ends if wanted]
        reachable(starts, self._elements)
        variants, symbols = self._variants.by_number, self._bnf.symbols
        options = [self._options.get(number, []) for number in range(len(variants))]
        kinds = [
            (symbols[each.symbol].role, symbols[each.symbol].source, self._profiles(each))
            for each in variants
        ]
        reduced = reduce(Substituted(variants, options, starts), kinds)
        chosen = [min(group, key=self._complexity) if group[1:] else group[0] for group in reduced.merged]
        return replace(
            self._bnf, symbols=self._symbols(chosen), productions=reduced.productions, starts=reduced.starts
        )

    def _elements(self, number: int) -> list[int]:
        """Give a variant its options, and list their elements."""
        symbol, wanted, stretch = self._variants.by_number[number]
        if not stretch:
            self._options[number] = self._options_of(symbol, wanted)
        self._allowance -= len(options := self._options[number])
        if self._allowance < 0:
            names = ", ".join(sorted({before.shape.name for before in self._bnf.source.befores}))
            detail = f"The shapes {names} split too many strings; leave some out with --ignore NAME."
            raise limits.OPTIONS.exceeded(self._budget, detail)
        if options is self._given[symbol]:
            return self._table.elements(symbol)
        return [element for _, rhs in options for element in rhs]

    @memoised
    def _variant(self, symbol: int, boundaries: int) -> int:
        return self._variants[_Variant(symbol, boundaries)]

    @memoised
    def _diagram(self, row: tuple[int, ...], wanted: int) -> _Diagram | None:
        """Many productions have the same possible boundaries in their elements, and so the same diagram."""
        suffixes = self._boundaries.of_suffixes(row)
        wanted &= suffixes[0]
        if not wanted:
            return None
        layers, entries = [], []
        asked = [wanted]
        for first, rest in zip(row, suffixes[1:], strict=True):
            entries.append(Counter(asked))
            layers.append({each: self._boundaries.cases(first, rest, each) for each in asked})
            asked = [later for cases in layers[-1].values() for _, later in cases]
        path = [own for layer in layers for cases in layer.values() for own, _ in cases]
        return _Diagram(wanted, layers, entries, asked, path if len(path) == len(row) else None)

    @memoised
    def _stays(self, row: tuple[int, ...]) -> bool:
        """Whether every phrase of each element suits every phrase of the others."""
        diagram = self._diagram(row, -1)
        return diagram is not None and diagram.only_path == list(row)

    def _options_of(self, symbol: int, wanted: int) -> list[VariantOption]:
        options: list[VariantOption] = []
        variant, diagram_of = self._variant, self._diagram
        rows = self._table.rows(symbol, self._possible)
        if wanted == self._possible[symbol] and all(map(self._stays, set(rows))):
            return self._given[symbol]
        for (shape, rhs), row in zip(self._given[symbol], rows, strict=True):
            if (diagram := diagram_of(row, wanted)) is None:
                continue
            if diagram.only_path is None:
                options += [(shape, case) for case in self._cases(symbol, rhs, shape, diagram)]
            else:
                options.append((shape, tuple(map(variant, rhs, diagram.only_path))))
        return options

    def _cases(
        self, lhs: int, rhs: tuple[int, ...], shape: Shape, diagram: _Diagram
    ) -> list[tuple[int, ...]]:
        wanted, layers, entries, asked, _ = diagram
        tails: dict[int, list[tuple[int, ...]]] = {each: [()] for each in asked}
        for at in reversed(range(len(rhs))):
            longer = {}
            for each, cases in layers[at].items():
                longer[each] = found = [
                    (self._variant(rhs[at], own), *tail) for own, later in cases for tail in tails[later]
                ]
                can_share = 0 < at < len(rhs) - 1 and shape.fold is not Fold.JOIN
                if can_share and entries[at][each] * len(found) > 1 and sum(map(len, found)) > MOST_COPIED:
                    number = self._variants[_Variant(lhs, each, rhs[at:])]
                    self._options[number] = [(Shape(Fold.SPLICE, shape.string), tail) for tail in found]
                    longer[each] = [(number,)]
            tails = longer
        return tails[wanted]

    def _profiles(self, variant: _Variant) -> tuple[int, ...]:
        of_profile = self._boundaries.of_profile
        profiles = self._bnf.symbols[variant.symbol].profiles
        if variant.boundaries == self._possible[variant.symbol]:
            return profiles
        return tuple(profile for profile in profiles if of_profile[profile] & variant.boundaries)

    def _complexity(self, variant: _Variant) -> tuple[bool, bool, int]:
        """Variants of different symbols can come to be the same. The one that is narrowed least names them."""
        symbol = self._bnf.symbols[variant.symbol]
        is_narrowed = variant.boundaries != self._possible[variant.symbol]
        return bool(variant.stretch) or symbol.helper, is_narrowed, len(symbol.narrowing)

    def _symbols(self, variants: list[_Variant]) -> tuple[Symbol, ...]:
        """A symbol's name goes to its only variant, or else to the one that is not narrowed."""
        old, grammar = self._bnf.symbols, self._bnf.source
        categories = (category.name for category in grammar.lexicon.categories)
        names = Names(
            [*grammar.by_name, *categories, *(each.name for each in old if each.role is not Role.LITERAL)]
        )
        copies = Counter(variant.symbol for variant in variants if not variant.stretch)
        symbols = []
        for variant in variants:
            number, boundaries, stretch = variant
            symbol = old[number]
            if stretch:
                first, last = old[stretch[0]].source, old[stretch[-1]].source
                name = names.numbered(joined(symbol.source, first, "to", last), symbol.source)
                text = f"the elements from {first} to {last}, shared by several options"
                causes = tuple(sorted({before.shape.name for before in grammar.befores}))
                symbol = Symbol(name, Role.STRING, symbol.source, text, causes, helper=True)
            elif boundaries != self._possible[number]:
                label, text, causes = narrowing_of(self._boundaries, boundaries, self._possible[number])
                name = symbol.name
                if name and copies[number] > 1 and not names.claim(name := joined(name, label)):
                    name = names.numbered(name, symbol.source)
                symbol = replace(
                    symbol,
                    name=name,
                    profiles=self._profiles(variant),
                    narrowing="; ".join(filter(None, [symbol.narrowing, text])),
                    restrictions=tuple(sorted({*symbol.restrictions, *causes})),
                )
            symbols.append(symbol)
        return tuple(symbols)
