"""Where each node stands in the sentence as typed, and its core word."""

import json
import pickle
from dataclasses import replace

import pytest

import stringgrammar as sg
from stringgrammar.cli import main

TEXT = """
start S
category N
category V
S = NP ^V NP? RV
conjoin S with "and" zeroing NP
NP = "the"? ^N
adjuncts RV = "now"
words N: café "Straße's end" tea
words V: sells closes
skip: um
"""


@pytest.mark.parametrize("engine", ["chart", "restricted", "transducer", "affix"])
def test_spans_are_offsets_into_the_sentence_as_typed(engine):
    sentence = "  Um THE cafe\u0301  sells the STRASSE’S um end and closes now."
    tree = sg.Parser(sg.loads(TEXT), engine, ignore_case=True).parse(sentence).analyses[0].tree

    def typed(node):
        return node and node.span and sentence[slice(*node.span)]

    for copy in tree, pickle.loads(pickle.dumps(tree)), replace(tree):
        assert str(copy) == str(tree) and copy == tree
        words = ["THE", "cafe\u0301", "sells", "the", "STRASSE’S um end", "and", "closes", "now"]
        assert list(map(typed, copy.words())) == words
        assert (typed(copy), typed(copy.head)) == (sentence[5:-1], "sells")
        first, _, second = copy.children
        assert (typed(first.children[0]), typed(first.children[0].head)) == ("THE cafe\u0301", "cafe\u0301")
        assert (first.children[-1].span, first.children[-1].head) == (None, None)
        assert (typed(second), second.children[0].span, second.children[0].head.text) == (
            "closes now",
            None,
            "café",
        )


def test_one_entry_has_a_span_for_each_place():
    tree = sg.Parser(sg.loads(TEXT)).parse("tea sells tea").analyses[0].tree
    assert [word.span for word in tree.words()] == [(0, 3), (4, 9), (10, 13)]


def test_json_has_the_spans_on_request(tmp_path, capsys):
    (path := tmp_path / "shop.sg").write_text(TEXT, encoding="utf-8")
    main(["parse", str(path), "um Tea closes", "--format", "json", "--spans"])
    record = json.loads(capsys.readouterr().out)
    assert record["skipped"] == ["um"]
    assert record["analyses"][0]["nodes"] == [
        {"label": "S", "span": [3, 13], "head": {"word": "closes", "span": [7, 13]}},
        {"label": "NP", "span": [3, 6], "head": {"word": "tea", "span": [3, 6]}},
        {"label": "N", "span": [3, 6], "word": "tea"},
        {"label": "V", "span": [7, 13], "word": "closes"},
    ]
