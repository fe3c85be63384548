"""How small a grammar gets when it is cut to examples, and how far the cut generalises."""

import os
import tempfile
import warnings
from collections.abc import Sequence
from functools import partial

import stringgrammar as sg
from benchmarks.measure import ROOT, corpora, table, timed, write_report
from benchmarks.parsing import listed
from stringgrammar.read.sentences import read_suite

LIBRARY = ROOT / "tests" / "cases" / "library-examples.txt"
GENERATED = 20


def _counts(parser: sg.Parser, sentences: Sequence[str]) -> list[int | float]:
    return [parser.parse(sentence, 0).count for sentence in sentences]


def _kept(cut: sg.Grammar) -> str:
    return "used variants" if cut.variants else "used options"


def _size_row(grammar: sg.Grammar, sentences: Sequence[str]) -> list[object]:
    bnf, seconds = timed(lambda: sg.eliminate(grammar, examples=sentences))
    text = sg.export(bnf)
    expected = _counts(sg.Parser(grammar, "restricted"), sentences)
    found = _counts(sg.Parser(sg.loads(text, "bnf")), sentences)
    return [
        f"`{grammar.name}`",
        len(sentences),
        _kept(bnf.source),
        f"{len(bnf.source.lexicon.entries):,}",
        f"{bnf.stages[-1].strings:,}",
        f"{bnf.stages[-1].options:,}",
        f"{len(text.encode()) / 1000:,.0f}",
        f"{seconds:.1f}",
        f"{sum(one == other for one, other in zip(found, expected, strict=True))} of {len(sentences)}",
    ]


def _halves_row(grammar: sg.Grammar, name: str, seen: Sequence[str], unseen: Sequence[str]) -> list[object]:
    source = sg.Parser(grammar, "restricted")
    good = [result for result in (source.parse(sentence, 0) for sentence in unseen) if result]
    words = [token for result in good for token in result.tokens]
    row: list[object] = [f"`{grammar.name}`", name, len(good)]
    for added in (None, words):
        cut = sg.Parser(grammar, examples=seen, words=added)
        accepted = sum(cut.accepts(result.tokens) for result in good)
        row.append(f"{accepted}, by {_kept(cut.grammar)}")
    return row


def main() -> None:
    warnings.simplefilter("ignore")
    library = [case.judgements[0].sentence for case in read_suite(LIBRARY)]
    tests = [sentence for sentence, _ in listed("alvey").values()]
    with tempfile.TemporaryDirectory() as empty_cache:
        os.environ["STRINGGRAMMAR_CACHE"] = empty_cache
        core, alvey = sg.load("english-core"), sg.load(corpora() / "nltk" / "alvey.fcfg")
        sizes = [_size_row(core, library), _size_row(sg.load("english"), library), _size_row(alvey, tests)]
        halves = []
        for grammar, sentences in ((core, library), (alvey, tests)):
            row = partial(_halves_row, grammar)
            halves += [
                row("odd", sentences[::2], sentences[1::2]),
                row("even", sentences[1::2], sentences[::2]),
            ]
        generated = "\n".join(sg.generate(core, GENERATED, examples=library))
    write_report(
        "examples",
        "examples",
        "Cutting a grammar to examples",
        "The English grammars are cut to `tests/cases/library-examples.txt`, which is model-labelled, and Alvey's "
        "to its test sentences from NLTK's `large_grammars`. It rejects one of those, which must stay rejected.",
        table(
            sizes,
            ["Grammar", "Examples", "Kept", "Entries", "Strings", "Options", "BNF (kB)", "Time (s)", "Exact"],
        ),
        "The time is in CPU seconds with an empty cache, to parse the examples and eliminate the cut; it leaves "
        "out reading the grammar. A count is exact if the BNF, written and read back, gives what the source gives "
        "with `--engine restricted`.",
        "## Sentences that the cut has not seen",
        "Each grammar is cut to every second example, and tried on those of the others that the source accepts. "
        "The last column gives the cut all their words with `--words`. A cut that passes the budget keeps only the "
        "used variants, which accept less.",
        table(halves, ["Grammar", "Cut to", "Others", "Accepted", "With their words"]),
        "## What the cut of `english-core` generates",
        f"These are the first {GENERATED} sentences of `generate`.",
        f"```\n{generated}\n```",
    )


if __name__ == "__main__":
    main()
