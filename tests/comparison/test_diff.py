"""`diff` against brute force, which counts every row of tokens with the restricted engine or the judge."""

import json
import os
import re
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import inf
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar.lexicon.trie import words_of
from tests.judge.case import random_grammar
from tests.judge.shorthand import random_shorthand
from tests.judge.trees import TooAmbiguous
from tests.languages import random_bnf


def listed(old, new, *arguments, notation="sg"):
    found = sg.diff(sg.loads(old, notation), sg.loads(new, notation), *arguments)
    return [(each.old, each.new, each.sentence) for each in found.differences]


@pytest.mark.parametrize("seed", range(20))
def test_it_lists_just_what_brute_force_finds(seed):
    lines = random_bnf(seed).splitlines()
    at = Random(seed).randrange(len(lines))
    edited = [*lines[:at], random_bnf(seed + 1000).splitlines()[at], *lines[at + 1 :]]
    grammars = [sg.loads("\n".join(each), "bnf") for each in (lines, edited)]
    old, new = (sg.Parser(each, "restricted") for each in grammars)
    rows = (row for length in range(4) for row in product("abcd", repeat=length))
    counts = {(" ".join(row), old.parse(row, 0).count, new.parse(row, 0).count) for row in rows}
    wanted = {each for each in counts if each[1] != each[2]}
    found = sg.diff(*grammars, 3, 100)
    assert {(each.sentence, each.old, each.new) for each in found.differences} == wanted
    assert found.complete and found.same == (not wanted) and len(found.differences) == len(wanted)
    first = sg.diff(*grammars, 3, 1).differences
    assert [len(each.sentence.split()) for each in first] == sorted(len(s.split()) for s, *_ in wanted)[:1]


@pytest.mark.parametrize("seed", range(4))
def test_it_finds_what_a_restriction_takes_away_by_the_judge(seed):
    case = random_grammar(seed)
    freer = case.with_grammar(replace(case.grammar, restrictions=case.grammar.restrictions[1:]))
    found = sg.diff(sg.loads(case.text), sg.loads(freer.text), 6, 3)
    short = (each for each in case.sentences if len(each.split()) <= 6)
    differing = [len(each.split()) for each in short if case.count(each) != freer.count(each)]
    if differing:
        assert len(found.differences[0].sentence.split()) <= min(differing)
    for each in found.differences:
        with suppress(TooAmbiguous):
            assert (each.old, each.new) == (case.count(each.sentence), freer.count(each.sentence))


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5])
def test_a_random_grammar_equals_its_written_bnf_until_that_is_sabotaged(seed):
    grammar = sg.loads(random_shorthand(seed).text)
    written = sg.export(grammar)
    assert sg.diff(grammar, sg.loads(written, "bnf"), 6).same
    sentence = next(each for each in sg.generate(grammar, None, every=True) if each)
    start, length = re.search(r"%start (.*)", written)[1], len(sentence.split())
    sabotaged = written.replace("%start", f'<wrong> ::= {start} | "{sentence}"\n%start <wrong>\n#')
    count = sg.Parser(grammar, guess=False).parse(sentence.split(), 0).count
    found = sg.diff(grammar, sg.loads(sabotaged, "bnf"), length + 1)
    assert found.differences == (sg.Difference(sentence, count, count + 1),)


@pytest.mark.parametrize("name", ["salkoff", "verb-sequences", "home", "home-de"])
def test_a_bundled_grammar_equals_its_written_bnf(name):
    grammar = sg.load(name)
    if grammar.lexicon.open_tokens:  # a BNF file has listed words only
        grammar = sg.cut(grammar, vocabulary=[word.text for word in words_of(grammar)], warn=print)
        grammar = replace(grammar, lexicon=replace(grammar.lexicon, open_tokens=()))
    assert sg.diff(grammar, sg.loads(sg.export(grammar), "bnf"), 12).same


def test_one_long_sentence_is_found_among_very_many():
    old = "start S\nS = W S / W\ncategory W\nwords W: " + " ".join(f"w{n}" for n in range(300)) + "\n"
    rare = "w7 w299 w0 w0 w15 w8 w120 w3 w3 w44"
    assert listed(old, f'{old}S += "{rare}"') == [(1, 2, rare)]
    assert listed(old, f'{old}S += "{rare}"', 9) == []


def test_it_does_not_matter_how_tokens_are_grouped_into_words():
    entry = 'start S\nS = "to" N\ncategory N\nwords N: "New York" Rome'
    assert listed(entry, 'start S\nS = "to New" "York" / "to Rome"') == []
    assert listed(entry, 'start S\nS = "to" "York" / "to Rome"') == [(0, 1, "to York"), (1, 0, "to New York")]


def test_the_empty_sentence_is_compared():
    assert listed('<S> ::= "a"', '<S> ::= "a" | ""', notation="bnf") == [(0, 1, "")]


def test_before_is_obeyed():
    free = "start S\nS = D N\ncategory D\ncategory N\nwords D: a an\nwords N: egg hen\n"
    strict = f'{free}shape vowel: "e*"\nbefore vowel: an\nbefore not vowel: a'
    assert sorted(listed(free, strict)) == [(1, 0, "a egg"), (1, 0, "an hen")]


