import os
import subprocess
import sys
from collections import Counter
from itertools import islice

import pytest

import stringgrammar as sg
from stringgrammar.cli import main
from tests.judge import random_grammar
from tests.judge.features import NltkJudge
from tests.languages import beginnings, random_bnf

DEMONSTRATIVES = """
S -> Det[NUM=?n] N[NUM=?n]
Det[NUM=sg] -> 'this'
Det[NUM=pl] -> 'these'
N[NUM=sg] -> 'dog'
N[NUM=pl] -> 'dogs'
N[NUM=dual] -> 'twain'
"""


def in_order(rows):
    return [" ".join(row) for row in sorted(rows, key=lambda row: (len(row), row))]


@pytest.mark.parametrize("seed", range(60))
def test_plain_grammars_against_brute_force(seed):
    bnf = sg.eliminate(sg.loads(random_bnf(seed), "bnf"))
    language = in_order(row for row in beginnings(bnf, 5) if len(row) < 5)
    if not language:
        with pytest.raises(sg.InputError, match=r"no sentence at all|shortest sentence"):
            sg.generate(bnf, max_words=4)
        return
    assert list(sg.generate(bnf, None, every=True, max_words=4)) == language
    assert set(sg.generate(bnf, 40, seed=seed, max_words=4)) <= set(language)
    parser = sg.Parser(bnf)
    assert all(parser.parse(sentence, 0).accepted for sentence in sg.generate(bnf, 10, seed=seed))


@pytest.mark.parametrize("seed", range(12))
def test_restricted_grammars_against_the_judge(seed):
    case = random_grammar(seed)
    grammar = sg.loads(case.text)
    parser = sg.Parser(grammar, "restricted", guess=False)
    short = [s for s in case.sentences if len(s.split()) <= 3 and not parser.parse(s, 0).unknown]
    good = in_order(sentence.split() for sentence in short if case.count(sentence))
    listed = list(islice(sg.generate(grammar, None, every=True), len(good) + 1))
    assert [sentence for sentence in listed if len(sentence.split()) <= 3] == good
    assert all(parser.parse(sentence, 0).accepted for sentence in sg.generate(grammar, 15, max_words=8))


def test_agreement_is_obeyed_and_a_word_that_fits_nowhere_is_left_out():
    grammar = sg.loads(DEMONSTRATIVES, "fcfg")
    assert set(sg.generate(grammar, 50)) == {"this dog", "these dogs"}
    assert list(sg.generate(grammar, None, every=True)) == ["these dogs", "this dog"]


def test_nltk_accepts_what_is_generated_from_german(corpora):
    path = corpora / "nltk" / "german.fcfg"
    judge = NltkJudge(path.read_text())
    assert all(judge.count(sentence) for sentence in sg.generate(sg.load(path), 20))


@pytest.mark.parametrize("row", ["S 'a'", "'a' S"])
def test_recursion_does_not_overflow(row):
    grammar = sg.loads(f"S -> {row} [0.9995] | 'a' [0.0005]", "pcfg")
    lengths = [len(sentence.split()) for sentence in sg.generate(grammar, 10, max_words=8000)]
    assert sys.getrecursionlimit() < max(lengths) <= 8000


@pytest.mark.parametrize("rules", ["S -> S S S S | 'a'", "S -> S S S | S | | 'a'", "S -> S S | 'a'"])
def test_recursion_that_would_run_away_stays_within_the_limit(rules):
    sentences = list(sg.generate(sg.loads(rules, "cfg"), 6, max_words=20))
    assert len(set(sentences)) == 6 and max(len(sentence.split()) for sentence in sentences) <= 20


def test_ambiguity_does_not_slow_or_repeat_the_listing():
    sentences = sg.generate(sg.loads("S -> S S | S | 'a'", "cfg"), 30, every=True)
    assert list(sentences) == [" ".join("a" * size) for size in range(1, 31)]


def test_a_finite_language_ends_in_spite_of_a_cycle():
    grammar = sg.loads("S -> E S E | 'a' | 'b' 'c'\nE -> E E |", "cfg")
    assert list(sg.generate(grammar, None, every=True)) == ["a", "b c"]


def test_sentences_vary_and_any_can_be_drawn():
    grammar = sg.load("salkoff")
    sentences = list(sg.generate(grammar, 1000, max_words=12))
    assert len(set(sentences)) == 1000
    assert {len(sentence.split()) for sentence in sentences} == set(range(1, 13))
    short = list(sg.generate(grammar, None, every=True, max_words=2))
    assert sorted(sg.generate(grammar, len(short), max_words=2)) == sorted(short)


