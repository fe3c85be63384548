"""The design's invariants on seeded random grammars, with the brute-force judge as the authority."""

import os
import subprocess
import sys
from collections import Counter
from functools import cache
from importlib import import_module
from pathlib import Path

import nltk
import pytest

import stringgrammar as sg
from stringgrammar.elimination.pipeline import by_every_step, eliminate
from stringgrammar.model.bnf import BNF
from stringgrammar.model.symbols import Role
from tests.judge import random_grammar
from tests.judge.comparison import disagreements
from tests.judge.constructs import CONSTRUCTS
from tests.judge.render import write_files

# To search further: STRINGGRAMMAR_SEEDS=1000 pytest tests/elimination/test_exactness.py
SEEDS = range(int(os.environ.get("STRINGGRAMMAR_SEEDS", "30")))


@cache
def loaded(seed):
    return sg.loads(random_grammar(seed).text, "sg")


@cache
def eliminated(seed):
    return sg.eliminate(loaded(seed))


def judged_counts(case):
    return {sentence: case.count(sentence) for sentence in case.sentences}


@pytest.mark.parametrize("construct", CONSTRUCTS)
def test_each_construct_decides_some_analysis(construct):
    def matters(case):
        altered = CONSTRUCTS[construct](case.grammar)
        if altered == case.grammar:
            return False
        other = case.with_grammar(altered)
        return any(other.count(s) != case.count(s) for s in case.sentences + case.guessing_sentences)

    assert any(matters(random_grammar(seed)) for seed in SEEDS)


@pytest.mark.parametrize("engine", ["chart", "restricted"])
@pytest.mark.parametrize("seed", SEEDS)
def test_analyses_are_the_judges(seed, engine):
    for disagreement in disagreements(random_grammar(seed), sg.Parser(loaded(seed), engine=engine)):
        pytest.fail(disagreement)


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_includes_and_lexicon_tables_keep_the_analyses(seed, tmp_path):
    case = random_grammar(seed)
    for disagreement in disagreements(case, sg.Parser(sg.load(write_files(case.grammar, tmp_path)))):
        pytest.fail(disagreement)


@pytest.mark.parametrize("seed", SEEDS)
def test_counts_survive_writing_and_reading_bnf(seed):
    case = random_grammar(seed)
    parser = sg.Parser(sg.loads(sg.export(eliminated(seed), "bnf"), "bnf"))
    assert {s: parser.parse(s, max_analyses=0).count for s in case.sentences} == judged_counts(case)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_plain_grammar_comes_out_as_it_would_by_every_step(seed):
    useless = '<stuck> ::= <stuck> "x"\n<spare> ::= "x" "y"\n'
    text = sg.export(eliminated(seed)).replace(" ::= ", " ::= <stuck> | ", 1) + useless
    grammar = sg.loads(text, "bnf")
    quick, slow = eliminate(grammar), by_every_step(grammar)
    assert (quick.symbols, quick.productions, quick.starts) == (slow.symbols, slow.productions, slow.starts)
    assert quick.stages[-3:] == slow.stages[-3:]


@pytest.mark.parametrize("seed", SEEDS[::8])
def test_nltk_counts_the_same_on_the_export(seed):
    case = random_grammar(seed)
    grammar = nltk.CFG.fromstring(sg.export(eliminated(seed), "nltk"))
    terminals = {symbol for rule in grammar.productions() for symbol in rule.rhs() if isinstance(symbol, str)}
    parser = nltk.BottomUpLeftCornerChartParser(grammar, max_time=None)

    def count(tokens):
        return len(list(parser.parse(tokens))) if terminals.issuperset(tokens) else 0

    assert {sentence: count(sentence.split()) for sentence in case.sentences} == judged_counts(case)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_symbol_is_reachable_and_productive(seed):
    bnf = eliminated(seed)
    reachable = set(bnf.starts)
    productive = {n for n, symbol in enumerate(bnf.symbols) if symbol.role is Role.LITERAL or symbol.profiles}
    while True:
        known = len(reachable) + len(productive)
        reachable.update(*(rhs for lhs, rhs, _ in bnf.productions if lhs in reachable))
        productive.update([lhs for lhs, rhs, _ in bnf.productions if productive.issuperset(rhs)])
        if known == len(reachable) + len(productive):
            break
    assert reachable == productive == set(range(len(bnf.symbols)))


