"""Asking for a subcategory only in the options where it matters.

`if OBJECT is PN then OBJECT is locative` has no need to know whether a clause is locative. Left as it is, the
predicate would travel down through every option of OBJECT, and multiply the signatures of all that it reached.
"""

from stringgrammar.elimination.constraints.restrictions.formulas import (
    TRUE,
    FormulaLeaf,
    Formulas,
    Guarded,
    Predicate,
    no,
)
from stringgrammar.elimination.intermediate import Rule
from stringgrammar.model.restrictions import Carries, Took


def answer_of(formulas: Formulas, rule: Rule, predicate: Predicate) -> int:
    """A rule's answer to any predicate, the guarded ones included."""
    if not isinstance(predicate, Guarded):
        return rule.answer(predicate)
    taken = formulas.any(rule.answer(Took(option)) for option in predicate.options)
    return taken and formulas.all([taken, rule.answer(predicate.carries)])


def guarded(formulas: Formulas, formula: int, guards: dict[int, tuple[str, ...]] | None = None) -> int:
    """An equivalent formula. `guards` has, by position, the options outside which this formula is idle."""
    if formula <= TRUE:
        return formula
    if leaf := formulas.as_leaf(formula):
        predicate = formulas.predicates[leaf.predicate]
        if guards and leaf.position in guards and isinstance(predicate, Carries):
            return formulas.ask(leaf.position, Guarded(guards[leaf.position], predicate)) ^ (formula & 1)
        return formula
    if formula & 1:
        return no(guarded(formulas, no(formula), guards))
    if not guards and not any(mask & formulas.options_asked for mask in formulas.asked(formula).values()):
        return formula
    operands = sorted(formulas.disjuncts(formula))
    guards = {
        **(guards or {}),
        **dict(filter(None, (_options_taken(formulas, no(operand)) for operand in operands))),
    }
    return formulas.any([guarded(formulas, operand, guards) for operand in operands])


def _options_taken(formulas: Formulas, formula: int) -> tuple[int, tuple[str, ...]] | None:
    """The position and the options, if the formula says just that one element took one of them."""
    leaves: list[FormulaLeaf] = []
    options = []
    for operand in formulas.disjuncts(formula):
        leaf = None if operand & 1 else formulas.as_leaf(operand)
        if not leaf or not isinstance(predicate := formulas.predicates[leaf.predicate], Took):
            return None
        leaves.append(leaf)
        options.append(predicate.option)
    return (leaves[0].position, tuple(sorted(options))) if len(formulas.asked(formula)) == 1 else None
