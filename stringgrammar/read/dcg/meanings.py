"""Which argument of each nonterminal is its meaning: one that rules build, and that no caller looks into."""

from collections import Counter
from collections.abc import Sequence

from stringgrammar.algorithms.graphs import derivable
from stringgrammar.read.dcg.terms import (
    Compound,
    Predicate,
    Variable,
    arguments_of,
    predicate_of,
    variables_in,
)
from stringgrammar.read.dcg.unfolding import PlainRule

_Argument = tuple[Predicate | None, int]


def meaning_arguments(rules: Sequence[PlainRule]) -> dict[Predicate | None, int]:
    """The position of that argument, for each nonterminal that has one."""
    built: Counter[_Argument] = Counter()
    compared: set[_Argument] = set()
    passed_up: list[tuple[_Argument, list[_Argument]]] = []
    for head, parts in rules:
        holders: dict[str, list[_Argument]] = {}
        for call in (term for term, is_word in parts if not is_word):
            for at, argument in enumerate(arguments_of(call)):
                if not isinstance(argument, Variable):
                    compared.add((predicate_of(call), at))
                for variable in variables_in(argument):
                    holders.setdefault(variable.name, []).append((predicate_of(call), at))
        compared.update(each for found in holders.values() if len(found) > 1 for each in found)
        for at, argument in enumerate(arguments_of(head)):
            if isinstance(argument, Compound):
                built[predicate_of(head), at] += 1
            elif isinstance(argument, Variable):
                passed_up += [((predicate_of(head), at), [each]) for each in holders.get(argument.name, ())]
    candidates = derivable(passed_up, built) - compared
    # Of several, the one that most rules build comes last, and so is kept.
    return dict(sorted(candidates, key=lambda each: (built[each], -each[1])))
