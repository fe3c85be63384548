"""Open tokens and natural spelling in GBNF, judged by xgrammar and llama.cpp; and in English."""

import pytest

import stringgrammar as sg
from tests.exporters import checks, consumers, spelling
from tests.exporters.test_export_features import check_root, with_token
from tests.heavy import decoders


@pytest.fixture(params=["xgrammar", "llama.cpp"])
def load(request):
    return consumers.load_gbnf if request.param == "xgrammar" else decoders.llama_cpp().load


def test_a_token_agrees(load):
    spelling.check_timer("gbnf", load)


@pytest.mark.parametrize(("pattern", "alphabet"), spelling.TOKENS)
@pytest.mark.parametrize("natural", [False, True])
def test_tokens(load, pattern, alphabet, natural):
    spelling.check_token("gbnf", pattern, alphabet, natural, load=load)


@pytest.mark.parametrize(
    ("pattern", "longest"),
    [
        (".{1,280}", "é b" * 93 + "c"),
        ("[a-z]{1,1000}", "a" * 1000),
        ("x(-[a-z]{1,1000}-[0-9]{1,1000})?", "x-a-" + "1" * 1000),
        ("(ab?){1,700}", "a" * 700),
        ("([a-z]{1,50}-){1,50}", "ab-" * 50),
        (r"\p{L}{1,30}", "Жé李" * 10),
    ],
    ids=range(6),
)
def test_a_bounded_token(load, pattern, longest):
    accepts = load(sg.export(with_token(pattern), "gbnf", natural=True))
    assert accepts(f"Say {longest}.")
    assert not accepts(f"Say {longest}{longest[-1]}.")


@pytest.mark.parametrize(
    ("pattern", "longest"), [(".{1,280}", "é b" * 93 + "c"), ("[a-z ]{1,80}", "a be" * 20)], ids=range(2)
)
def test_a_bounded_token_in_llguidance(pattern, longest):
    accepts = decoders.load_llguidance(sg.export(with_token(pattern), "llguidance", natural=True))
    assert [accepts(f"Say {longest}{more}.") for more in ("", "d")] == [True, False]


def test_an_export_with_a_root_fits_inside_a_larger_grammar(load):
    check_root("gbnf", 'root ::= np one "|" two n\nnp ::= "<"\nn ::= ">"', load)


@pytest.mark.parametrize("seed", range(4))
def test_just_the_natural_spelling(load, seed):
    spelling.check_natural("gbnf", seed, load=load)


@pytest.mark.parametrize("filler", ["", spelling.MANY_WORDS], ids=["small", "large"])
def test_llguidance_with_a_real_tokenizer(filler):
    spelling.check_timer("llguidance", decoders.load_llguidance)
    for pattern, alphabet in spelling.TOKENS:
        spelling.check_token("llguidance", pattern, alphabet, True, filler, decoders.load_llguidance)
    spelling.check_natural("llguidance", 0, filler, decoders.load_llguidance)


def test_english_core_in_llguidance_at_the_limits_in_its_head():
    words = checks.everyday_words_and_others(500)
    text = sg.export(checks.eliminated("english-core"), "llguidance", words=words, natural=True)
    accepts = decoders.load_llguidance(text, consumers.stated_limits(text))
    tried = ["The old man reads the book.", "The old dogs sleeps.", "The old man reads the book ."]
    assert list(filter(accepts, tried)) == tried[:1]


def test_english():
    cut = sg.eliminate(sg.load("english"), examples=["Didn't she leave?", "The dogs' owner can't leave."])
    accepts = consumers.load_gbnf(sg.export(cut, "gbnf", natural=True))
    tried = ["Didn't she leave?", "The dogs' owner can't leave.", "Did n't she leave?", "didn't she leave?"]
    assert list(filter(accepts, tried)) == tried[:2]
