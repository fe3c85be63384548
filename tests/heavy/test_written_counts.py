"""The large bundled grammars give every sentence of up to twelve words the same count as their written BNF."""

import pytest

import stringgrammar as sg


@pytest.mark.parametrize("name", ["english-core", "english"])
def test_a_bundled_grammar_equals_its_written_bnf(name):
    grammar = sg.load(name)
    assert sg.diff(grammar, sg.loads(sg.export(grammar), "bnf"), 12).same


def test_one_more_sentence_of_ten_words_is_found():
    grammar, sentence = sg.load("english-core"), "the dog the cat of of a man and the"
    edited = sg.loads(f'include "english-core"\n{grammar.starts[0]} += "{sentence}"')
    assert sg.diff(grammar, edited).differences == (sg.Difference(sentence, 0, 1),)
