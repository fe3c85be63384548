"""Named tests, `iff`, `NP[acc]`, `SET.option` and the other ways to say a thing once, as a user meets them."""

from itertools import product
from pathlib import Path

import pytest

import stringgrammar as sg
from stringgrammar.model import limits
from stringgrammar.parser import ENGINES

CLAUSES = Path(__file__).parents[1] / "cases" / "clauses.sg"
WORDS = """start S
group number: sg pl
group case: nom acc
category N: (number case)
category V: (number) transitive
words N sg nom: he
words N sg acc: him
words N pl nom acc: you
words N: it
words V sg transitive: sees
words V pl: go
"""
SET = 'S = V M\nadjuncts M = a: ^N / b: "to" ^N\n'
SENTENCES = [" ".join(row) for n in range(5) for row in product(("he", "him", "you", "it", "to"), repeat=n)]
SENTENCES = [f"{verb} {rest}" for verb in ("sees", "go") for rest in SENTENCES[:200]]


def load(text):
    return sg.loads(WORDS + text)


def counts(grammar):
    parser = sg.Parser(grammar)
    return [parser.parse(sentence, 0).count for sentence in SENTENCES]


def size(grammar):
    return sum(1 + len(option.rhs) for options in sg.eliminate(grammar).options for option in options)


def error(text):
    with pytest.raises(sg.GrammarError) as caught:
        load(text)
    return caught.value


@pytest.mark.parametrize("engine", ENGINES)
def test_the_german_clauses(engine):
    parser = sg.Parser(sg.load(CLAUSES), engine)
    for line in CLAUSES.with_suffix(".txt").read_text(encoding="utf-8").splitlines():
        assert parser.accepts(line.lstrip("1*: ")) == line.startswith("1"), line


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("S = V N[acc sg]", "S = V N\nrestriction r in S: N is acc and N is sg"),
        ("S = V N[nom] N[acc]?", "S = V N N?\nrestriction r in S: N[1] is nom and every N[2] is acc"),
        ("S = V N[acc]+", "S = V N+\nrestriction r in S: every N is acc"),
        (SET.replace("V M", "V M[acc]"), SET + "restriction r in S: every M is acc"),
        (
            'S = V ("to" N[acc])? ("to" N)? ("to" N[nom] / N[pl])*',
            'S = V A? ("to" N)? B*\nA = "to" N\nB = one: "to" N / two: N\n'
            "restriction r in A: N is acc\nrestriction r in B.one: N is nom\nrestriction r in B.two: N is pl",
        ),
        (
            "S = V N?\nrestriction r in S: V is transitive iff N is not (empty or nom sg)",
            "S = V N?\nrestriction r in S: (V is transitive and not (N is empty or N is nom and N is sg))\n"
            "  or (V is not transitive and (N is empty or N is nom and N is sg))",
        ),
        (
            SET + "restriction r in S: M.a agrees with V in number\nrestriction o in M: a once",
            SET + "restriction r in S: (if M has sg a then V is sg) and (if M has pl a then V is pl)\n"
            "restriction o in M: a once",
        ),
        (
            SET + "test all(X, kind): every X is kind\nrestriction r in S: all(M.b, acc)",
            SET + "restriction r in M.b: N is acc",
        ),
        (
            "S = V N N\ntest in(E, kind): E is kind\ntest fine: in(N[1], nom)\n"
            "restriction r in S: in(N[2], pl) iff fine",
            "S = V N N\nrestriction r in S: (if N[1] is nom then N[2] is pl) and (if N[2] is pl then N[1] is nom)",
        ),
        (
            "S = V N\ntest inner: V is pl\ntest outer(V): V is acc and inner\nrestriction r in S: outer(N)",
            "S = V N\nrestriction r in S: N is acc and V is pl",
        ),
        (
            "S = V P\nP = N\ntest t(E): E is nom\nassign pl to P if t(N)\nrestriction r in S: P is pl",
            "S = V P\nP = N\nassign pl to P if N is nom\nrestriction r in S: P is pl",
        ),
    ],
)
def test_a_short_form_says_what_its_long_form_does_and_is_no_larger(short, long):
    short, long = load(short), load(long)
    assert counts(short) == counts(long) and any(counts(short))
    assert size(short) <= size(long)


