"""Pulman's interpreter: the paper's examples, depth, budgets, and feeding words one at a time."""

import re
from math import inf

import pytest

import stringgrammar as sg

WAYS = ("load", "eager")


@pytest.fixture(scope="module")
def pulman(cases):
    return sg.eliminate(sg.load(cases / "pulman.fcfg"))


def readings(grammar, sentence, **options):
    return [
        analysis.meaning for analysis in sg.Parser(grammar, "incremental", **options).parse(sentence).analyses
    ]


def operations(trace):
    return re.findall(r"^(Shift|Invoke|Combine|Clear|Forget)", trace, re.MULTILINE)


def deepest_stack(trace):
    return max(len(step.splitlines()) for step in re.split(r"\n(?=\S)", trace))


STACKED = "laughed(beside(the(river),inside(the(woods),the(house))))"
NESTED = "laughed(inside(beside(the(river),the(woods)),the(house)))"
TABLE = {
    "the farmer killed the duckling": (["killed(the(duckling),the(farmer))"], None),
    "the boy the child knew laughed": (["laughed(whom(knew(the(child)),the(boy)))"], None),
    "the woman the boy the child knew greeted laughed": (
        [],
        ["laughed(whom(greeted(whom(knew(the(child)),the(boy))),the(woman)))"],
    ),
    "the house in the woods by the river laughed": ([STACKED], [NESTED, STACKED]),
    "the boy thought the child thought the woman thought the farmer laughed": (
        ["thought(thought(thought(laughed(the(farmer)),the(woman)),the(child)),the(boy))"],
        None,
    ),
    "the woman the boy the child knew laughed": ([], None),
}


@pytest.mark.parametrize("clear", WAYS)
@pytest.mark.parametrize("sentence", TABLE)
def test_the_papers_sentences(pulman, sentence, clear):
    at_one, at_two = TABLE[sentence]
    assert readings(pulman, sentence, clear=clear) == at_one
    assert readings(pulman, sentence, clear=clear, limit=2) == (at_two or at_one)


def test_the_order_of_operations(pulman):
    parser = sg.Parser(pulman, "incremental", clear="eager", trace=True)
    (analysis,) = parser.parse("the farmer killed the duckling").analyses
    expected = "Shift Invoke Shift Combine Invoke Shift Invoke Clear Shift Invoke Shift Combine Combine"
    assert " ".join(operations(analysis.trace)) == expected
    assert re.search(r"Clear +\{VP, NP, \\x.killed\(x,the\(farmer\)\)\}\nShift", analysis.trace)
    assert analysis.tree is None


def test_a_run_that_forgot_is_shown_but_is_no_reading(pulman):
    result = sg.Parser(pulman, "incremental", trace=True).parse("the woman the boy the child knew laughed")
    assert not result.accepted
    before, after = result.trace.split("Forget")
    assert "woman" in before
    assert "woman" not in after
    assert "{S, nil, laughed(whom(knew(the(child)),the(boy)))}" in after
    assert "after word 4, the construction {NP, REL}" in result.notes[0]


def test_the_trace_says_where_a_run_sticks(pulman):
    parser = sg.Parser(pulman, "incremental", trace=True)
    assert parser.parse("the boy laughed the").trace.endswith("go on with 'the'.")
    assert parser.parse("the boy killed").trace.endswith("before the sentence does.")
    assert parser.parse("boy laughed").trace.endswith("begins with 'boy'.")


CLAUSES = """
start S
category N
category V
category SV
S = N ^VP {joining}
VP = V / ^SV THAT
THAT = "that" ^S
words N: ann bob
words V: left
words SV: said
"""


@pytest.mark.parametrize("joining", ['/ S "and" S {S[1] & S[2]}', '\nconjoin S with "and"'])
def test_only_clearing_under_load_parses_conjoined_sentences(joining):
    grammar = sg.loads(CLAUSES.format(joining=joining))
    assert readings(grammar, "ann left and bob left") == ["(left(ann) & left(bob))"]
    assert "(said(said(left(ann),bob),ann) & left(bob))" in readings(
        grammar, "ann said that bob said that ann left and bob left"
    )
    eager = sg.Parser(grammar, "incremental", clear="eager").parse("ann said that bob left and bob left")
    assert "(said(left(bob),ann) & left(bob))" not in [analysis.meaning for analysis in eager.analyses]


def test_the_grammar_declares_what_can_be_cleared():
    sentence, text = "ann said that bob said that ann left", CLAUSES.format(joining="")
    renamed = text.replace("VP", "PREDICATE").replace("^S\n", "^CLAUSE\n").replace("\nS =", "\nCLAUSE =")
    renamed = renamed.replace("start S", "start CLAUSE")
    assert readings(sg.loads(renamed), sentence) == []
    assert len(readings(sg.loads(renamed + "clear CLAUSE PREDICATE"), sentence)) == 1
    assert readings(sg.loads(text + "clear"), sentence) == []


@pytest.mark.parametrize("clear", WAYS)
def test_complements_a_thousand_deep(pulman, clear):
    expected = "thought(" * 1000 + "laughed(the(child))" + ",the(boy))" * 1000
    assert readings(pulman, "the boy thought " * 1000 + "the child laughed", clear=clear) == [expected]


