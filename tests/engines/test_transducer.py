"""The dominance transducer on the examples of Langendoen & Langsam (1987), and at its edges."""

import json
import pickle
import re
from math import comb, inf

import pytest

import stringgrammar as sg
from stringgrammar.cli import main
from stringgrammar.engines.chart.left_corner import ChartEngine
from stringgrammar.model import limits

THREE_CLAUSES = "the boy knew the girl believed the teacher heard the student"
TWO_RELATIVES = "the boy the girl the teacher noticed knew"
THREE_RELATIVES = "the boy the girl the teacher the doctor saw noticed knew"
THREE_HOSTS = "the teacher noticed the student saw the doctor knew the boy recently"


@pytest.fixture(scope="module")
def gr6(cases):
    return sg.eliminate(sg.load(cases / "gr6.cfg", start=["S", "NP"]))


@pytest.fixture(scope="module")
def gr2(cases):
    return sg.eliminate(sg.load(cases / "gr2.cfg", start=["S", "NP"]))


def transducer(text, notation="cfg", **options):
    return sg.Parser(sg.loads(text, notation), "transducer", **options)


def cells(trace):
    """The rows of a printed table, cut at the columns of its heading."""
    heading, *lines = trace.splitlines()
    edges = [found.start() for found in re.finditer(r"\S+", heading)]
    return [
        tuple(line[a:b].strip() for a, b in zip(edges, [*edges[1:], None], strict=True)) for line in lines
    ]


@pytest.mark.parametrize(
    ("sentence", "counts"),
    [
        ("the boy 's teacher knew the girl 's cousin 's friend", (1, 1, 1)),
        (f"{THREE_CLAUSES} noticed the doctor", (1, 1, 1)),
        ("the teacher noticed the student saw the doctor recently", (2, 2, 2)),
        (THREE_HOSTS, (3, 2, 3)),
        ("the boy the girl knew", (1, 1, 1)),
        (TWO_RELATIVES, (1, 0, 1)),
        (THREE_RELATIVES, (1, 0, 0)),
        ("the boy recently", (0, 0, 0)),
    ],
)
def test_counts_of_the_chart_and_of_limits_3_and_4(gr6, sentence, counts):
    parsers = [sg.Parser(gr6), sg.Parser(gr6, "transducer"), sg.Parser(gr6, "transducer", limit=4)]
    assert tuple(parser.parse(sentence).count for parser in parsers) == counts
    assert [parser.accepts(sentence) for parser in parsers] == [count > 0 for count in counts]


@pytest.mark.parametrize(
    ("sentence", "limit", "subjects"),
    [
        ("the teacher noticed the student saw the doctor recently", 3, ["student", "teacher"]),
        (THREE_HOSTS, 3, ["doctor", "teacher"]),
        (THREE_HOSTS, 4, ["doctor", "student", "teacher"]),
    ],
)
def test_the_lowest_attachment_comes_first_and_the_middle_one_is_lost(gr6, sentence, limit, subjects):
    analyses = sg.Parser(gr6, "transducer", limit=limit).parse(sentence).analyses
    hosts = [
        next(each.tree.to_nltk().subtrees(lambda t: t.label() == "S" and len(t) == 3)) for each in analyses
    ]
    assert [host.leaves()[1] for host in hosts] == subjects


def test_the_statements_and_the_collapse_of_three_clauses(gr6):
    (analysis,) = sg.Parser(gr6, "transducer").parse(THREE_CLAUSES).analyses
    assert " ".join(analysis.statements) == (
        r"D/the NP/D N/boy NP\N S/NP V/knew VP/V D/the NP/D N/girl NP\N S/NP V/believed VP/V D/the NP/D "
        r"N/teacher NP\N S/NP V/heard VP\S S\VP VP/V D/the NP/D N/student NP\N VP\NP S\VP VP\S S\VP"
    )
    assert analysis.states[11:13] == ("S01 VP01 S02 VP02 S03 V11", "S01 VP11 VP00 S02 V11")
    assert analysis.tree == sg.Parser(gr6).parse(THREE_CLAUSES).analyses[0].tree


def test_a_second_collapse_joins_to_the_descendant(gr6):
    (analysis,) = (
        sg.Parser(gr6, "transducer", trace=True).parse(f"{THREE_CLAUSES} noticed the doctor").analyses
    )
    assert cells(analysis.trace)[16:18] == [
        ("17", "noticed", "S01 VP11 VP00 S02 VP02 S03 V11", "S/NP, V/noticed", "CO(4)"),
        ("18", "", "S01 VP11 VP00 S02 V11", r"VP\S, S\VP", "CO(9)"),
    ]
    assert [row[2:] for row in cells(analysis.trace)[-3:]] == [
        ("S01 VP11", r"VP\S", "CO(7)"),
        ("S11", r"S\VP", "CO(6)"),
        ("F", "", "CO(2)"),
    ]


