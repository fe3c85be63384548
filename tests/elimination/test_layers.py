"""Joining whole blocks of projections gives just what joining each pair does."""

import sys

import pytest

import stringgrammar as sg
from stringgrammar.elimination.pipeline import by_every_step
from stringgrammar.elimination.substitution import layers
from tests.judge import random_grammar


@pytest.mark.parametrize("seed", range(30))
def test_blocks_give_the_bnf_that_pairs_give(seed, monkeypatch):
    grammar = sg.loads(random_grammar(seed).text, "sg")

    def eliminated(fewest, widest):
        monkeypatch.setattr(layers, "_WORTH_BLOCKS", fewest)
        monkeypatch.setattr(layers, "_WIDEST_BLOCK", widest)
        bnf = by_every_step(grammar)
        return bnf.symbols, bnf.productions

    by_pairs = eliminated(sys.maxsize, 1)
    assert eliminated(1, 4096) == by_pairs
    assert eliminated(3, 3) == by_pairs
