"""Joining whole blocks of projections gives just what joining each pair does."""

import pytest

import stringgrammar as sg
from stringgrammar.elimination.constraints.restrictions import slices
from stringgrammar.elimination.pipeline import by_every_step
from stringgrammar.elimination.substitution import layers
from tests.judge import random_grammar


@pytest.mark.parametrize("seed", range(30))
def test_blocks_give_the_bnf_that_pairs_give(seed, monkeypatch):
    grammar = sg.loads(random_grammar(seed).text, "sg")

    def eliminated(**settings):
        with monkeypatch.context() as patch:
            for name, value in settings.items():
                patch.setattr(layers, name, value)
            bnf = by_every_step(grammar)
        return bnf.symbols, bnf.productions

    by_pairs = eliminated(PredicateLayer=layers.PairwiseLayer)
    assert eliminated() == by_pairs
    monkeypatch.setattr(slices, "_FEW_CASES", 1)
    assert eliminated(_WIDEST_BLOCK=3) == by_pairs
