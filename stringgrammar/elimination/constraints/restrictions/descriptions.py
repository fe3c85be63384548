"""The answer to a predicate in words, for names, comments and explanations."""

from stringgrammar.elimination.constraints.restrictions.formulas import Formulas, Guarded, Predicate, Some, no
from stringgrammar.model.restrictions import Carries, Contains, Has, IsEmpty, Took

_AMOUNTS = {
    (False, True): ("with", "contains"),
    (False, False): ("no", "contains no"),
    (True, True): ("several", "contains more than one"),
    (True, False): ("max_one", "contains at most one"),
}


def describe(formulas: Formulas, predicate: Predicate, value: bool) -> tuple[str, str]:
    """An answer as part of a name, and in words."""
    match predicate:
        case Carries(name) | Took(name):
            return (name, f"is {name}") if value else (f"not_{name}", f"is not {name}")
        case Guarded(options, carries):
            what = f"{carries.subcategory} {options[0]}" if len(options) == 1 else carries.subcategory
            label, text = ("", "is") if value else ("not", "is not")
        case IsEmpty():
            return ("empty", "is empty") if value else ("nonempty", "is not empty")
        case Has(option, subcategories):
            what = " ".join((*subcategories, option))
            label, text = ("with", "has") if value else ("no", "has no")
        case Contains(target, subcategories, _, twice):
            what = " ".join((*subcategories, str(target)))
            label, text = _AMOUNTS[twice, value]
        case Some(formula, joiners):
            what = _phrase(formulas, formula if value else no(formula))
            label = "some" if value else "all"
            kind = "conjunction" if joiners else "conjunct"
            text = f"has a {kind}:" if value else f"has only {kind}s:"
    return f"{label}_{what}", f"{text} {what}"


def _phrase(formulas: Formulas, formula: int) -> str:
    if leaf := formulas.as_leaf(formula):
        return describe(formulas, formulas.predicates[leaf.predicate], not formula & 1)[0]
    if formula & 1:
        return (
            " and ".join(_phrase(formulas, operand) for operand in sorted(formulas.conjuncts(formula)))
            or "any"
        )
    return (
        " or ".join(_phrase(formulas, operand) for operand in sorted(formulas.disjuncts(formula))) or "none"
    )
