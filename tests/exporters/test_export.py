"""The `eliminate` command, the BNF that it writes, and what an export says about itself."""

import os
import re
import subprocess
import sys

import nltk
import pytest

import stringgrammar as sg
from stringgrammar.cli import main
from stringgrammar.exporters.options import ENDINGS
from tests.exporters.checks import eliminated, from_text, quoted, verdicts, with_mutations

SHEEP = """
start S
category N: singular plural
category V: singular plural
category A
S = NP ^V
NP = LN ^N / first: "guinea" "pig" / second: "guinea pig" / third: "guinea pig"
adjuncts LN = A
restriction number in S: if NP is plural then V is not singular
guess A: "*ish"
words N singular: sheep
words N plural: sheep dogs
words V singular: sleeps
words V: slept
words A: old "very old"
"""
SHEEP_COUNTS = {
    "sheep slept": 2,
    "sheep sleeps": 1,
    "dogs sleeps": 0,
    "guinea pig slept": 3,
    "very old sheep slept": 2,
}


def counts(text, sentences):
    parser = sg.Parser(sg.loads(text, "bnf"))
    return {sentence: parser.parse(sentence).count for sentence in sentences}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sheep.sg").write_text(SHEEP)

    def run(*arguments):
        return main(["eliminate", *arguments]), *capsys.readouterr()

    return run


def test_repeated_options_and_words_keep_their_analyses():
    bnf = from_text(SHEEP, "sg")
    assert counts(sg.export(bnf), SHEEP_COUNTS) == SHEEP_COUNTS
    parser = nltk.ChartParser(nltk.CFG.fromstring(sg.export(bnf, "nltk")), max_time=None)
    assert {s: len(list(parser.parse(s.split()))) for s in SHEEP_COUNTS} == SHEEP_COUNTS


def test_each_way_of_being_empty_is_one_reading():
    text = 'start S\nS = X "w" SET\nX = A / B\nA = empty\nB = empty\nadjuncts SET = M\nM = X "m"'
    expected = {"w": 2, "w m": 4}
    assert counts(sg.export(from_text(text, "sg")), expected) == expected


def test_a_repetition_of_something_empty_is_refused():
    with pytest.raises(sg.GrammarError, match="empty"):
        sg.loads('start S\nS = "w" SET\nadjuncts SET = M\nM = "m" / empty')


def test_a_written_format_1_file_always_opens(cases):
    path = cases / "salkoff-format-1.bnf"
    assert path.read_text().startswith("# stringgrammar BNF, format 1\n")
    sentences = list(
        with_mutations(["the five green books", "what he chose was important", "the man to do the job"])
    )
    source = sg.Parser(eliminated("salkoff"))
    expected = {sentence: source.parse(sentence).count for sentence in sentences}
    assert any(expected.values())
    assert counts(path.read_text(), sentences) == expected


def test_bnf_follows_the_sources_order_and_gives_each_origin():
    bnf = eliminated("salkoff")
    text = sg.export(bnf)
    symbols = {symbol.name: symbol for symbol in bnf.symbols}
    order = [each.name for each in (*bnf.source.strings, *bnf.source.lexicon.categories)]
    written = [order.index(symbols[name].source) for name in re.findall(r"^<(\w+)> ::=", text, re.MULTILINE)]
    assert written == sorted(written)
    assert "# from WH: within RN [what_is_no_relative]\n<WH_in_RN> ::=" in text


def test_a_misspelt_name_is_an_error_and_not_an_empty_export():
    for notation, text in {
        "sg": 'start S\nS = NOUM "x"\nNOUN = "n"',
        "bnf": '<S> ::= <NOUM> "x"\n<NOUN> ::= "n"',
        "cfg": "S -> NOUM 'x'\nNOUN -> 'n'",
    }.items():
        with pytest.raises(sg.GrammarError, match="did you mean 'NOUN'"):
            sg.loads(text, notation)


@pytest.mark.parametrize("target", ENDINGS)
def test_an_empty_language_is_an_error(target):
    with pytest.raises(sg.ExportError, match="no sentence to export"):
        sg.export(from_text('<S> ::= <S> "a"'), target)
    with pytest.raises(sg.ExportError, match="no sentence of listed words"):
        sg.export(from_text("start S\ncategory N\nS = N\nguess N: any", "sg"), target)


def test_reordering_the_written_rules_keeps_the_start():
    lines = sg.export(from_text('<S> ::= <N> "bark"\n<N> ::= "dogs"')).splitlines()
    assert counts("\n".join(reversed(lines)), ["dogs bark", "dogs"]) == {"dogs bark": 1, "dogs": 0}


def test_the_cache_tells_feature_bindings_apart(tmp_path):
    path = tmp_path / "agree.fcfg"
    rules = "S -> N[NUM=?n] V[NUM=?{}]\nN[NUM=sg] -> 'dog'\nV[NUM=sg] -> 'barks'\nV[NUM=pl] -> 'bark'"
    for variable, count in (("n", 0), ("m", 1), ("n", 0)):
        path.write_text(rules.format(variable))
        exported = sg.export(sg.eliminate(sg.load(path)))
        assert counts(exported, ["dog barks", "dog bark"]) == {"dog barks": 1, "dog bark": count}


