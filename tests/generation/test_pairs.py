from dataclasses import replace

import pytest
from nltk import edit_distance

import stringgrammar as sg
from stringgrammar.cli import main
from stringgrammar.elimination.selection import restriction_names
from tests.judge import random_grammar
from tests.judge.features import NltkJudge
from tests.judge.trees import TooAmbiguous


def changed_tokens(good, bad):
    return edit_distance(good.split(), bad.split())


def without(case, name):
    kept = {
        kind: tuple(each for each in getattr(case.grammar, kind) if each.name != name)
        for kind in ("restrictions", "orders")
    }
    return case.with_grammar(replace(case.grammar, **kept))


@pytest.mark.parametrize("name", restriction_names(sg.load("salkoff")))
def test_each_restriction_of_salkoff_gets_near_pairs(name):
    grammar = sg.load("salkoff")
    strict, lax = sg.Parser(grammar), sg.Parser(sg.load("salkoff", ignore=name))
    pairs = sg.minimal_pairs(grammar, name, 4)
    assert len({sentence for pair in pairs for sentence in pair}) == 8
    for good, bad in pairs:
        assert strict.parse(good).accepted and not strict.parse(bad).accepted and lax.parse(bad).accepted
        assert changed_tokens(good, bad) <= 2


@pytest.mark.parametrize("seed", range(8))
def test_pairs_are_found_where_the_judge_knows_a_breach_and_it_agrees_with_them(seed):
    case = random_grammar(seed)
    grammar = sg.loads(case.text)
    for name in restriction_names(grammar):
        lax = without(case, name)
        if any(lax.count(sentence) and not case.count(sentence) for sentence in case.sentences):
            ((good, bad),) = sg.minimal_pairs(grammar, name, 1, max_words=8)
            try:
                assert case.count(good) and lax.count(bad) and not case.count(bad)
            except TooAmbiguous:
                continue


@pytest.mark.parametrize("feature", ["CASE", "NUM", "GND", "PER"])
def test_features(feature, corpora):
    path = corpora / "nltk" / "german.fcfg"
    judge, lax = NltkJudge(path.read_text()), sg.Parser(sg.load(path, ignore=feature))
    pairs = sg.minimal_pairs(sg.load(path), feature, 3)
    assert len(pairs) == 3
    for good, bad in pairs:
        assert judge.count(good) and not judge.count(bad) and lax.parse(bad).accepted
        assert changed_tokens(good, bad) == 1


def test_an_option_that_no_good_sentence_takes_is_still_reached():
    text = 'start S\nS = X "go"\nX = short: "a" / long: "b" "c"\nrestriction never in X.long: not within S\n'
    assert sg.minimal_pairs(sg.loads(text), "never") == [("a go", "b c go")]


def test_a_breach_too_rare_to_meet_by_chance_is_reached():
    words = " ".join(f"w{number}" for number in range(3000))
    text = (
        "start S\ncategory N: odd\nS = N N N\n"
        "restriction three in S: not (N[1] is odd and N[2] is odd and N[3] is odd)\n"
        f"words N: {words}\nwords N odd: x\n"
    )
    ((good, bad),) = sg.minimal_pairs(sg.loads(text), "three", budget=0.1)
    assert bad == "x x x" and changed_tokens(good, bad) == 1


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("S = N\nrestriction other in S: N is not odd", "no sentence breaks even alone"),
        ("S = a: N / b: N", "found no pair for even"),
    ],
)
def test_a_restriction_that_never_decides_alone_is_refused(rules, message):
    site = "S.a" if "a:" in rules else "S"
    text = "start S\ncategory N: odd\nwords N: a\nwords N odd: x\n"
    text += f"{rules}\nrestriction even in {site}: N is not odd"
    with pytest.raises(sg.InputError, match=message):
        sg.minimal_pairs(sg.loads(text), "even", budget=0.1)


@pytest.mark.parametrize(("form", "name"), [("text", "pairs.txt"), ("json", "pairs.jsonl")])
def test_the_output_is_a_suite_that_tests_the_restriction(form, name, tmp_path, capsys):
    assert main(["generate", "salkoff", "--violate", "article_number", "--format", form]) == 0
    (tmp_path / name).write_text(capsys.readouterr().out)
    assert main(["test", "salkoff", str(tmp_path / name)]) == 0
    assert main(["test", "salkoff", str(tmp_path / name), "--ignore", "article_number"]) == 1


def test_a_misspelt_name_gets_a_hint(capsys):
    assert main(["generate", "salkoff", "--violate", "plural_subjekt"]) == 2
    assert "did you mean 'plural_subject'" in capsys.readouterr().err
