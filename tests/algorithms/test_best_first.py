"""Best-first search, against Floyd and Warshall's algorithm."""

from itertools import product
from math import inf
from random import Random

import pytest

from stringgrammar.algorithms.best_first import BestFirst


@pytest.mark.parametrize("seed", range(20))
def test_each_node_is_settled_once_at_its_distance(seed):
    chance, nodes = Random(seed), range(9)
    arcs = {pair: chance.randrange(5) for pair in product(nodes, repeat=2) if chance.random() < 0.25}
    far = {(a, b): 0 if a == b else arcs.get((a, b), inf) for a, b in product(nodes, repeat=2)}
    for via, a, b in product(nodes, repeat=3):
        far[a, b] = min(far[a, b], far[a, via] + far[via, b])
    search, settled = BestFirst(), []
    search.offer(0, 0, None)
    for node, cost, _ in search:
        settled.append(cost)
        for (source, target), length in arcs.items():
            if source == node:
                search.offer(target, cost + length, None)
    expected = {node: far[0, node] for node in nodes if far[0, node] < inf}
    assert search.costs == expected and settled == sorted(expected.values())


def test_equal_offers_go_by_their_tie_and_then_by_their_order():
    search = BestFirst()
    for label, tie in [("high", 2), ("low", 1), ("low and late", 1)]:
        search.offer("node", 5, label, tie)
    assert list(search) == [("node", 5, "low")]
