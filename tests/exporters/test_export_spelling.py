"""Open tokens and natural spelling in the exports, judged by the programs that read them."""

import json
from pathlib import Path

import pytest

import stringgrammar as sg
from tests.engines.test_open_tokens import TIMER
from tests.exporters import spelling
from tests.exporters.consumers import LOADERS

FRENCH = Path(__file__).parents[1] / "cases" / "french.sg"
SHAPES = [("lark", ""), ("abnf", ""), ("llguidance", ""), ("llguidance", spelling.MANY_WORDS)]
each_shape = pytest.mark.parametrize(("target", "filler"), SHAPES, ids=["lark", "abnf", "llg", "llg-large"])
WORD_TARGETS = ["bnf", "nltk", "jsgf", "fsg", "srgs"]


@pytest.mark.parametrize("target", ["lark", "abnf", "llguidance"])
def test_a_token_agrees(target):
    spelling.check_timer(target)


@each_shape
@pytest.mark.parametrize(("pattern", "alphabet"), spelling.TOKENS)
@pytest.mark.parametrize("natural", [False, True])
def test_tokens(target, filler, pattern, alphabet, natural):
    spelling.check_token(target, pattern, alphabet, natural, filler)


@each_shape
@pytest.mark.parametrize("seed", range(8))
def test_just_the_natural_spelling(target, filler, seed):
    spelling.check_natural(target, seed, filler)


@pytest.mark.parametrize("target", WORD_TARGETS)
def test_a_target_of_words_names_the_token_and_takes_its_texts(target):
    grammar = sg.loads(TIMER)
    with pytest.raises(sg.ExportError, match=r"the token NUM /.*'numbers'.*--vocabulary"):
        sg.export(grammar, target)
    warnings = []
    words = ["wait", "1", "30", "second seconds"]
    accepts = LOADERS[target](sg.export(grammar, target, words=words, warn=warnings.append))
    tried = ["wait 1 second", "wait 30 seconds", "wait 1 seconds", "wait 30 second", "wait 31 seconds"]
    assert list(filter(accepts, tried)) == tried[:2]
    assert any("no text for the token NAME" in warning for warning in warnings)
    assert not any("not in the grammar" in warning for warning in warnings)
    accepts = LOADERS[target](sg.export(grammar, target, examples=["wait 30 seconds"], words=["31"]))
    assert list(filter(accepts, tried)) == ["wait 30 seconds", "wait 31 seconds"]
    with pytest.raises(sg.InputError, match=f"--natural is not for {target}"):
        sg.export(grammar, target, natural=True)


def test_a_token_that_is_too_intricate_for_a_lexeme():
    grammar, warnings = sg.loads('start S\ncategory T\nS = "say" T "now"\ntoken T: /<[a> ]{1,30}>/'), []
    accepts = LOADERS["llguidance"](sg.export(grammar, "llguidance", warn=warnings.append))
    tried = ["say <a> a> now", f"say <{'>' * 31} now", f"say <{'>' * 32} now", "say <> now"]
    assert list(filter(accepts, tried)) == tried[:2]
    assert "each character alone" in warnings[0]


def test_a_token_with_no_automaton_of_a_useful_size():
    grammar = sg.loads("start S\ncategory T\nS = T\ntoken T: /[ab]*a[ab]{30}/")
    assert sg.Parser(grammar).accepts("ba" + "b" * 30)
    with pytest.raises(sg.ExportError, match="too many states"):
        sg.export(grammar, "gbnf")


def test_a_listed_text_may_have_several_words():
    accepts = LOADERS["bnf"](sg.export(sg.loads(TIMER), words=["call to .", '"a b"']))
    assert accepts('call "a b" to .')


def test_a_written_transducer():
    with pytest.raises(sg.ExportError, match="the token NUM"):
        sg.transducer(sg.loads(TIMER))
    assert (
        "31"
        in sg.transducer(sg.loads(TIMER), examples=["wait 30 seconds"], words=["31"]).input_symbols.split()
    )


def test_a_grammar_of_guessed_words():
    with pytest.raises(sg.ExportError, match=r"needs a guessed word.*'N' a 'token'") as caught:
        sg.export(sg.loads('start S\ncategory N\nS = "call" N\nguess N: capital'), "lark")
    assert "check" not in str(caught.value)


def test_attach_replaces_the_default():
    grammar = sg.loads(
        'start S\nS = "¿" "anti" "gel" "l\'" "km" "?"\nattach right: "¿" anti\nattach left: km'
    )
    (sentence,) = sg.generate(grammar, 1, natural=True)
    assert sentence == "¿Antigel l'km ?"
    assert sg.Parser(grammar).accepts(sentence)
    assert LOADERS["lark"](sg.export(grammar, "lark", natural=True))(sentence)


def test_french():
    grammar = sg.load(FRENCH)
    assert "L'enfant veut de l'eau." in sg.generate(grammar, None, every=True, max_words=7, natural=True)
    assert sg.complete(grammar, natural=True).words == {"T": ("L'", "La", "Le", "Les")}
    assert sg.complete(grammar, "L'", natural=True).attached == ("autre", "eau", "enfant", "homme")
    assert sg.complete(grammar, "L'enfant veut de l'eau", natural=True).attached == (".",)
    assert len(sg.export(grammar, "gbnf", natural=True)) < 2 * len(sg.export(grammar, "gbnf"))


def test_the_commands(run):
    assert "L'" in run("eliminate", FRENCH, "--to", "gbnf", "--natural").out
    assert all(line[0].isupper() for line in run("generate", FRENCH, "--natural").out.splitlines())
    assert run("generate", FRENCH, "--natural", "--violate", "subject", "-n", "1").out[0].isupper()
    arguments = ("complete", FRENCH, "L'eau veut du pain", "--format", "json")
    assert json.loads(run(*arguments, "--natural").out)["attached"] == ["."]
    assert "attached" not in json.loads(run(*arguments).out)
