"""The algorithms that the engines share, against brute force on seeded random inputs."""

import copy
import os
import pickle
import subprocess
import sys
from itertools import islice, product
from math import inf
from pathlib import Path
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar.algorithms.first_follow import END, FirstFollow
from stringgrammar.algorithms.graphs import bits, components
from stringgrammar.algorithms.hypergraph import Hypergraph, KBest


def hypergraph(edges, root):
    groups = components([root], lambda node: [tail for _, _, tails in edges[node] for tail in tails])
    return Hypergraph(groups, edges.__getitem__)


def nested(derivation):
    return derivation.label, tuple(map(nested, derivation.parts))


def compare(one, other):
    return (nested(one) > nested(other)) - (nested(one) < nested(other))


def built(derivations, rank):
    label, tails = derivations.unrank(rank)
    return label, tuple(built(*tail) for tail in reversed(tails))


@pytest.mark.parametrize("seed", range(20))
def test_each_derivation_has_one_rank_and_the_cheapest_is_first(seed):
    random = Random(seed)
    edges, costs = {}, {}
    for node in range(4):
        edges[node], costs[node] = [], {}
        for label in range(random.randint(1, 2)):
            cost, tails = random.randint(0, 9), random.choices(range(node), k=min(node, random.randint(1, 2)))
            edges[node].append((cost, label, tails))
            for parts in product(*(costs[tail] for tail in tails)):
                below = sum(costs[tail][part] for tail, part in zip(tails, parts, strict=True))
                costs[node][label, parts] = cost + below
    graph = hypergraph(edges, 3)
    found = [built(graph.derivations[3], rank) for rank in range(graph.count(3))]
    assert sorted(found) == sorted(costs[3])
    assert costs[3][found[0]] == graph.derivations[3].cost == min(costs[3].values())
    listed = list(map(nested, KBest(3, edges.__getitem__, compare)))
    assert listed == sorted(costs[3], key=lambda each: (costs[3][each], each))


def test_a_cycle_counts_as_endless_and_each_turn_gives_more():
    edges = {"A": [(1, "word", []), (1, "again", ["B"])], "B": [(0, "unit", ["A"])]}
    assert hypergraph(edges, "A").count("A") == inf
    first, second, third = map(nested, islice(KBest("A", edges.__getitem__, compare), 3))
    assert first == ("word", ())
    assert [second, third] == [("again", (("unit", (inner,)),)) for inner in (first, second)]


@pytest.mark.parametrize("seed", range(30))
def test_first_follow_and_left_corners_are_the_textbook_fixpoint(seed):
    random = Random(seed)
    terminals = [5, 6, 7]
    rules = [(random.randrange(5), random.choices(range(8), k=random.randint(0, 3))) for _ in range(9)]
    nullable, corners, follow = set(), [{symbol} for symbol in range(8)], [set() for _ in range(8)]
    follow[0].add("end")
    for _, (lhs, rhs) in product(range(30), rules):
        if nullable.issuperset(rhs):
            nullable.add(lhs)
        for at, symbol in enumerate(rhs):
            if nullable.issuperset(rhs[:at]):
                corners[lhs] |= corners[symbol]
            if nullable.issuperset(rhs[at + 1 :]):
                follow[symbol] |= follow[lhs]
            for later in range(at + 1, len(rhs)):
                if nullable.issuperset(rhs[at + 1 : later]):
                    follow[symbol] |= corners[rhs[later]] & set(terminals)
    found = FirstFollow(8, rules, terminals, [0])
    bit = {"end": END} | {terminal: found.terminal_bits[terminal] for terminal in terminals}
    assert found.nullable == nullable
    assert [set(bits(mask)) for mask in found.left_corners] == corners
    assert found.first == [sum(bit.get(symbol, 0) for symbol in each) for each in corners]
    assert found.follow == [sum(bit[symbol] for symbol in each) for each in follow]


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))])
def test_a_listener_and_an_affix_grammar_can_be_copied_once_used(duplicate):
    bnf = sg.eliminate(sg.loads("S -> 'a' S | 'a' 'b' | S 'c'", "cfg"))
    listener = sg.Parser(bnf, "incremental", limit=3).listen()
    listener.feed("a")
    twin = duplicate(listener)
    twin.feed("a b c")
    assert (twin.result().count, listener.words) == (2, ("a",))
    grammar, analysis = sg.affix_grammar(bnf), sg.Parser(bnf, "affix").parse("a b c").analyses[0]
    assert grammar.read(analysis.affixed) == duplicate(grammar).read(analysis.affixed) == analysis.tree


def test_the_trace_of_a_rejected_sentence_is_the_same_in_every_process():
    program = """
import stringgrammar as sg
options = [f"A{n} 'b' 'c{n}'" for n in range(8)]
rules = ["S -> X", "X -> " + " | ".join(options), *(f"A{n} -> 'a'" for n in range(8))]
print(sg.Parser(sg.loads("\\n".join(rules), "cfg"), "transducer", trace=True).parse("a b").trace)
"""
    traces = {
        subprocess.check_output(
            [sys.executable, "-c", program],
            env=os.environ | {"PYTHONHASHSEED": str(seed)},
            cwd=Path(sg.__file__).parent.parent,
        )
        for seed in range(4)
    }
    assert len(traces) == 1
    assert b"No path goes on with '#'." in traces.pop()
