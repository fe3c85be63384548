"""The warnings about agreement that is lost in silence."""

import subprocess
import sys

import pytest

import stringgrammar as sg
from stringgrammar.read.bundled import DATA

BASE = """start S
group number: singular plural
category N: singular plural
category V: singular plural
category T: singular plural
category A: singular plural
S = NP ^V
restriction subject in S: NP agrees with V in number
words T: the
words T singular: a
words A plural: many
words N singular: dog
words N plural: dogs
words V singular: barks
"""
FIRST_LINE = BASE.count("\n") + 1


@pytest.mark.parametrize(
    ("text", "line", "said"),
    [
        ("NP = T N", 0, ["NP has no core", "restriction subject", "^T or ^N", "coreless NP"]),
        ('NP = T ^N\n  / big: "big" N', 1, ["as ^N;", "coreless NP.big"]),
        ('NP = T ^NOM\nNOM = "big" N', 1, ["NOM has no core"]),
        ('NP = T ^(N / "big" N)', 0, ['(N / "big" N) has no core']),
        ("NP = T ^N+", 0, ["is repeated", "concord"]),
        ('NP = X "s"\nX = T N\nassign number from X to NP', 1, ["X has no core"]),
        ('NP = L ^N\nadjuncts L = "very" A\nconcord c in NP: L, N in number', 1, ["L has no core"]),
        (
            "NP = L ^N\nadjuncts L = A\nrestriction r in NP: L agrees with N in number",
            2,
            ["concord r in NP: L, N in number"],
        ),
        ("NP = L ^N\nadjuncts L = A\nrestriction r in NP: L is not plural", 2, ["'every' or 'some'"]),
        (
            "NP = N\ngroup other: singular duall\ncategory A: dual\nwords A dual: both",
            1,
            ["did you mean 'dual'"],
        ),
        ("NP = T ^N\ngroup case: nom\nassign case from T to NP", 1, ["no word carries 'nom'"]),
        ('NP = "the" N+', 0, ["NP has no core", "A concord"]),
        ('NP = N / "the" N+', 0, ["NP has no core", "A concord"]),
        ('NP = "the" NOM\nNOM = "big" N', 0, ["NP has no core", "as ^NOM;"]),
        ('NP = "the" ("big" N / "old" N)', 0, ["NP has no core", "as ^(…);"]),
        ("NP = T ^L\nadjuncts L = N", 0, ["is an adjunct set", "concord"]),
        ("NP = D ^N\nD = L\nadjuncts L = A\nconcord c in NP: D, N in number", 1, ["of D is an adjunct set"]),
        ("NP = L ^N\nadjuncts L = A\nassign number from L to NP", 2, ["so it gives no number"]),
        ("NP = L ^N\nadjuncts L = A\nassign plural to NP if L is plural", 2, ["'every' or 'some'"]),
        (
            'NP = T A ^N\n  / T ("very"? A)+ ^N\nconcord c in NP: T, A, N in number',
            1,
            ['c does not test A in this option, where it stands inside ("very"? A)+', "a string of its own"],
        ),
        (
            'NP = T A ^N\n  / (T / "my") ^N\nrestriction r in NP: T agrees with N in number',
            1,
            ["r does not test T"],
        ),
    ],
)
def test_each_mistake_is_told_with_its_line_and_its_mend(text, line, said):
    (note,) = sg.loads(BASE + text).notes
    assert note.startswith(f"grammar:{FIRST_LINE + line}:")
    assert [part for part in said if part not in note] == []


@pytest.mark.parametrize(
    "text",
    [
        "NP = T ^N",
        "NP = T N\ncoreless NP",
        "NP = ^N / pair: T N\ncoreless NP.pair",
        'NP = T ^(N / "big" N)\ncoreless NP',
        'NP = N / "some" "one"',
        'NP = N / pair: N "and" N\nassign plural to NP.pair',
        "NP = T N\nconcord c in NP: T, N in number",
        "NP = X ^N\nX = T A",
        "NP = L ^N\nadjuncts L = A\nrestriction r in NP: L is empty or every L is plural",
        "NP = N\ngroup case: nom\nassign nom to NP",
        "NP = L\nadjuncts L = N\nconcord c in NP: L in number",
        'NP = N / "that" X\nX = "big" N\ncoreless X',
        'NP = T ^N ("of" T N)?\nconcord c in NP: T, N in number',
        'NP = N\nS += ^V ("to" NP)?',
        'NP = plain: T ^N / (T / "my") A ^N\nconcord c in NP.plain: T, N in number',
    ],
)
def test_what_loses_nothing_is_not_warned_of(text):
    assert sg.loads(BASE + text).notes == ()


@pytest.mark.parametrize("statement", ["concord c in NP: T, N in number", "restriction r in NP: T is plural"])
def test_an_element_inside_a_choice_cannot_be_named(statement):
    with pytest.raises(sg.GrammarError, match=r'T stands inside \(T / "my"\)\?, where it cannot be named'):
        sg.loads(f'{BASE}NP = (T / "my")? ^N\n{statement}')


@pytest.mark.parametrize("path", sorted(DATA.glob("*.sg")), ids=lambda path: path.stem)
def test_the_bundled_grammars_give_no_warning(path):
    assert sg.load(path).notes == ()


@pytest.mark.parametrize(
    "command", [["eliminate"], ["parse", "a dog barks"], ["test", "s.txt"], ["generate"]]
)
def test_the_commands_warn_too(command, tmp_path):
    (tmp_path / "g.sg").write_text(BASE + "NP = T N")
    (tmp_path / "s.txt").write_text("a dog barks\n* a dgo barks\n")
    arguments = [sys.executable, "-m", "stringgrammar", command[0], "g.sg", *command[1:]]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert f"g.sg:{FIRST_LINE}:6: this option of NP has no core" in done.stderr
    assert ("s.txt:2:1: this bad sentence tests nothing" in done.stderr) == (command[0] == "test")
