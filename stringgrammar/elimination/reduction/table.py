"""Passes over the options of all symbols. `kernel/table.pxi` is the compiled twin."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from functools import reduce
from typing import TYPE_CHECKING

from stringgrammar import kernel
from stringgrammar.algorithms.graphs import components
from stringgrammar.algorithms.partition import coarsest_partition
from stringgrammar.elimination.substitution.variants import VariantOption
from stringgrammar.model.symbols import Production

if TYPE_CHECKING:
    from stringgrammar.kernel import elimination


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

    def closure(self, given: list[int], unit: int, times: Callable[[int, int], int]) -> list[int]:
        """The least masks that include the given ones, and the product of the elements of each option."""
        masks = list(given)
        above: defaultdict[int, list[int]] = defaultdict(list)
        for component in components(range(len(masks)), self.elements):
            for symbol in component:
                for element in self.elements(symbol):
                    above[element].append(symbol)
            agenda, waiting = deque(reversed(component)), set(component)
            while agenda:
                waiting.remove(symbol := agenda.popleft())
                known = masks[symbol]
                for row in set(self.rows(symbol, masks)):
                    masks[symbol] |= reduce(times, row, unit)
                if masks[symbol] != known:
                    agenda += [user for user in above[symbol] if user not in waiting]
                    waiting.update(above[symbol])
        return masks

    def equivalence(self, kinds: Sequence[Hashable], meant: Sequence[int]) -> list[int]:
        """The coarsest blocks of symbols whose options are alike block for block: a bisimulation.

        An element stands for the symbol that is `meant` by it.
        """
        resolved = OptionTable([_renumbered(options, meant) for options in self._options])
        return coarsest_partition(
            kinds, resolved.elements, lambda at, blocks: frozenset(_renumbered(resolved._options[at], blocks))
        )


def _renumbered(options: Sequence[VariantOption], numbers: Sequence[int]) -> list[VariantOption]:
    number_of = numbers.__getitem__
    return [(shape, tuple(map(number_of, rhs))) for shape, rhs in options]


def table_of(options: Sequence[Sequence[VariantOption]]) -> "OptionTable | elimination.OptionTable":
    if not kernel.is_compiled():
        return OptionTable(options)
    from stringgrammar.kernel import elimination

    return elimination.OptionTable(options)


def productions_of(options: Sequence[Sequence[VariantOption]], numbers: list[int]) -> tuple[Production, ...]:
    """From the options of each symbol in turn. Their elements get new `numbers`."""
    if kernel.is_compiled():
        from stringgrammar.kernel import elimination

        return elimination.productions_of(options, numbers, Production)
    renumbered = (_renumbered(found, numbers) for found in options)
    return tuple(Production(lhs, rhs, shape) for lhs, found in enumerate(renumbered) for shape, rhs in found)
