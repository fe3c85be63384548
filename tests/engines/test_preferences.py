"""`avoid` statements order the analyses and change nothing else. The brute-force judge works out the costs."""

import os
import re
from dataclasses import replace
from functools import cache
from itertools import product
from math import comb, inf
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar.model.errors import GrammarError, InputError
from tests.judge import random_grammar
from tests.judge.comparison import as_node
from tests.judge.restricting import prefer
from tests.judge.trees import MOST_TREES
from tests.judge.verdict import cost

# To search further: STRINGGRAMMAR_SEEDS=1000 pytest tests/engines/test_preferences.py
SEEDS = range(int(os.environ.get("STRINGGRAMMAR_SEEDS", "0"))) or (1, 4, 9, 11)
PHRASES = """
start VP
category N: tool animal
VP = "see" NP RV
NP = ^N RN
adjuncts RV = PP
adjuncts RN = PP
PP = "with" ^NP
words N tool: lens
words N animal: owl
"""
ZEROING = """
start S
category N: a b
category V: a b
S = N V N
conjoin S with "and" zeroing N V
words N a: n
words N b: n
words V a: v
words V b: v
"""


@cache
def preferring(seed):
    """A random grammar with preferences, and the cost of each analysis of each sentence that has one."""
    case = random_grammar(seed)
    sentences = [sentence for sentence in case.sentences if case.count(sentence)]
    trees = [tree for sentence in sentences for tree in list(case.analyses(sentence))[:3]]
    case = case.with_grammar(prefer(Random(seed), case.grammar, trees))
    return case.text, {s: {tree: cost(case.grammar, tree) for tree in case.analyses(s)} for s in sentences}


def nodes(parser, sentence, wanted=MOST_TREES):
    return [as_node(analysis.tree) for analysis in parser.parse(sentence, wanted).analyses]


def uses(node, name):
    return (node.name == name and node.option is not None) + sum(uses(child, name) for child in node.children)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_analyses_come_in_order_of_the_judges_cost(seed, parsers):
    text, judged = preferring(seed)
    chart, twin, restricted = parsers(sg.loads(text, "sg"))
    for sentence, costs in judged.items():
        assert chart.parse(sentence, MOST_TREES) == twin.parse(sentence, MOST_TREES), text
        for parser in (chart, twin, restricted):
            found = nodes(parser, sentence)
            assert parser.parse(sentence, 0).count == len(found) == len(costs), (sentence, text)
            assert set(found) == set(costs), (sentence, text)
            assert [costs[tree] for tree in found] == sorted(costs.values()), (sentence, text)
            for wanted in (1, 3) if len(found) > 1 else ():
                assert nodes(parser, sentence, wanted) == found[:wanted], (sentence, text)


def test_those_preferences_tell_analyses_apart():
    assert sum(len(set(costs.values())) > 2 for seed in SEEDS for costs in preferring(seed)[1].values()) > 10


@pytest.mark.parametrize("engine", ["transducer", "affix", "incremental"])
def test_the_other_engines_keep_their_analyses(engine):
    avoid = "avoid a in RN: PP is tool\navoid b 2 in NP: RN is not empty and inside RV\n"
    plain, preferred = (sg.Parser(sg.loads(PHRASES + more, "sg"), engine=engine) for more in ("", avoid))
    sentence = "see owl with lens with owl"
    assert preferred.parse(sentence).count == plain.parse(sentence).count > 0
    if engine != "incremental":  # it builds no trees
        assert sorted(nodes(preferred, sentence)) == sorted(nodes(plain, sentence))


def test_each_conjunct_pays_for_the_elements_that_it_shares(parsers):
    avoid = "avoid x in S: N[1] is a and V is a\navoid y 3 in S: N[1] is b or (V is b and N[2] is a)\n"
    avoid += "avoid z 10 in S.conjoined: some S contains b V"

    def price(conjunct):
        subject, verb, thing = (child.subcategories[0] for child in conjunct.children)
        return (subject == verb == "a") + 3 * (subject == "b" or (verb, thing) == ("b", "a"))

    def total(row):
        conjuncts = row.children[::2]
        return sum(map(price, conjuncts)) + 10 * any(
            "b" in each.children[1].subcategories for each in conjuncts
        )

    sentence = "n v n and n and v n and n v n"
    expected = nodes(sg.Parser(sg.loads(ZEROING, "sg")), sentence, 2000)
    assert len(expected) > 500
    for parser in parsers(sg.loads(ZEROING + avoid, "sg")):
        found = nodes(parser, sentence, 2000)
        assert sorted(found) == sorted(expected)
        assert list(map(total, found)) == sorted(map(total, expected))


def test_the_cheapest_are_found_among_billions(parsers):
    sentence = "see owl" + " with owl" * 20
    for parser in parsers(sg.loads(PHRASES + "avoid low in RN.PP", "sg")):
        assert parser.parse(sentence, 0).count == comb(42, 21) // 22
        # One analysis has no phrase under a noun, and any of the twenty can be the only one there.
        assert [uses(tree, "RN") for tree in nodes(parser, sentence, 23)] == [0, *[1] * 20, 2, 2]