def test_each_member_agrees_on_its_own_but_a_concord_needs_one_value():
    words = "words V sg pl: put\n"
    agreeing = sg.Parser(load(words + SET + "restriction r in S: M.a agrees with V in number"))
    in_concord = sg.Parser(load(words + SET + "concord c in S: M.a, V in number"))
    sentences = ("put he you", "sees he to you", "sees he you", "go it")
    assert list(map(agreeing.accepts, sentences)) == [True, True, False, True]
    assert list(map(in_concord.accepts, sentences)) == [False, True, False, True]


def test_the_new_words_are_still_names():
    grammar = load(
        "S = test iff M\ntest = V\niff = N\nprefix = N\nadjuncts M = iff / prefix\nbarrier b: test iff S\n"
        "restriction r in S: iff is nom and test is pl and M has acc iff and M has no prefix\n"
        "restriction r in S: M contains no N barring test iff M\n  or M contains iff\n"
        "restriction r in S: M has pl iff # or else\n  or M contains sg iff.N barring test iff\n"
    )
    assert [sg.Parser(grammar).accepts(each) for each in ("go he him", "go he he")] == [True, False]


def test_a_mistake_in_a_test_shows_the_definitions_and_the_use():
    found = error(
        "S = V N\ntest is_a(E, kind): E is kind\ntest t(k): is_a(N, k)\nrestriction r in S: t(accc)"
    )
    assert (found.place.line, found.place.column) == (15, 23)
    for part in (
        "did you mean 'acc'",
        ":13:26: in the test is_a",
        ":14:20: in the test t",
        "r in S: t(accc)",
    ):
        assert part in str(found)


DOUBLING = "".join(f"test t{n + 1}: t{n} and t{n}\n" for n in range(40))
CHAIN = "".join(f"test t{n + 1}: t{n}\n" for n in range(2000))
LARGE = " ".join(f"c{n}" for n in range(limits.AGREEING_MEMBERS + 1))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("test a: b\ntest b: a", "a uses b uses a"),
        ("test a: V is sg\ntest a: V is pl", "also defined"),
        ("test a(X, X): X is sg", "two parameters"),
        ("test a(X): X is sg\nrestriction r in S: a(V, M)", "parameters, which is 1"),
        ("test finite: V is sg\nrestriction r in S: finit", "did you mean 'finite'"),
        ("test a(x): V is x\nrestriction r in S: a(M.a)", "a plain name"),
        ("test a: W is sg\nrestriction r in S: a", "in the test a"),
        ("test t0: V is sg\n" + DOUBLING, "200 simple tests"),
        ("test t0: V is sg\n" + CHAIN, "nests more than"),
        ("restriction r in S: " + " iff ".join(["V is sg"] * 40), "200 simple tests"),
        ("restriction r in S: M.c agrees with V in number", "not an option of M"),
        ("restriction r in S: M.a is sg", "'every' or 'some'"),
        (f"group g: {LARGE}\nrestriction r in S: M.a agrees with V in g", "use concord"),
        ("assign number from M.a to S", "use concord"),
        ("S += N[accc]", "did you mean 'acc'"),
        ('S += "to"[acc]', "square brackets"),
        ("S += (N / V)[sg]", "square brackets"),
        ("category A: (numbr)", "did you mean 'number'"),
    ],
    ids=lambda text: text[:30],
)
def test_mistakes(text, cause, monkeypatch):
    monkeypatch.setattr(limits, "SIMPLE_TESTS", 200)
    found = error(SET + text)
    assert cause in str(found) and found.place.line > 13


def test_a_restriction_keeps_its_whole_text():
    text = "restriction\n  r in S:\n    if V is sg # why\n    then M has a"
    grammar = load(SET + text.replace("then", "\n# aside\n    then") + "\n\n# next\nS += V N[acc]\n")
    assert [(each.name, each.statement) for each in grammar.restrictions] == [
        ("r", text),
        ("acc", "S += V N[acc]"),
    ]


