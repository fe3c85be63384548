"""`english` on other people's judgements. benchmarks/english_scores.py scores all of BLiMP; this takes a sample."""

import json
from collections import defaultdict
from statistics import mean

import pytest

import stringgrammar as sg

PAIRS_OF_EACH_PARADIGM = 40


@pytest.fixture(scope="module")
def accepts():
    parser = sg.Parser(sg.load("english"))
    return lambda sentence: parser.parse(sentence, max_analyses=0).accepted


def test_blimp_pairs(corpora, accepts):
    scores = defaultdict(list)
    for path in sorted((corpora / "blimp").glob("*.jsonl")):
        lines = path.read_text(encoding="utf-8").splitlines()
        for pair in map(json.loads, lines[-PAIRS_OF_EACH_PARADIGM:]):
            right = accepts(pair["sentence_good"]) and not accepts(pair["sentence_bad"])
            scores[pair["linguistics_term"]].append(right)
    assert mean(right for found in scores.values() for right in found) >= 0.85
    assert mean(scores["subject_verb_agreement"]) >= 0.95
    assert mean(scores["determiner_noun_agreement"]) >= 0.95


def test_csli_items(corpora, accepts):
    lines = (corpora / "csli.txt").read_text(encoding="utf-8").splitlines()
    assert mean(accepts(line) for line in lines if line and line[0] not in "#*") >= 0.85
    assert mean(not accepts(line[2:]) for line in lines if line.startswith("* ")) >= 0.85