def equivalent_symbols(bnf: BNF) -> list[list[str]]:
    """Start from variants of one source, and part them for as long as their options differ."""
    classes = [(symbol.role, symbol.source, symbol.helper, symbol.profiles) for symbol in bnf.symbols]
    while True:
        numbers = {}
        finer = []
        for own, options in zip(classes, bnf.options, strict=True):
            rows = Counter((shape, *(classes[symbol] for symbol in rhs)) for _, rhs, shape in options)
            finer.append(numbers.setdefault((own, frozenset(rows.items())), len(numbers)))
        if len(numbers) == len(set(classes)):
            break
        classes = finer
    shared = [number for number, size in Counter(finer).items() if size > 1]
    return [[s.name for s, own in zip(bnf.symbols, finer, strict=True) if own == n] for n in shared]


@pytest.mark.parametrize("seed", SEEDS)
def test_no_two_variants_are_equivalent(seed):
    assert equivalent_symbols(eliminated(seed)) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_each_symbol_is_traceable(seed):
    grammar = random_grammar(seed).grammar
    named = [symbol for symbol in eliminated(seed).symbols if symbol.role is not Role.LITERAL]
    variants = Counter(symbol.source for symbol in named if not symbol.helper)
    assert len({symbol.name for symbol in named}) == len(named)
    for symbol in named:
        assert symbol.source in grammar.strings or symbol.source in grammar.categories
        assert symbol.name.partition("_")[0] == symbol.source
        assert symbol.name.isidentifier()
        if variants[symbol.source] > 1 and symbol.name != symbol.source and not symbol.helper:
            assert symbol.narrowing, symbol


def test_the_hash_seed_changes_no_byte(tmp_path):
    paths = [tmp_path / f"{seed}.sg" for seed in SEEDS[::3]]
    for seed, path in zip(SEEDS[::3], paths, strict=True):
        path.write_text(random_grammar(seed).text)
    root = Path(__file__).parents[2]
    paths += [root / "data" / "salkoff.sg", *sorted((root / "tests" / "judge" / "fcfg").glob("*.fcfg"))]
    program = (
        "import sys, stringgrammar as sg\n"
        "for path in sys.argv[1:]:\n"
        "    bnf = sg.eliminate(sg.load(path))\n"
        "    print(sg.export(bnf, 'bnf'), sg.export(bnf, 'nltk'))"
    )

    def output(hash_seed):
        # With one cache between them, the second run would only repeat the first.
        settings = {"PYTHONHASHSEED": hash_seed, "STRINGGRAMMAR_CACHE": str(tmp_path / hash_seed)}
        command = [sys.executable, "-c", program, *paths]
        return subprocess.run(
            command, env=os.environ | settings, cwd=root, capture_output=True, check=True
        ).stdout

    first = output("1")
    assert b"::=" in first
    assert first == output("2")


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_sharing_stretches_of_options_keeps_the_analyses(seed, monkeypatch):
    # These grammars are too small for sharing to pay, so it is forced.
    monkeypatch.setattr(import_module("stringgrammar.elimination.substitution.variants"), "WORTH_SHARING", -1)
    case = random_grammar(seed)
    for disagreement in disagreements(case, sg.Parser(sg.loads(case.text, "sg"))):
        pytest.fail(disagreement)


def test_unions_that_are_found_early_keep_the_analyses(monkeypatch):
    # These grammars are too small for that search, so it is forced.
    spared = 0
    for seed in SEEDS[::2]:
        listed = eliminated(seed)
        with monkeypatch.context() as patch:
            patch.setattr("stringgrammar.elimination.substitution.variants.MANY_SIGNATURES", 0)
            bnf = sg.eliminate(sg.loads(random_grammar(seed).text, "sg"))
        spared += [step.size.options for step in bnf.steps] < [step.size.options for step in listed.steps]
        for disagreement in disagreements(random_grammar(seed), sg.Parser(bnf)):
            pytest.fail(disagreement)
    assert spared > 2
