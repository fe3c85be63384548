"""Regular expressions, against Python's own."""

import re
from itertools import product
from random import Random

import pytest

from stringgrammar.algorithms.regular.automata import automaton_of, automaton_of_words, difference
from stringgrammar.algorithms.regular.matching import matcher_for
from stringgrammar.algorithms.regular.state_removal import BEGINNING, END, with_states_removed
from stringgrammar.exporters.formats.expressions import as_regex

TEXTS = ["".join(letters) for length in range(6) for letters in product("ab.", repeat=length)]


def random_pattern(random, depth=3):
    """Nothing that can be empty is repeated, since matchers differ on the group then."""
    kind = random.randrange(5) if depth else 0
    if kind == 0:
        return random.choice(["a", "b", r"\.", "[ab]", "[^a]", ".", r"\w"])
    one, other = random_pattern(random, depth - 1), random_pattern(random, depth - 1)
    if kind == 1:
        return f"({one}|{other})"
    if kind == 2 or re.fullmatch(one, ""):
        return one + other
    return f"({random.choice(['', '?:'])}{one}){random.choice(['?', '*', '+', '{2}', '{1,3}', '{2,}'])}"


@pytest.mark.parametrize("seed", range(60))
def test_matches_groups_and_differences(seed):
    random = Random(seed)
    pattern = random_pattern(random) + random_pattern(random, 1)
    matcher, judge = matcher_for(pattern), re.compile(pattern)
    matching = list(filter(judge.fullmatch, TEXTS))
    assert list(filter(matcher.matches, TEXTS)) == matching
    for text in filter(None, matching):
        group = judge.fullmatch(text)[1] if judge.groups else None
        assert matcher.groups(text, 0, [len(text)]) == {len(text): text if group is None else group}
    text = random.choice(TEXTS) + random.choice(TEXTS)
    offsets = range(len(text) + 1)
    spans = {(i, j) for i in offsets for j in offsets if i < j and judge.fullmatch(text[i:j])}
    assert set(matcher.spans(text, offsets, offsets)) == spans
    excepted = matching[1::7][:5]
    language = difference(automaton_of(matcher), automaton_of_words(excepted))
    graph = with_states_removed(language, 100_000)
    if len(graph) == 1:
        rewritten = re.compile(as_regex(graph[BEGINNING][END])[1:-1])
        assert list(filter(rewritten.fullmatch, TEXTS)) == [each for each in matching if each not in excepted]


def test_what_makes_a_backtracking_matcher_explode():
    text = "a" * 5_000
    assert not matcher_for("(a+)+b").matches(text)
    assert matcher_for("(a|aa)+(a?){25}a{25}").groups(text[:300], 0, [300]) == {300: "a"}
