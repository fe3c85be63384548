"""Reduction: drop slots that are always empty, merge equivalent variants, and write some as unions."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.elimination.reduction.table import table_of
from stringgrammar.elimination.reduction.unions import Unions
from stringgrammar.elimination.substitution.variants import Substituted, VariantOption
from stringgrammar.model.folding import Fold


@dataclass(frozen=True, slots=True)
class Reduced:
    """The remaining symbols, nearest the start first. Each stands for the variants in its `merged` list."""

    merged: list[list[int]]
    options: list[list[VariantOption]]
    starts: list[int]


def reduce(grammar: Substituted, kinds: Sequence[Hashable]) -> Reduced:
    """Only variants of the same kind (source string, words of a class, text of a literal) can merge."""
    options = _without_empty_slots(grammar.options)
    alias = _aliases(options)
    table = table_of(options)
    block = table.equivalence(kinds, [alias.get(number, number) for number in range(len(options))])
    for variant, target in alias.items():
        block[variant] = block[target]
    members: defaultdict[int, list[int]] = defaultdict(list)
    for variant in sorted(range(len(block)), key=alias.__contains__):
        members[block[variant]].append(variant)
    unions = Unions(grammar.variants, options)
    chosen: dict[int, list[VariantOption]] = {}

    def successors(b: int) -> list[int]:
        if pieces := unions.of(members[b]):
            chosen[b] = pieces
            return [block[piece] for _, (piece,) in pieces]
        return [block[element] for element in table.elements(members[b][0])]

    def renumbered(b: int) -> list[VariantOption]:
        if b in chosen:
            return [(shape, (numbers[piece],)) for shape, (piece,) in chosen[b]]
        return table.renumbered(members[b][0], numbers)

    starts = [block[start] for start in grammar.starts]
    kept = reachable(starts, successors)
    number = {b: at for at, b in enumerate(kept)}
    numbers = [number.get(b, -1) for b in block]
    return Reduced(
        [members[b] for b in kept],
        list(map(renumbered, kept)),
        [number[start] for start in starts],
    )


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

    is_whole = empty.isdisjoint
    return [[option if is_whole(option[1]) else trimmed(option) for option in found] for found in options]


def _aliases(options: list[list[VariantOption]]) -> dict[int, int]:
    """A set with a single slot left is that slot, and a string with a single form left is that form."""
    alias = {}
    for number, found in enumerate(options):
        match found:
            case [(shape, (only,))] if shape.fold in (Fold.SLOTS, Fold.SPLICE) and not shape.cost:
                is_stretch = any(inner.fold is Fold.SPLICE and len(rhs) > 1 for inner, rhs in options[only])
                if not is_stretch:
                    alias[number] = only
    for number in alias:
        while alias[number] in alias:
            alias[number] = alias[alias[number]]
    return alias
