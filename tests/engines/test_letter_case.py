"""With `ignore_case`, words match in any letter case, and results show the lexicon's spelling."""

import json

import pytest

import stringgrammar as sg
from stringgrammar.parser import ENGINES

GRAMMAR = """
start S
category N: singular plural
category V: singular plural
category PLACE
S = N ^V / "Bitte" V "nach" PLACE
restriction number in S: if N is singular then V is singular
words N singular: Lampe Essen Masse
words N plural: Maße Lampen
words V singular: geht’s leuchtet
words V plural: essen leuchten
words PLACE: "Bad Tölz" İzmir Straße
"""


@pytest.fixture(scope="module")
def grammar():
    return sg.loads(GRAMMAR)


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_shows_the_lexicons_spelling(grammar, engine):
    parser = sg.Parser(grammar, engine, ignore_case=True)
    assert parser.parse("lampen ESSEN").count == parser.parse(["essen", "Leuchtet"]).count == 1
    result = parser.parse("bitte leuchten NACH bad tölz.")
    assert (result.count, result.tokens) == (1, ("Bitte", "leuchten", "nach", "Bad", "Tölz"))
    assert not parser.accepts("lampe leuchten")
    assert not sg.Parser(grammar, engine).accepts("lampen essen")


@pytest.mark.parametrize(
    ("typed", "listed"),
    [
        ("lampen ESSEN", "Lampen essen"),
        ("essen Leuchtet", "Essen leuchtet"),
        ("maße essen", "Maße essen"),
        ("MASSE leuchtet", "Masse leuchtet"),
        ("LAMPE GEHT'S", "Lampe geht’s"),
        ("bitte essen nach STRASSE", "Bitte essen nach Straße"),
        ("bitte essen nach izmir", "Bitte essen nach İzmir"),
    ],
)
def test_the_analysis_decides_between_spellings(grammar, typed, listed):
    result = sg.Parser(grammar, ignore_case=True).parse(typed)
    assert (result.count, " ".join(result.tokens)) == (1, listed)


def test_the_commands_take_the_flag(run, tmp_path):
    (path := tmp_path / "g.sg").write_text(GRAMMAR, encoding="utf-8")
    (suite := tmp_path / "suite.txt").write_text("lampe leuchtet\n* lampe leuchten\n")
    assert "(N Lampe)" in run("parse", path, "lampe leuchtet", "--ignore-case", "--format", "tree").out
    assert [run("test", path, suite, *flag).status for flag in ([], ["--ignore-case"])] == [1, 0]
    assert "1 restriction: number" in run("explain", path, "lampe leuchten", "--ignore-case").out
    completion = run("complete", path, "bitte essen nach bad", "--ignore-case", "--format", "json")
    assert json.loads(completion.out)["words"] == {"PLACE": ["Tölz"]}