@pytest.fixture
def including(tmp_path, monkeypatch):
    """Loads a user's grammar that includes a bundled one."""
    (tmp_path / "bundled").mkdir()
    monkeypatch.setattr("stringgrammar.read.sg.statements.DATA", tmp_path / "bundled")
    rules = "test fine(E): E is acc\nrestriction r in M.a: fine(N)\nrestriction r in S: M has a\n"
    (tmp_path / "bundled" / "base.sg").write_text(WORDS + SET + rules + "restriction o in M: a once")

    def loaded(text):
        (tmp_path / "mine.sg").write_text('include "bundled/base.sg"\n' + text)
        return sg.load(tmp_path / "mine.sg")

    return loaded


def test_a_users_test_shadows_a_bundled_one(including):
    grammar = including("test fine(E): E is nom\nrestriction mine in M.b: fine(N)")
    accepts = sg.Parser(grammar).accepts
    assert accepts("go him to he") and not accepts("go he") and not accepts("go him to him")
    assert "its own test" in grammar.notes[0]


def test_a_users_label_shadows_a_bundled_one(including):
    grammar = including('M += a: "by" ^N\nrestriction mine in M.a: N is nom')
    accepts = sg.Parser(grammar).accepts
    assert accepts("go him by he by he") and not any(
        map(accepts, ("go by you", "go him by him", "go him him"))
    )
    assert "M.BUNDLED_a" in grammar.notes[0]


def test_explain_quotes_the_whole_restriction_and_a_choice_as_it_is_written():
    grammar = load('S = V ("to" N[acc])?\ntest one: V is sg\nrestriction r in S:\n    one')
    said = str(sg.explain(grammar, "go to he"))
    assert "| restriction r in S:\n    | one\n" in said and 'acc in ("to" N)?: "he"' in said


def test_a_prefix_belongs_to_its_rule_and_may_be_a_word():
    forms = 'form f: "ieren" -> "iert" / "en" -> "t" prefix "ge"\nform g: "" -> "" prefix "zu "\n'
    grammar = load(f"S = V\n{forms}inflection i: f / g\nwords V (i): lachen studieren")
    words = [entry.word for entry in grammar.lexicon.entries[-4:]]
    assert words == ["gelacht", "zu lachen", "studiert", "zu studieren"]


def test_a_preference_with_another_weight_is_compiled_again(tmp_path):
    def first(weight):
        rules = f"S = N\nwords N pl: he\navoid a {weight} in S: N is sg\navoid b 2 in S: N is pl\n"
        (tmp_path / "costs.sg").write_text(WORDS + rules)
        return sg.Parser(sg.load(tmp_path / "costs.sg")).parse("he").analyses[0].tree.children[0].entry

    assert "sg" in first(1).subcategories and "pl" in first(3).subcategories


@pytest.mark.parametrize(
    "test",
    [
        "M contains N barring S iff clause",
        "M contains N barring S iff clause S\n  clause",
        "M has nom iff a",
        "M contains nom iff sg N",
        "not inside S barring S iff clause",
    ],
)
def test_iff_is_still_a_name_in_the_middle_of_a_list(test, tmp_path):
    rules = "start S\ncategory N: nom iff sg\nwords N nom iff sg: he\nwords N: it\nS = M\nadjuncts M = a: N\n"
    if "barring" in test:
        rules += 'iff = "x"\nbarrier clause: iff\n'
    (tmp_path / "rules.sg").write_text(f"{rules}restriction r in S: {test}\n")
    (tmp_path / "top.sg").write_text('include "rules.sg"\n')
    parser, renamed = sg.Parser(sg.load(tmp_path / "top.sg")), (tmp_path / "rules.sg").read_text()
    other = sg.Parser(sg.loads(renamed.replace("iff", "other")))
    assert parser.accepts("he") and parser.accepts("it") == other.accepts("it")
    assert sg.Parser(sg.loads(renamed)).accepts("he")
