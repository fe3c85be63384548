"""Counting a budget down.

Memory is estimated from the number of things kept, not measured, so that a grammar which fits on one machine fits
on all. The sizes here are about what each thing takes in CPython, with its entries in the tables that hold it.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from stringgrammar.model.errors import BudgetError
from stringgrammar.model.limits import Budget

ENTRY_BYTES = 56  # a number in a table
RECORD_BYTES = 150  # a small tuple, and the table entry that finds it again
RULE_BYTES = 500  # a rule of the intermediate grammar, a layer of its diagram, or a variant
BITS_IN_A_BYTE = 7  # of a mask
BITS_IN_A_STEP = 8192  # working through so much of a mask takes about as long as a join


class Overflow(BudgetError):
    """A budget is spent. The message names no cause, until `blaming` adds one."""

    budget: Budget
    factor: float


@contextmanager
def blaming(cause: Callable[[], str]) -> Iterator[None]:
    """If a budget is spent in here, say what was growing."""
    try:
        yield
    except Overflow as overflow:
        raise overflow.budget.exceeded(overflow.factor, cause()) from None


class Allowance:
    """What is left of a budget."""

    __slots__ = ("_budget", "_factor", "left")

    def __init__(self, budget: Budget, factor: float) -> None:
        self._budget, self._factor = budget, factor
        self.refill()

    def refill(self) -> None:
        self.left = self._budget.limit(self._factor)

    def require(self, amount: int) -> None:
        """Make sure that there is room for something that will not be kept."""
        if amount > self.left:
            self.spend(amount)

    def spend(self, amount: int) -> None:
        self.left -= amount
        if self.left < 0:
            detail = (
                "The restrictions or features combine in too many ways; leave some out with --ignore NAME."
            )
            overflow = Overflow(self._budget.exceeded(self._factor, detail).message)
            overflow.budget, overflow.factor = self._budget, self._factor
            raise overflow
