"""`--examples`: cutting a grammar to a domain."""

import json
import pickle
from dataclasses import replace
from math import inf

import pytest

import stringgrammar as sg
from stringgrammar.exporters.options import ENDINGS

PETS = """
start S
category N: singular plural proper
category V: singular plural
category A
category D
form s: "" -> "s"
inflection noun: stem singular / s plural
inflection verb: stem plural / s singular
S = NP ^V OBJECT
OBJECT = empty / NP / D
NP = "the" LN ^N / name: ^N
adjuncts LN = A
restriction agreement in S: if NP is plural then V is plural
restriction agreement in S: if NP is singular then V is singular
restriction bare in NP.name: N is proper
words N (noun): dog cat bird chase
words V (verb): chase sleep
words A: old big
words D: soundly
guess N proper singular: capital
guess A: "*ish"
"""
# The counter grows without end, so no cut of this grammar can be eliminated.
COUNTING = """
% start S
S -> A[N=?n] B[N=?n]
A[N=[P=?n]] -> 'a' A[N=?n]
B[N=[P=?n]] -> 'b' B[N=?n]
A[N=z] -> 'a' | 'c'
A[N=y] -> 'd'
B[N=z] -> 'b'
"""


@pytest.fixture
def pets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pets.sg").write_text(PETS)
    (tmp_path / "examples.txt").write_text("the old dog sleeps\n* the cat sleep\n0: the bird sleeps\n")
    (tmp_path / "words.txt").write_text("cat\n")
    return sg.load("pets.sg")


@pytest.fixture(scope="module")
def library(cases):
    return sg.eliminate(sg.load("english-core"), examples=cases / "library-examples.txt")


def language(grammar, most=6, **options):
    return set(sg.generate(grammar, None, every=True, max_words=most, **options))


def test_the_library_cut_is_small_and_generalises(library):
    text = sg.export(library)
    assert len(text.encode()) < 60_000
    for parser in (sg.Parser(library), sg.Parser(library, "restricted"), sg.Parser(sg.loads(text, "bnf"))):
        assert parser.accepts("the teacher borrowed the maps .")
        assert parser.accepts("which map did she return ?")
        assert not parser.accepts("the students is quiet .")
        assert not parser.accepts("she has not not paid .")


def test_the_library_examples_keep_their_trees(library, cases):
    source, cut = sg.Parser(sg.load("english-core"), "restricted"), sg.Parser(library)
    for sentence in (cases / "library-examples.txt").read_text().splitlines()[1:]:
        expected, found = source.parse(sentence, 1000), cut.parse(sentence, 1000)
        assert found.count == expected.count > 0
        assert sorted(str(a.tree) for a in found.analyses) == sorted(str(a.tree) for a in expected.analyses)
    for sentence in sg.generate(library, 50):
        assert 0 < cut.parse(sentence, 0).count <= source.parse(sentence, 0).count


def test_marks_stay_with_their_kind_of_sentence(library):
    source, cut = sg.Parser(sg.load("english-core"), "restricted"), sg.Parser(library)
    for sentence in ("bring the card ?", "did she pay ."):
        assert source.accepts(sentence) and not cut.accepts(sentence)
    assert cut.accepts("bring the card .") and cut.accepts("did she pay ?")
    assert list(sg.explain(library, "bring the card ?").names) == ["(examples)"]


def test_options_rows_and_forms_are_those_used(pets):
    assert language(pets, examples="examples.txt") == {"the old dog sleeps", "the old dogs sleep"}


def test_an_option_is_kept_only_in_its_position(pets):
    parser = sg.Parser(pets, examples=["the dog chases Rex"])
    assert parser.accepts("the dogs chase Rex")
    assert not parser.accepts("Rex chases the dog")
    assert not parser.accepts("the chase chases Rex")


def test_a_guessed_word_is_listed_with_the_readings_used(pets):
    bnf = sg.eliminate(pets, examples=["the dog chases Rex"])
    assert '"Rex"' in sg.export(bnf) and "guesses" not in sg.export(bnf)
    assert sg.Parser(bnf).parse("the dog chases Max").unknown == ("Max",)


def test_words_are_added_with_their_forms_and_the_others_are_named(pets):
    warnings = []
    words = ["cat", "greyish", "soundly", "xyzzy"]
    text = sg.export(pets, examples="examples.txt", words=words, warn=warnings.append)
    assert language(sg.loads(text, "bnf")) == {
        f"the {adjective} {rest}"
        for adjective in ("old", "greyish")
        for rest in ("dog sleeps", "dogs sleep", "cat sleeps", "cats sleep")
    }
    assert warnings == [
        "in the list, but not in the grammar: 'xyzzy'",
        "in the list, but like no word of the examples: 'soundly'",
    ]


