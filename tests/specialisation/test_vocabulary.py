"""`sg.cut`, and cutting a grammar to a vocabulary."""

import pickle
from itertools import product
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar.parser import ENGINES
from tests.judge import random_grammar
from tests.specialisation.test_examples import PETS
from tests.specialisation.test_examples_judged import SEEDS, counts

CALLS = """
start S
category NAME
category LEVEL
S = "call" ^NAME END / "volume" ^LEVEL
END = empty / "!" / "now"
token NAME: /[A-Z][a-z]+( [A-Z][a-z]+)?/
numbers LEVEL: 0 to 10
"""


def cut(grammar, **lists):
    return sg.cut(grammar, **lists, warn=lambda message: None)


def trees(parser, tokens):
    return [str(analysis.tree) for analysis in parser.parse(tokens).analyses]


@pytest.mark.parametrize("eliminated", [False, True])
@pytest.mark.parametrize(
    ("text", "kept", "others"),
    [
        (PETS, "the dog chase chases Rex reddish", "dogs Tom soundly"),
        (PETS, "Rex sleeps soundly", "the cat"),
        (CALLS, "call Ann Lee !", "now Bob volume three"),
    ],
)
def test_just_the_sentences_of_the_vocabulary_stay_with_their_trees(text, kept, others, eliminated):
    whole = sg.eliminate(sg.loads(text)) if eliminated else sg.loads(text)
    small = cut(whole, vocabulary=kept.replace("!", "").split())
    assert type(small) is type(whole)
    source, parsers = sg.Parser(whole), [sg.Parser(small), sg.Parser(small, "restricted")]
    accepted = 0
    for tokens in (each for length in (2, 3) for each in product(f"{kept} {others}".split(), repeat=length)):
        expected = trees(source, tokens) if set(tokens) <= set(kept.split()) else []
        assert [trees(parser, tokens) for parser in parsers] == [expected, expected], tokens
        accepted += bool(expected)
    assert accepted > 1


def test_the_vocabulary_applies_after_examples_and_added_words():
    lists = {"examples": ["the dog sleeps"], "add": ["cat"], "vocabulary": ["the cat sleeps sleep dogs bird"]}
    small = pickle.loads(pickle.dumps(cut(sg.loads(PETS), **lists)))
    assert sorted(set(sg.generate(small, 30))) == ["the cat sleeps", "the dogs sleep"]


def test_words_are_added_only_to_examples():
    with pytest.raises(sg.InputError, match="vocabulary"):
        sg.cut(sg.loads(PETS), add=["cat"])


@pytest.mark.parametrize("lists", [{"examples": ["call Ann"]}, {"vocabulary": ["call", "Ann"]}])
def test_a_cut_keeps_values_when_the_words_with_meanings_are_gone(lists):
    small = cut(sg.loads(CALLS), **lists)
    for engine in ENGINES:
        assert sg.Parser(small, engine).parse("call Ann").analyses[0].value == "Ann"


def test_a_cut_of_a_feature_grammar_keeps_its_meanings():
    text = "S -> 'go' N\nN[SEM=<home>] -> 'back'\nN -> 'there'"
    whole = sg.loads(text, "fcfg")
    meaning = sg.Parser(whole).parse("go there").analyses[0].meaning
    assert meaning
    assert sg.Parser(cut(whole, vocabulary=["go there"])).parse("go there").analyses[0].meaning == meaning


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_the_guesses_of_a_word_keep_their_order(order):
    guesses = "".join(f'guess N {each}: "*x"\n' for each in order)
    whole = sg.loads(f"start S\ncategory N: a b\nS = N\n{guesses}")
    for lists in ({"examples": ["ox"]}, {"vocabulary": ["ox"]}):
        entries = cut(whole, **lists).lexicon
        found = [*entries.entries, *entries.guess("ox")]
        assert [each for entry in found for each in entry.subcategories] == list(order)


@pytest.mark.parametrize("eliminated", [False, True])
def test_a_cut_can_be_saved_and_given_words(eliminated, tmp_path):
    whole = sg.loads(CALLS.replace("^LEVEL", '^LEVEL / "enter" ^ROOM') + "category ROOM\nopen ROOM")
    small = cut(sg.eliminate(whole) if eliminated else whole, vocabulary=["call Ann enter"])
    sg.save(small, tmp_path / "small.sgc")
    for grammar in (small, sg.load(tmp_path / "small.sgc")):
        parser = sg.Parser(sg.with_words(grammar, [{"word": "hall", "category": "ROOM", "value": 3}]))
        assert [parser.parse(each).analyses[0].value for each in ("call Ann", "enter hall")] == ["Ann", 3]
        assert not any(map(parser.accepts, ["call Bob", "call Ann now", "volume three"]))


@pytest.mark.parametrize("seed", SEEDS[:12])
def test_a_vocabulary_keeps_the_judges_counts(seed):
    case, random = random_grammar(seed), Random(seed)
    sentences = case.sentences + case.guessing_sentences
    words = sorted({word for sentence in sentences for word in sentence.split()})
    kept = set(random.sample(words, len(words) * 3 // 4)) | {word for word in words if not word[0].isalnum()}
    expected = {each: case.count(each) if kept.issuperset(each.split()) else 0 for each in sentences}
    whole = sg.loads(case.text)
    for small in (cut(whole, vocabulary=kept), cut(sg.eliminate(whole), vocabulary=kept)):
        assert counts(sg.Parser(small), sentences) == expected, case.text
    assert counts(sg.Parser(small, "restricted"), sentences) == expected, case.text
