import json
from itertools import product

import pytest

import stringgrammar as sg
from stringgrammar.cli import main
from tests.judge import random_grammar
from tests.languages import beginnings, random_bnf

PETS = """
start S
category N: singular plural
category V: singular plural
category NAME
S = NP V / "as soon as" NAME V
NP = "the" ^N
restriction number in S: NP agrees with V in number
group number: singular plural
words N singular: dog "guinea pig"
words N plural: dogs "guinea pigs" "guinea fowl chicks"
words V singular: barks
words V plural: bark
guess NAME: capital
"""


def offered(completion):
    return {word for words in completion.words.values() for word in words}


def check_against_brute_force(bnf, vocabulary, longest):
    rows = beginnings(bnf, longest + 1)
    for prefix in (row for size in range(longest + 1) for row in product(vocabulary, repeat=size)):
        completion = sg.complete(bnf, prefix, guess=False)
        following = {row[len(prefix)] for row in rows if row[: len(prefix)] == prefix and row != prefix}
        assert {word.split()[0] for word in offered(completion)} == following, prefix
        assert completion.can_end == (prefix in rows), prefix
        for whole in (prefix + tuple(word.split()) for word in offered(completion) if " " in word):
            assert any(row[: len(whole)] == whole[: longest + 1] for row in rows), whole


@pytest.mark.parametrize("seed", range(60))
def test_plain_grammars_with_cycles_and_long_words(seed):
    check_against_brute_force(sg.eliminate(sg.loads(random_bnf(seed), "bnf")), "abcd", 3)


@pytest.mark.parametrize("seed", range(12))
def test_restricted_grammars(seed):
    case = random_grammar(seed)
    bnf = sg.eliminate(sg.loads(case.text))
    check_against_brute_force(bnf, case.vocabulary, 2)
    for sentence in case.sentences:
        assert sg.complete(bnf, sentence.split()).can_end == bool(case.count(sentence))


def test_only_agreeing_words_are_offered():
    grammar = sg.loads(PETS)
    assert sg.complete(grammar, "The dogs") == sg.Completion(False, {"V": ("bark",)})
    assert sg.complete(grammar, "the guinea pig barks") == sg.Completion(True)


def test_a_prefix_may_end_inside_an_entry_or_a_literal():
    grammar = sg.loads(PETS)
    assert sg.complete(grammar, "the guinea") == sg.Completion(False, {"N": ("fowl chicks", "pig", "pigs")})
    assert sg.complete(grammar, "the guinea fowl") == sg.Completion(False, {"N": ("chicks",)})
    assert sg.complete(grammar, "as") == sg.Completion(False, {"(literal)": ("soon as",)})
    assert not sg.complete(grammar, "guinea").viable


def test_a_class_of_guesses_is_offered_by_its_shape():
    grammar = sg.loads(PETS)
    assert sg.complete(grammar, "as soon as") == sg.Completion(False, {}, {"NAME": ("capital",)})
    assert offered(sg.complete(grammar, "as soon as Rex")) == {"bark", "barks"}
    assert offered(sg.complete(grammar, "", guess=False)) == {"the"}


def test_a_word_that_would_undo_a_guess_is_not_offered():
    grammar = sg.loads(
        'start S\ncategory NAME\ncategory N\nS = NAME "pig" / NAME "runs" / "a" N\n'
        'words N: "guinea pig"\nguess NAME: any\n'
    )
    parser = sg.Parser(grammar)
    assert parser.parse("guinea runs").accepted and not parser.parse("guinea pig").accepted
    assert offered(sg.complete(grammar, "guinea")) == {"runs"}
    assert offered(sg.complete(grammar, "rex")) == {"pig", "runs"}


def test_the_command(capsys):
    assert main(["complete", "salkoff", "He"]) == 0
    assert capsys.readouterr().out == "V: agrees chose eats was\nThe sentence cannot end here.\n"
    assert main(["complete", "salkoff", "he eats", "--format", "json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["can_end"] and record["words"]["T"] == ["a", "the"]


@pytest.mark.parametrize(("prefix", "warning"), [("he eat", "no sentence begins"), ("he eets", "'eets'")])
def test_a_prefix_that_leads_nowhere_gets_a_reason(prefix, warning, capsys):
    assert main(["complete", "salkoff", prefix]) == 1
    output = capsys.readouterr()
    assert not output.out and warning in output.err
