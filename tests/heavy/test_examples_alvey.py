"""Alvey's grammar, which cannot be eliminated whole, cut to its own test sentences."""

import stringgrammar as sg
from stringgrammar.read.sentences import read_suite


def test_the_written_cut_has_the_restricted_engines_counts(corpora):
    alvey, suite = sg.load(corpora / "nltk" / "alvey.fcfg"), corpora / "nltk" / "alvey_sentences.txt"
    sentences = [case.judgements[0].sentence for case in read_suite(suite)]
    written = sg.Parser(sg.loads(sg.export(alvey, examples=suite, warn=print), "bnf"))
    source = sg.Parser(alvey, "restricted")
    assert len(sentences) == 229
    assert [written.parse(s, 0).count for s in sentences] == [source.parse(s, 0).count for s in sentences]
