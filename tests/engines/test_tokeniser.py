"""Capitals and marks inside a sentence, with a grammar that guesses names and one that does not."""

import pytest

import stringgrammar as sg

PLAIN = """
start S
S = CLAUSE / CLAUSE (":" / "—" / "," / "...") S
CLAUSE = NP V
NP = N / T N / N N
category N
category V
category T
words T: the
words N: dog bill Ann
words V: barks
"""


def parser(tmp_path, guesses):
    path = tmp_path / "g.sg"
    path.write_text(PLAIN + ("guess N: any\n" if guesses else ""), encoding="utf-8")
    return sg.Parser(sg.load(path), "restricted")


@pytest.mark.parametrize(
    ("sentence", "tokens"),
    [
        ("Ann barks: The dog barks", "Ann barks : the dog barks"),
        ("the dog BARKS", "the dog barks"),
        ("the Bill barks", "the Bill barks"),
        ("Ann barks—the dog barks", "Ann barks — the dog barks"),
        ("Ann barks,the dog barks", "Ann barks , the dog barks"),
        ("Ann barks...the dog barks", "Ann barks ... the dog barks"),
        ("the 1,000 barks", "the 1,000 barks"),
        ("the U.S.A. barks", "the U.S.A. barks"),
    ],
)
def test_a_sentence_is_read_as_it_was_meant(tmp_path, sentence, tokens):
    result = parser(tmp_path, guesses=True).parse(sentence)
    assert (result.accepted, result.tokens) == (True, tuple(tokens.split()))


def test_without_guesses_a_capital_inside_a_sentence_is_an_unknown_word(tmp_path):
    assert parser(tmp_path, guesses=False).parse("the dog BARKS").unknown == ("BARKS",)