def test_words_are_added_to_a_plain_grammar_whose_words_stand_in_rules():
    text = "S -> NP V\nNP -> 'she' | 'he' | 'it' | 'the' N\nN -> 'dog'\nV -> 'ran' | 'sat' | 'ate'"
    cut = sg.loads(text, "cfg", examples=["she ran"], words=["he", "sat"])
    assert language(cut) == {"she ran", "he ran", "she sat", "he sat"}


def test_conjunction_is_kept_only_where_it_was_used():
    text = 'start S\nS = NP "saw" NP\nNP = "Ann" / "Bob"\nconjoin NP with "and"'
    parser = sg.Parser(sg.loads(text, examples=["Ann and Bob saw Ann"]))
    assert parser.accepts("Bob and Ann and Bob saw Ann")
    assert not parser.accepts("Ann saw Ann and Ann")


def test_a_start_that_no_example_uses_is_dropped(pets):
    cut = sg.load("pets.sg", start=["S", "NP"], examples=["the dog"])
    assert language(cut) == {"the dog", "the dogs"}


def test_rules_that_instantiate_alike_still_count_once():
    text = """
        S -> NP[NUM=?n] 'ran'
        NP[NUM=pl] -> N[NUM=pl]
        NP[NUM=?n] -> N[NUM=?n]
        N[NUM=pl] -> 'dogs' | 'old' N[NUM=pl]
        N[NUM=sg] -> 'Rex'
    """
    examples = ["old dogs ran", "Rex ran", "dogs ran"]
    parser = sg.Parser(sg.loads(text, "fcfg", examples=examples))
    assert [parser.parse(example).count for example in examples] == [1, 1, 1]


def test_huge_and_endless_forests_are_not_listed():
    sentence = " ".join("a" * 40)
    for text in ('start S\nS = S S / "a"', 'start S\nS = L\nadjuncts L = X / Y\nX = "a"\nY = "a"'):
        expected = sg.Parser(sg.loads(text)).parse(sentence, 0).count
        assert sg.Parser(sg.loads(text, examples=[sentence])).parse(sentence, 0).count == expected > 10**11
    assert sg.Parser(sg.loads("S -> S | 'a' | 'b'", "cfg", examples=["a"])).parse("a").count == inf


def test_meanings_are_the_sources():
    home, sentence = sg.load("home"), "open the front door and close all the windows"
    meanings = [
        [analysis.meaning for analysis in sg.Parser(home, examples=examples).parse(sentence).analyses]
        for examples in (None, "home")
    ]
    assert meanings[0] == meanings[1] and all(meanings[0])
    assert sg.run_suite(sg.load("home", examples="home"), "home").passed == sg.run_suite(home, "home").total


def test_past_the_budget_only_the_used_variants_are_kept():
    with pytest.warns(UserWarning, match="only the variants that the examples use"):
        bnf = sg.eliminate(sg.loads(COUNTING, "fcfg"), examples=["a a a b b b", "a b"])
    assert language(bnf, 10) == {"a a a b b b", "a b"}
    assert "only the variants" in sg.export(bnf) and "only the variants" in sg.report(bnf).render("markdown")
    assert not sg.Parser(bnf.source, "restricted").accepts("a a b b")


def test_words_join_the_used_variants_that_they_are_like():
    warnings = []
    text = sg.export(sg.loads(COUNTING, "fcfg"), examples=["a a b b"], words="c d", warn=warnings.append)
    assert language(sg.loads(text, "bnf")) == {"a a b b", "a c b b"}
    assert warnings[-1].endswith("like no word of the examples: 'd'")


@pytest.mark.parametrize("target", ENDINGS)
def test_every_target_says_that_it_is_a_subset(pets, target):
    assert "This is a subset: the grammar is cut to 1 example." in sg.export(
        pets, target, examples="examples.txt"
    )


def test_a_rejected_example_is_reported_with_its_line(pets, run, tmp_path):
    (tmp_path / "bad.txt").write_text("# Pets\nthe dog sleeps\nthe dog sleep\nthe cow sleeps\n")
    done = run("eliminate", "pets.sg", "--examples", "bad.txt")
    assert done.status == 0 and "cut to 1 example" in done.out
    assert "bad.txt:3:1: pets rejects this example" in done.err
    assert "bad.txt:4:1" in done.err and "it lacks 'cow'" in done.err
    with pytest.warns(UserWarning, match="examples:2:1") as caught:
        sg.eliminate(pets, examples=iter(["the dog sleeps", "dog the"]))
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("ignore:examples")
@pytest.mark.parametrize(
    ("examples", "message"),
    [
        (["dog the"], "accepts none of the examples"),
        (["* dog the"], "marked as bad"),
        ([], "no sentences"),
        ("absent.txt", "no file"),
        ([["the", "dog"]], "a path or some sentences"),
        (3, "a path or some sentences"),
    ],
)
def test_useless_examples_are_refused(pets, examples, message):
    with pytest.raises(sg.InputError, match=message):
        sg.eliminate(pets, examples=examples)


