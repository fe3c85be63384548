"""The grammar after each step, and one string's story, against the judge, the parser and the report."""

import json
import re
from dataclasses import replace

import pytest

import stringgrammar as sg
from tests.judge import random_grammar
from tests.judge.features import random_fcfg

WRITTEN = """
start S
group case: nom acc
category N: (case) proper
category A
S = N[nom] ^V_ N? RN
V_ = "sees"
adjuncts RN = A / again: "again"
conjoin S with "and" zeroing N
restriction bare in S:   # a comment: with a colon
    if N[2] is proper  # and another
    then RN is empty
avoid twice in S: RN has again
words N nom: he
words N acc proper: John
words A: well
"""


def definitions(listing):
    """Each string's options, with the names of what stands under each."""
    found = {}
    for line in listing.splitlines():
        if head := re.match(r"(?:adjuncts )?(\S+) = (.*)", line):
            options = found[head[1]] = {head[2]: (left := [])}
        elif option := re.match(r" +/ (.*)", line):
            options[option[1]] = left = []
        elif test := re.match(r" +(\w+), [AB]", line):
            left.append(test[1])
    return found


def test_splitting_gives_the_papers_string_without_one_option():
    found = definitions(sg.show_stage(sg.load("salkoff"), "splitting"))
    which, what = 'which: "which" SUBJECT V', 'what: "what" SUBJECT V'
    assert found["WH"] == {which: ["omitted_object"], what: ["omitted_object"]}
    assert found["WH_in_RN"] == {which: ["omitted_object"]}
    assert list(found["RN"]) == ["WH_in_RN", "TOVO", "LAR_in_RN"] and "WH" in found["SUBJECT"]
    assert found["LAR"] == {"LA ^A": []} and found["LAR_in_RN"] == {"LA ^A": ["bare_adjective"]}
    assert found["LN"]["A"] == ["left_order"]


def test_ordering_gives_slots_that_may_be_empty():
    text = sg.show_stage(sg.load("salkoff"), "ordering")
    found = {name: list(options) for name, options in definitions(text).items()}
    assert found["LN"] == ["LN_T LN_Q LN_A"] and "left_order, " not in text
    assert [found[f"LN_{each}"] for each in "TQA"] == [["empty", "T"], ["empty", "Q"], ["empty", "A LN_A"]]


def test_what_is_left_is_in_the_authors_words():
    grammar = sg.loads(WRITTEN)
    lines = [line.strip() for line in sg.show_stage(grammar, "splitting").splitlines()]
    assert "bare, B(b): if N[2] is proper then RN is empty" in lines
    assert "twice, preference: RN has again" in lines and "nom, B(a): N[nom]" in lines
    assert 'conjoin S with "and" zeroing N' in lines and "# from N?" in lines
    conjoined = sg.show_stage(grammar, "conjunction")
    assert "\nconjoin" not in conjoined and "N S_conjuncts_after_N" in definitions(conjoined)["S_zeroing"]


@pytest.mark.parametrize("seed", range(10))
def test_each_stage_has_its_reported_size_and_the_last_two_keep_the_counts(seed):
    case = random_grammar(seed)
    grammar = sg.loads(case.text)
    sizes = {each.stage: each for each in sg.eliminate(grammar).stages}
    for stage, step in (("splitting", "option splitting"), ("ordering", "ordered adjunct sets")):
        listing = sg.show_stage(grammar, stage)
        names = re.findall(r"(?m)^(?:adjuncts )?(\S+) =", listing)
        assert len(names) == len(set(names)) == sizes[step].strings
    for stage in ("substitution", "reduction"):
        parser = sg.Parser(sg.loads(sg.show_stage(grammar, stage), "bnf"))
        assert [parser.parse(each, 0).count for each in case.sentences] == list(
            map(case.count, case.sentences)
        )


@pytest.mark.parametrize("seed", range(3))
def test_a_feature_grammar_keeps_its_counts(seed):
    grammar = sg.loads(random_fcfg(seed)[0], "fcfg")
    assert "features: " in sg.show_stage(grammar, "conjunction")
    source, written = sg.Parser(grammar), sg.Parser(sg.loads(sg.show_stage(grammar, "substitution"), "bnf"))
    for sentence in sg.generate(grammar, 20, every=True):
        assert written.parse(sentence, 0).count == source.parse(sentence, 0).count


@pytest.mark.parametrize(
    ("name", "stage", "step"), [("home", "substitution", -3), ("home-de", "reduction", -2)]
)
def test_the_last_two_stages_define_what_the_report_counts(name, stage, step):
    grammar = sg.load(name)
    sizes = [each.strings + each.word_classes for each in sg.eliminate(grammar).stages]
    names = re.findall(r"(?m)^<(\S+)> ::=", sg.show_stage(grammar, stage))
    assert len([each for each in names if "_reading" not in each]) == sizes[step] != sizes[step + 1]


@pytest.mark.parametrize("string", ["LNR", "SUBJECT", "RN", "LN", "N"])
def test_each_example_is_a_phrase_of_its_own_variant(string):
    grammar = sg.load("salkoff")
    written = sg.loads(sg.show_stage(grammar, "reduction"), "bnf")
    story = sg.show(grammar, string, None)
    assert len(story.variants) == story.variant_count > 1
    for variant in story.variants:
        assert variant.example and sg.Parser(replace(written, starts=(variant.name,))).accepts(
            variant.example
        )


def test_the_story_of_a_split_string():
    story = sg.show(sg.load("salkoff"), "WH")
    assert story.options[1] == ('what: "what" SUBJECT V', ("what_is_no_relative", "omitted_object"))
    assert [(each.name, each.narrowing, each.restrictions) for each in story.copies] == [
        ("WH", "", ()),
        ("WH_in_RN", "within RN; without option 2", ("what_is_no_relative",)),
    ]


def test_examples_of_what_is_empty_guessed_or_very_long():
    doubling = "".join(f"L{n} = L{n + 1} L{n + 1}\n" for n in range(40)) + 'L40 = "a"\n'
    grammar = sg.loads(
        f'start S\nS = E L0 G\nE = empty\nG = N\nSPARE = "b"\ncategory N\nguess N: "s"\n{doubling}'
    )
    examples = {
        name: [each.example for each in sg.show(grammar, name).variants] for name in ("E", "G", "L0", "SPARE")
    }
    assert examples == {"E": [""], "G": [None], "L0": ["a " * 20 + "…"], "SPARE": []}


def test_the_commands(run, tmp_path):
    record = json.loads(run("show", "salkoff", "N", "--max", "2", "--format", "json").out)
    sizes = [each["size"] for each in record["variants"]]
    assert sizes == [7, 4] and record["variant_count"] == 5
    assert "and 3 more" in run("show", "salkoff", "N", "--max", "2").out
    for arguments, cause in [
        (["show", "salkoff", "LNRR"], "LNR"),
        (["eliminate", "salkoff", "--stage", "ordering", "--to", "lark"], "--stage"),
        (["eliminate", "salkoff", "--stage", "reduction", "-o", tmp_path / "g.sgc"], "--stage"),
    ]:
        done = run(*arguments)
        assert done.status == 2 and cause in done.err
    with pytest.raises(sg.InputError, match="choose from splitting"):
        sg.show_stage(sg.load("salkoff"), "sharing")