def test_the_table_of_a_relative_clause(gr6):
    (analysis,) = sg.Parser(gr6, "transducer", trace=True).parse("the boy the girl knew").analyses
    assert analysis.trace.split()[:5] == ["step", "word", "state", "output", "condition"]
    assert cells(analysis.trace) == [
        ("1", "the", "D11", "D/the", "CO(1)"),
        ("2", "boy", "NP01 N11", "NP/D, N/boy", "CO(4)"),
        ("3", "the", "NP01 D11", r"NP\N, D/the", "CO(5)"),
        ("4", "girl", "NP01 NP02 N11", "NP/D, N/girl", "CO(4)"),
        ("5", "", "NP01 NP12", r"NP\N", "CO(6)"),
        ("6", "knew", "NP01 RS01 V11", "RS/NP, V/knew", "CO(4)"),
        ("7", "", "NP01 RS01 RV11", "RV/V", "CO(3)"),
        ("8", "", "NP01 RS11", r"RS\RV", "CO(6)"),
        ("9", "", "NP11", r"NP\RS", "CO(6)"),
        ("10", "#", "F", "", "CO(2)"),
    ]


def test_the_trace_of_a_blocked_sentence_ends_at_the_third_repetition(gr6):
    *table, verdict = sg.Parser(gr6, "transducer", trace=True).parse(TWO_RELATIVES).trace.splitlines()
    assert cells("\n".join(table))[-1][1:3] == ("teacher", "NP01 NP02 NP03 N11")
    assert "'noticed'" in verdict


@pytest.mark.parametrize(("sentence", "enough"), [(TWO_RELATIVES, 4), (THREE_RELATIVES, 5)])
def test_a_note_says_when_the_limit_is_to_blame(gr6, sentence, enough):
    (note,) = sg.Parser(gr6, "transducer").parse(sentence).notes
    assert "the limit of 3 blocks" in note and f"--limit {enough} accepts" in note


@pytest.mark.parametrize(
    "sentence", ["the boy recently", "the boy the girl the teacher noticed", f"{THREE_CLAUSES} the"]
)
def test_the_limit_is_not_blamed_for_a_bad_sentence(gr6, sentence):
    result = sg.Parser(gr6, "transducer").parse(sentence)
    assert (result.count, result.notes) == (0, ())


def labels(analysis):
    return " ".join(str(piece)[1:].split()[0] for piece in analysis.pieces)


@pytest.mark.parametrize(
    ("sentence", "best"),
    [
        ("knew the boy the girl", {"VP NP"}),
        ("boy girl teacher student", {"N N N N"}),
        ("the knew boy", {"D V N", "D VP N"}),
    ],
)
def test_partial_analyses(gr2, sentence, best):
    result = sg.Parser(gr2, "transducer", partial=True).parse(sentence, 100)
    sizes = [len(analysis.pieces) for analysis in result.analyses]
    assert not result.accepted and sizes == sorted(sizes)
    assert {labels(each) for each in result.analyses if len(each.pieces) == sizes[0]} == best


def test_the_relaxed_collapse_keeps_a_row_of_pieces_short(gr2):
    (analysis,) = (
        sg.Parser(gr2, "transducer", partial=True, trace=True).parse("boy girl teacher student").analyses
    )
    assert [(row[2], row[4]) for row in cells(analysis.trace)] == [
        ("N11", "CO(1)"),
        ("N11 N12", "CO(8)"),
        ("N11 N12 N13", "CO(8)"),
        ("N11 N12", "CO(9R)"),
        ("N11 N12 N13", "CO(8)"),
        ("N11 N12", "CO(9R)"),
    ]


def test_a_word_that_no_rule_uses_is_a_piece():
    parser = transducer("S -> A A\nA -> 'a'\nB -> 'b'", partial=True)
    assert labels(parser.parse("a a b").analyses[0]) == "S B"


def test_agreement_survives():
    scores = sg.run_suite(sg.Parser(sg.load("salkoff"), "transducer"), "salkoff")
    assert scores.passed == scores.total > 20


def test_the_chart_parser_is_never_called(gr6, monkeypatch):
    monkeypatch.setattr(ChartEngine, "__init__", None)
    parser = sg.Parser(gr6, "transducer", partial=True, trace=True)
    assert parser.parse(THREE_CLAUSES).count == 1
    assert parser.parse(TWO_RELATIVES).notes


