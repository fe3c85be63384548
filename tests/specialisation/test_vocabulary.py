"""`sg.cut`, and cutting a grammar to a vocabulary."""

import pickle
from itertools import product

import pytest

import stringgrammar as sg
from stringgrammar.parser import ENGINES
from tests.specialisation.test_examples import PETS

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
