"""The chart parser, the tokeniser and what they print."""

import json
import pickle
import resource
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from math import comb, inf
from multiprocessing import get_context

import nltk
import pytest

import stringgrammar as sg
from benchmarks.parsing import CORRECTED

ENGINES = pytest.mark.parametrize("engine", ["chart", "restricted"])


def cfg(text, engine="chart"):
    return sg.Parser(sg.loads(text, "cfg"), engine)


@ENGINES
def test_counts_without_listing(engine):
    result = cfg("S -> S S | 'a'", engine).parse("a " * 41, max_analyses=5)
    assert result.count == comb(80, 40) // 41
    assert len({str(analysis.tree) for analysis in result.analyses}) == 5


@ENGINES
def test_empty_options(engine):
    parser = cfg("S -> A A A\nA -> 'a' | B\nB -> | C C\nC ->", engine)
    assert [parser.parse("a " * length).count for length in range(5)] == [8, 12, 6, 1, 0]


@ENGINES
@pytest.mark.parametrize("text", ["S -> S | 'a'", "S -> E S | 'a'\nE ->", "S -> 'a' E\nE -> E E |"])
def test_a_cycle_gives_endless_analyses(engine, text):
    parser = cfg(text, engine)
    for _ in range(2):
        result = parser.parse("a", max_analyses=12)
        assert result.count == inf
        assert len({analysis.tree for analysis in result.analyses}) == 12


def test_a_cycle_that_the_sentence_does_not_use():
    parser = cfg("S -> 'a' | 'b' C\nC -> C | 'c'")
    assert [parser.parse(words).count for words in ("b c", "a")] == [inf, 1]


@ENGINES
@pytest.mark.parametrize("rule", ["S 'a'", "'a' S"])
def test_long_sentences(engine, rule):
    result = cfg(f"S -> {rule} | 'a'", engine).parse("a " * 5000)
    tree = result.analyses[0].tree
    assert (result.count, len(tree.words()), str(tree).count("(S")) == (1, 5000, 5000)
    assert pickle.loads(pickle.dumps(tree)) == tree


def test_low_attachment_comes_first():
    parser = cfg("VP -> VP PP | 'saw' NP\nNP -> NP PP | 'it'\nPP -> 'in' NP")
    assert str(parser.parse("saw it in it").analyses[0].tree) == "(VP saw (NP (NP it) (PP in (NP it))))"


WORDS = """
    start S
    category W
    S = W / W S
    words W: the boy Bill bill is n't ca 's ' , ? l' eau Mr. "New York" "in front of" e-mail
"""


@pytest.mark.parametrize(
    ("typed", "tokens"),
    [
        ("The boy.", "the boy"),
        ("the boy?", "the boy ?"),
        ("The boy's bill isn't, Mr. Bill!", "the boy 's bill is n't , Mr. Bill"),
        ("Can’t the boy’s e-mail?", "ca n't the boy 's e-mail ?"),
        ("L'eau,the bill'", None),
        ("In front of New York...", "in front of New York"),
        ("Bill, Mr.", "Bill , Mr."),
        ("Bill 's , bill", "Bill 's , bill"),
        ("the\u00a0boy\t,bill", "the boy , bill"),
    ],
)
def test_sentences_as_typed(typed, tokens):
    result = sg.Parser(sg.loads(WORDS)).parse(typed)
    assert (" ".join(result.tokens), result.count) == (tokens or "l' eau , the bill '", 1)


def test_a_capital_at_the_start_is_tried_both_ways():
    parser = cfg("S -> 'will' 'Will' 'go' | 'Will' 'went'")
    assert [parser.parse(words).count for words in ("Will Will go?", "Will went.", "Will Will go")] == [
        1,
        1,
        0,
    ]


def test_a_capital_that_also_begins_a_longer_entry():
    parser = cfg("S -> A 'dogs'\nA -> 'new' | 'New York'")
    assert [parser.parse(text).count for text in ("New dogs", "New York dogs", "York dogs")] == [1, 1, 0]


