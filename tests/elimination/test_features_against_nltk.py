"""Feature grammars get the verdicts and counts of NLTK's `FeatureChartParser`, from both engines."""

import re
from contextlib import suppress
from itertools import count, product
from pathlib import Path
from random import Random

import pytest
from nltk.sem.drt import DrtParser

import stringgrammar as sg
from stringgrammar.elimination import pipeline as steps
from tests.judge.features import NltkJudge, random_fcfg

# About one seed in 70 beyond these trips a quirk of NLTK: it renumbers a first daughter's unbound variables for
# each rule that it tries, so even a rule written twice can count twice there.
SEEDS = range(20)
OWN_GRAMMARS = sorted((Path(__file__).parents[1] / "judge" / "fcfg").glob("*.fcfg"))
NLTK_GRAMMARS = ["drt", "feat0", "feat1", "german", "simple-sem", "sql0", "sql1", "storage"]


def assert_same_counts(text, expected, ignore=()):
    grammar = sg.loads(text, "fcfg", ignore=ignore)
    written = sg.loads(sg.export(sg.eliminate(grammar), "bnf"), "bnf")
    parsers = {
        "chart": sg.Parser(grammar, engine="chart"),
        "restricted": sg.Parser(grammar, engine="restricted"),
        "BNF read back": sg.Parser(written),
    }
    for name, parser in parsers.items():
        counts = {sentence: parser.parse(sentence, max_analyses=0).count for sentence in expected}
        assert counts == expected, f"{name}\n{text}"


def assert_same_on_good_and_bad_sentences(text, **reading):
    judge = NltkJudge(text, **reading)
    expected = {sentence: judge.count(sentence) for sentence in judge.sentences(Random(0), 30)}
    assert 5 <= sum(count > 0 for count in expected.values()) <= len(expected) - 5
    assert_same_counts(text, expected)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_grammars(seed):
    assert_same_counts(*random_fcfg(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_ignoring_a_feature_is_deleting_it(seed):
    text, exact = next(found for n in count(seed * 100) if "NUM" in (found := random_fcfg(n))[0])
    judge = NltkJudge(re.sub(r"NUM=[?']?\w+'?(, )?", "", text))
    expected = {sentence: judge.count(sentence) for sentence in exact}
    assert all(expected[sentence] for sentence in exact if exact[sentence])
    assert_same_counts(text, expected, ignore="NUM")


def test_sealing_a_feature_changes_no_count(monkeypatch):
    """Elimination is made to take the path that it takes when a record grows without end."""

    def overflow(*arguments):
        raise sg.BudgetError("every seal was broken")

    monkeypatch.setattr(steps, "domain_for", overflow)
    sealed = 0
    for text, expected in map(random_fcfg, SEEDS):
        with suppress(sg.BudgetError):
            parser = sg.Parser(sg.eliminate(sg.loads(text, "fcfg")))
            assert {sentence: parser.parse(sentence, 0).count for sentence in expected} == expected, text
            sealed += 1
    assert 3 <= sealed < len(SEEDS)


def test_built_values_inside_records_are_not_taken_to_be_equal():
    text = "S -> A[H=?h] A[H=?h]\nA[H=[SEM=<dog(?x)>]] -> W[SEM=?x]\nW[SEM=<a>] -> 'a'\nW[SEM=<b>] -> 'b'"
    assert NltkJudge(text).count("a b") == 0
    with pytest.raises(sg.GrammarError, match="compares a value that is built"):
        sg.eliminate(sg.loads(text, "fcfg"))


def test_rules_that_pass_on_different_built_values_both_count():
    rules = "S[H=?a] -> A[H=?a] A[H=?b]; S[H=?b] -> A[H=?a] A[H=?b]; A[H=[M=<dog(?x)>]] -> B[M=?x]"
    text = f"{rules}; B[M=<one>] -> 'a'; B[M=<two>] -> 'b'".replace("; ", "\n")
    assert_same_counts(text, {"a b": NltkJudge(text).count("a b")})


CORNERS = {
    "a meaning under other names": "%start S; S[M=<?f(?x)>] -> A[M=?x] A[M=?f]; S[M=<?g(?y)>] -> A[M=?y] A[M=?g]; "
    "S[M=<?y(?g)>] -> A[M=?y] A[M=?g] 'c'; A[M=<one>] -> 'a'",
    "sets and tuples": "S -> A[F=?x] A[F=?x]; A[F={a,b}] -> 'a'; A[F={b, a}] -> 'b'; A[F=(a, b), +G] -> 'c'",
    "1 is True but not '1'": "S -> A[F=1]; A[+F] -> 'a'; A[F='1'] -> 'b'; A[F=1] -> 'c'",
    "None is a value": "S -> A[F=None]; A[F=None] -> 'a'; A[F=x] -> 'b'; A -> 'c'",
    "a slash is absent by default": "S -> A/B | A/?x 'c'; A/B/C -> 'a'; A/B -> 'b'; A -> 'c'",
    "an empty structure is no atom": "S -> A[F=[]]; A[F=x] -> 'a'; A[F=[G=1]] -> 'b'; A -> 'c'",
    "unbound variables go by name": "S -> A; A[F=?x] -> 'a'; A[F=?y] -> 'a'; A -> 'a'; A[] -> 'a'",
    "twins": "S[F=?x] -> A[F=?x]; S[F=a] -> A[F=a]; S[F=?x] -> A[F=a]; A[F=a] -> 'a'; A -> 'b'",
    "two ways to be empty": "S -> A A; A -> 'a' |; A[+F] ->",
}


@pytest.mark.parametrize("corner", CORNERS)
def test_corners_of_the_notation(corner):
    text = CORNERS[corner].replace("; ", "\n")
    judge = NltkJudge(text)
    sentences = [" ".join(row) for size in (1, 2) for row in product(judge.vocabulary, repeat=size)]
    assert_same_counts(text, {sentence: judge.count(sentence) for sentence in sentences})


@pytest.mark.parametrize("path", OWN_GRAMMARS, ids=lambda path: path.stem)
def test_grammars_in_the_styles_that_people_write(path):
    assert_same_on_good_and_bad_sentences(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", NLTK_GRAMMARS)
def test_nltks_own_grammars(name, corpora):
    text = (corpora / "nltk" / f"{name}.fcfg").read_text(encoding="utf-8")
    assert_same_on_good_and_bad_sentences(text, logic_parser=DrtParser() if name == "drt" else None)
