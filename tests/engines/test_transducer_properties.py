"""The transducer against the chart parser, on seeded random grammars."""

import os
from collections import Counter
from functools import cache
from itertools import pairwise, product
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar.model.tree import Kind
from tests.judge import random_grammar

# To search further: STRINGGRAMMAR_SEEDS=500 pytest tests/engines/test_transducer_properties.py
SEEDS = range(int(os.environ.get("STRINGGRAMMAR_SEEDS", "8")))
MOST = 20


def recursive_rules(seed):
    """Small plain grammars that recur in every direction, so that the limit bites."""
    random = Random(seed)
    lines = ["%start S", "W -> 'a' | 'b'", "E -> | 'b'"]
    for name in "STU":
        options = {
            random.choice(["'a'", "'b'", "W"]),
            f"{random.choice(['W', 'W E'])} {random.choice('STU')}",
        }
        for _ in range(2):
            elements = [
                *random.choices(["S", "T", "U", "E"], k=random.randint(1, 2)),
                random.choice(["'a'", "'b'"]),
            ]
            options.add(" ".join(random.sample(elements, len(elements))))
        options |= {later for later in "STU" if later > name and random.random() < 0.4}
        lines.append(f"{name} -> {' | '.join(sorted(options))}")
    return "\n".join(lines)


@cache
def example(kind, seed):
    """An eliminated grammar, and the chart parser's trees for sentences that have few enough."""
    if kind == "sg":
        case = random_grammar(seed)
        bnf, sentences = (
            sg.eliminate(sg.loads(case.text)),
            case.sentences[-50:] + case.guessing_sentences[:10],
        )
    else:
        bnf = sg.eliminate(sg.loads(recursive_rules(seed), "cfg"))
        rows = [" ".join(row) for size in range(7) for row in product("ab", repeat=size)]
        sentences = Random(seed).sample(rows, 14)
    chart = sg.Parser(bnf)
    counts = {sentence: chart.parse(sentence, 0).count for sentence in sentences}
    trees = {s: [each.tree for each in chart.parse(s, MOST).analyses] for s in sentences if counts[s] <= MOST}
    return bnf, counts, trees


def spoken_daughters(node):
    children = [
        part for child in node.children for part in (child.children if node.kind is Kind.SET else [child])
    ]
    return [child for child in children if length(child)]


def length(node):
    return (not node.zeroed) if isinstance(node, sg.Word) else len(node.words())


def name(node):
    return node.label if isinstance(node, sg.Tree) else node.entry.category if node.entry else node.text


def survives(tree, limit):
    """The paper's collapse, read off a finished tree: a chain must end with its lowest node's next daughter."""
    stack = [{"label": "", "end": length(tree), "daughter_end": length(tree)}]

    def walk(node, at):
        daughters = [] if isinstance(node, sg.Word) else spoken_daughters(node)
        entry = {"label": name(node), "end": at + length(node)}
        for number, daughter in enumerate(daughters):
            entry["daughter_end"] = at + length(daughter)
            if number == 1:
                stack.append(entry)
                places = [place for place, other in enumerate(stack) if other["label"] == entry["label"]]
                if len(places) == limit:
                    first, last = places[:2] if limit == 2 else places[1:3]
                    if stack[last - 1]["daughter_end"] != stack[first - 1]["end"]:
                        return False
                    del stack[first:last]
            if not walk(daughter, at):
                return False
            at += length(daughter)
        stack[:] = [other for other in stack if other is not entry]
        return True

    return walk(tree, 0)


def dominance(node):
    if isinstance(node, sg.Word):
        return [f"{name(node)}/{node.text}"] if node.entry else []
    found = []
    for number, daughter in enumerate(spoken_daughters(node)):
        found += [*dominance(daughter), node.label + ("\\" if number else "/") + name(daughter)]
    return found


EXAMPLES = [(kind, seed) for kind in ("sg", "cfg") for seed in SEEDS]


@pytest.mark.parametrize(("kind", "seed"), EXAMPLES)
def test_a_high_limit_gives_the_charts_analyses(kind, seed):
    bnf, counts, trees = example(kind, seed)
    parser = sg.Parser(bnf, "transducer", limit=12)
    assert {sentence: parser.parse(sentence, 0).count for sentence in counts} == counts
    for sentence, expected in trees.items():
        analyses = parser.parse(sentence, MOST + 1).analyses
        assert Counter(each.tree for each in analyses) == Counter(expected), sentence
        assert all(list(each.statements) == dominance(each.tree) for each in analyses), sentence


@pytest.mark.parametrize("limit", [2, 3, 4])
@pytest.mark.parametrize(("kind", "seed"), EXAMPLES)
def test_a_low_limit_keeps_just_the_trees_that_survive_collapse(kind, seed, limit):
    bnf, _, trees = example(kind, seed)
    parser = sg.Parser(bnf, "transducer", limit=limit)
    for sentence, everything in trees.items():
        result = parser.parse(sentence, MOST + 1)
        expected = [tree for tree in everything if survives(tree, limit)]
        assert Counter(each.tree for each in result.analyses) == Counter(expected), sentence
        assert result.count == len(expected)
        assert bool(result.notes) == bool(everything and not expected), sentence
        assert all(sorted(each.statements) == sorted(dominance(each.tree)) for each in result.analyses)


def test_the_examples_reach_the_limit():
    trees = [tree for seed in SEEDS for found in example("cfg", seed)[2].values() for tree in found]
    assert {survives(tree, 3) for tree in trees} == {True, False}


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_partial_analyses_are_the_rows_of_the_charts_phrases(seed):
    text = recursive_rules(seed).replace("%start S", "%start R") + "\nR -> S 'never' T U W E"
    charts = [sg.Parser(sg.loads(text, "cfg", start=start)) for start in "STUWE"]
    words = Random(seed).choices("ab", k=3)

    def phrases(part):
        found = [str(each.tree) for chart in charts for each in chart.parse(part, 1000).analyses]
        return found + [word for word in part if len(part) == 1 and word in charts[0].grammar.literals()]

    expected = [
        row
        for cuts in ([], [1], [2], [1, 2])
        for row in product(*(phrases(words[a:b]) for a, b in pairwise([0, *cuts, 3])))
    ]
    parser = sg.Parser(sg.loads(text, "cfg"), "transducer", limit=12, partial=True)
    found = [tuple(map(str, each.pieces)) for each in parser.parse(words, 10**6).analyses]
    assert Counter(found) == Counter(expected)
    assert list(map(len, found)) == list(map(len, expected))


def test_short_atis_sentences_have_their_published_counts(corpora):
    parser = sg.Parser(sg.load(corpora / "nltk" / "atis.cfg"), "transducer", limit=6)
    lines = (corpora / "nltk" / "atis_sentences.txt").read_text("latin-1").splitlines()
    pairs = [line.split(" : ", 1) for line in lines if line[:1].isdigit()]
    expected = {sentence: int(count) for count, sentence in pairs if len(sentence.split()) <= 6}
    assert len(expected) > 10
    assert {sentence: parser.parse(sentence, 0).count for sentence in expected} == expected