def test_an_option_chooses_its_engine_or_gets_a_warning(run):
    assert "Partial analysis 1" in run("parse", "salkoff", "he the", "--partial").out
    assert "--trace has no effect" in run("parse", "salkoff", "he agrees", "--trace").err
    assert run("parse", "salkoff", "he agrees", "--trace", "--engine", "affix").err == ""


def test_a_rule_that_tests_a_built_meaning_stops_only_its_own_sentences():
    text = "S -> 'x' A[M=<the(end)>] | 'y' A\nA[M=<the(?m)>] -> B[M=?m]\nB[M=<end>] -> 'b'"
    parser = sg.Parser(sg.loads(text, "fcfg"))
    assert (parser.engine, parser.parse("y b").count) == ("restricted", 1)
    with pytest.raises(sg.GrammarError, match="--ignore"):
        parser.parse("x b")


def test_likely_slips_in_library_calls():
    grammar = sg.load("salkoff")
    for call in (sg.Parser, sg.eliminate, sg.export, sg.check, sg.report, sg.generate):
        with pytest.raises(sg.InputError, match=r"stringgrammar\.load"):
            call("salkoff")
    with pytest.raises(sg.InputError, match="several sentences"):
        sg.Parser(grammar).parse_all("he agrees")
    assert sg.export(grammar) == sg.export(sg.eliminate(grammar))
    assert [bool(sg.Parser(grammar).parse(text)) for text in ("he agrees", "he the")] == [True, False]


def test_a_last_backslash_escapes_no_bracket():
    tree = cfg("S -> A 'b\\'\nA -> 'a\\'").parse(["a\\", "b\\"]).analyses[0].tree
    assert nltk.Tree.fromstring(str(tree)).leaves() == ["a\\", "b\\"]


def test_guesses_are_marked_and_can_be_turned_off(run, tmp_path):
    path = tmp_path / "g.sg"
    path.write_text('start S\ncategory N\nS = N "runs"\nwords N: he\nguess N: capital')
    assert "Zorro?" in run("parse", path, "Zorro runs").out
    assert json.loads(run("parse", path, "Zorro runs", "--format", "json").out)["guessed"] == ["Zorro"]
    assert "guessed" not in json.loads(run("parse", path, "He runs", "--format", "json").out)
    assert run("parse", path, "Zorro runs", "--no-guess").status == 1


def test_the_numbered_decomposition(run, tmp_path):
    path = tmp_path / "g.sg"
    path.write_text(
        'start S\ncategory N\ncategory W\ncategory V\nS = NP W ^V\nNP = LN ^N\nadjuncts LN = "the"\n'
        'conjoin S with "and" zeroing NP W\nwords N: boy\nwords W: would\nwords V: run jump'
    )
    assert run("parse", path, "the boy would run and jump").out.splitlines()[3:-1] == [
        ' 1. S = S   "and"  S',
        "        2.  and    3.",
        " 2. S = NP  W      V",
        "        4.  would  run",
        " 3. S = NP         W        V",
        "        (the boy)  (would)  jump",
        " 4. NP = LN  N",
        "         5.  boy",
        ' 5. LN = "the"',
        "         the",
    ]


def test_count_format_goes_on_past_an_unknown_word(run):
    done = run(
        "parse", "salkoff", "--format", "count", stdin=b"the man agrees\nthe gnu agrees\n\nhe agrees\n"
    )
    assert (done.status, done.out) == (1, "1\tthe man agrees\n0\tthe gnu agrees\n1\the agrees\n")
    assert "'gnu'" in done.err


def test_json_trees_are_read_by_nltk(run):
    record = json.loads(run("parse", "salkoff", "The man agrees.", "--format", "json").out)
    tree = nltk.Tree.fromstring(record["analyses"][0]["tree"])
    assert (record["sentence"], record["count"]) == ("The man agrees.", 1)
    assert tree == sg.Parser(sg.load("salkoff")).parse("the man agrees").analyses[0].tree.to_nltk()
    assert (tree.label(), tree.leaves()) == ("SENTENCE", ["the", "man", "agrees"])


def test_a_tree_shows_in_a_notebook_as_text():
    html = cfg("S -> '<b>'").parse("<b>").analyses[0].tree._repr_html_()
    assert "&lt;b&gt;" in html
    assert "<b>" not in html