THROUGH_HELPERS = """
start S
category N
category V
category D
S = SA ^N V OBJECT SA
OBJECT = empty / CLAUSE
CLAUSE = "that" S
adjuncts SA = D
words N: he
words V: said
words D: then
"""


@pytest.mark.parametrize(
    ("grammar", "sentence"),
    [
        (None, "the boy " + "'s friend " * 4999),
        (None, "the boy knew " * 3333 + "the girl"),
        (THROUGH_HELPERS, "he said that " * 3333 + "he said"),
        (THROUGH_HELPERS, "then " * 9998 + "he said"),
    ],
    ids=["left", "right", "right through sole daughters", "adjuncts"],
)
def test_ten_thousand_words_need_only_short_states(gr6, grammar, sentence):
    result = sg.Parser(sg.loads(grammar) if grammar else gr6, "transducer").parse(sentence)
    (analysis,) = result.analyses
    assert [word.text for word in analysis.tree.words()] == sentence.split()
    assert max(len(state.split()) for state in analysis.states) <= 8


def test_analyses_are_counted_without_listing_them():
    assert transducer("S -> S A | A\nA -> B | C\nB -> 'a'\nC -> 'a'").parse("a " * 500, 3).count == 2**500
    assert transducer("S -> S S | 'a'", limit=20).parse("a " * 15, 0).count == comb(28, 14) // 15


@pytest.mark.parametrize(
    ("grammar", "sentence"),
    [
        ("S -> S | 'a'", "a"),
        ("S -> S E | 'a'\nE ->", "a"),
        ("S -> 'a' E\nE -> E E |", "a"),
        ("S -> S |", ""),
        ("S -> 'a' T | 'b'\nT -> U | S\nU -> T", "a a a a a b"),
    ],
)
def test_a_cycle_gives_endlessly_many_analyses(grammar, sentence):
    result = transducer(grammar).parse(sentence, 20)
    assert result.count == inf
    assert len({analysis.tree for analysis in result.analyses}) == 20
    assert all([word.text for word in each.tree.words()] == sentence.split() for each in result.analyses)


def test_a_cycle_off_the_path_is_not_counted():
    assert transducer("S -> A 'x' | 'a' 'x' 'y'\nA -> A | 'a'").parse("a x y").count == 1


def test_many_optional_elements_are_stepped_over():
    names = [f"A{n}" for n in range(40)]
    rules = [f"S -> {' '.join(names)}", *(f"{name} -> 'a' |" for name in names)]
    assert transducer("\n".join(rules)).parse("a a a").count == comb(40, 3)


def test_an_empty_language_rejects_everything():
    assert transducer("S -> S 'a'", trace=True).parse("a").count == 0


def test_forgetting_changes_no_result(gr6, monkeypatch):
    sentences = [THREE_HOSTS, TWO_RELATIVES, THREE_CLAUSES] * 2
    expected = list(sg.Parser(gr6, "transducer").parse_all(sentences))
    monkeypatch.setattr(limits, "REMEMBERED_STATES", 0)
    monkeypatch.setattr(limits, "REMEMBERED_ITEMS", 0)
    assert list(pickle.loads(pickle.dumps(sg.Parser(gr6, "transducer"))).parse_all(sentences)) == expected


def test_too_ambiguous_a_sentence_passes_the_budget():
    parser = transducer("S -> S S | S S S | 'a'", limit=30, budget=0.001)
    with pytest.raises(sg.BudgetError, match="lower --limit"):
        parser.parse("a " * 30)
    assert parser.parse("a a a").count == 3


def test_a_limit_of_one_is_refused(gr6):
    with pytest.raises(sg.InputError, match="2 or more"):
        sg.Parser(gr6, "transducer", limit=1)


def test_the_command_gives_statements_and_states_as_json(cases, capsys):
    assert main(["parse", str(cases / "g1.cfg"), "a b a", "--engine", "transducer", "--format", "json"]) == 0
    (analysis,) = json.loads(capsys.readouterr().out)["analyses"]
    assert analysis["tree"] == "(S (S a) (A (B b) (A a)))"
    assert analysis["statements"] == ["S/a", "S/S", "B/b", "A/B", "A/a", "A\\A", "S\\A"]
    assert analysis["states"][-2:] == ["S11", "F"]


def test_the_command_warns_of_the_limit_and_shows_pieces(cases, capsys):
    options = ["--start", "NP", "--engine", "transducer", "--partial", "--format", "tree", "--max", "1"]
    assert main(["parse", str(cases / "gr6.cfg"), TWO_RELATIVES, *options]) == 1
    printed = capsys.readouterr()
    assert "--limit 4" in printed.err
    assert re.findall(r"(\w+)\)", printed.out) == TWO_RELATIVES.split()
