"""GBNF, judged by xgrammar."""

import pytest

from tests.exporters import checks


@pytest.mark.parametrize("check", checks.CHECKS)
def test_target(check):
    check("gbnf")


def test_tutorial_grammar():
    checks.check_generated("gbnf", "home")


def test_german(corpora):
    checks.check_generated("gbnf", corpora / "nltk" / "german.fcfg")


@pytest.mark.parametrize("seed", range(12))
def test_random_restrictions(seed):
    checks.check_random_restrictions("gbnf", seed)


@pytest.mark.parametrize("seed", range(40))
def test_empty_options_cycles_and_left_recursion(seed):
    checks.check_tangled("gbnf", seed)
