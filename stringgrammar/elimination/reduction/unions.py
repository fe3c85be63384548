"""A variant that is just some other variants put together is written as their union.

`NP = NP_singular / NP_plural` repeats no option, and asks nothing new of the strings below it.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence

from stringgrammar.elimination.substitution.fixpoint import DemandNode
from stringgrammar.elimination.substitution.variants import Variant, VariantOption
from stringgrammar.model.folding import Fold, Shape

_MOST_TRIES = 200
_SPARE_OPTIONS = 2  # a few more options here are repaid by the variants below that fall out of use

# The variants of a node, by their lowest signature: how many signatures each has, its number, and its mask.
# The smallest come first.
_ByLowest = dict[int, list[tuple[int, int, int]]]


class Unions:
    def __init__(self, variants: Sequence[Variant], options: Sequence[list[VariantOption]]) -> None:
        self._variants, self._options = variants, options
        self._known: defaultdict[DemandNode, _ByLowest] = defaultdict(dict)
        for number, (node, signatures, stretch) in enumerate(variants):
            if options[number] and not stretch:
                entry = (signatures.bit_count(), number, signatures)
                self._known[node].setdefault(_lowest(signatures), []).append(entry)
        for by_lowest in self._known.values():
            for entries in by_lowest.values():
                entries.sort()

    def of(self, equivalent: list[int]) -> list[VariantOption] | None:
        """New options for the first of these variants, if any of them is a union."""
        options = self._options[equivalent[0]]
        for number in equivalent if options else ():
            node, signatures, stretch = self._variants[number]
            most = len(options) + _SPARE_OPTIONS
            if not stretch and (pieces := _partition(signatures, self._known[node], most)):
                old_shape, _ = options[0]
                shape = Shape(Fold.SPLICE, old_shape.string)
                return [(shape, (piece,)) for piece in pieces]
        return None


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
        for _, number, piece in candidates[: bisect(candidates, (largest + 1,))]:
            if piece & missing == piece:
                stack.append((missing ^ piece, [*chosen, number]))
    return None
