"""Records that only build a meaning, as `TRANS=[PRED=know, ARG=?x]` does in a PATR grammar.

Where such a record lies inside a value that rules compare, it is carried along and grows without end. An *opaque*
feature has one opaque value in its place. If no unification ever looks into that value, the feature never made
one fail, and the result is exact. If one does, `OpaqueValueError` says so, and the feature is opened again.

DEEP hides whatever lies deeper than any rule is written. That bounds a list which could grow without end from the
words upward, but whose long values every sentence refuses at sight, as in gap threading.
"""

from collections.abc import Iterator

from stringgrammar.model.errors import BudgetError
from stringgrammar.model.features import FeatureRule, Structure, Value, Variable
from stringgrammar.model.grammar import Grammar

DEEP = "*deep*"


class UnboundedFeatureError(BudgetError):
    """A feature passed its budget of nesting."""


def building_features(grammar: Grammar) -> set[str]:
    """The features under which some rule or entry puts variables into a larger value."""
    rules = [option.features for string in grammar.strings for option in string.options if option.features]
    rules += [FeatureRule(entry.features, ()) for entry in grammar.lexicon.profiles if entry.features]
    found: set[str] = set()
    for rule in rules:
        for path, variable in _variables(rule.mother):
            found.update(path[:-1])
            if len(path) > 1 and comes_from_elsewhere(rule, variable, path[-1]):
                found.add(path[-1])
    return found


def comes_from_elsewhere(rule: FeatureRule, value: Value, feature: str) -> bool:
    """Whether a daughter has this variable outside the feature."""
    found = (pair for daughter in rule.daughters for pair in _variables(daughter))
    return any(variable == value and feature not in path for path, variable in found)


def _variables(structure: Structure) -> Iterator[tuple[tuple[str, ...], Variable]]:
    for name, value in structure.features:
        if isinstance(value, Variable):
            yield (name,), value
        elif isinstance(value, Structure):
            yield from (((name, *path), variable) for path, variable in _variables(value))
