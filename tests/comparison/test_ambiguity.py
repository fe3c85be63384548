"""The search for ambiguous sentences, against counting every row of tokens."""

from itertools import product

import pytest

import stringgrammar as sg
from tests.languages import random_bnf

SUMS = """start E
E = N / E "plus" E
category N
words N: one two
"""


@pytest.mark.parametrize("seed", range(20))
def test_it_finds_the_lengths_that_brute_force_finds(seed):
    grammar = sg.loads(random_bnf(seed), "bnf")
    parser = sg.Parser(grammar, "restricted")
    rows = (row for length in range(4) for row in product("abcd", repeat=length))
    wanted = {" ".join(row): count for row in rows if (count := parser.parse(row, 0).count) > 1}
    result = sg.ambiguities(grammar, 3, 100)
    assert result.complete and result.searched == 3
    assert {each.sentence: each.count for each in result.found}.items() <= wanted.items()
    assert {len(each.sentence) for each in result.found} == set(map(len, wanted))


def test_it_shows_the_phrase_at_which_the_trees_part():
    grammar = sg.loads(SUMS.replace("start E", 'start S\nS = "say" E "now"'))
    (found,) = sg.ambiguities(grammar, 8).found
    assert (found.sentence, found.count) == ("say one plus one plus one now", 2)
    assert {str(phrase) for phrase in found.phrases} == {
        "(E (E (N one)) plus (E (E (N one)) plus (E (N one))))",
        "(E (E (E (N one)) plus (E (N one))) plus (E (N one)))",
    }


def test_values_are_compared_for_every_word_of_a_class():
    text = """start S
S = A N {[first: A]} / A N {[first: N]} / "x" {[a: 1, b: 2]} / "x" {[b: 2, a: 1]}
A = N
category N
words N: one two
"""
    assert [each.sentence for each in sg.ambiguities(sg.loads(text)).found] == ["x", "one one"]
    (found,) = sg.ambiguities(sg.loads(text), values=True).found
    assert (found.sentence, found.meanings) == ("one two", ('{"first": "one"}', '{"first": "two"}'))


def test_an_open_token_can_swallow_listed_words():
    grammar = sg.loads(
        'start S\nS = "add" X / "add" X "to" "my" "list"\ncategory X\ntoken X: /[a-z]+( [a-z]+)*/'
    )
    assert len(sg.ambiguities(grammar, 5, 1).found[0].sentence.split()) == 5


def test_it_says_how_far_it_looked():
    grammar = sg.loads('<S> ::= "a" <S> | "b" <S> "b" | "c"', "bnf")
    assert sg.ambiguities(grammar, 8) == sg.Ambiguities((), 8, True)
    assert sg.ambiguities(grammar, 8, budget=0.0001) == sg.Ambiguities((), 4, False)


def test_the_command(run, tmp_path):
    (path := tmp_path / "sums.sg").write_text(SUMS)
    done = run("check", path, "--ambiguity", "--max", 1)
    assert done.status == 1 and "2 analyses: one plus one plus one" in done.out and "sums.sg:2:9" in done.out
    assert "complete up to 6 words, and stopped there at --max" in done.out
    assert run("check", path, "--ambiguity", "--max-words", 4).status == 0
