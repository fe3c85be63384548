"""Removing left recursion, and bounding centre-embedding."""

import re
from graphlib import CycleError, TopologicalSorter
from itertools import product

import pytest

import stringgrammar as sg
from stringgrammar.algorithms.graphs import components
from stringgrammar.cfg import copies
from stringgrammar.cfg.rules import left_corners
from stringgrammar.cfg.written import rules_of
from stringgrammar.exporters.formats import gbnf
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.characters import for_descent
from stringgrammar.read.sentences import read_suite
from tests.exporters.checks import assert_judges, consumer, eliminated, from_text, verdicts
from tests.exporters.consumers import load_jsgf, load_srgs, srgs_grammar
from tests.exporters.grammars import ROWS, doubling_paths, fits_depth, plain_rules, tangled

BRACKETS = '<S> ::= "a" <S> "b" | "c"'

REQUEST = Request("grammar", (), "en", 1, print)


def is_left_recursive(rules):
    corners = left_corners(rules)
    groups = components(range(len(rules)), corners.__getitem__)
    return any(len(group) > 1 or group[0] in corners[group[0]] for group in groups)


def test_no_left_recursion_is_left_even_behind_empty_strings():
    sources = [rules_of(tangled(seed)) for seed in range(40)]
    assert sum(map(is_left_recursive, sources)) > 20
    assert not any(is_left_recursive(for_descent(rules, REQUEST)) for rules in sources)


def test_atis_loses_its_left_recursion_and_little_else(corpora):
    bnf = eliminated(corpora / "nltk" / "atis.cfg")
    source = rules_of(bnf)
    result = for_descent(source, REQUEST)
    assert is_left_recursive(source)
    assert not is_left_recursive(result)
    assert sum(len(each.options) for each in result) < 2 * sum(len(each.options) for each in source)


def test_atis_keeps_its_verdicts_without_left_recursion(corpora):
    # This target has words as items, so the chart parser can read it back quickly.
    grammar = srgs_grammar(sg.export(eliminated(corpora / "nltk" / "atis.cfg"), "srgs"))
    rules = "\n".join(map(str, grammar.productions()))
    suite = [case.judgements[0] for case in read_suite(corpora / "nltk" / "atis_sentences.txt")]
    expected = {each.sentence: each.good for each in suite}
    assert verdicts(from_text(rules, "cfg"), expected) == expected


def test_left_recursion_past_the_budget_names_the_strings():
    bnf = from_text('<S> ::= <T> "a" | "b"\n<T> ::= <S> "c" | "d"')
    with pytest.raises(sg.BudgetError, match=r"left recursion among S, T.*--vocabulary"):
        sg.export(bnf, "gbnf", budget=1e-6)


def test_a_long_chain_of_first_elements_is_not_reported():
    chain = "".join(f'<A{n}> ::= <A{n + 1}> "x" | "y{n}"\n' for n in range(1_200)) + '<A1200> ::= "z"'
    warnings = []
    sg.export(from_text(chain), "gbnf", warn=warnings.append)
    assert warnings == []


def test_leftmost_paths_are_factored_away_or_reported(monkeypatch):
    bnf, warnings = from_text(doubling_paths(16)), []
    sg.export(bnf, "gbnf", warn=warnings.append)
    assert warnings == []
    monkeypatch.setattr(gbnf, "_FACTORING_ROOM", 0)
    assert "llama.cpp" in sg.export(bnf, "gbnf", warn=warnings.append)
    assert "this file has 65,536" in warnings[0]


def test_srgs_writes_repetition_as_repeat():
    bnf = from_text(
        '<S> ::= <L> <R>\n<L> ::= <L> "a" | "a"\n<R> ::= "b" <T> | "b"\n<T> ::= "c" <R> | "a" <T>'
    )
    warnings = []
    text = sg.export(bnf, "srgs", warn=warnings.append)
    assert warnings == []
    assert 'repeat="0-"' in text
    assert not refers_to_itself(text)
    assert_judges(load_srgs(text), verdicts(bnf, map(" ".join, product("abc", repeat=5))))


