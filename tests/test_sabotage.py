"""The comparison with the judge has teeth: a fault put into any one step of elimination makes it fail."""

from dataclasses import replace
from importlib import import_module

import pytest

import stringgrammar as sg
from tests.judge import random_grammar
from tests.judge.comparison import disagreements
from tests.test_exactness import SEEDS


def ignoring_once(excluded):
    return lambda order: excluded(replace(order, once=()))


def ignoring_before(excluded):
    return lambda order: excluded(replace(order, before=()))


def repeating_the_last_case(paths):
    """Cases that overlap keep the language, and count some analyses twice."""

    def broken(*arguments):
        options = paths(*arguments)
        return options + options[1:][-1:]

    return broken


def merging_by_kind(_):
    return lambda options, kinds: [list(dict.fromkeys(kinds)).index(kind) for kind in kinds]


# Each fault is a module of `eliminate`, a name in it, and a function from the sound value to a broken one.
FAULTS = {
    "splitting tells no contexts apart": ("split", "_holds", lambda _: lambda *arguments: False),
    "splitting looks past barriers": ("split", "_passes", lambda _: lambda *arguments: True),
    "ordering forgets once": ("order", "_excluded", ignoring_once),
    "ordering forgets before": ("order", "_excluded", ignoring_before),
    "conjoining zeroes nothing": ("conjoin", "_Conjoiner._cuts", lambda _: lambda *arguments: {}),
    "conjoining checks only that words are spoken": (
        "conjoin",
        "_Item.conditions",
        lambda conditions: lambda item: conditions(item)[:1],
    ),
    "substitution loses a case": (
        "substitute",
        "Substitution._paths",
        lambda paths: lambda *arguments: paths(*arguments)[:1],
    ),
    "substitution repeats a case": ("substitute", "Substitution._paths", repeating_the_last_case),
    "reduction merges unlike variants": ("reduce", "equivalence", merging_by_kind),
}


def disagrees(seed):
    case = random_grammar(seed)
    return any(disagreements(case, sg.Parser(sg.loads(case.text, "sg"))))


@pytest.mark.parametrize("fault", FAULTS)
def test_the_judge_notices(fault, monkeypatch):
    module, path, breaking = FAULTS[fault]
    *classes, name = path.split(".")
    owner = import_module(f"stringgrammar.eliminate.{module}")
    for inner in classes:
        owner = getattr(owner, inner)
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, breaking(getattr(owner, name)))
        witness = next(filter(disagrees, SEEDS), None)
    assert witness is not None
    assert not disagrees(witness)
