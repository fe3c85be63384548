"""A variant that is just some other variants put together is written as their union.

`NP = NP_singular / NP_plural` repeats no option, and asks nothing new of the strings below it.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from stringgrammar.elimination.substitution.fixpoint import DemandNode
from stringgrammar.elimination.substitution.variants import Variant, VariantOption
from stringgrammar.model.folding import Fold, Shape

_MOST_TRIES = 200
_SPARE_OPTIONS = 2  # a few more options here are repaid by the variants below that fall out of use

# The variants of a node, by their lowest signature: how many signatures each has, their masks, and its number.
# The smallest come first.
_ByLowest = dict[int, list[tuple[int, int, int]]]


def unions(
    variants: Sequence[Variant],
    options: Sequence[list[VariantOption]],
    members: Mapping[int, list[int]],
) -> Iterator[tuple[int, list[VariantOption]]]:
    """The first member of each block that is a union, with its new options."""
    known: defaultdict[DemandNode, _ByLowest] = defaultdict(dict)
    for count, number in sorted([(each.signatures.bit_count(), at) for at, each in enumerate(variants)]):
        node, signatures, stretch = variants[number]
        if options[number] and not stretch:
            known[node].setdefault(_lowest(signatures), []).append((count, signatures, number))
    for first, *others in members.values():
        for node, signatures, stretch in (variants[number] for number in (first, *others)):
            most = len(options[first]) + _SPARE_OPTIONS
            if not stretch and (pieces := _partition(signatures, known[node], most)):
                old_shape, _ = options[first][0]
                shape = Shape(Fold.SPLICE, old_shape.string)
                yield first, [(shape, (piece,)) for piece in pieces]
                break


def _lowest(signatures: int) -> int:
    return (signatures ^ (signatures - 1)).bit_length()


def _partition(signatures: int, known: _ByLowest, most: int) -> list[int] | None:
    """Other variants, as large as can be found quickly, that share out these signatures between them."""
    stack: list[tuple[int, list[int]]] = [(signatures, [])]
    for _ in range(_MOST_TRIES):
        if not stack:
            break
        missing, chosen = stack.pop()
        if not missing:
            return chosen
        if len(chosen) == most:
            continue
        candidates = known.get(_lowest(missing), [])
        largest = missing.bit_count() if chosen else missing.bit_count() - 1
        for _, piece, number in candidates[: bisect(candidates, (largest + 1,))]:
            if piece & missing == piece:
                stack.append((missing ^ piece, [*chosen, number]))
    return None
