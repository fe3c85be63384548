"""The options of all symbols, and the passes over them. `kernel/table.pxi` is the compiled twin."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from stringgrammar import kernel
from stringgrammar.algorithms.partition import coarsest_partition
from stringgrammar.elimination.substitution.variants import VariantOption

if TYPE_CHECKING:
    from stringgrammar.kernel import elimination
    from stringgrammar.model.folding import Shape

Table: TypeAlias = "OptionTable | elimination.OptionTable[Shape]"


class OptionTable:
    def __init__(self, options: Sequence[Sequence[VariantOption]]) -> None:
        self._options = options

    def elements(self, symbol: int) -> list[int]:
        """The distinct elements of a symbol's options, in the order of their coming."""
        return list({element: None for _, rhs in self._options[symbol] for element in rhs})

    def rows(self, symbol: int, values: list[int]) -> list[tuple[int, ...]]:
        """For each option, the values of its elements."""
        value_of = values.__getitem__
        return [tuple(map(value_of, rhs)) for _, rhs in self._options[symbol]]

    def renumbered(self, symbol: int, numbers: list[int]) -> list[VariantOption]:
        number_of = numbers.__getitem__
        return [(shape, tuple(map(number_of, rhs))) for shape, rhs in self._options[symbol]]

    def equivalence(self, kinds: Sequence[Hashable], meant: Sequence[int]) -> list[int]:
        """The coarsest blocks of symbols whose options are alike block for block: a bisimulation.

        An element stands for the symbol that is `meant` by it.
        """
        numbers = list(meant)
        resolved = OptionTable([self.renumbered(symbol, numbers) for symbol in range(len(self._options))])
        return coarsest_partition(
            kinds, resolved.elements, lambda symbol, blocks: frozenset(resolved.renumbered(symbol, blocks))
        )


def table_of(options: Sequence[Sequence[VariantOption]]) -> Table:
    if not kernel.is_compiled():
        return OptionTable(options)
    from stringgrammar.kernel import elimination

    return elimination.OptionTable(options)
