"""Which argument of each nonterminal is its meaning: one that rules build, and that no caller looks into."""

from collections import Counter
from collections.abc import Iterator, Sequence

from stringgrammar.algorithms.graphs import derivable
from stringgrammar.read.dcg.terms import (
    Compound,
    Predicate,
    Term,
    Variable,
    arguments_of,
    is_computed,
    predicate_of,
    subterms,
    variables_in,
)
from stringgrammar.read.dcg.unfolding import PlainRule

_Argument = tuple[Predicate | None, int]
_WORD: _Argument = (None, 0)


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


def compared_result(rules: Sequence[PlainRule]) -> Term | None:
    """A computed term that parsing might compare with something, and that so does more than build a meaning.

    An argument is an input if some call has more than a new variable there. Only at an input can unification fail,
    and only if some head has more than a new variable there too.
    """
    if not any(_computed_in(term) for head, parts in rules for term in (head, *(each for each, _ in parts))):
        return None
    inputs: set[_Argument] = set()
    tested = {_WORD}
    reached: dict[_Argument, Term] = {}
    sizes = None
    while sizes != (sizes := (len(inputs), len(reached))):
        for rule in rules:
            held: dict[str, Term | None] = {}  # each variable so far, with a computed term that it may hold
            for argument, term, is_head in _in_order(rule, inputs):
                names = [variable.name for variable in variables_in(term)]
                if not isinstance(term, Variable) or term.name in held:
                    if result := _computed_in(term) or next(filter(None, map(held.get, names)), None):
                        reached.setdefault(argument, result)
                    if not is_head or argument in inputs:
                        (tested if is_head else inputs).add(argument)
                held |= {name: held.get(name) or reached.get(argument) for name in names}
    return next((result for argument, result in reached.items() if argument in tested), None)


def _computed_in(term: Term) -> Term | None:
    return next(filter(is_computed, subterms(term)), None)


def _in_order(rule: PlainRule, inputs: set[_Argument]) -> Iterator[tuple[_Argument, Term, bool]]:
    """The head's inputs, the body, and the head's other arguments; and whether each is the head's."""
    own = [((predicate_of(rule.head), at), term, True) for at, term in enumerate(arguments_of(rule.head))]
    yield from [each for each in own if each[0] in inputs]
    for call, is_word in rule.parts:
        for at, term in enumerate([call] if is_word else arguments_of(call)):
            yield _WORD if is_word else (predicate_of(call), at), term, False
    yield from [each for each in own if each[0] not in inputs]
