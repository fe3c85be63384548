"""The compiled loops of elimination give what their twins in Python give."""

import random
from functools import partial

import pytest

import stringgrammar as sg
from stringgrammar import kernel
from stringgrammar.cfg.sharing import shared
from stringgrammar.cfg.written import rules_of
from stringgrammar.elimination.pipeline import by_every_step
from stringgrammar.elimination.reduction.covering import cover
from tests.judge import random_grammar

pytestmark = pytest.mark.skipif(not kernel.is_compiled(), reason="the kernel is not in use")


def outcome(grammar, budget=1):
    try:
        bnf = by_every_step(grammar, budget)
    except sg.BudgetError as error:
        return str(error)
    return bnf.symbols, bnf.productions, bnf.starts, shared(rules_of(bnf))


def both_ways(work, monkeypatch):
    compiled = work()
    with monkeypatch.context() as patch:
        patch.setenv("STRINGGRAMMAR_PURE", "1")
        return compiled, work()


@pytest.mark.parametrize("seed", range(25))
def test_random_grammars_give_the_same_bnf(seed, monkeypatch):
    compiled, pure = both_ways(partial(outcome, sg.loads(random_grammar(seed).text, "sg")), monkeypatch)
    assert compiled == pure


def test_wide_masks_give_the_same_bnf(monkeypatch):
    compiled, pure = both_ways(partial(outcome, sg.load("english-core")), monkeypatch)
    assert not isinstance(compiled, str)
    assert compiled == pure


def test_budgets_give_the_same_errors(monkeypatch):
    refusals = set()
    for seed in range(4):
        grammar = sg.loads(random_grammar(seed).text, "sg")
        for step in range(8):
            compiled, pure = both_ways(partial(outcome, grammar, 0.002 / 1.7**step), monkeypatch)
            assert compiled == pure
            refusals.add(isinstance(compiled, str))
    assert refusals == {True, False}


@pytest.mark.parametrize("size", [1, 63, 64, 65, 128, 700])
def test_covers_are_the_same(size):
    from stringgrammar.kernel.elimination import MaskTable

    chance = random.Random(size)
    masks = [chance.getrandbits(size) | chance.getrandbits(size) for _ in range(40)]
    table = MaskTable(masks, size)
    for _ in range(50):
        wanted = 1 << chance.randrange(size) | 1 << chance.randrange(size)
        unwanted = chance.getrandbits(size) & ~wanted
        assert table.cover(wanted, unwanted) == cover(masks, wanted, unwanted)


def test_numbers_out_of_range_are_refused():
    from stringgrammar.kernel.elimination import Joins, MaskTable, OptionTable, Reducer, edges_of

    mistakes = [
        lambda: MaskTable([0b100], 2),
        lambda: MaskTable([], 2).cover(1 << 200, 0),
        lambda: edges_of([3], [], 3).signatures(),
        lambda: edges_of([0], [], 1).signatures().union(0b10),
        lambda: Reducer([edges_of([], [{1: ~0}], 1)], [0], 1),
        lambda: edges_of([], [{0: ~1}], 1),
        lambda: edges_of([], [{0: 0b11}], 1),
        lambda: Reducer([edges_of([], [{0: ~0}], 1)], [-1, 0], 1),
        lambda: OptionTable([[("shape", (1,))]]),
        lambda: OptionTable([[]]).rows(1, [0]),
        lambda: OptionTable([[]]).equivalence(["kind"], [1]),
        lambda: Joins(0b100, 0, (1, 1, 1), 2, 2, bytearray()),
        lambda: Joins(0, 0, (1, 1, 1), 2, 2, bytearray()).begin([(0, 0)], range(2)),
        lambda: Joins(0, 0, (1, 1, 1), 2, 2, bytearray()).batch(0, 1),
    ]
    for mistake in mistakes:
        with pytest.raises(ValueError, match=r"out of range|too wide"):
            mistake()
