"""Counts and trees in suites, updating them, and coverage."""

import json

import pytest

import stringgrammar as sg

LENS = """start VP
category N: tool small
VP = "see" NP RV {[seen: NP]} / idle: "rest"
NP = ("the" / "a")? ^N RN {N}
adjuncts RV = PP
adjuncts RN = PP
PP = "with" ^NP
avoid tools in RN: PP is tool
restriction size in VP: NP is not small
restriction one in RV: PP once
words N: owls żuki
words N small: ants
words N tool: lenses
"""


@pytest.fixture
def scores(tmp_path):
    def of(*lines):
        text = "\n".join(line if isinstance(line, str) else json.dumps(line) for line in lines)
        (tmp_path / "suite.txt").write_text(text, encoding="utf-8")
        return sg.run_suite(sg.loads(LENS), tmp_path / "suite.txt")

    return of


@pytest.mark.parametrize(
    ("tree", "passes"),
    [
        ("(VP see (NP (N owls) (RN)) (RV (PP with (NP (N lenses) (RN)))))", True),
        ("(VP (RV (PP lenses)))", True),
        ("(RV ... (PP with lenses) ...)", True),
        ("(VP owls (... (N lenses)))", True),
        ("(VP see owls with lenses)", True),
        ("(RN (PP lenses))", False),
        ("(VP (PP lenses))", False),
        ("(VP (RV) (NP))", False),
        ("(PP lenses with)", False),
        ("(NP owls (... (N lenses)))", False),
        ("", False),
    ],
)
def test_a_tree_may_leave_parts_out(scores, tree, passes):
    assert scores({"sentence": "see owls with lenses", "tree": tree}).passed == passes


def test_counts_and_keys(scores):
    lines = [{"sentence": "see owls with lenses", "count": count, "country": "PL"} for count in (2, 1, 0)]
    found = scores(*lines, {"sentence": "see ants", "count": 0})
    assert [outcome.passed for outcome in found.outcomes] == [True, False, False, True]
    assert len(found.warnings) == 1 and "suite.txt:1:1: the key 'country' is not read" in found.warnings[0]


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ({"cuont": 7}, "did you mean 'count'"),
        ({"trees": "(VP)", "count": 1}, "did you mean 'tree'"),
        ({"count": "two"}, "whole number"),
        ({"count": True}, "whole number"),
        ({"tree": "(VP (NP)"}, "lacks a"),
        ({"tree": 3}, "one pair of brackets"),
        ({"tree": "(VP " * 999 + ")" * 999}, "nests"),
    ],
)
def test_a_wrong_line_is_refused(scores, stated, message):
    with pytest.raises(sg.InputError, match=f"suite.txt:1:1: .*{message}"):
        scores({"sentence": "see owls", **stated})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_update_rewrites_only_the_lines_that_are_out_of_date(run, tmp_path, encoding):
    lines = [
        ("# Żuki come first.\r\n\r\n", None),
        ("7 :  see żuki\r\n", "1 :  see żuki\r\n"),
        ('{"tree":"(RV (PP))",  "sentence": "see owls with lenses"}\r\n', None),
        (
            '  {"sentence": "see owls", "count": 3, "tree": "(NP owls)"}\r\n',
            '  {"sentence": "see owls", "count": 1, "tree": "(NP owls)"}\r\n',
        ),
        ('{"sentence": "rest", "tree": ""}\r\n', '{"sentence": "rest", "tree": "(VP rest)"}\r\n'),
        ("* see owls", None),
    ]
    (tmp_path / "g.sg").write_text(LENS, encoding="utf-8")
    (suite := tmp_path / "suite.txt").write_bytes("".join(old for old, _ in lines).encode(encoding))
    done = run("test", tmp_path / "g.sg", suite, "--update", "--encoding", encoding.removesuffix("-sig"))
    assert suite.read_bytes() == "".join(new or old for old, new in lines).encode(encoding)
    assert done.status == 1 and "updated 3 of 5" in done.err and "4 of 5" in done.out


def test_coverage_names_what_no_sentence_tests(scores):
    grammar = sg.loads(LENS)
    found = sg.coverage(grammar, scores("see the owls", "* see ants", "* rest"))
    names = [name.partition(",")[0] for name, _ in found.unused_options]
    assert names == ["VP", '("the" / "a")?', "RV", "RN", "PP"]
    assert [(name, place.line) for name, place in found.idle_restrictions] == [("one", 10)]
    assert "grammar:3:33: no good sentence uses VP, option idle" in str(found)
    whole = scores("see the owls with a lenses", "rest", "* see ants")
    assert sg.coverage(grammar, whole).unused_options == ()
