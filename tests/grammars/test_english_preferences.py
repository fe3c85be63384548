"""The preferences of `english` put the intended analysis first, and forbid none."""

from dataclasses import replace

import pytest

import stringgrammar as sg
from tests.grammars.test_english import count, grammar, parser, strings, words

# The sentence, a string of its intended analysis, and that string's words.
INTENDED = [
    ("She has mended old clocks.", "TENSE", "has"),
    ("If it rains on the coast, the ferry stays in port.", "CSSTG", "if it rains on the coast"),
    ("Ann's trouble pleased us.", "POSSESSIVE", "Ann 's"),
    ("She knows that troubled guest.", "NSTGO", "that troubled guest"),
    ("What is the price?", "SUBJECT", "the price"),
    ("She painted the garden wall.", "LNR", "the garden wall"),
    ("Head waiter Tom Brown is late.", "SUBJECT", "head waiter Tom Brown"),
    ("The cat sat on the mat.", "PN", "on the mat"),
    ("He works in London and lives in Oxford.", "VO", "lives in Oxford"),
    ("She thought about who he met.", "SNWH", "who he met"),
]


@pytest.mark.parametrize(("sentence", "label", "text"), INTENDED)
def test_the_intended_analysis_is_first(sentence, label, text):
    first = parser("english").parse(sentence, 1).analyses[0].tree
    assert text in [words(each) for each in strings(first, label)]


def test_the_order_comes_from_the_preferences_and_the_counts_do_not():
    unordered = sg.Parser(replace(grammar("english"), preferences=()), "restricted")
    results = [(unordered.parse(sentence, 1), sentence, label, text) for sentence, label, text in INTENDED]
    assert [result.count for result, *_ in results] == [count("english", each) for each, *_ in INTENDED]
    assert any(
        text not in map(words, strings(result.analyses[0].tree, label)) for result, _, label, text in results
    )


@pytest.mark.parametrize(
    "sentence",
    [
        "I think Ann has.",
        "I noticed Ann has.",
        "Ann's trouble.",
        "The damage that did was great.",
        "All teachers want is respect.",
        "Those the law protects are safe.",
        "God made the woman to help the man.",
        "Who had the house painted red?",
        "What he said is true?",
        "Who did remains a mystery.",
        "She gave these careful attention.",
        "She tried to be not so loud that he woke.",
        "Neither was Ann.",
        "The picture of Rome Ann painted vanished.",
        "In Rome visit the forum.",
    ],
)
def test_an_unlikely_reading_is_still_a_reading(sentence):
    assert count("english", sentence) > 0
