"""The kernel's recogniser against its twin in Python."""

from array import array
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar.algorithms.graphs import bits
from stringgrammar.cfg.packed import packed
from stringgrammar.engines.recogniser import recogniser_of
from stringgrammar.model.folding import Fold, Shape
from tests.languages import random_bnf

kernel = pytest.importorskip("stringgrammar.kernel.recogniser")


@pytest.mark.parametrize("seed", range(40))
def test_lattices_with_and_without_lookahead(seed, monkeypatch):
    grammar = sg.loads(random_bnf(seed), "bnf") if seed else sg.load("home")
    tables, random = packed(sg.eliminate(grammar)), Random(seed)
    keys = [key for key in tables.terminals if random.random() < 0.9]
    compiled = recogniser_of(tables, keys)
    monkeypatch.setenv("STRINGGRAMMAR_PURE", "1")
    twin = recogniser_of(tables, keys)
    pairs = [(compiled.first, twin.first)]
    for _ in range(25):
        ours, its = pairs[-1]
        assert (ours.expected, ours.can_end) == (its.expected, its.can_end)
        if not (going := [pair for pair in pairs if pair[1].expected][-3:]):
            break
        words = [(pair, 1 << random.choice(bits(pair[1].expected))) for pair in random.choices(going, k=2)]
        scanned = [[(pair[side], key) for pair, key in words] for side in (0, 1)]
        pairs.append((compiled.after(scanned[0]), twin.after(scanned[1])))
        ahead = 1 << random.randrange(len(keys))
        assert compiled.after(scanned[0], ahead).expected & ahead == pairs[-1][1].expected & ahead


def test_right_recursion_takes_linear_work():
    grammar = sg.loads('start S\nS = "a" S / "b"\n')
    assert sg.complete(grammar, ["a"] * 5_000, budget=0.01).words == {"(literal)": ("a", "b")}
    optional = sg.loads('start S\nS = "a" S?\n')
    assert sg.complete(optional, ["a"] * 5_000, budget=0.01).can_end


def test_tables_that_do_not_belong_together_are_refused():
    def predictions():
        columns = [0, 0], [1], [1], [0], [0]
        trie = kernel.Trie(*(array("i", each) for each in columns), [Shape(Fold.SPLICE, "")], [0])
        return kernel.Predictions(trie, kernel.Relation({0: [0], 99_999: [1], -1: [2]}))

    first = kernel.Column(own := predictions(), [], None)
    assert first.expected == 1 and kernel.Column(own, [(first, array("i", [0]))], None).can_end
    for other, origin, symbol in [(predictions(), first, 0), (own, None, 0), (own, first, 2)]:
        with pytest.raises(ValueError):
            kernel.Column(other, [(origin, array("i", [symbol]))], None)
