"""The comparison with the judge has teeth: a fault put into any one step of elimination makes it fail.

A fault changes only what a step is given or what it gives back, so it holds however the step is written.
"""

from dataclasses import fields, is_dataclass, replace
from functools import partial

import pytest

import stringgrammar as sg
from stringgrammar.elimination import pipeline as steps
from stringgrammar.model.folding import Fold
from stringgrammar.model.grammar import Conjunction
from stringgrammar.model.restrictions import Inside, Order
from stringgrammar.model.symbols import Role
from tests.elimination.test_exactness import SEEDS
from tests.judge import random_grammar
from tests.judge.comparison import disagreements


def emptied(value, kind, name):
    """A copy in which this field is empty in every object of the kind."""
    if isinstance(value, kind):
        return replace(value, **{name: ()})
    if type(value) is tuple:
        return tuple(emptied(item, kind, name) for item in value)
    if is_dataclass(value):
        given = (field.name for field in fields(value) if field.init)
        return replace(value, **{each: emptied(getattr(value, each), kind, name) for each in given})
    return value


def forgetting(nonterminal, kind, name):
    """The step is given an intermediate grammar with that field emptied in one part of its grammar."""

    def broken(step, intermediate, *arguments, **options):
        grammar = replace(
            intermediate.grammar,
            **{nonterminal: emptied(getattr(intermediate.grammar, nonterminal), kind, name)},
        )
        return replace(
            step(replace(intermediate, grammar=grammar), *arguments, **options), grammar=intermediate.grammar
        )

    return broken


def with_rules(intermediate, change):
    return replace(
        intermediate,
        nonterminals=[
            replace(nonterminal, rules=list(map(change, nonterminal.rules)))
            for nonterminal in intermediate.nonterminals
        ],
    )


def one_context(split, *arguments, **options):
    intermediate, first = split(*arguments, **options), {}
    same = [
        first.setdefault((nonterminal.role, nonterminal.source), number)
        for number, nonterminal in enumerate(intermediate.nonterminals)
    ]
    return with_rules(
        intermediate, lambda rule: replace(rule, rhs=tuple(same[element] for element in rule.rhs))
    )


def no_barriers(split, grammar, *arguments, **options):
    blind = replace(grammar, restrictions=emptied(grammar.restrictions, Inside, "barriers"))
    return replace(split(blind, *arguments, **options), grammar=grammar)


def unchecked_conjuncts(conjoin, intermediate, *arguments):
    old = {rule for nonterminal in intermediate.nonterminals for rule in nonterminal.rules}

    def unchecked(rule):
        is_conjunct = rule not in old and rule.shape.fold in (Fold.OPTION, Fold.SHARE)
        return replace(rule, conditions=rule.conditions[:1]) if is_conjunct else rule

    return with_rules(conjoin(intermediate, *arguments), unchecked)


def changing_cases(change):
    """Reduction is given other cases of each option than substitution found."""

    def changed(options):
        shapes = dict.fromkeys(shape for shape, _ in options)
        return [case for shape in shapes for case in change([each for each in options if each[0] == shape])]

    def broken(reduce, grammar, kinds):
        return reduce(replace(grammar, options=list(map(changed, grammar.options))), kinds)

    return broken


def one_word_class(reduce, grammar, kinds):
    return reduce(grammar, [kind[:2] if kind[0] is Role.WORD_CLASS else kind for kind in kinds])


def one_variant(reduce, grammar, kinds):
    first = {}
    options = [first.setdefault(kind, found) for kind, found in zip(kinds, grammar.options, strict=True)]
    return reduce(replace(grammar, options=options), kinds)


# Each fault is a step of the pipeline, and a function that runs the sound step wrongly.
FAULTS = {
    "splitting tells no contexts apart": ("split_options", one_context),
    "splitting looks past barriers": ("split_options", no_barriers),
    "ordering forgets once": ("order_sets", forgetting("orders", Order, "once")),
    "ordering forgets before": ("order_sets", forgetting("orders", Order, "before")),
    "conjoining zeroes nothing": ("conjoin", forgetting("strings", Conjunction, "zeroing")),
    "conjoining checks only that words are spoken": ("conjoin", unchecked_conjuncts),
    "substitution loses a case": ("reduce", changing_cases(lambda cases: cases[:1])),
    # Cases that overlap keep the language, and count some analyses twice.
    "substitution repeats a case": ("reduce", changing_cases(lambda cases: cases + cases[1:][-1:])),
    "reduction merges unlike word classes": ("reduce", one_word_class),
    "reduction merges unlike variants": ("reduce", one_variant),
}


def disagrees(seed):
    case = random_grammar(seed)
    return any(disagreements(case, sg.Parser(sg.loads(case.text, "sg"))))


@pytest.mark.parametrize("fault", FAULTS)
def test_the_judge_notices(fault, monkeypatch):
    name, broken = FAULTS[fault]
    with monkeypatch.context() as patch:
        patch.setattr(steps, name, partial(broken, getattr(steps, name)))
        witness = next(filter(disagrees, SEEDS), None)
    assert witness is not None
    assert not disagrees(witness)
