"""The exported machines, run by a small interpreter of OpenFst's text. `tests/heavy` uses OpenFst itself."""

import re
from collections import defaultdict
from urllib.parse import unquote

import pytest

import stringgrammar as sg
from stringgrammar.cli import main
from stringgrammar.engines.transducer.merging import MergingMachine
from tests.engines.test_transducer_properties import example

AWKWARD = r"""
start S
category N
S = N N / "a \"b\"" S / empty
words N: "<eps>" "guinea pig" "\\N" "&amp;" "%20" 7 "\""
"""
AWKWARD_SENTENCES = [
    [],
    ["<eps>", "guinea", "pig"],
    ["a", '"b"', "\\N", "&amp;"],
    ["%20", "7"],
    ["7"],
    ['"', "7"],
]


def outputs(text, tokens):
    arcs, finals = defaultdict(list), set()
    for line in text.splitlines():
        source, *rest = line.split()
        if rest:
            arcs[source].append(rest)
        else:
            finals.add(source)
    found = set()
    agenda = {(text.split()[0], 0, ())} if text else set()
    while agenda:
        state, at, written = agenda.pop()
        if state in finals and at == len(tokens):
            found.add(written)
        for target, read, output in arcs[state]:
            if read == "<eps>" or [unquote(read)] == tokens[at : at + 1]:
                more = () if output == "<eps>" else (unquote(output),)
                agenda.add((target, at + (read != "<eps>"), written + more))
    return found


def parsed_outputs(parser, tokens):
    result = parser.parse(tokens, 10**6)
    return {
        tuple(each.affixed.split()) if each.statements is None else each.statements
        for each in result.analyses
    }


OUTPUTS = pytest.mark.parametrize(("output", "engine"), [("dominance", "transducer"), ("affix", "affix")])


@OUTPUTS
@pytest.mark.parametrize("seed", range(3))
def test_the_machine_writes_what_parse_gives(seed, output, engine):
    bnf, _, trees = example("cfg", seed)
    text, parser = sg.transducer(bnf, output=output, limit=2).text, sg.Parser(bnf, engine, limit=2)
    expected = {sentence: parsed_outputs(parser, sentence.split()) for sentence in trees}
    assert {sentence: outputs(text, sentence.split()) for sentence in trees} == expected
    assert any(expected.values())


@OUTPUTS
def test_awkward_words_stay_text_in_the_symbol_tables(output, engine):
    grammar = sg.loads(AWKWARD)
    machine, parser = sg.transducer(grammar, output=output), sg.Parser(grammar, engine)
    found = [outputs(machine.text, tokens) for tokens in AWKWARD_SENTENCES]
    assert found == [parsed_outputs(parser, tokens) for tokens in AWKWARD_SENTENCES]
    assert list(map(len, found)) == [1, 1, 1, 1, 0, 1]
    rows = [line.split() for line in machine.text.splitlines()[:-1]]
    for table, column in ((machine.input_symbols, 2), (machine.output_symbols, 3)):
        numbers = dict(line.split() for line in table.splitlines())
        assert numbers["<eps>"] == "0" and len(set(numbers.values())) == len(table.splitlines())
        assert set(numbers) == {row[column] for row in rows}


def test_names_and_words_stay_text_in_graphviz():
    rules = "S -> N N | '\"'\nN -> '&amp;'"
    lines = sg.transducer(sg.loads(rules, "cfg"), "dot").text.splitlines()[3:-1]
    statement = r'  \d+( -> \d+)? \[label="((?:[^"\\]|\\["\\])*)"(, peripheries=2)?\];'
    labels = {re.sub(r"\\(.)", r"\1", re.fullmatch(statement, line)[2]) for line in lines}
    assert {"I", "S01 N11", "F", "ε : S\\N", 'ε : S/"', "&amp;amp; : N/&amp;amp;"} <= labels


@pytest.mark.parametrize("output", ["dominance", "affix"])
def test_the_lexicon_does_not_multiply_the_states(cases, output):
    rules = (cases / "gr6.cfg").read_text()
    more = rules + "N -> " + " | ".join(f"'n{number}'" for number in range(300))
    few, many = (sg.transducer(sg.loads(text, "cfg"), output=output) for text in (rules, more))
    assert few.states == many.states and few.arcs < many.arcs


AGREEING = """
start S
group number: singular plural
category N: singular plural
category V: singular plural
S = NP ^VP
NP = ^N / ^N "that" VP
VP = ^V / ^V NP / ^V "that" S
restriction verb in S: NP agrees with VP in number
words N singular: dog
words N plural: dogs
words V singular: sees
words V plural: see
"""


@OUTPUTS
def test_merged_states_keep_agreement_and_are_fewer(output, engine, monkeypatch):
    grammar = sg.loads(AGREEING)
    machine, parser = sg.transducer(grammar, output=output, limit=2), sg.Parser(grammar, engine, limit=2)
    swapped = {"dog": "dogs", "dogs": "dog", "sees": "see", "see": "sees"}
    good = [sentence.split() for sentence in sg.generate(grammar, 25, max_words=9)]
    rows = good + [[*row[:at], swapped.get(row[at], "dog"), *row[at + 1 :]] for row in good for at in (0, 1)]
    found = [outputs(machine.text, row) for row in rows]
    assert found == [parsed_outputs(parser, row) for row in rows]
    assert any(found) and not all(found)
    monkeypatch.setattr(MergingMachine, "representative", lambda _, state: state)
    assert machine.states < sg.transducer(grammar, output=output, limit=2).states


def test_too_large_a_machine_says_what_would_help():
    with pytest.raises(sg.BudgetError, match=r"(?s)4,000 states.*inside .*--limit.*--start.*--budget"):
        sg.transducer(sg.load("salkoff"), budget=0.01)


def test_an_empty_language_has_an_empty_machine():
    assert sg.transducer(sg.loads("S -> S 'a'", "cfg")).text == ""


@pytest.mark.parametrize(
    "options", [{"to": "png"}, {"output": "trees"}, {"principles": "recursion"}, {"limit": 0}], ids=str
)
def test_a_wrong_call_is_refused(cases, options):
    with pytest.raises(sg.InputError):
        sg.transducer(sg.load(cases / "g1.cfg"), **options)


def test_the_command_writes_the_tables_beside_the_machine(cases, tmp_path):
    assert (
        main(["transducer", str(cases / "g1.cfg"), "--output", "affix", "-o", str(tmp_path / "g1.att")]) == 0
    )
    assert outputs((tmp_path / "g1.att").read_text(), ["a", "a"]) == {("S", "a", "A", "a", "S")}
    assert set((tmp_path / "g1.att.isyms").read_text().split()[::2]) == {"<eps>", "a", "b"}
    assert set((tmp_path / "g1.att.osyms").read_text().split()[::2]) == {"<eps>", "a", "b", "S", "A", "B"}
    assert main(["transducer", str(cases / "g1.cfg"), "-o", str(tmp_path / "g1.dot")]) == 0
    assert (tmp_path / "g1.dot").read_text().startswith("digraph")
    assert len(list(tmp_path.iterdir())) == 4


def test_the_command_does_not_overwrite_its_grammar(tmp_path):
    grammar = tmp_path / "g.cfg"
    grammar.write_text("S -> 'a'")
    assert main(["transducer", str(grammar), "-o", str(grammar)]) == 2
    assert list(tmp_path.iterdir()) == [grammar] and grammar.read_text() == "S -> 'a'"