def test_the_lowest_attachment_breaks_ties(parsers):
    sentence = "see owl with lens with owl"
    for parser in parsers(sg.loads(PHRASES + "avoid tools in RN: PP is tool", "sg")):
        first = nodes(parser, sentence, 1)[0]
        assert (uses(first, "RV"), uses(first.children[2], "RN")) == (1, 1)


@pytest.mark.parametrize(("avoid", "expected"), [("S.again", [0, 1, 1, 2]), ("S.other", [0, 0, 0, 0])])
def test_endless_analyses_are_ordered_too(avoid, expected, parsers):
    text = f'start S\nS = again: S / other: "a" / plain: "a"\navoid x in {avoid}, S.other'

    def price(node):
        below = sum(price(child) for child in node.children)
        return below + (node.option == 1 or (node.option == 0 and avoid == "S.again"))

    for parser in parsers(sg.loads(text, "sg")):
        assert parser.parse("a", 0).count == inf
        found = nodes(parser, "a", 4)
        assert (list(map(price, found)), len(set(found))) == (expected, 4)


def first_uses_rn(grammar):
    return uses(nodes(sg.Parser(grammar), "see owl with lens", 1)[0], "RN")


@pytest.mark.parametrize(
    ("avoid", "expected"),
    [
        ("", 1),
        ("avoid x in RN", 0),
        ("avoid x 0 in RN", 1),
        ("avoid x 2 in RN\navoid y 3 in RV", 1),
        ("avoid x 2 in RN\navoid x 2 in RN\navoid y 3 in RV", 0),
        ("avoid x 2 in RN, RN.PP\navoid y 3 in RV", 1),
        ("avoid x in PP: within RN", 0),
        ("avoid x in RN: PP is animal", 1),
        ('avoid = "x"\navoid += "y"\navoid avoid in avoid, RN', 0),
        ("avoid 3 in RN", 0),
    ],
)
def test_what_a_statement_charges(avoid, expected):
    assert first_uses_rn(sg.loads(PHRASES + avoid, "sg")) == expected


def test_an_ignored_preference_costs_nothing_and_the_cache_keeps_the_others(tmp_path):
    path = tmp_path / "phrases.sg"
    padding = "#" * 50_000  # so that the grammar as read is kept too
    path.write_text(
        f"{PHRASES}avoid low in RN\navoid both in PP\nrestriction both in VP: NP is animal\n{padding}"
    )
    for _ in range(2):
        assert first_uses_rn(sg.load(path)) == first_uses_rn(sg.eliminate(sg.load(path))) == 0
        assert (
            first_uses_rn(sg.load(path, ignore=["low"])) == first_uses_rn(sg.load(path, only=["both"])) == 1
        )
    lax = sg.load(path, ignore=["both"])
    assert (lax.restrictions, [each.name for each in lax.preferences]) == ((), ["low"])
    assert len(list(sg.minimal_pairs(sg.load(path), "both", 1))) == 1
    with pytest.raises(InputError, match="low is a preference of phrases"):
        list(sg.minimal_pairs(sg.load(path), "low", 1))


def test_a_grammar_that_is_cut_to_examples_keeps_its_preferences():
    grammar = sg.loads(PHRASES + "avoid low in RN: PP is tool", "sg")
    assert first_uses_rn(sg.eliminate(grammar, examples=["see owl with lens"])) == 0


def test_the_written_grammar_has_the_same_counts():
    grammar = sg.loads(PHRASES + "avoid low in RN: PP is tool\navoid deep in NP: RN contains animal N", "sg")
    written, plain = (
        sg.Parser(sg.loads(sg.export(grammar), "bnf")),
        sg.Parser(replace(grammar, preferences=())),
    )
    for nouns in product(["owl", "lens"], repeat=3):
        sentence = "see " + " with ".join(nouns)
        assert written.parse(sentence, 0).count == plain.parse(sentence, 0).count == 5


@pytest.mark.parametrize(
    ("avoid", "column", "message"),
    [
        ("avoid x in RM", 12, "RM"),
        ("avoid x in RN.QQ", 15, "QQ"),
        ("avoid x in NP: PP is tool", 16, "PP"),
        ("avoid x in NP.conjoined", 15, "conjoined"),
        ("avoid x -1 in RN", 9, "a weight is a whole number from 0 to 1000"),
        ("avoid x 0.5 in RN", 9, "a weight is a whole number"),
        ("avoid x 12345678 in RN", 9, "a weight is a whole number"),
        ("avoid x in RN: PP once", 16, "stand only in a restriction"),
        ("avoid x RN", 9, "'in'"),
        ("avoid in RN", 10, "'in'"),
        ("avod x in RN", 1, "avoid"),
    ],
)
def test_a_bad_statement_is_refused_at_its_place(avoid, column, message):
    with pytest.raises(GrammarError, match=re.escape(message)) as caught:
        sg.loads(PHRASES + avoid, "sg")
    assert (caught.value.place.text, caught.value.place.column) == (avoid, column)
