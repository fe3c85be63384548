"""The whole job at full size: `english` is eliminated, written, read back, and parses as its source does."""

import re
import statistics

import pytest

import stringgrammar as sg


@pytest.fixture(scope="module")
def written():
    return sg.export(sg.load("english"))


def test_the_file_is_small_and_its_names_are_short(written):
    names = re.findall(r"(?m)^<(.*?)> ::=", written)
    assert len(written.encode()) <= 8_000_000
    assert sg.eliminate(sg.loads(written, "bnf")).stages[0].symbols <= 250_000
    assert statistics.median(map(len, names)) <= 24 and max(map(len, names)) <= 40


def test_it_parses_with_the_counts_of_its_source(written, corpora):
    source = sg.Parser(sg.load("english"), "restricted", guess=False)
    read_back = sg.Parser(sg.loads(written, "bnf"))
    lines = (corpora / "csli.txt").read_text(encoding="utf-8").splitlines()
    results = [source.parse(line.removeprefix("* "), 0) for line in lines if line and line[0] != "#"]
    listed = {result.sentence: result.count for result in results if not result.unknown}
    assert len(listed) > 300
    assert {sentence: read_back.parse(sentence, 0).count for sentence in listed} == listed
