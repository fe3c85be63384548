"""Boolean formulas over predicates about the elements of a rule.

A formula is an int, as in a hash-consed and-inverter graph (Kuehlmann et al. 2002), but with n-ary disjunctions.
Equal formulas get the same number, and `f ^ 1` is the negation of `f`, so a formula is cheap to compare and to
remember. Predicates are numbered too, so that a set of them is a bit mask.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from stringgrammar.algorithms.interning import Numbering
from stringgrammar.elimination.allowance import BITS_IN_A_BYTE, ENTRY_BYTES, RECORD_BYTES, Allowance
from stringgrammar.model import limits, restrictions

FALSE, TRUE = 0, 1


@dataclass(frozen=True, slots=True)
class Some:
    """Asks a run of conjuncts whether one of them (or one of its conjunctions) satisfies a formula."""

    formula: int
    joiners: bool = False


@dataclass(frozen=True, slots=True)
class Guarded:
    """Asks whether a phrase took one of some options and also carries a subcategory."""

    options: tuple[str, ...]
    carries: restrictions.Carries


Predicate = restrictions.Question | Some | Guarded


class FormulaLeaf(NamedTuple):
    position: int
    predicate: int


def no(formula: int) -> int:
    return formula ^ 1


class Formulas:
    """The table of all formulas and predicates. An even formula is a leaf or a disjunction.

    Every step of one elimination shares this table, and with it the allowance of `memory`.
    """

    def __init__(self, budget: float) -> None:
        self.memory = Allowance(limits.MEMORY, budget)
        self.steps = Allowance(limits.FORMULA_STEPS, budget)
        self._predicate_numbers: Numbering[Predicate] = Numbering()
        self.predicates = self._predicate_numbers.by_number
        self.options_asked = 0  # the mask of the predicates that ask which option was taken
        self._last_asked: tuple[Predicate | None, int] = (None, 0)
        self._nodes: list[FormulaLeaf | frozenset[int]] = [frozenset()]
        self._numbers: dict[tuple[int, int] | frozenset[int], int] = {frozenset(): FALSE}
        self._asked: list[dict[int, int]] = [{}]
        self._settled: dict[tuple[int, int, int], int] = {}

    def renew_budgets(self) -> None:
        self.memory.refill()
        self.steps.refill()

    def ask(self, position: int, predicate: Predicate) -> int:
        last, number = (
            self._last_asked
        )  # a predicate is slow to hash, and is often put to many elements in turn
        if predicate is not last:
            _, number = self._last_asked = predicate, self._predicate_numbers[predicate]
            if isinstance(predicate, restrictions.Took):
                self.options_asked |= 1 << number
        return self._numbers.get((position, number)) or self.leaf(FormulaLeaf(position, number))

    def leaf(self, leaf: FormulaLeaf) -> int:
        known = self._numbers.get(leaf)
        return self._add(leaf, {leaf.position: 1 << leaf.predicate}) if known is None else known

    def any(self, operands: Iterable[int]) -> int:
        found: set[int] = set()
        for operand in operands:
            if operand == TRUE:
                return TRUE
            if operand & 1 or isinstance(node := self._nodes[operand >> 1], tuple):
                found.add(operand)
            else:
                found.update(node)
        self.steps.spend(len(found))
        if len(found) == 1:
            return found.pop()
        node = frozenset(found)
        if node in self._numbers:
            return self._numbers[node]
        if not found.isdisjoint(map(no, found)):
            return TRUE
        asked: dict[int, int] = {}
        for operand in found:
            for position, mask in self._asked[operand >> 1].items():
                asked[position] = asked.get(position, 0) | mask
        return self._add(node, asked)

    def all(self, operands: Iterable[int]) -> int:
        return no(self.any(map(no, operands)))

    def _add(self, node: FormulaLeaf | frozenset[int], asked: dict[int, int]) -> int:
        masks = sum(map(int.bit_length, asked.values())) // BITS_IN_A_BYTE
        self.memory.spend(2 * RECORD_BYTES + ENTRY_BYTES * (len(node) + len(asked)) + masks)
        formula = self._numbers[node] = 2 * len(self._nodes)
        self._nodes.append(node)
        self._asked.append(asked)
        return formula

    def disjuncts(self, formula: int) -> Iterable[int]:
        node = self._nodes[formula >> 1]
        return (formula,) if formula & 1 or isinstance(node, FormulaLeaf) else node

    def conjuncts(self, formula: int) -> list[int]:
        return [no(operand) for operand in self.disjuncts(no(formula))]

    def as_leaf(self, formula: int) -> FormulaLeaf | None:
        """The leaf that the formula is or negates, if any."""
        node = self._nodes[formula >> 1]
        return node if isinstance(node, FormulaLeaf) else None

    def asked(self, formula: int) -> dict[int, int]:
        """For each position that the formula mentions, the mask of its predicates."""
        return self._asked[formula >> 1]

    def rewrite(self, formula: int, replacement: Callable[[FormulaLeaf], int]) -> int:
        """The formula with each leaf replaced."""
        if formula <= TRUE:
            return formula
        node = self._nodes[formula >> 1]
        if isinstance(node, FormulaLeaf):
            return replacement(node) ^ (formula & 1)
        return self.any([self.rewrite(operand, replacement) for operand in node]) ^ (formula & 1)

    def given(self, formula: int, decided: FormulaLeaf, value: int) -> int:
        """What is left of the formula when one leaf is TRUE or FALSE."""
        return self.rewrite(formula, lambda leaf: value if leaf == decided else self.leaf(leaf))

    def settle(self, formula: int, position: int, true: int) -> int:
        """What is left of the formula when just the predicates in `true` hold at the position."""
        mask = self._asked[formula >> 1].get(position)
        if mask is None:
            return formula
        key = (formula >> 1, position, true & mask)
        settled = self._settled.get(key)
        if settled is None:
            self.memory.spend(2 * ENTRY_BYTES)
            node = self._nodes[formula >> 1]
            if isinstance(node, FormulaLeaf):
                settled = TRUE if true & mask else FALSE
            else:
                operands = [self.settle(operand, position, true) for operand in node]
                settled = TRUE if TRUE in operands else self.any(filter(None, operands))
            self._settled[key] = settled
        return settled ^ (formula & 1)

    def may_hold(self, formula: int, may_be: Callable[[FormulaLeaf, bool], bool]) -> bool:
        """Whether the formula could hold if its leaves were independent, given the values each may have."""
        node = self._nodes[formula >> 1]
        if isinstance(node, FormulaLeaf):
            return may_be(node, not formula & 1)
        if formula & 1:
            return all(self.may_hold(no(operand), may_be) for operand in node)
        return any(self.may_hold(operand, may_be) for operand in node)
