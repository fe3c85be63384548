"""Real OpenFst loads the exported machines, and composing them with sentences gives what `parse` gives."""

from itertools import product
from urllib.parse import unquote

import pynini
import pywrapfst

import stringgrammar as sg
from stringgrammar.cli import main
from stringgrammar.read.sentences import read_suite
from tests.engines.test_transducer_export import AWKWARD, AWKWARD_SENTENCES, OUTPUTS, parsed_outputs

GR6_SENTENCES = [
    "the boy 's teacher knew the girl 's cousin 's friend",
    "the boy knew the girl believed the teacher heard the student noticed the doctor",
    "the teacher noticed the student saw the doctor recently",
    "the teacher noticed the student saw the doctor knew the boy recently",
    "the boy the girl knew",
    "the boy the girl the teacher noticed knew",
    "the boy recently",
]


def check(grammar, starts, sentences, output, engine, folder, limit=3, examples=None):
    path = folder / "machine.att"
    options = [part for start in starts for part in ("--start", start)]
    options += ["--limit", str(limit), *(["--examples", str(examples)] if examples else [])]
    assert main(["transducer", str(grammar), *options, "--output", output, "-o", str(path)]) == 0
    words, written = (pywrapfst.SymbolTable.read_text(f"{path}.{side}syms") for side in "io")
    compiler = pywrapfst.Compiler(isymbols=words, osymbols=written)
    compiler.write(path.read_text(encoding="utf-8"))
    machine = pynini.Fst.from_pywrapfst(compiler.compile()).arcsort("ilabel")
    labels = {unquote(symbol): label for label, symbol in words if label}

    def composed(tokens):
        tape = pynini.Fst()
        tape.add_states(len(tokens) + 1)
        tape.set_start(0).set_final(len(tokens))
        for at, token in enumerate(tokens):
            tape.add_arc(at, pynini.Arc(labels[token], labels[token], 0, at + 1))
        paths = pynini.compose(tape, machine).paths(words, written)
        return {tuple(map(unquote, text.split())) for text in paths.ostrings()}

    parser = sg.Parser(sg.load(grammar, start=starts, examples=examples), engine, limit=limit)
    found = [composed(tokens) for tokens in sentences]
    assert found == [parsed_outputs(parser, tokens) for tokens in sentences]
    assert any(found) and not all(found)


@OUTPUTS
def test_g1(cases, output, engine, tmp_path):
    sentences = [row for size in range(8) for row in product("ab", repeat=size)]
    check(cases / "g1.cfg", [], sentences, output, engine, tmp_path)


@OUTPUTS
def test_gr6(cases, output, engine, tmp_path):
    check(cases / "gr6.cfg", ["S", "NP"], [each.split() for each in GR6_SENTENCES], output, engine, tmp_path)


@OUTPUTS
def test_salkoff(output, engine, tmp_path):
    sentences = [each.sentence.split() for case in read_suite("salkoff") for each in case.judgements]
    sentences.append(("the man " + "to do the job " * 3).split())
    check("salkoff", [], sentences, output, engine, tmp_path)


@OUTPUTS
def test_awkward_words(output, engine, tmp_path):
    (tmp_path / "awkward.sg").write_text(AWKWARD, encoding="utf-8")
    check(tmp_path / "awkward.sg", [], AWKWARD_SENTENCES, output, engine, tmp_path)


def test_english_core_cut_to_examples(cases, tmp_path):
    sentences = [
        "the student borrowed a book .",
        "the students borrows a book .",
        "she said that the book was old .",
        "she said that the books was old .",
        "the book that she borrowed is new .",
        "the books that she borrowed is new .",
        "which book did the teacher recommend ?",
        "he wants to borrow the book that they returned .",
    ]
    rows, examples = [each.split() for each in sentences], cases / "library-examples.txt"
    check("english-core", [], rows, "dominance", "transducer", tmp_path, limit=2, examples=examples)