def test_several_starts(run):
    done = run("parse", "salkoff", "--start", "LNR", "--start", "V", "--format", "tree", "boys", "eat", "he")
    assert (done.status, done.out) == (1, "(LNR (LN) (N boys) (RN))\n(V eat)\n")


def test_jobs_keep_the_order_and_do_not_read_far_ahead():
    parser, read = cfg("S -> S S | 'a'"), []

    def endless():
        while True:
            read.append("a " * (1 + len(read) % 7))
            yield read[-1]

    results = parser.parse_all(endless(), max_analyses=0, jobs=2)
    first = [next(results) for _ in range(300)]
    results.close()
    assert [result.sentence for result in first] == read[:300]
    assert [result.count for result in first[:7]] == [1, 1, 2, 5, 14, 42, 132]
    assert len(read) < 600


@ENGINES
def test_a_parser_goes_to_another_process(engine):
    parser = sg.Parser(sg.load("salkoff"), engine)
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        results = list(pool.map(parser.parse, ["the man agrees", "the man agree"]))
    assert results == [parser.parse("the man agrees"), parser.parse("the man agree")]


def test_suites_of_each_kind(run, tmp_path):
    (tmp_path / "stars.txt").write_text("# comment\nhe agrees\n* he agree\n*he agrees\n")
    (tmp_path / "counts.txt").write_text("1 : he agrees\n2: he agrees\n0 : he agree\n")
    pairs = [("He agrees.", "He agree."), ("He agrees.", "He agrees."), ("He agree.", "He agree.")]
    lines = (json.dumps({"sentence_good": good, "sentence_bad": bad, "UID": "number"}) for good, bad in pairs)
    (tmp_path / "pairs.jsonl").write_text("\n".join(lines))
    parser = sg.Parser(sg.load("salkoff"))
    scores = [sg.run_suite(parser, tmp_path / name) for name in ("stars.txt", "counts.txt", "pairs.jsonl")]
    assert [(each.passed, each.total) for each in scores] == [(2, 3), (2, 3), (1, 3)]
    done = run("test", "salkoff", tmp_path / "stars.txt", tmp_path / "pairs.jsonl")
    assert done.status == 1
    assert "stars.txt:4: accepted, but it is bad: he agrees" in done.out
    assert "3 of 6 (50%)" in done.out
    assert run("test", "salkoff", "salkoff").status == 0


@pytest.mark.parametrize(("name", "total"), [("atis", 98), ("commandtalk", 162)])
def test_listed_counts_of_large_grammars(corpora, name, total):
    parser = sg.Parser(sg.load(corpora / "nltk" / f"{name}.cfg"))
    scores = sg.run_suite(parser, corpora / "nltk" / f"{name}_sentences.txt")
    assert (scores.passed, scores.total) == (total, total)


def test_alvey_falls_back_on_the_restricted_engine_and_counts_right(corpora):
    grammar = sg.load(corpora / "nltk" / "alvey.fcfg")
    with pytest.raises(sg.BudgetError, match=r"x_\d+: [\d,]+ cases, by \w+"):
        sg.eliminate(grammar, budget=0.2)
    parser = sg.Parser(grammar, budget=0.2)
    assert parser.engine == "restricted"
    outcomes = sg.run_suite(parser, corpora / "nltk" / "alvey_sentences.txt").outcomes
    listed = [outcome.case.judgements[0].count for outcome in outcomes]
    assert len(listed) == 229
    assert [listed[at] for at in CORRECTED] == [447, 320, 52]
    right = [CORRECTED.get(at, count) for at, count in enumerate(listed)]
    assert [outcome.results[0].count for outcome in outcomes] == right


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
def test_running_out_of_memory_is_a_clean_error(tmp_path):
    (tmp_path / "g.cfg").write_text("S -> S S | 'a'")
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "stringgrammar",
            "parse",
            tmp_path / "g.cfg",
            "a " * 3_000,
            "--budget",
            "1000",
        ],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2 and done.stderr.startswith("error: out of memory")