def test_the_seed_alone_decides():
    def run(seed, hash_seed, *more):
        command = [sys.executable, "-m", "stringgrammar", "generate", "salkoff", "--seed", seed, *more]
        environment = {**os.environ, "PYTHONHASHSEED": hash_seed}
        return subprocess.run(command, env=environment, capture_output=True, check=True).stdout

    assert run("1", "1") == run("1", "2")
    assert list(sg.generate(sg.load("salkoff"), seed=1)) != list(sg.generate(sg.load("salkoff"), seed=2))
    assert run("1", "1", "--violate", "left_order") == run("1", "2", "--violate", "left_order")


def test_only_listed_words_are_used():
    text = "start S\ncategory N\ncategory NAME\nS = NAME N / N N N\nwords N: dog\nguess NAME: capital\n"
    assert set(sg.generate(sg.loads(text))) == {"dog dog dog"}
    with pytest.raises(sg.InputError, match="needs a guessed word"):
        sg.generate(sg.loads(text, start="NAME"))


def test_a_grammar_of_long_sentences_needs_no_flag_and_a_low_limit_is_refused():
    grammar = sg.loads("S -> X X X X X\nX -> 'a b c' 'd'", "cfg")
    assert [len(sentence.split()) for sentence in sg.generate(grammar, 1)] == [20]
    with pytest.raises(sg.InputError, match=r"has 20 words.*--max-words"):
        sg.generate(grammar, max_words=19)


def test_the_command(capsys):
    assert main(["generate", "salkoff", "--all", "--start", "PA"]) == 0
    assert capsys.readouterr().out == "in general\nin particular\n"
    assert main(["generate", "salkoff", "-n", "7", "--max-words", "3"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 7 and max(len(line.split()) for line in lines) <= 3


@pytest.mark.parametrize(
    ("avoid", "odds"),
    [("avoid x in W.ODD", 1 / 8), ("avoid x in ODD", 1 / 8), ("avoid x 2 in ODD: within W", 1 / 64), ("", 1)],
)
def test_each_unit_of_cost_makes_an_option_an_eighth_as_likely(avoid, odds):
    text = f'start S\nS = {"W " * 300}\nW = ODD / "b"\nODD = "a"\n{avoid}'
    words = " ".join(sg.generate(sg.loads(text, "sg"), 40)).split()
    assert words.count("a") / words.count("b") == pytest.approx(odds, rel=0.2)


def share_with(word, rules):
    text = f"start S\ncategory N\nNS = N NS / N\nwords N: {' '.join(f'n{n}' for n in range(99))}\n{rules}"
    return sum(word in sentence.split() for sentence in sg.generate(sg.loads(text, "sg"), 300)) / 300


def test_an_adjunct_set_is_usually_left_empty():
    found = frequencies(sg.loads(f'start S\nS = {"X " * 100}\nX = SA "a"\nadjuncts SA = "oh"'))
    # A set goes on one time in eight, so it has a seventh of a member on average.
    assert found["oh"] / found["a"] == pytest.approx(1 / 7, rel=0.15)


@pytest.mark.parametrize("rules", ['S = X NS\nX = empty / odd: "oh"', 'S = X\nX = N N / odd: N N "oh"'])
def test_a_length_does_not_force_what_is_avoided(rules):
    assert share_with("oh", f"{rules}\navoid x 2 in X.odd") < 0.06 < 0.2 < share_with("oh", rules)


def frequencies(grammar, **options):
    """The sentences are long, so that leaving out those that have come before changes nothing."""
    return Counter(" ".join(sg.generate(grammar, 30, max_words=1000, **options)).split())


@pytest.mark.parametrize(
    ("notation", "text"),
    [
        ("pcfg", f"S -> {'W ' * 100} [1]\nW -> 'a' [0.8] | 'b' [0.2]"),
        ("pcfg", f"S -> {'W ' * 100} [1]\nW -> 'a' 'c' [0.8] | 'b' [0.2]"),
        ("jsgf", f"#JSGF V1.0;\ngrammar g;\npublic <s> = {'<w> ' * 100};\n<w> = /4/ a | /1/ b;"),
        ("jsgf", f"#JSGF V1.0;\ngrammar g;\npublic <s> = {'(/4/ a c | /1/ b) ' * 100};"),
    ],
    ids=["pcfg words", "pcfg options", "jsgf words", "jsgf options"],
)
def test_stated_probabilities_and_weights_are_followed(notation, text):
    found = frequencies(sg.loads(text, notation))
    assert found["a"] / found["b"] == pytest.approx(4, rel=0.15)
