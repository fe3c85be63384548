"""Terms in `.sg` grammars: composition, the defaults, and what `check` says."""

import json
import pickle

import pytest
from click.testing import CliRunner
from nltk.sem.logic import Expression

import stringgrammar as sg
from stringgrammar.cli import commands
from stringgrammar.parser import ENGINES
from tests.conftest import ROOT

WORDS = """
start S
category N
category V
category A
category P
category C
words N: ann bob dog park
words V: sees gives sleeps
words A: old black
words P: in near
words C: and or but
"""


def meaning(rules, sentence):
    """The one meaning, on which every engine agrees."""
    bnf = sg.eliminate(sg.loads(WORDS + rules))
    results = [sg.Parser(bnf, engine, limit=9, meanings=True).parse(sentence) for engine in ENGINES]
    ((found,),) = {tuple(analysis.meaning for analysis in result.analyses) for result in results}
    return found


NP = "NP = LN ^N RN\nadjuncts LN = A\nadjuncts RN = ^P N\n"


@pytest.mark.parametrize(
    ("rules", "sentence", "expected"),
    [
        ("S = N V {V(N)}", "ann sleeps", "sleeps(ann)"),
        ("S = N V N {V(N[2], N[1])}", "ann sees bob", "sees(bob,ann)"),
        (r"S = N V {(\N.V(N))(bob)}", "ann sleeps", "sleeps(bob)"),
        ("S = N ^VP\nVP = ^V N", "ann sees bob", "sees(bob,ann)"),
        ('S = N ^V N "to" N', "ann gives dog to bob", "gives(dog,bob,ann)"),
        ("S = N V", "ann sleeps", "S(ann,sleeps)"),
        ('S = order: "go" N', "go ann", "order(go,ann)"),
        ("S = N ^V O\nO = N / empty", "ann sleeps", "sleeps(ann)"),
        ("S = N ^V O\nO = N / empty {something}", "ann sees", "sees(something,ann)"),
        ("S = N V M {M(V(N))}\nM = A / empty", "ann sleeps", "sleeps(ann)"),
        ("S = NP\n" + NP, "old black dog in park near bob", "old(black(near(bob,in(park,dog))))"),
        ("S = LN N {the(N)}\nadjuncts LN = A", "old black dog", "old(black(the(dog)))"),
        ("S = LN N {the(LN(N))}\nadjuncts LN = A", "old black dog", "the(old(black(dog)))"),
        ("S = LN N {the(LN(N))}\nadjuncts LN = A", "dog", "the(dog)"),
        ("S = LN\nadjuncts LN = A", "old black", r"\x.black(old(x))"),
        ("S = N ^V\nconjoin S with C", "ann sleeps and bob sleeps", "(sleeps(ann) & sleeps(bob))"),
        ("S = N ^VP\nVP = V\nconjoin VP with C", "ann sees or sleeps", "(sees(ann) | sleeps(ann))"),
        ("S = N\nconjoin S with C", "ann but bob but dog", "but(but(ann,bob),dog)"),
        (
            'S = N ^V N\nconjoin S with "and" zeroing N V',
            "ann sees bob and dog and gives park",
            "(sees(bob,ann) & sees(dog,ann) & gives(park,ann))",
        ),
    ],
)
def test_terms_and_defaults(rules, sentence, expected):
    assert meaning(rules, sentence) == expected


def test_terms_survive_every_kind_of_elimination():
    rules = r"""
words N singular: cat {felix}
words V singular: purrs {\x.purr(x)}
category N: singular
category V: singular
S = NP ^V {V(NP)}
NP = LN ^N {the(LN(N))} / bare: A {never}
adjuncts LN = A {\x.very(A(x))} / P
restriction a in NP.bare: not within S
restriction b in S: if NP is singular then V is singular
restriction c in LN: P before A, P once
"""
    assert meaning(rules, "near old black cat purrs") == "purr(the(near(very(old(very(black(felix)))))))"


def test_a_grammar_without_terms_gives_meanings_only_on_request():
    grammar = sg.load("salkoff")
    found = [
        sg.Parser(grammar, engine, meanings=wanted).parse("the boy eats the meat").analyses[0].meaning
        for engine, wanted in [("chart", None), ("chart", True), ("incremental", None)]
    ]
    assert found == [None, "eats(the(meat),the(boy))", "eats(the(meat),the(boy))"]


def test_the_tutorial_grammar_passes_its_suite_with_closed_formulas():
    grammar = sg.load("home")
    assert sg.check(grammar) == []
    chart, incremental = sg.Parser(grammar), pickle.loads(pickle.dumps(sg.Parser(grammar, "incremental")))
    lines = [
        line for line in (ROOT / "data" / "home.txt").read_text().splitlines() if not line.startswith("#")
    ]
    for line in lines:
        found = [analysis.meaning for analysis in chart.parse(line.lstrip("* ")).analyses]
        assert len(found) == (0 if line.startswith("*") else 1), line
        assert found == [analysis.meaning for analysis in incremental.parse(line.lstrip("* ")).analyses]
        assert not any(Expression.fromstring(text).free() for text in found)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("term", "named"), [("V(N", "missing"), (r"(\P.P(P))(\P.P(P))", "budget")])
def test_a_faulty_term_gives_a_note_and_the_analysis_stays(engine, term, named):
    bnf = sg.eliminate(sg.loads(WORDS + f"S = N V {{{term}}}"))
    result = sg.Parser(bnf, engine, budget=0.01, trace=True).parse("ann sleeps")
    assert (result.count, result.analyses[0].meaning) == (1, None)
    assert [named in note for note in result.notes] == [True]


@pytest.mark.parametrize(
    ("rule", "column", "message"),
    [
        ("S = N V {V(N}", 13, "add the missing ')'"),
        (
            "S = N VP {VPP(N)}",
            11,
            "'VPP' is no element of this option, so it is taken for a constant; did you mean 'VP'?",
        ),
        ("S = N VP {vp(N)}", 11, "did you mean 'VP'?"),
        ("S = N VP {VP(N,   A)}", 19, "the elements are: N, VP"),
        ("S = N VP N {VP(N)}", 16, "write N[1] or N[2]"),
        ("S = N VP {VP(N[2])}", 14, "write N[1]"),
        (r"S = N VP {\x.N(x) & VP(x)}", 24, "nothing binds the variable 'x'"),
        ("words N: cat {cat(,)}\nS = VP", 19, "unexpected ','"),
    ],
)
def test_check_reports_a_faulty_term_with_its_place(rule, column, message):
    (warning,) = (
        each for each in sg.check(sg.loads(f"{rule}\nVP = V{WORDS}")) if each.startswith("grammar:1:")
    )
    assert f":1:{column}: " in warning
    assert message in warning


def test_the_command_line_gives_meanings():
    def analysis(*arguments):
        output = CliRunner().invoke(commands, ["parse", "--format", "json", *arguments]).stdout
        return json.loads(output)["analyses"][0]

    question = "is the fan on"
    assert analysis("home", question, "--engine", "incremental", "--clear", "eager") == {
        "meaning": "whether(on(iota x.fan(x)))"
    }
    assert "meaning" not in analysis("home", question, "--no-meanings")
    assert analysis("salkoff", "the man agrees", "--meanings")["meaning"] == "agrees(the(man))"
