import re
from dataclasses import replace
from itertools import combinations
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar.cli import main
from stringgrammar.elimination.selection import restriction_names
from tests.judge import random_grammar
from tests.judge.features import NltkJudge, random_fcfg

CONJOINED = """
start S
category N: singular plural
category V: singular plural
category CONJ
S = N ^V
conjoin S with CONJ zeroing N
group number: singular plural
restriction number in S: N agrees with V in number
words N singular: dog
words V singular: barks runs
words V plural: bark run
words CONJ: and
"""


def name_sets(explanation):
    return {frozenset(violation.name for violation in reason) for reason in explanation.reasons}


def smallest_sets(names, accepts_without):
    for size in range(len(names) + 1):
        if found := {frozenset(each) for each in combinations(names, size) if accepts_without(each)}:
            return found
    return set()


@pytest.mark.parametrize("seed", range(16))
def test_the_reasons_are_the_judges_smallest_sets(seed):
    case = random_grammar(seed)
    grammar = sg.loads(case.text)
    names = restriction_names(grammar)

    def count(sentence, dropped):
        kept = {
            kind: tuple(each for each in getattr(case.grammar, kind) if each.name not in dropped)
            for kind in ("restrictions", "orders")
        }
        return case.with_grammar(replace(case.grammar, **kept)).count(sentence)

    for sentence in Random(seed).sample(case.sentences[:-50], 10) + list(case.sentences[-50::2]):
        explanation = sg.explain(grammar, sentence.split())
        assert explanation.accepted == bool(case.count(sentence))
        if not count(sentence, names):
            assert not explanation.reasons and (explanation.dead_end or explanation.unknown)
        elif not explanation.accepted:
            assert name_sets(explanation) == smallest_sets(names, lambda gone, s=sentence: count(s, gone))
            for violation in explanation.reasons[0]:
                assert violation.name in case.text.splitlines()[violation.place.line - 1]
                assert all(words in sentence for words in violation.words)
        assert len(str(explanation).splitlines()) > 1


@pytest.mark.parametrize("seed", range(12))
def test_without_the_named_features_the_sentence_parses(seed):
    text, counts = random_fcfg(seed)
    grammar, bare = sg.loads(text, "fcfg"), sg.Parser(sg.loads(text, "fcfg", only=[]))
    parsers = {}
    for sentence, count in counts.items():
        explanation = sg.explain(grammar, sentence)
        assert explanation.accepted == bool(count)
        assert bool(explanation.reasons) == (not count and bare.parse(sentence).accepted)
        for names in name_sets(explanation):
            if names not in parsers:
                parsers[names] = sg.Parser(sg.loads(text, "fcfg", ignore=sorted(names)), "restricted")
            assert parsers[names].parse(sentence).accepted


def test_german_needs_no_fewer_features_than_are_named(corpora):
    path = corpora / "nltk" / "german.fcfg"
    grammar, text = sg.load(path), path.read_text()
    judges = {}

    def accepts_without(sentence, dropped):
        if dropped not in judges:
            freed = re.sub(rf"\b({'|'.join(dropped) or '_'})=\??\w+", r"\1=same", text)
            judges[dropped] = NltkJudge(
                re.sub(r"OBJCASE=\??\w+", "OBJCASE=same", freed) if "CASE" in dropped else freed
            )
        return judges[dropped].count(sentence)

    for sentence in sg.generate(sg.load(path, only=[]), 15):
        explanation = sg.explain(grammar, sentence)
        expected = smallest_sets(
            ["CASE", "GND", "NUM", "PER"], lambda gone, s=sentence: accepts_without(s, gone)
        )
        assert (name_sets(explanation) or {frozenset()}) == expected


@pytest.mark.parametrize(
    ("sentence", "name", "words", "fact"),
    [
        ("The boys eats the meat", "plural_subject", ("boys", "eats"), 'SUBJECT "the boys" is plural'),
        ("a green boys agree", "article_number", ("a", "boys"), 'LN "a green" has singular T'),
        ("green the boys agree", "left_order", ("green", "the"), 'A "green" stands before T "the"'),
        ("the boy what he chose agrees", "what_is_no_relative", ("what he chose",), "is within RN"),
        ("John to do the job", "no_infinitive_on_name", ("John", "to do the job"), 'N "John" is proper'),
    ],
)
def test_the_words_and_the_line_are_named(sentence, name, words, fact):
    ((violation,),) = sg.explain(sg.load("salkoff"), sentence).reasons
    assert (violation.name, violation.words) == (name, words)
    assert any(fact in each for each in violation.facts)
    with open(violation.place.file, encoding="utf-8") as file:
        assert file.readlines()[violation.place.line - 1].startswith(f"restriction {name} ")


