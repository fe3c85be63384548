"""A variant that is just some other variants put together is written as their union.

`NP = NP_singular / NP_plural` repeats no option, and asks nothing new of the strings below it.
"""

from collections import defaultdict
from collections.abc import Sequence

from stringgrammar.elimination.substitution.fixpoint import DemandNode
from stringgrammar.elimination.substitution.pieces import Pieces
from stringgrammar.elimination.substitution.variants import Variant, VariantOption
from stringgrammar.model.folding import Fold, Shape

_SPARE_OPTIONS = 2  # a few more options here are repaid by the variants below that fall out of use


class Unions:
    def __init__(self, variants: Sequence[Variant], options: Sequence[list[VariantOption]]) -> None:
        self._variants, self._options = variants, options
        self._pieces: defaultdict[DemandNode, Pieces] = defaultdict(Pieces)
        for number, (node, signatures, stretch) in enumerate(variants):
            if options[number] and not stretch:
                self._pieces[node].add(number, signatures)

    def of(self, equivalent: list[int]) -> list[VariantOption] | None:
        """New options for the first of these variants, if any of them is a union."""
        options = self._options[equivalent[0]]
        for number in equivalent if options else ():
            node, signatures, stretch = self._variants[number]
            most = len(options) + _SPARE_OPTIONS
            if not stretch and (pieces := self._pieces[node].partition(signatures, most)):
                old_shape, _ = options[0]
                shape = Shape(Fold.SPLICE, old_shape.string)
                return [(shape, (piece,)) for piece in pieces]
        return None
