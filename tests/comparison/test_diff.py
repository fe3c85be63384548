"""`diff` against brute force, which counts every row of tokens with the restricted engine or the judge."""

from itertools import product
from random import Random

import pytest

import stringgrammar as sg
from tests.languages import random_bnf


def listed(old, new, *arguments, notation="sg"):
    found = sg.diff(sg.loads(old, notation), sg.loads(new, notation), *arguments)
    return [(each.old, each.new, each.sentence) for each in found.differences]


@pytest.mark.parametrize("seed", range(30))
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
