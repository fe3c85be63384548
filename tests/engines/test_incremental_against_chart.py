"""The incremental interpreter on seeded random grammars, against the chart parser and a literal Pulman."""

from collections import Counter
from dataclasses import replace
from itertools import product
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar.model.errors import Place
from stringgrammar.model.lexicon import Meaning
from tests.judge import random_grammar

MOST = 40


def telling(grammar, seed):
    """The grammar with terms that spell out the analysis, so that two analyses seldom mean the same."""
    place = Place("terms", 1)

    def with_term(string, number, option):
        names = [
            f"{element.name}[{option.positions(element.name).index(at) + 1}]"
            for at, element in enumerate(option.elements)
            if not element.literal
        ]
        text = f"option{grammar.strings.index(string)}_{number}" + (f"({','.join(names)})" if names else "")
        return replace(option, meaning=Meaning(text, place))

    strings = tuple(
        replace(string, options=tuple(with_term(string, *each) for each in enumerate(string.options)))
        for string in grammar.strings
    )
    entries = tuple(
        replace(entry, meaning=Meaning(f"entry{at}", place))
        for at, entry in enumerate(grammar.lexicon.entries)
    )
    clearable = tuple(string.name for string in strings if Random(f"{seed}{string.name}").random() < 0.8)
    return replace(
        grammar, strings=strings, lexicon=replace(grammar.lexicon, entries=entries), clearable=clearable
    )


def readings(parser, sentence):
    result = parser.parse(sentence.split(), MOST)
    assert len(result.analyses) == min(result.count, MOST)
    assert all(analysis.meaning for analysis in result.analyses)
    return Counter(analysis.meaning for analysis in result.analyses)


@pytest.mark.parametrize("seed", range(12))
def test_readings_are_the_charts_and_none_comes_twice(seed):
    case = random_grammar(seed)
    grammar = sg.loads(case.text)
    bnf = sg.eliminate(telling(grammar, seed) if seed % 4 else grammar)
    chart = sg.Parser(bnf, meanings=True)
    unlimited = sg.Parser(bnf, "incremental", limit=50)
    limited = [sg.Parser(bnf, "incremental", clear=clear) for clear in ("load", "eager")]
    for sentence in (*case.sentences, *case.guessing_sentences):
        assert unlimited.parse(sentence.split(), 0).count == case.count(sentence), sentence
        if not case.count(sentence):
            assert not any(parser.parse(sentence.split(), 0).count for parser in limited), sentence
        elif case.count(sentence) <= MOST:
            expected = readings(chart, sentence)
            assert readings(unlimited, sentence) == expected, sentence
            for parser in limited:
                assert readings(parser, sentence) <= expected, sentence


@pytest.mark.parametrize("seed", range(12))
def test_feeding_and_tracing_agree_with_parsing(seed):
    case = random_grammar(seed)
    grammar = telling(sg.loads(case.text), seed)
    parser = sg.Parser(grammar, "incremental", trace=True, clear=["load", "eager"][seed % 2])
    for sentence in case.sentences[-40::3]:
        expected = parser.parse(sentence.split(), 3)
        if expected.unknown or not sentence:
            continue
        listener = parser.listen()
        for word in sentence.split():
            alive = listener.feed(word)
            assert alive or not expected.accepted
            assert bool(listener.meanings(3)) == bool(listener.stacks(3))
        assert listener.result(3).analyses == expected.analyses
        assert listener.result(3).count == expected.count
        assert expected.trace or expected.accepted
        for analysis in expected.analyses:
            assert analysis.trace.endswith(f", nil, {analysis.meaning}}}")


def literal_pulman(rules, words, limit):
    """The number of runs, by trying each operation on explicit stacks. Nothing is cleared."""

    def runs(stack, complete, at):
        if complete is None:
            return runs(stack, words[at], at + 1) if at < len(words) else 0
        total = not stack and complete == "A" and at == len(words)
        entries = [(stack, (lhs, rhs[1:])) for lhs, rhs in rules if rhs[0] == complete]
        if stack and stack[-1][1][0] == complete:
            entries.append((stack[:-1], (stack[-1][0], stack[-1][1][1:])))
        for below, entry in entries:
            if not entry[1]:
                total += runs(below, entry[0], at)
            elif below.count(entry) < limit:
                total += runs((*below, entry), None, at)
        return total

    return runs((), None, 0)


def test_the_limit_cuts_just_the_runs_that_it_should():
    cut = 0
    for seed in range(12):
        random = Random(seed)
        longer = {
            (random.choice("AB"), "".join(random.choices("AABBab", k=random.choice([2, 2, 3]))))
            for _ in range(4)
        }
        rules = sorted({("A", "a"), ("B", "b"), ("A", "B"), *longer})
        text = "\n".join(
            f"{lhs} -> {' '.join(repr(s) if s.islower() else s for s in rhs)}" for lhs, rhs in rules
        )
        parsers = {limit: sg.Parser(sg.loads(text, "cfg"), "incremental", limit=limit) for limit in (1, 2)}
        for words in (row for size in range(1, 6) for row in product("ab", repeat=size)):
            counts = {limit: parser.parse(words, 0).count for limit, parser in parsers.items()}
            assert counts == {limit: literal_pulman(rules, words, limit) for limit in parsers}, (text, words)
            cut += counts[1] < counts[2]
    assert cut > 30
