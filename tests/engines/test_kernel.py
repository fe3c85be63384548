"""The compiled chart parser against its twin in Python. CI also runs this file under AddressSanitizer."""

import os
import signal
import subprocess
import sys
from array import array
from dataclasses import replace
from itertools import product
from math import comb, inf
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar import kernel
from stringgrammar.cfg.packed import packed
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.support.archive import unzipped
from stringgrammar.support.cache import store
from tests.judge import random_grammar

pytestmark = pytest.mark.skipif(not kernel.is_compiled(), reason="the kernel is not in use")
CATALAN = "S -> S S | 'a'"


@pytest.fixture
def twins(monkeypatch):
    def both(grammar, **options):
        compiled = sg.Parser(grammar, **options)
        with monkeypatch.context() as patch:
            patch.setenv("STRINGGRAMMAR_PURE", "1")
            return compiled, sg.Parser(grammar, **options)

    return both


def random_bnf(seed):
    """Empty options, cycles, recursion on either side and words of two tokens all come up."""
    random = Random(seed)
    names = [f"<{name}>" for name in "SABCD"]
    elements = [*names, *names[1:], '"a"', '"a"', '"b"', '"b"', '"a b"']

    def option():
        return " ".join(random.choices(elements, k=random.choice([0, 1, 1, 2, 2, 2, 3, 4]))) or '""'

    return "\n".join(
        f"{name} ::= {' | '.join(option() for _ in range(random.randint(1, 4)))}" for name in names
    )


@pytest.mark.parametrize("seed", range(60))
def test_the_twins_agree_on_plain_grammars(seed, twins):
    compiled, pure = twins(sg.loads(random_bnf(seed), "bnf"))
    for tokens in (each for length in range(6) for each in product("ab", repeat=length)):
        assert compiled.parse(tokens, 4) == pure.parse(tokens, 4)


@pytest.mark.parametrize("seed", range(20))
def test_the_twins_agree_on_long_sentences(seed, twins):
    rules = f'<TEXT> ::= <S> "." <TEXT> | ""\n{random_bnf(seed)}'
    compiled, pure = twins(sg.loads(rules, "bnf"))
    short = [(*each, ".") for length in range(5) for each in product("ab", repeat=length)]
    accepted = [tokens for tokens in short if 0 < pure.parse(tokens, 0).count < inf] or short
    tokens = [token for each in Random(seed).choices(accepted, k=70) for token in each]
    assert compiled.parse(tokens, 2) == pure.parse(tokens, 2)


def test_those_grammars_have_every_kind_of_count():
    parsers = [sg.Parser(sg.loads(random_bnf(seed), "bnf")) for seed in range(60)]
    counts = {parser.parse(tokens, 0).count for parser in parsers for tokens in product("ab", repeat=5)}
    assert counts > {0, 1, 2, inf}


@pytest.mark.parametrize("seed", range(20))
def test_the_twins_agree_on_grammars_with_restrictions(seed, twins):
    case = random_grammar(seed)
    compiled, pure = twins(sg.loads(case.text))
    for sentence in case.sentences + case.guessing_sentences:
        assert compiled.parse(sentence, 30) == pure.parse(sentence, 30)


@pytest.mark.parametrize("words", [30, 31, 32, 37, 38, 39, 120])
def test_counts_are_exact_on_both_sides_of_53_and_64_bits(words, twins):
    compiled, pure = twins(sg.loads(CATALAN, "cfg"))
    assert compiled.parse("a " * words, 0).count == comb(2 * words - 2, words - 1) // words
    assert compiled.parse("a " * min(words, 40), 3) == pure.parse("a " * min(words, 40), 3)


def test_a_count_too_large_for_a_float_is_not_endless():
    parser = sg.Parser(sg.loads("S -> S A | A\nA -> B | C\nB -> 'a'\nC -> 'a'", "cfg"))
    result = parser.parse("a " * 1100, 2)
    assert result.count == 2**1100 and len(set(result.analyses)) == 2


@pytest.mark.parametrize("rules", ["S -> S 'a' | 'a'", "S -> 'a' S | 'a'"])
def test_a_long_list_needs_few_edges(rules):
    assert sg.Parser(sg.loads(rules, "cfg"), budget=0.01).parse("a " * 50_000, 1).count == 1


def test_the_budget_gives_the_same_error_and_spoils_nothing(twins):
    errors = []
    for parser in twins(sg.loads(CATALAN, "cfg"), budget=0.001):
        with pytest.raises(sg.BudgetError) as caught:
            parser.parse("a " * 100)
        errors.append(str(caught.value))
        assert parser.parse("a a a a").count == 5
    assert errors[0] == errors[1]


def test_a_signal_stops_a_long_sentence():
    parser = sg.Parser(sg.loads(CATALAN, "cfg"), budget=10)
    usual = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):  # left alone, it would end with a BudgetError
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
            parser.parse("a " * 2_000, 0)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, usual)
    assert parser.parse("a a a").count == 2


@pytest.mark.parametrize("seed", range(4))
def test_damaged_tables_never_crash(seed):
    from stringgrammar.engines.chart.compiled import CompiledChartEngine

    random, case = Random(seed), random_grammar(seed)
    grammar = sg.loads(case.text)
    tables, scanner, refused = packed(sg.eliminate(grammar)), Scanner(grammar), 0
    for _ in range(150):
        name = random.choice(["nullable", "lhs", "lengths", "shape_numbers", "rhs"])
        column = array("i", getattr(tables, name))
        column[random.randrange(len(column))] = random.choice([0, 1, 2, -1, tables.start, 2**31 - 1])
        damaged = replace(tables, **{name: column[: random.choice([None, None, None, -1, 0])]})
        try:
            engine = CompiledChartEngine(damaged, grammar.lexicon, scanner)
        except (ValueError, IndexError):
            refused += 1
        else:
            assert all(engine.parse(each.split(), 0).count >= 0 for each in case.sentences[:10])
    assert 0 < refused < 150


def test_a_cache_entry_with_wrong_tables_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("STRINGGRAMMAR_CACHE", str(tmp_path))
    expected = sg.Parser(sg.load("salkoff")).parse("the boys eat the meat")
    (path,) = tmp_path.glob("rules-*")
    _, members = unzipped(path.read_bytes())
    for name in [name for name in members if name.endswith(".int32")]:
        store(path, members | {name: b"\xff\xff\xff\x7f"})  # with a digest that fits
        assert sg.Parser(sg.load("salkoff")).parse("the boys eat the meat") == expected


@pytest.mark.parametrize(("setting", "said"), [("", "compiled kernel"), ("1", "pure Python")])
def test_the_version_says_which_is_in_use(setting, said):
    command = [sys.executable, "-m", "stringgrammar", "--version"]
    assert said in subprocess.check_output(
        command, env=os.environ | {"STRINGGRAMMAR_PURE": setting}, text=True
    )