def test_no_word_is_guessed():
    old = "start S\nS = N\ncategory N\nwords N: Ann\nguess N: capital\n"
    assert listed(old, f"{old}words N: Bo") == [(0, 1, "Bo")]
    found = sg.diff(sg.loads(old), sg.loads('start S\nS = "Ann"'))
    assert found.same and "the guesses differ" in found.notes[0]


def test_open_tokens_are_compared_by_what_they_match():
    def rooms(pattern):
        return f'start S\nS = "room" N\ncategory N\ntoken N: /{pattern}/\n'

    assert listed(rooms("[0-9]+"), rooms("[0-9][0-9]*")) == []
    assert listed(rooms("[0-9]+"), rooms("[0-9]{1,20}")) == [(1, 0, "room " + "0" * 21)]
    assert listed(rooms("[12]"), 'start S\nS = "room" ("1" / "2" / "3")') == [(0, 1, "room 3")]
    assert listed(rooms("[1-5]") + "token N: /[4-9]/", rooms("[1-9]")) == []
    assert listed(rooms("x( x)*"), rooms("x( x){0,4}"), 7) == [(1, 0, "room x x x x x x")]


def test_infinite_counts_are_equal_to_each_other_and_to_nothing_else():
    cyclic = '<S> ::= <A> | "b"\n<A> ::= <A> | "a"'
    assert listed(cyclic, '<S> ::= "a" | "b"', notation="bnf") == [(inf, 1, "a")]
    assert listed(cyclic, '<S> ::= <E> "a" | "b"\n<E> ::= <E> <E> | ""', notation="bnf") == []
    with pytest.raises(sg.BudgetError, match="A cycle hides"):
        old, new = (f'<S> ::= <S> | {row} | "a" | "b"' for row in ("<S> <S>", '<S> "a" | <S> "b"'))
        sg.diff(sg.loads(old, "bnf"), sg.loads(new, "bnf"), budget=0.02)


def test_each_change_is_shown_though_one_has_many_short_sentences():
    old = (
        'start S\nS = N "sleeps" / S "and" S / "it" "is" "raining" "hard" "here"\ncategory N\nwords N: Ann\n'
    )
    new = old.replace(' / "it" "is" "raining" "hard" "here"', ' / "let" "us" "all" "go"')
    found = listed(old, new + "words N: " + " ".join(f"name{n}" for n in range(30)), 10, 3)
    assert found == [(0, 1, "name0 sleeps"), (0, 1, "let us all go"), (1, 0, "it is raining hard here")]


def test_a_grammar_that_cannot_be_eliminated_is_refused():
    rules = "S -> A[N=?n] B[N=?n]\n" + "".join(
        f"{x}[N=[P=?n]] -> 'a' {x}[N=?n]\n{x}[N=0] -> 'b'\n" for x in "AB"
    )
    counting = sg.loads(rules, "fcfg")
    with pytest.raises(sg.StringGrammarError, match="cannot be eliminated, so"):
        sg.diff(counting, counting)


def test_progress_can_cancel_the_search_and_the_budget_ends_it():
    def cancel(step, made):
        raise KeyboardInterrupt(step)

    bnf = sg.eliminate(sg.load("salkoff"))
    with pytest.raises(KeyboardInterrupt, match="products"):
        sg.diff(bnf, bnf, progress=cancel)
    with pytest.raises(sg.BudgetError, match="--max-words"):
        sg.diff(bnf, bnf, 100_000)


def test_the_command(run, tmp_path):
    old, new = tmp_path / "old.sgc", tmp_path / "new.cfg"
    sg.save(sg.loads('start S\nS = "a" / "b" "b"'), old)
    new.write_text("S -> 'a' | A\nA -> A | 'c'")
    done = run("diff", old, new, "--format", "count")
    assert (done.status, done.out) == (1, "0\tinf\tc\n1\t0\tb b\n")
    record = json.loads(run("diff", old, new, "--format", "json", "--max", 1).out)
    assert record["differences"] == [{"sentence": "c", "change": "gained", "old": 0, "new": "inf"}]
    assert not record["same"] and not record["complete"]
    reading, writing = os.pipe()
    os.write(writing, b'start S\nS = "b b" / "a"')
    os.close(writing)
    assert run("diff", f"/dev/fd/{reading}", old).status == 0
    os.close(reading)


def test_skip_words_are_in_no_count():
    old = 'start S\nS = "stop"\nskip: please\n'
    assert listed(old, f'{old}S += "please" "stop"') == [(0, 1, "please stop")]
    found = sg.diff(sg.loads(old), sg.loads('start S\nS = "stop"'))
    assert found.same and "skip words differ" in found.notes[0]


def test_a_wildcard_matches_any_row_of_tokens():
    old = 'start S\nS = "add" ITEM\ncategory ITEM\nwildcard ITEM\n'
    assert listed(old, old.replace("ITEM", "THING")) == []
    assert listed(old, f'{old}S += "add" "it" "to" "my" "list"') == [(1, 2, "add it to my list")]
