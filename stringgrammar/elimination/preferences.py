"""Preferences: a rule becomes one copy for each cost that it can have, which the copy's shape then holds.

The copies have disjoint conditions that cover every case, so each analysis keeps its one derivation.
"""

from collections import defaultdict
from dataclasses import replace
from functools import partial

from stringgrammar.algorithms.graphs import bits
from stringgrammar.elimination.allowance import blaming
from stringgrammar.elimination.constraints.restrictions.formulas import FALSE, TRUE, FormulaLeaf, Formulas, no
from stringgrammar.elimination.intermediate import Condition, IntermediateGrammar, Penalties, Rule


def with_costs(intermediate: IntermediateGrammar) -> IntermediateGrammar:
    """The same grammar, in which no rule has penalties left."""
    if not intermediate.grammar.preferences:
        return intermediate
    priced = intermediate.copy()
    for number, nonterminal in enumerate(intermediate.nonterminals):
        rules = []
        for rule in nonterminal.rules:
            with blaming(partial(_culprits, rule)):
                rules += (copies := _copies(intermediate.formulas, rule))
                intermediate.pay_for(copies[1:])
        priced.nonterminals[number] = replace(nonterminal, rules=rules)
    return priced


def _culprits(rule: Rule) -> str:
    names = ", ".join(sorted({source.name for _, source in rule.penalties}))
    return f"An option of {rule.shape.string} has too many different costs, by {names}."


def _copies(formulas: Formulas, rule: Rule) -> list[Rule]:
    if not rule.penalties:
        return [rule]
    by_cost = {0: TRUE}
    for formula, source in rule.penalties:
        cases = defaultdict(list)
        for cost, case in by_cost.items():
            cases[cost].append(formulas.all([case, no(formula)]))
            cases[cost + source.weight].append(formulas.all([case, formula]))
        by_cost = {cost: case for cost in sorted(cases) if (case := formulas.any(cases[cost])) != FALSE}
    return [
        replace(
            rule,
            shape=rule.shape._replace(cost=cost),
            conditions=(*rule.conditions, *conditions_for(case, rule.penalties)),
            penalties=(),
        )
        for cost, case in by_cost.items()
    ]


def conditions_for(case: int, penalties: Penalties) -> list[Condition]:
    """That a case holds, under the name of each preference that may have told it apart."""
    return [Condition(case, source) for formula, source in penalties if case != TRUE != formula]


def residues(formulas: Formulas, penalties: Penalties, stop: int) -> dict[Penalties, int]:
    """What can be left of the penalties once the elements before `stop` are known, and in which case."""
    leaves = {
        FormulaLeaf(position, predicate): None
        for formula, _ in penalties
        for position, predicates in formulas.asked(formula).items()
        for predicate in (bits(predicates) if position < stop else ())
    }
    found = {penalties: TRUE}
    for leaf in leaves:
        cases = defaultdict(list)
        for left, case in found.items():
            for value in (TRUE, FALSE):
                given = (each._replace(formula=formulas.given(each.formula, leaf, value)) for each in left)
                rest = tuple(each for each in given if each.formula != FALSE)
                cases[rest].append(formulas.all([case, formulas.leaf(leaf) ^ no(value)]))
        found = {rest: formulas.any(alike) for rest, alike in cases.items()}
    return found
