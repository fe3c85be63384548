"""The habits of the hosts, played with numpy. `tests/heavy/test_masks.py` has the real ones."""

import numpy as np
import pytest

import stringgrammar as sg

TOKENS = [None, None, b"a", b"b", b" x", b" y"]
PAD, END, A, B, X, Y = range(6)
GRAMMAR = 'start S\nS = "a" "x" / "b" "y" "y"\n'


@pytest.fixture
def offered():
    processor = sg.LogitsProcessor(sg.Matcher(sg.loads(GRAMMAR), sg.Vocabulary(TOKENS, eos=END)))

    def offered(*rows):
        scores = processor(np.array(rows), np.full((len(rows), 40), 0.5, np.float32))
        assert set(scores.flat) == {0.5, -np.inf}
        return [np.isfinite(row).nonzero()[0].tolist() for row in scores]

    return offered


def test_rows_are_known_by_their_tokens(offered):
    assert offered([9], [9]) == [[A, B], [A, B]]
    assert offered([9, A], [9, B]) == [[X], [Y]]
    assert offered([9, B, Y], [9, A, X], [9, B, Y], [9, A, 39]) == [[Y], [END], [Y], [END]]
    assert offered([9, A, X, END], [9, B, Y, Y]) == [[END], [END]]


def test_a_finished_row_takes_padding(offered):
    rows = [[8, A, X, END, PAD], [9, B, Y, Y, END]]
    *_, last = (offered(*(row[:size] for row in rows)) for size in range(1, 5))
    assert last == [[END], [END]]


@pytest.mark.parametrize("prompt", [[9], [7, 7, 7, 7], [9, A, X, END], [9, A, X, END, 9]])
def test_a_second_call_starts_again(prompt, offered):
    assert [offered([9, A, X][:size]) for size in (1, 2, 3)] == [[[A, B]], [[X]], [[END]]]
    assert offered(prompt) == [[A, B]] and offered([*prompt, B]) == [[Y]]


def test_one_sequence_and_a_matcher_that_has_begun():
    matcher = sg.Matcher(sg.loads(GRAMMAR), sg.Vocabulary(TOKENS, eos=END))
    matcher.advance(B)
    scores = sg.LogitsProcessor(matcher)(np.array([9], np.intc), np.zeros(6, np.float32))
    assert scores.tolist() == [-np.inf] * 5 + [0] and matcher.advance(Y)


def test_a_vocabulary_that_cannot_spell_the_sentence_is_named():
    processor = sg.LogitsProcessor(sg.Matcher(sg.loads(GRAMMAR), sg.Vocabulary([None, b"z"], eos=0)))
    with pytest.raises(sg.InputError, match="no token can come next"):
        processor(np.array([1]), np.zeros(2, np.float32))
