"""Each export, judged by the program that reads it. `tests/heavy` does the same for GBNF."""

import lark
import pytest

import stringgrammar as sg
from stringgrammar.exporters.formats import llguidance
from tests.exporters import checks
from tests.exporters.consumers import LIGHT_TARGETS, load_llguidance

each_target = pytest.mark.parametrize("target", LIGHT_TARGETS)


@each_target
@pytest.mark.parametrize("check", checks.CHECKS)
def test_target(check, target):
    check(target)


@each_target
def test_tutorial_grammar(target):
    checks.check_generated(target, "home")


@each_target
def test_german(target, corpora):
    checks.check_generated(target, corpora / "nltk" / "german.fcfg")


@each_target
@pytest.mark.parametrize("seed", range(4))
def test_random_restrictions(target, seed):
    checks.check_random_restrictions(target, seed)


@each_target
@pytest.mark.parametrize("seed", range(12))
def test_empty_options_cycles_and_left_recursion(target, seed):
    checks.check_tangled(target, seed)


def test_english_core_cut_to_a_few_hundred_words_works_in_llguidance():
    accepts = checks.consumer(checks.eliminated("english-core"), "llguidance", words=checks.everyday_words())
    checks.assert_judges(accepts, checks.everyday_sentences())


def test_a_first_row_too_long_for_llguidance_is_reported():
    fitting, excessive = (" | ".join(f'"a{n}" "b{n}"' for n in range(count)) for count in (990, 2_010))
    checks.check_llguidance_limit(f"<S> ::= {fitting}", f"<S> ::= {excessive}")


def test_a_later_row_too_long_for_llguidance_is_reported():
    fitting, excessive = (" | ".join(f'"b{n}" "c{n}"' for n in range(count)) for count in (990, 2_100))
    checks.check_llguidance_limit(
        *(f'<S> ::= "a1" <T>\n<T> ::= "b1" | {row}' for row in (fitting, excessive))
    )


@pytest.mark.parametrize("check", checks.CHECKS)
def test_spaces_inside_lexemes_keep_the_spelling(check, monkeypatch):
    monkeypatch.setattr(llguidance, "_FEW_WORDS", 0)
    check("llguidance")


@pytest.mark.parametrize("seed", range(12))
def test_spaces_inside_lexemes_with_empty_options(seed, monkeypatch):
    monkeypatch.setattr(llguidance, "_FEW_WORDS", 0)
    checks.check_tangled("llguidance", seed)


def test_a_large_grammar_for_llguidance_says_that_only_a_stop_ends_bare(monkeypatch):
    monkeypatch.setattr(llguidance, "_FEW_WORDS", 0)
    monkeypatch.setattr(llguidance, "_FEW_OPTIONS", -1)
    bnf = checks.from_text('<S> ::= "go" <END>\n<END> ::= "" | <MARK>\n<MARK> ::= "." | "on"')
    warnings = []
    text = sg.export(bnf, "llguidance", warn=warnings.append)
    assert "ends in a space" in warnings[0] and "ends in a space" in text
    expected = {"go .": True, "go on ": True, "go ": True, "go . ": False, "go on": False, "go.": False}
    checks.assert_judges(load_llguidance(text), expected)


@pytest.mark.parametrize("target", ["bnf", "nltk", "lark", "llguidance", "abnf"])
def test_a_nul_stays_in_its_word(target):
    accepts = checks.consumer(checks.from_text('<S> ::= "a\0b"'), target)
    checks.assert_judges(accepts, {"a\0b": True, "a": False, "ab": False})


def test_lark_trees_have_the_grammars_names():
    tree = lark.Lark(sg.export(checks.eliminated("salkoff"), "lark")).parse("the man agrees")
    assert {"assertion", "subject_singular"} <= {node.data for node in tree.iter_subtrees()}
    assert list(tree.scan_values(lambda token: token.type.startswith("N_SINGULAR"))) == ["man"]