def test_the_chart_gives_the_same_meaning_at_that_depth():
    grammar, sentence = sg.loads(CLAUSES.format(joining="")), "ann said that " * 1000 + "bob left"
    expected = "said(" * 1000 + "left(bob)" + ",ann)" * 1000
    assert sg.Parser(grammar, meanings=True).parse(sentence).analyses[0].meaning == expected
    assert readings(grammar, sentence) == [expected]


LEFT = 'start A\nA = A "a" {more(A)} / "a" {one}'
SET = 'start A\nA = ^"a" MORE\nadjuncts MORE = "a" {more}'
ROW = 'start A\nA = "a" {one}\nconjoin A with "and"'


@pytest.mark.parametrize(
    ("text", "sentence", "expected", "depth"),
    [
        (LEFT, "a " * 1001, "more(" * 1000 + "one" + ")" * 1000, 2),
        (SET, "a " * 1001, "more(" * 1000 + "a_" + ")" * 1000, 3),
        (ROW, "a and " * 1000 + "a", f"({' & '.join(['one'] * 1001)})", 2),
        (
            CLAUSES.format(joining=""),
            "ann said that " * 1000 + "bob left",
            "said(" * 1000 + "left(bob)" + ",ann)" * 1000,
            4,
        ),
    ],
    ids=["left recursion", "adjuncts", "conjuncts", "complements"],
)
def test_the_stack_keeps_a_constant_depth(text, sentence, expected, depth):
    (analysis,) = sg.Parser(sg.loads(text), "incremental", trace=True).parse(sentence).analyses
    assert analysis.meaning == expected
    assert deepest_stack(analysis.trace) == depth
    assert max(map(len, analysis.trace.splitlines())) < 500


def test_counts_need_no_list_of_readings(pulman):
    parser = sg.Parser(pulman, "incremental", limit=20)
    assert parser.parse("the house" + " in the woods" * 15 + " laughed").count == 9_694_845  # Catalan's 15th


@pytest.mark.parametrize("text", ["S -> S | 'a'", "S -> E 'a'\nE -> E E | "])
def test_a_cycle_gives_endless_readings(text):
    result = sg.Parser(sg.loads(text, "cfg"), "incremental").parse("a")
    assert (result.count, result.analyses[0].meaning) == (inf, "a_")


def test_a_search_that_explodes_meets_the_budget():
    text = "S -> 'a' | " + " | ".join(f"'a' S '{closing}'" for closing in "bcde")
    parser = sg.Parser(sg.eliminate(sg.loads(text, "cfg")), "incremental", limit=30, budget=0.005)
    with pytest.raises(
        sg.BudgetError, match=r"(?s)different stacks, most of them ending in S.*--limit.*--budget"
    ):
        parser.parse("a " * 30)
    listener = parser.listen()
    listener.feed("a a")
    with pytest.raises(sg.BudgetError):
        listener.feed("a " * 30)
    listener.feed("b")
    assert listener.result().count == 1


@pytest.mark.parametrize("options", [{"clear": "soon"}, {"limit": 0}])
def test_bad_settings_are_refused(pulman, options):
    with pytest.raises(sg.InputError):
        sg.Parser(pulman, "incremental", **options)


def test_only_the_incremental_engine_listens(pulman):
    with pytest.raises(sg.InputError, match="incremental"):
        sg.Parser(pulman).listen()


def test_each_word_gives_a_meaning_so_far(pulman):
    listener = sg.Parser(pulman, "incremental").listen()
    expected = {
        "The": r"\x.the(x)",
        "farmer": r"\P.P(the(farmer))",
        "killed": r"\x.killed(x,the(farmer))",
        "the": r"\x.killed(the(x),the(farmer))",
        "duckling.": "killed(the(duckling),the(farmer))",
    }
    for word, meaning in expected.items():
        assert not listener.result().accepted
        assert listener.feed(word)
        assert listener.meanings()[0] == meaning
    assert listener.result().analyses[0].meaning == meaning
    assert listener.stacks()[0] == (("S", (), meaning),)
    assert not listener.feed("laughed")
    assert listener.meanings() == ()


def test_a_phrase_that_only_begins_an_element_goes_through_an_unknown_function(pulman):
    listener = sg.Parser(pulman, "incremental").listen()
    listener.feed("the boy thought the")
    assert listener.meanings() == (r"\x P.thought(P(the(x)),the(boy))",)


def test_an_unknown_word_leaves_the_listener_as_it_was(pulman):
    listener = sg.Parser(pulman, "incremental").listen()
    listener.feed("the")
    with pytest.raises(sg.InputError, match="did you mean 'farmer'"):
        listener.feed("farmor")
    assert listener.words == ("the",)
    assert listener.feed("farmer")


def test_a_word_of_several_tokens_can_be_fed_in_pieces():
    listener = sg.Parser(sg.load("home"), "incremental").listen()
    for word in ["open", "all", "the", "living", "room", "windows"]:
        assert listener.feed(word)
        assert listener.meanings()
    assert listener.meanings(1) == ("do(all x.((window(x) & in(x,living_room)) -> make(open(x))))",)
