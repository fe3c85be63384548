"""Named tests and the other ways to say a thing once, on seeded random grammars, against the brute-force judge."""

import os
from collections import Counter

import pytest

import stringgrammar as sg
from tests.judge.comparison import disagreements
from tests.judge.short_forms import random_short_forms

SEEDS = range(int(os.environ.get("STRINGGRAMMAR_SEEDS", "12")))


@pytest.mark.parametrize("seed", SEEDS)
def test_analyses_are_the_judges_and_explain_agrees(seed):
    case = random_short_forms(seed)
    grammar = sg.loads(case.text)
    for engine in ("chart", "restricted"):
        for disagreement in disagreements(case, sg.Parser(grammar, engine)):
            pytest.fail(disagreement)
    for sentence in [each for each in case.sentences if not case.count(each)][:3]:
        names = sg.explain(grammar, sentence).names
        assert names and sg.Parser(sg.loads(case.text, ignore=names), "restricted").accepts(sentence)


def test_each_form_decides_some_analyses():
    """A statement is in a case only if it does."""
    grammars = [random_short_forms(seed).grammar for seed in SEEDS]
    found = Counter(rule.name for each in grammars for rule in (*each.restrictions, *each.concords))
    assert all(
        found[name] for name in ("agrees_rule", "among", "quantified_rule", "iff_rule", "several_rule")
    ), found
    assert any(each.carrying for each in grammars)
    assert any(rule.prefix for each in grammars for rule in each.form)
