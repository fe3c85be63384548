"""The constrained decoders at full size: with a real model's tokens, and with a large lexicon."""

import llguidance.hf
import pytest
import xgrammar
from transformers import AutoTokenizer

import stringgrammar as sg
from tests.exporters import checks
from tests.exporters.consumers import load_llguidance


@pytest.fixture(scope="module")
def tokenizer():
    return AutoTokenizer.from_pretrained("distilbert/distilgpt2")


def cut_core(target):
    return sg.export(checks.eliminated("english-core"), target, words=checks.everyday_words())


def test_cut_english_core_in_llguidance(tokenizer):
    accepts = load_llguidance(cut_core("llguidance"), llguidance.hf.from_tokenizer(tokenizer))
    checks.assert_judges(accepts, checks.everyday_sentences())


def test_cut_english_core_in_xgrammar(tokenizer):
    compiler = xgrammar.GrammarCompiler(xgrammar.TokenizerInfo.from_huggingface(tokenizer))
    compiled = compiler.compile_grammar(cut_core("gbnf"))

    def accepts(sentence):
        matcher = xgrammar.GrammarMatcher(compiled)
        return all(map(matcher.accept_token, [*tokenizer.encode(sentence), tokenizer.eos_token_id]))

    checks.assert_judges(accepts, checks.everyday_sentences())


def test_a_lexicon_too_large_for_llguidance_is_reported():
    def grammar(count):
        classes = [" | ".join(f'"{letter}{n}"' for n in range(count // 2)) for letter in "ab"]
        return "<S> ::= <A> <B>\n<A> ::= {}\n<B> ::= {}".format(*classes)

    checks.check_llguidance_limit(grammar(108_000), grammar(113_000), "initial_lexer_fuel")
