import pytest

import stringgrammar as sg

BASE = """\
start S
category N: singular plural dual
category V
S = NP V
NP = ^N
words N singular: dog
words N plural: dogs
words V: ran
"""


@pytest.mark.parametrize(
    ("lines", "warning"),
    [
        ("X = N", "9:1: X is unreachable"),
        ("S += X\nX = X N", "10:1: X can produce nothing"),
        ("category A\nS += A", "9:10: the category A has no words"),
        ("restriction r in S: NP is not dual", "9:13: the restriction r can never fail"),
        ("restriction r in S: NP is singular or NP is plural", "r can never fail"),
        ("restriction r in NP: within S", "r can never fail"),
        ("restriction r in S: NP is singular and NP is plural", "r can never hold"),
        ("restriction r in S: within NP", "r can never hold"),
        ("restriction a in S: NP is singular\nrestriction b in NP: N is plural", "no sentence at all"),
        ("NP += X\nX = NP", "a cycle through"),
        ("NP += E NP\nE = empty", "a cycle through NP"),
    ],
)
def test_warnings(lines, warning):
    assert any(warning in found for found in sg.check(sg.loads(BASE + lines)))


def test_sound_grammars_get_no_warning():
    assert sg.check(sg.load("salkoff")) == []
    assert sg.check(sg.loads(BASE + "restriction r in S: NP is plural\nNP += ^NP N")) == []


def test_a_cycle_that_a_restriction_breaks_is_none():
    assert sg.check(sg.loads(BASE + "NP += NP\nrestriction r in NP: NP is N")) == []


def test_a_feature_rule_that_never_applies():
    warnings = sg.check(sg.loads("S -> A[F=1]\nS -> A[F=2] A\nA[F=1] -> 'a'", "fcfg"))
    assert [warning.split(":")[1] for warning in warnings] == ["2"]