@pytest.mark.parametrize(
    ("target", "word"),
    [("nltk", '"it\'s"'), ("jsgf", "a|b"), ("jsgf", "<b>"), ("jsgf", '"'), ("srgs", "a\uffff")]
    + [(target, "a\0b") for target in ("gbnf", "jsgf", "fsg", "srgs")],
)
def test_a_word_that_a_target_cannot_write_is_named(target, word):
    with pytest.raises(sg.ExportError, match=f"{target} cannot write") as raised:
        sg.export(from_text(f"<S> ::= {quoted(word)}"), target)
    assert word in str(raised.value) or repr(word) in str(raised.value)


def test_a_word_list_keeps_exactly_the_sentences_made_of_its_words():
    bnf = eliminated("salkoff")
    words = ["the", "boy", "boys", "eats", "which", "he", "chose", "to"]
    parser = sg.Parser(bnf)
    sentences = list(
        with_mutations(["the boy eats the boys which he chose", "what he chose", "the man eats"] * 9)
    )
    expected = {s: parser.parse(s).count if set(s.split()) <= set(words) else 0 for s in sentences}
    warnings = []
    text = sg.export(bnf, words=[*words, "boyz"], warn=warnings.append)
    assert counts(text, sentences) == expected
    assert 0 < sum(map(bool, expected.values())) < sum(verdicts(bnf, sentences).values())
    assert [warning.rpartition(": ")[2] for warning in warnings[1:]] == ["'boyz'", "'to'", "'what'"]
    with pytest.raises(sg.ExportError, match="no sentence can be made"):
        sg.export(bnf, words=["the"])


@pytest.mark.parametrize("target", ENDINGS)
def test_whatever_is_left_out_is_said_in_the_file_and_on_standard_error(run, tmp_path, target):
    (tmp_path / "words.txt").write_text("# animals\nsheep\ndogs sleeps\nvery old\n")
    status, output, errors = run("sheep.sg", "--to", target, "--words", "words.txt", "--ignore", "number")
    assert status == 0
    for phrase in ("superset", "subset", "listed words only"):
        assert phrase in output.lower()
        assert errors.count(phrase) == 1
    assert "very" in output
    assert "slept" not in output
    assert "animals" not in errors


@pytest.mark.parametrize(("target", "ending"), [(t, e) for t, endings in ENDINGS.items() for e in endings])
def test_the_ending_chooses_the_target(run, tmp_path, target, ending):
    assert run("sheep.sg", "-o", f"out{ending}")[:2] == (0, "")
    assert (tmp_path / f"out{ending}").read_bytes().decode() == sg.export(
        sg.eliminate(sg.load("sheep.sg")), target
    )


def test_an_unknown_ending_gives_bnf_with_a_warning(run, tmp_path):
    assert "choose another with --to" in run("salkoff", "-o", "out.ebnf")[2]
    assert (tmp_path / "out.ebnf").read_text() == run("salkoff")[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("salkoff -o old.jsgf", "--limit"),
        ("salkoff --limit 2", "--to jsgf"),
        ("salkoff --to srgs --language a<b", "language tag"),
        ("salkoff --words missing.txt", "cannot read"),
        ("salkoff --words old.jsgf -o old.jsgf", "is an input"),
        ("sheep.sg --to bnf -o sheep.sg", "is an input"),
    ],
)
def test_a_refusal_writes_nothing(run, tmp_path, arguments, message):
    (tmp_path / "old.jsgf").write_text("he")
    status, output, errors = run(*arguments.split())
    assert (status, output) == (2, "")
    assert message in errors
    assert (tmp_path / "old.jsgf").read_text() == "he"
    assert (tmp_path / "sheep.sg").read_text() == SHEEP


def test_the_library_call_checks_its_arguments():
    with pytest.raises(sg.InputError, match="did you mean 'gbnf'"):
        sg.export(eliminated("salkoff"), "ggbnf")
    with pytest.raises(sg.InputError, match="0 or more"):
        sg.export(eliminated("salkoff"), "jsgf", limit=-1)


def test_srgs_has_the_language_tag_and_abnf_its_line_ends(run):
    assert 'xml:lang="de"' in run("salkoff", "--to", "srgs", "--language", "de")[1]
    assert not re.search("[^\r]\n", sg.export(eliminated("salkoff"), "abnf"))


def test_the_hash_seed_changes_no_export():
    program = (
        "import stringgrammar as sg\n"
        "bnf = sg.eliminate(sg.load('salkoff'))\n"
        f"for target in {list(ENDINGS)}:\n"
        "    print(sg.export(bnf, target, limit=1 if target in ('jsgf', 'fsg') else None))"
    )
    first, second = (
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert b"#JSGF" in first
    assert first == second
