"""`?`, `*`, `+`, choices, `concord` and `before` on seeded random grammars, against the brute-force judge."""

import os
from collections import Counter
from dataclasses import replace
from functools import cache
from importlib import import_module

import pytest

import stringgrammar as sg
from stringgrammar.model.symbols import Role
from tests.elimination.test_exactness import equivalent_symbols
from tests.judge.comparison import as_node, disagreements
from tests.judge.shorthand import random_shorthand
from tests.judge.trees import TooAmbiguous

SEEDS = range(int(os.environ.get("STRINGGRAMMAR_SEEDS", "16")))
HIGH_LIMIT = 9  # no sentence has so many words


@cache
def eliminated(seed):
    return sg.eliminate(sg.loads(random_shorthand(seed).text))


def counts(parser, case):
    return {sentence: parser.parse(sentence, 0).count for sentence in case.sentences}


def judged_counts(case):
    return {sentence: case.count(sentence) for sentence in case.sentences}


def good_sentences(case):
    return [sentence for sentence in case.sentences if sentence and case.count(sentence)]


@pytest.mark.parametrize("statements", ["concords", "befores"])
def test_the_statements_decide_some_analyses(statements):
    cases = map(random_shorthand, SEEDS)
    changed = [
        judged_counts(case) != judged_counts(case.with_grammar(replace(case.grammar, **{statements: ()})))
        for case in cases
    ]
    assert sum(changed) >= len(SEEDS) // 6


@pytest.mark.parametrize("engine", ["chart", "restricted", "transducer"])
@pytest.mark.parametrize("seed", SEEDS)
def test_analyses_are_the_judges(seed, engine):
    grammar = eliminated(seed).source if engine == "restricted" else eliminated(seed)
    parser = sg.Parser(grammar, engine, limit=HIGH_LIMIT if engine == "transducer" else None)
    for disagreement in disagreements(random_shorthand(seed), parser):
        pytest.fail(disagreement)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_transducer_that_collapses_finds_no_other_trees(seed):
    case, parser = random_shorthand(seed), sg.Parser(eliminated(seed), "transducer", limit=2)
    for sentence in case.sentences:
        found = Counter(as_node(analysis.tree) for analysis in parser.parse(sentence, 20).analyses)
        assert not found - case.analyses(sentence), sentence


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_affixed_strings_read_back_as_the_judges_trees(seed):
    case, parser = random_shorthand(seed), sg.Parser(eliminated(seed), "affix", limit=HIGH_LIMIT)
    names = {*case.grammar.strings, *case.grammar.categories, *case.vocabulary}
    for sentence in case.sentences:
        result = parser.parse(sentence, 3)
        assert result.accepted == bool(case.count(sentence)), sentence
        for analysis in result.analyses:
            assert as_node(analysis.tree) in case.analyses(sentence)
            assert names.issuperset(analysis.affixed.split())


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_the_interpreter_has_the_meanings_of_the_trees(seed):
    chart = sg.Parser(eliminated(seed), meanings=True)
    interpreter = sg.Parser(eliminated(seed), "incremental", limit=HIGH_LIMIT)
    case = random_shorthand(seed)
    assert counts(interpreter, case) == judged_counts(case)
    for sentence in [each for each in good_sentences(case) if case.count(each) <= 10][:10]:
        one, other = ([each.meaning for each in p.parse(sentence).analyses] for p in (chart, interpreter))
        assert Counter(one) == Counter(other), sentence


@pytest.mark.parametrize("seed", SEEDS)
def test_counts_survive_writing_and_reading_bnf(seed):
    case = random_shorthand(seed)
    if good_sentences(case):  # a grammar with no sentence is not exported
        assert counts(sg.Parser(sg.loads(sg.export(eliminated(seed)), "bnf")), case) == judged_counts(case)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bnf_is_small_and_its_names_are_distinct(seed):
    bnf = eliminated(seed)
    names = [symbol.name for symbol in bnf.symbols if symbol.role is not Role.LITERAL]
    assert len(set(names)) == len(names) and all(map(str.isidentifier, names))
    assert all(bnf.options[n] for n, symbol in enumerate(bnf.symbols) if symbol.role is Role.STRING)
    assert equivalent_symbols(bnf) == []


@pytest.mark.parametrize("engine", ["chart", "transducer"])
@pytest.mark.parametrize("seed", SEEDS[::2])
def test_sharing_the_ends_of_options_keeps_the_analyses(seed, engine, monkeypatch):
    monkeypatch.setattr(import_module("stringgrammar.elimination.next_word.intersection"), "MOST_COPIED", 0)
    for name in ("LONG", "_MOST_COPIED"):
        monkeypatch.setattr(import_module("stringgrammar.elimination.long_options"), name, 1)
    case = random_shorthand(seed)
    parser = sg.Parser(sg.loads(case.text), engine, limit=HIGH_LIMIT if engine == "transducer" else None)
    for disagreement in disagreements(case, parser):
        pytest.fail(disagreement)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_explain_names_restrictions_without_which_the_sentence_is_accepted(seed):
    case, grammar = random_shorthand(seed), eliminated(seed).source
    for sentence in case.sentences[-25:]:
        explanation = sg.explain(grammar, sentence)
        assert explanation.accepted == bool(case.count(sentence)), sentence
        if explanation.names:
            assert sg.Parser(sg.loads(case.text, ignore=explanation.names), "restricted").accepts(sentence)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_leaving_out_concords_and_shapes_gives_a_superset(seed):
    case = random_shorthand(seed)
    names = [each.name for each in case.grammar.concords] + [each.shape for each in case.grammar.befores]
    found = counts(sg.Parser(sg.loads(case.text, ignore=names)), case)
    assert all(found[sentence] >= case.count(sentence) for sentence in case.sentences)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_generated_and_completed_sentences_are_the_judges(seed):
    case, bnf = random_shorthand(seed), eliminated(seed)
    for sentence in good_sentences(case)[-10:]:
        *prefix, last = sentence.split()
        offered = [word for words in sg.complete(bnf, prefix).words.values() for word in words]
        assert last in [word.split()[0] for word in offered] and sg.complete(bnf, sentence.split()).can_end
    for sentence in sg.generate(bnf, 10, max_words=7) if good_sentences(case) else ():
        try:
            assert case.count(sentence), sentence
        except TooAmbiguous:
            continue


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_cut_keeps_its_examples_and_adds_nothing(seed):
    case = random_shorthand(seed)
    if examples := good_sentences(case)[-4:]:
        found = counts(sg.Parser(eliminated(seed).source, examples=examples), case)
        assert all(found[sentence] <= case.count(sentence) for sentence in case.sentences)
        assert all(found[sentence] == case.count(sentence) for sentence in examples)
