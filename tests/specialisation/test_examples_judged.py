"""Grammars cut to examples, on seeded random grammars, beside the brute-force judge and NLTK."""

import os
from collections import Counter
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar.specialisation import cut
from tests.judge import random_grammar
from tests.judge.comparison import as_node
from tests.judge.cutting import Cut
from tests.judge.features import random_fcfg
from tests.judge.trees import MOST_TREES

SEEDS = range(int(os.environ.get("STRINGGRAMMAR_SEEDS", "30")))
pytestmark = pytest.mark.filterwarnings("ignore:even the cut grammar", "ignore:guessed in an example")


@pytest.fixture
def past_the_budget(monkeypatch):
    """Random grammars are too small to pass a budget that still lets their examples be parsed."""
    eliminate = cut.eliminate_cached

    def refusing(grammar, *arguments):
        if not grammar.variants:
            raise sg.BudgetError("too large")
        return eliminate(grammar, *arguments)

    monkeypatch.setattr(cut, "eliminate_cached", refusing)


def some_examples(seed, counts):
    good = [sentence for sentence, count in counts.items() if count and sentence]
    if not good:
        good = [""]
    return Random(seed).sample(good, min(len(good), 2 + seed % 7))


def as_suite(examples):
    return [f"true: {example}" for example in examples]


def judged(seed):
    case = random_grammar(seed)
    sentences = case.sentences + case.guessing_sentences
    examples = some_examples(seed, {sentence: case.count(sentence) for sentence in sentences})
    return case, sentences, examples, sg.eliminate(sg.loads(case.text), examples=as_suite(examples))


def trees(parser, sentence):
    result = parser.parse(sentence.split(), MOST_TREES + 1)
    found = Counter(as_node(analysis.tree) for analysis in result.analyses)
    assert result.count == found.total()
    return found


def counts(parser, sentences):
    return {sentence: parser.parse(sentence.split(), 0).count for sentence in sentences}


def read_back(bnf):
    return sg.Parser(sg.loads(sg.export(bnf), "bnf"))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_cut_keeps_just_the_analyses_made_of_what_was_used(seed):
    case, sentences, examples, bnf = judged(seed)
    expected = Cut(case, examples)
    for parser in (sg.Parser(bnf), sg.Parser(bnf, "restricted")):
        for sentence in sentences:
            found = trees(parser, sentence)
            assert expected.at_least(sentence) <= found <= expected.at_most(sentence), (sentence, case.text)
            assert sentence not in examples or found == case.analyses(sentence)
    assert counts(read_back(bnf), sentences) == counts(parser, sentences)


def test_some_cuts_generalise_and_some_leave_sentences_out():
    added = lost = 0
    for seed in SEEDS[:10]:
        case, sentences, examples, bnf = judged(seed)
        found = counts(sg.Parser(bnf), sentences)
        added += any(found[sentence] and sentence not in examples for sentence in sentences)
        lost += any(case.count(sentence) and not found[sentence] for sentence in sentences)
    assert added >= 5 and lost >= 5


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_the_used_variants_keep_the_examples_and_add_no_analysis(seed, past_the_budget):
    case, sentences, examples, bnf = judged(seed)
    assert "only the variants" in sg.export(bnf)
    for parser in (sg.Parser(bnf), sg.Parser(bnf.source, "restricted")):
        for sentence in sentences:
            found = trees(parser, sentence)
            assert (
                found == case.analyses(sentence) if sentence in examples else found <= case.analyses(sentence)
            )
    assert counts(read_back(bnf), sentences) == counts(parser, sentences)


@pytest.mark.parametrize("variants_only", [False, True])
@pytest.mark.parametrize("engine", ["transducer", "affix", "incremental"])
@pytest.mark.parametrize("seed", SEEDS[::6])
def test_the_other_engines_count_like_the_chart(seed, engine, variants_only, request):
    if variants_only:
        request.getfixturevalue("past_the_budget")
    case, sentences, examples, bnf = judged(seed)
    chosen = [*examples, *sentences[-40:]]
    found, expected = counts(sg.Parser(bnf, engine, limit=20), chosen), counts(sg.Parser(bnf), chosen)
    if engine == "affix":  # it counts affixed strings, and several analyses can share one
        assert all(bool(expected[s]) <= found[s] <= expected[s] for s in chosen), case.text
    else:
        assert found == expected, case.text


@pytest.mark.parametrize("variants_only", [False, True])
@pytest.mark.parametrize("seed", SEEDS[:12])
def test_feature_grammars_keep_nltks_counts(seed, variants_only, request):
    if variants_only:
        request.getfixturevalue("past_the_budget")
    text, expected = random_fcfg(seed)
    examples = some_examples(seed, expected)
    bnf = sg.eliminate(sg.loads(text, "fcfg"), examples=as_suite(examples))
    found = counts(sg.Parser(bnf), expected)
    assert all(found[example] == expected[example] for example in examples), text
    assert all(found[sentence] <= expected[sentence] for sentence in expected), text
    assert counts(sg.Parser(bnf, "restricted"), expected) == found == counts(read_back(bnf), expected)