def test_a_mismatch_between_words_goes_before_an_equally_small_reason():
    text = CONJOINED.replace("S = N ^V", "S = list: N V / clause: N ^V").replace("in S:", "in S.clause:")
    explanation = sg.explain(sg.loads(text + "restriction heading in S.list: N is plural\n"), "dog bark")
    assert [reason[0].name for reason in explanation.reasons] == ["number", "heading"]


def test_english_agreement():
    explanation = sg.explain(sg.load("english"), "The boys eats the meat.")
    (violation,) = explanation.reasons[0]
    assert "agreement" in violation.name and violation.words == ("boys", "eats")


def test_one_restriction_broken_twice_counts_once():
    explanation = sg.explain(sg.load("salkoff"), "a boys eat a books")
    assert explanation.names == ("article_number",)
    assert [violation.words for violation in explanation.reasons[0]] == [("a", "boys"), ("a", "books")]


def test_a_zeroed_subject_is_traced_to_the_conjunct_that_disagrees():
    ((violation,),) = sg.explain(sg.loads(CONJOINED), "dog barks and run and runs").reasons
    assert violation.words == ("dog", "run")


def test_a_clash_gives_the_rule_the_values_and_the_words(corpora):
    explanation = sg.explain(sg.load(corpora / "nltk" / "german.fcfg"), "der Hund folgt mich")
    ((violation,),) = explanation.reasons
    assert (violation.name, violation.words) == ("CASE", ("folgt", "mich"))
    assert violation.facts == ('TV "folgt" has OBJCASE=dat', 'NP "mich" has CASE=acc')
    assert "TV[OBJCASE=?c" in violation.place.text


def test_alvey_which_cannot_be_eliminated(corpora):
    grammar = sg.load(corpora / "nltk" / "alvey.fcfg")
    assert sg.explain(grammar, "he helped the abbot").accepted
    ((violation,), *_) = sg.explain(grammar, "him helped the abbot").reasons
    assert (violation.name, violation.words) == ("axcase", ("him",))


def test_a_dead_end_shows_what_could_stand_there():
    grammar = sg.load("salkoff")
    explanation = sg.explain(grammar, "he the the")
    assert explanation.dead_end.position == 1
    assert explanation.dead_end.expected.words == {"V": ("agrees", "chose", "eats", "was")}
    assert 'cannot end after "he eats the"' in str(sg.explain(grammar, "he eats the"))


def test_a_dead_end_in_a_grammar_that_cannot_be_eliminated_says_what_it_left_out():
    grammar = sg.loads("S -> X[N=?n] 'b' X[N=?n]\nX[N=[S=?n]] -> 'a' X[N=?n]\nX[N=0] -> 'a'", "fcfg")
    assert sg.explain(grammar, "a a b a").names
    explanation = sg.explain(grammar, "a b b")
    assert explanation.dead_end.position == 2 and "with the features left out" in str(explanation)


def test_unknown_words_get_suggestions():
    explanation = sg.explain(sg.load("salkoff"), "teh boy eats qqq")
    assert explanation.unknown == ("teh", "qqq") and explanation.suggestions == (("teh", "the"),)


def test_past_the_budget_the_answer_is_still_true_and_says_that_it_may_not_be_smallest():
    sentence = "green a boys eats John to do a books which he do happy"
    exact, rough = (sg.explain(sg.load("salkoff"), sentence, budget=budget) for budget in (1, 0.0008))
    assert rough.at_least < exact.at_least == len(exact.names) <= len(rough.names)
    assert sg.Parser(sg.load("salkoff", ignore=rough.names)).parse(sentence).accepted
    assert "passed its budget" in str(rough) and "passed its budget" not in str(exact)


def test_a_long_sentence_needs_no_recursion():
    explanation = sg.explain(sg.loads(CONJOINED), "dog " + "barks and " * 120 + "run")
    assert explanation.reasons[0][0].words == ("dog", "run")


def test_known_words_never_go_without_a_reason():
    grammar, random = sg.load("salkoff"), Random(0)
    parser, words = sg.Parser(grammar), [entry.word for entry in grammar.lexicon.entries]
    for _ in range(200):
        sentence = random.choices(words, k=random.randint(1, 4))
        explanation = sg.explain(grammar, sentence)
        assert explanation.accepted == parser.parse(sentence).accepted
        assert [explanation.accepted, bool(explanation.reasons), bool(explanation.dead_end)].count(True) == 1


def test_the_command(capsys):
    assert main(["explain", "salkoff", "The boys eats the meat"]) == 1
    assert re.search(
        r'salkoff\.sg:\d+: plural_subject in ASSERTION: "boys" and "eats"', capsys.readouterr().out
    )
    assert main(["explain", "salkoff", "The boys eat the meat"]) == 0
    assert "Accepted" in capsys.readouterr().out
