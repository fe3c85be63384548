"""The constrained decoders at full size, with a real model's tokens; and a recogniser with a cut grammar."""

from functools import cache
from itertools import product
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar.exporters.formats import gbnf
from tests.exporters import checks, consumers
from tests.exporters.grammars import doubling_paths
from tests.heavy import decoders

ORDINARY = [
    "the old man reads the book .",
    "the old dogs sleeps .",
    "did she read the letters ?",
    "did she reads the letters ?",
    "she said that the children have left .",
    "she said that the children has left .",
]


@cache
def ordinary():
    return checks.verdicts(checks.eliminated("english-core"), ORDINARY)


@cache
def core(target, words):
    listed = checks.everyday_words_and_others(words) if words else checks.everyday_words()
    return sg.export(checks.eliminated("english-core"), target, words=listed)


@pytest.fixture
def gbnf_in_llama_cpp(monkeypatch):
    monkeypatch.setitem(consumers.LOADERS, "gbnf", decoders.llama_cpp().load)


@pytest.mark.parametrize("check", checks.CHECKS)
def test_gbnf_in_llama_cpp(check, gbnf_in_llama_cpp):
    check("gbnf")


@pytest.mark.parametrize("seed", range(40))
def test_factored_and_tangled_gbnf_in_llama_cpp(seed, gbnf_in_llama_cpp, monkeypatch):
    monkeypatch.setattr(gbnf, "_MANY_PATHS", 0)
    monkeypatch.setattr(gbnf, "_FEW_PATHS", seed % 3)
    monkeypatch.setattr(gbnf, "_MANY_OPTIONS", 0)
    checks.check_tangled("gbnf", seed)


def test_paths_that_double_at_each_level_in_llama_cpp():
    bnf = checks.from_text(doubling_paths(30))
    rows = (f"{first} {' '.join(pair * 15)}" for first in "ab" for pair in product("xyzw", repeat=2))
    checks.assert_judges(decoders.llama_cpp().load(sg.export(bnf, "gbnf")), checks.verdicts(bnf, rows))


def test_cut_english_core_in_llama_cpp():
    checks.assert_judges(decoders.llama_cpp().load(core("gbnf", None)), ordinary())


@pytest.mark.parametrize("words", [None, 2_000])
def test_cut_english_core_in_xgrammar(words):
    expected = ordinary() if words else checks.everyday_sentences()
    checks.assert_judges(decoders.load_xgrammar(core("gbnf", words)), expected)


@pytest.mark.parametrize("words", [None, 500, 2_000])
def test_cut_english_core_in_llguidance_at_its_default_limits(words):
    checks.assert_judges(decoders.load_llguidance(core("llguidance", words)), ordinary())


def test_whole_english_core_in_llguidance_at_the_limits_in_its_head():
    text = sg.export(checks.eliminated("english-core"), "llguidance")
    checks.assert_judges(decoders.load_llguidance(text, consumers.stated_limits(text)), ordinary())


@pytest.mark.parametrize("count", [10, 25, 50, 100, 200])
def test_a_random_cut_works_in_llguidance_unless_the_export_warns(count):
    words = [*ORDINARY[0].split(), *Random(count).sample(checks.everyday_words(), count)]
    bnf = checks.eliminated("english-core")
    text = sg.export(bnf, "llguidance", words=words)
    accepts = decoders.load_llguidance(text, consumers.stated_limits(text))
    sentences = sg.generate(checks.from_text(sg.export(bnf, words=words)), 10, max_words=20)
    assert all(map(accepts, [ORDINARY[0], *sentences]))


def test_a_lexicon_too_large_for_llguidance_is_reported():
    def grammar(count):
        classes = [" | ".join(f'"{letter}{n}"' for n in range(count // 2)) for letter in "ab"]
        return "<S> ::= <A> <B>\n<A> ::= {}\n<B> ::= {}".format(*classes)

    checks.check_llguidance_limit(grammar(18_000), grammar(120_000))


def test_pocketsphinx_hears_english_core_cut_to_examples(cases):
    bnf = sg.eliminate(sg.load("english-core", examples=cases / "library-examples.txt"))
    heard = decoders.load_recogniser(sg.export(bnf, "fsg", limit=0))
    unseen = [
        "the teacher borrowed the dictionary .",
        "where is the old magazine ?",
        "put the book on the table .",
    ]
    found = [heard(sentence) for sentence in unseen]
    assert all(checks.verdicts(bnf, found).values())
    # An unstressed "the" of espeak-ng's can sound like "a".
    assert [sentence.replace(" a ", " the ") for sentence in found] == unseen
