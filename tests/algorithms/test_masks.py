"""Bit masks, against their definitions."""

import random

import pytest

from stringgrammar.algorithms.graphs import bits, lowest, transposed
from stringgrammar.elimination.reduction.covering import cover


@pytest.mark.parametrize("count", [1, 23, 24, 300])
def test_bits_are_listed_lowest_first(count):
    positions = sorted(random.Random(count).sample(range(1000), count))
    mask = sum(1 << position for position in positions)
    assert bits(mask) == positions
    assert lowest(mask) == positions[0]


@pytest.mark.parametrize("rows", [0, 1, 9, 8200])
def test_transposing_swaps_rows_and_columns(rows):
    chance = random.Random(rows)
    masks, columns = [chance.getrandbits(90) for _ in range(rows)], [0, 7, 8, 63, 71]
    expected = {bit: sum((mask >> bit & 1) << row for row, mask in enumerate(masks)) for bit in columns}
    assert transposed(masks, sum(1 << bit for bit in columns)) == expected


def test_a_cover_takes_the_most_telling_mask_first():
    masks = [0b11101, 0b00010, 0b10011, 0b11111]
    assert cover(masks, 0b00001, 0b11110) == ([2, 0], 0b10000)