def test_the_five_commands_take_examples_and_words(pets, run, tmp_path):
    cut = ("pets.sg", "--examples", "examples.txt", "--words", "words.txt")
    written = run("eliminate", *cut).out
    assert '"cats"' in written and '"dog"' in written and "bird" not in written
    assert len(run("generate", *cut, "--all").out.splitlines()) == 4
    counted = run("parse", *cut, "--format", "count", "the old cats sleep", "the cats sleep").out
    assert counted == "1\tthe old cats sleep\n0\tthe cats sleep\n"
    assert json.loads(run("report", *cut, "--format", "json").out)["examples"] == 1
    assert "--examples examples.txt --words words.txt" in run("report", *cut, "--format", "markdown").out
    machine = run("transducer", *cut)
    assert "cats" in machine.out and "bird" not in machine.out and "subset" in machine.err
    assert "This is a subset" in run("transducer", *cut, "--to", "dot").out
    assert run("eliminate", "home", "--examples", "home", "-o", "home.bnf").status == 0
    for command in ("eliminate", "transducer"):
        assert run(command, *cut, "-o", "examples.txt").status == 2
    assert (tmp_path / "examples.txt").read_text().startswith("the old dog")
    assert "give --examples too" in run("generate", "pets.sg", "--words", "words.txt").err


def test_minimal_pairs_come_from_the_cut(pets):
    pairs = sg.minimal_pairs(pets, "agreement", examples="examples.txt")
    assert pairs and {good for good, _ in pairs} <= {"the old dog sleeps", "the old dogs sleep"}
    assert {bad for _, bad in pairs} <= {"the old dog sleep", "the old dogs sleeps"}


def test_a_cut_parser_can_be_pickled(pets):
    parser = pickle.loads(pickle.dumps(sg.Parser(pets, examples="examples.txt")))
    assert parser.accepts("the old dogs sleep") and not parser.accepts("the dogs sleep")


def test_the_cache_tells_apart_a_grammar_its_cuts_and_its_edits(pets):
    for _ in range(2):
        assert "the dog sleeps" in language(pets, 3) and "the dog sleep" not in language(pets, 3)
        assert language(pets, examples=["the dog sleeps"]) == {"the dog sleeps", "the dogs sleep"}
        assert language(pets, examples=["the cat sleeps"]) == {"the cat sleeps", "the cats sleep"}
        assert "the dog sleep" in language(replace(pets, restrictions=()), 3)
        without_nouns = tuple(entry for entry in pets.lexicon.entries if entry.category != "N")
        assert not sg.Parser(replace(pets, lexicon=replace(pets.lexicon, entries=without_nouns))).accepts(
            "the dog sleeps"
        )


TOWNS = 'start S\ncategory N\ncategory V\nS = N V / "to" N N V\nwords N: "new york"\nwords V: sleeps\nguess N: any'


@pytest.mark.parametrize("engine", ["chart", "restricted"])
@pytest.mark.parametrize("towns", [TOWNS, TOWNS.replace('words N: "new york"', 'S += "new york" V')])
def test_a_guessed_word_gains_no_reading_inside_a_longer_entry(towns, engine):
    with pytest.warns(UserWarning, match="still guessed and not exported: 'new', 'york'"):
        parser = sg.Parser(sg.loads(towns), engine, examples=["to york new sleeps"])
    assert parser.parse("to york new sleeps").count == parser.parse("to york york sleeps").count == 1
    assert not parser.accepts("to new york sleeps") and not parser.accepts("to york leeds sleeps")


def test_a_guessed_word_is_listed_where_no_longer_entry_can_be_spelt():
    assert '"york"' in sg.export(sg.loads(TOWNS, examples=["york sleeps"]))


def test_with_ignore_case_the_examples_may_be_in_any_case():
    source = sg.loads('start S\nS = "die" ("Lampe" / "Heizung") "an"')
    parser = sg.Parser(source, examples=["die lampe AN"], ignore_case=True)
    assert parser.accepts("DIE LAMPE an") and not parser.accepts("die heizung an")


def test_a_mark_may_hold_other_marks():
    grammar = sg.cut(sg.load("english"), ["Open the door.", "Is the door open?"])
    parser = sg.Parser(grammar, "restricted")
    sentences = ["Open the door.", "Open the door?", "Is the door open?", "Is the door open."]
    assert [parser.accepts(each) for each in sentences] == [True, False, True, False]