@pytest.mark.parametrize("seed", range(20))
def test_srgs_warns_just_when_it_is_recursive(seed):
    for limit in (None, 0):
        warnings = []
        text = sg.export(tangled(seed), "srgs", limit=limit, warn=warnings.append)
        assert any("need not support" in warning for warning in warnings) == refers_to_itself(text)
    assert not refers_to_itself(text)


def refers_to_itself(srgs):
    rules = re.findall(r'<rule id="(\w+)"(.*?)</rule>', srgs, re.DOTALL)
    try:
        TopologicalSorter({name: re.findall(r'uri="#(\w+)"', body) for name, body in rules}).prepare()
    except CycleError:
        return True
    return False


def test_jsgf_refuses_centre_embedding_and_names_the_cycle():
    bnf = from_text('<S> ::= <NP> "v"\n<NP> ::= "n" | "n" <RELATIVE>\n<RELATIVE> ::= "that" <NP> "v"')
    with pytest.raises(sg.ExportError, match=r"NP → RELATIVE → NP.*--limit"):
        sg.export(bnf, "jsgf")


@pytest.mark.parametrize("target", ["jsgf", "fsg", "srgs", "lark"])
@pytest.mark.parametrize("limit", [0, 1, 3])
def test_a_limit_gives_that_depth_and_says_so(target, limit):
    warnings = []
    accepts = consumer(from_text(BRACKETS), target, limit=limit, warn=warnings.append)
    assert_judges(accepts, {"a " * depth + "c" + " b" * depth: depth <= limit for depth in range(6)})
    assert f"at most {limit} deep" in warnings[0]
    assert f"at most {limit} deep" in sg.export(from_text(BRACKETS), target, limit=limit)


def test_recursion_at_either_edge_is_not_bounded():
    bnf = from_text('<S> ::= <L> <R>\n<L> ::= <L> "a" | "a"\n<R> ::= "b" <R> <BLANK> | "b"\n<BLANK> ::= ""')
    assert_judges(consumer(bnf, "jsgf"), {"a " * 30 + "b " * 30 + "b": True, "a b a": False})
    assert sg.export(bnf, "jsgf", limit=0) == sg.export(bnf, "jsgf")
    chain = "the man" + " to do the job" * 8
    accepts = consumer(eliminated("salkoff"), "jsgf", limit=0)
    assert_judges(accepts, {chain: True, "the book which he chose": False})


@pytest.mark.parametrize("shortened", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_the_subset_is_exactly_the_sentences_of_that_depth(seed, shortened, monkeypatch):
    if shortened:  # these grammars are too small to be rewritten from automata otherwise
        monkeypatch.setattr(copies, "_FEW_COPIES", 0)
        monkeypatch.setattr(copies, "_SMALL_STRING", 0)
    bnf = tangled(seed)
    rules = plain_rules(bnf)
    shallow = {row: good and fits_depth(rules, row, 0) for row, good in verdicts(bnf, ROWS).items()}
    assert_judges(load_jsgf(sg.export(bnf, "jsgf", limit=0)), shallow)


def test_a_limit_that_leaves_nothing_or_too_much_is_an_error():
    with pytest.raises(sg.ExportError, match="raise --limit"):
        sg.export(from_text('<S> ::= "a" <T> "b"\n<T> ::= "c" <S> "d" | "e"'), "jsgf", limit=0)
    with pytest.raises(sg.BudgetError, match="Lower --limit"):
        sg.export(from_text(BRACKETS), "jsgf", limit=10**9, budget=0.001)


def test_the_tutorial_grammar_stays_small_for_pocketsphinx():
    rules = rules_of(eliminated("home"))
    warnings = []
    sg.export(eliminated("home"), "jsgf", warn=warnings.append)
    assert copies.copied_words(rules) > 100_000
    assert warnings == []


def test_jsgf_that_pocketsphinx_may_not_load_is_reported():
    warnings = []
    sg.export(eliminated("salkoff"), "jsgf", limit=20, warn=warnings.append)
    assert "may not load" in warnings[-1]
