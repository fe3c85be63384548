"""Reduction: drop slots that are always empty, merge equivalent variants, and write some as unions.

A variant that is just some others put together is written as the union of as few as can be found.
`NP = NP_singular / NP_plural` repeats no option, and asks nothing new of the strings below it.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Generic

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.elimination.reduction.table import productions_of, table_of
from stringgrammar.elimination.substitution.pieces import Pieces
from stringgrammar.elimination.substitution.variants import Substituted, VariantOption, VariantT
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.symbols import Production

_SPARE_SYMBOLS = 1  # a union that is a little longer is repaid by the variants below that fall out of use


@dataclass(frozen=True, slots=True)
class Reduced(Generic[VariantT]):
    """The remaining symbols, nearest the start first. Each stands for the variants in its `merged` list."""

    merged: list[list[VariantT]]
    productions: tuple[Production, ...]
    starts: tuple[int, ...]


def reduce(grammar: Substituted[VariantT], kinds: Sequence[Hashable]) -> Reduced[VariantT]:
    """Only variants of the same kind (source string, words of a class, text of a literal) can merge."""
    variants, options = grammar.variants, _without_empty_slots(grammar.options)
    alias = _aliases(options)
    table = table_of(options)
    block = table.equivalence(kinds, [alias.get(number, number) for number in range(len(options))])
    for variant, target in alias.items():
        block[variant] = block[target]
    members: defaultdict[int, list[int]] = defaultdict(list)
    for variant in sorted(range(len(block)), key=alias.__contains__):
        members[block[variant]].append(variant)
    pieces: defaultdict[Hashable, Pieces] = defaultdict(Pieces)
    copies = Counter(map(itemgetter(0), variants))
    for variant, (whole, mask, stretch) in enumerate(variants):
        if options[variant] and not stretch and copies[whole] > 2:
            pieces[whole].add(variant, mask)
    chosen: list[list[VariantOption]] = []

    def successors(b: int) -> list[int]:
        own, union = options[members[b][0]], None
        most = sum([len(rhs) or 1 for _, rhs in own]) + _SPARE_SYMBOLS
        for whole, mask, stretch in map(variants.__getitem__, members[b] if own else ()):
            while (
                whole in pieces
                and not stretch
                and most > 1
                and (fewer := pieces[whole].partition(mask, most))
            ):
                union, most = fewer, len(fewer) - 1
        chosen.append([(Shape(Fold.SPLICE, own[0][0].string), (piece,)) for piece in union] if union else own)
        return [block[element] for element in union or table.elements(members[b][0])]

    kept = reachable([block[start] for start in grammar.starts], successors)
    number = {b: at for at, b in enumerate(kept)}
    numbers = [number.get(b, -1) for b in block]
    return Reduced(
        [[variants[variant] for variant in members[b]] for b in kept],
        productions_of(chosen, numbers),
        tuple(numbers[start] for start in grammar.starts),
    )


def unreduced(grammar: Substituted[VariantT]) -> Reduced[VariantT]:
    """Every variant, just as substitution left it."""
    productions = productions_of(grammar.options, list(range(len(grammar.variants))))
    return Reduced([[variant] for variant in grammar.variants], productions, tuple(grammar.starts))


def _without_empty_slots(options: list[list[VariantOption]]) -> list[list[VariantOption]]:
    empty = {
        number
        for number, found in enumerate(options)
        if len(found) == 1 and not found[0][1] and found[0][0].fold is Fold.SLOTS
    }

    def trimmed(option: VariantOption) -> VariantOption:
        shape, rhs = option
        if shape.fold is Fold.SLOTS:
            return shape, tuple(element for element in rhs if element not in empty)
        # A member's own elements stay. Its last may be an empty set too, and then no rest follows.
        if shape.fold is Fold.MEMBER and len(rhs) > shape.size and rhs[-1] in empty:
            return shape, rhs[:-1]
        return option

    sets = {options[number][0][0].string for number in empty}
    return [list(map(trimmed, found)) if found and found[0][0].string in sets else found for found in options]


def _aliases(options: list[list[VariantOption]]) -> dict[int, int]:
    """A set with a single slot left is that slot, and a string with a single form left is that form."""
    alias = {}
    for number, found in enumerate(options):
        if len(found) == 1 and len(found[0][1]) == 1:
            [(shape, (only,))] = found
            if shape.fold in (Fold.SLOTS, Fold.SPLICE) and not shape.cost:
                is_stretch = any(inner.fold is Fold.SPLICE and len(rhs) > 1 for inner, rhs in options[only])
                if not is_stretch:
                    alias[number] = only
    for number in alias:
        while alias[number] in alias:
            alias[number] = alias[alias[number]]
    return alias
