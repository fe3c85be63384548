"""Counting all parses of three large public grammars, beside NLTK."""

import gc
import os
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import prod
from pathlib import Path
from typing import Any

import stringgrammar as sg
from benchmarks.measure import corpora, in_fresh_process, table, timed, write_report
from stringgrammar.read.sentences import read_suite

# By sentence, from 0. NLTK and a second implementation agree on these counts, against Alvey's sentence file.
CORRECTED = {212: 375, 224: 360, 228: 62}
ALVEY_STEP = 40


@dataclass(frozen=True)
class Run:
    counts: list[int | float]
    loading: float
    parsing: float


def listed(name: str) -> dict[int, tuple[str, int | float | None]]:
    """Each test sentence with its right count, by number."""
    cases = read_suite(corpora() / "nltk" / f"{name}_sentences.txt")
    corrected = CORRECTED if name == "alvey" else {}
    judgements = (case.judgements[0] for case in cases)
    return {at: (each.sentence, corrected.get(at, each.count)) for at, each in enumerate(judgements)}


def ours(path: Path, engine: str, sentences: list[str]) -> Run:
    parser, loading = timed(lambda: sg.Parser(sg.load(path), engine))
    gc.collect()  # the first scan of what was loaded belongs to neither count
    counts, parsing = timed(lambda: [parser.parse(sentence, 0).count for sentence in sentences])
    return Run(counts, loading, parsing)


def theirs(path: Path, sentences: list[str]) -> Run:
    import nltk

    def load() -> Any:
        text = path.read_text(encoding="latin-1")
        if path.suffix == ".fcfg":
            return nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(text), max_time=None)
        return nltk.LeftCornerChartParser(nltk.CFG.fromstring(text), max_time=None)

    parser, loading = timed(load)
    gc.collect()
    counts, parsing = timed(lambda: [_nltk_count(parser, sentence.split()) for sentence in sentences])
    return Run(counts, loading, parsing)


def _nltk_count(parser: Any, tokens: list[str]) -> int:
    """Count over NLTK's chart, which spares it the listing of trees."""
    from nltk.featstruct import TYPE

    try:
        chart = parser.chart_parse(tokens)
    except ValueError:  # an unknown word
        return 0

    @cache
    def ways(edge: Any) -> int:
        return sum(prod(map(ways, children)) for children in chart.child_pointer_lists(edge))

    def name(category: Any) -> Any:
        return category[TYPE] if isinstance(category, dict) else category

    whole = chart.select(start=0, end=len(tokens), is_complete=True)
    return sum(ways(edge) for edge in whole if name(edge.lhs()) == name(parser.grammar().start()))


def compare(file: str, engine: str, choose: Callable[[int], bool], label: str) -> list[str]:
    path = corpora() / "nltk" / file
    chosen = [case for at, case in listed(path.stem).items() if choose(at)]
    sentences, right = [sentence for sentence, _ in chosen], [count for _, count in chosen]
    mine, memory = in_fresh_process(ours, path, engine, sentences)
    correct = sum(found == count for found, count in zip(mine.counts, right, strict=True))
    row = [label, f"{correct} of {len(right)}", f"{mine.loading:.1f}", f"{mine.parsing:.2f}", f"{memory:.0f}"]
    if label == "Alvey":
        return [*row, "", "", ""]
    peer, _ = in_fresh_process(theirs, path, sentences)
    assert peer.counts == right, "NLTK disagrees with the listed counts"
    return [*row, f"{peer.loading:.1f}", f"{peer.parsing:.1f}", f"**{peer.parsing / mine.parsing:.0f}×**"]


def main() -> None:
    with tempfile.TemporaryDirectory() as empty_cache:
        os.environ["STRINGGRAMMAR_CACHE"] = empty_cache
        rows = [
            compare("atis.cfg", "chart", lambda _: True, "ATIS"),
            compare("commandtalk.cfg", "chart", lambda _: True, "CommandTalk"),
            compare("alvey.fcfg", "restricted", lambda _: True, "Alvey"),
            compare(
                "alvey.fcfg", "restricted", lambda at: at % ALVEY_STEP == 0, f"Alvey, every {ALVEY_STEP}th"
            ),
        ]
    headers = [
        "Grammar",
        "Counts right",
        "Load (s)",
        "Count (s)",
        "Peak MB",
        "NLTK load (s)",
        "NLTK count (s)",
        "Speed",
    ]
    write_report(
        "parsing",
        "parsing",
        "Parsing speed beside NLTK",
        table(rows, headers),
        "Times are CPU seconds in a fresh process with an empty cache, so loading includes elimination, and "
        "counting includes all that is built on demand. The peer is `LeftCornerChartParser`, and for Alvey "
        "`FeatureChartParser`; its parses are counted over its chart, without listing trees. Alvey uses "
        "`--engine restricted`. Three of its listed counts (447, 320 and 52) are taken as 375, 360 and 62, as "
        "NLTK gives them.",
        "The grammars and sentences are NLTK's `large_grammars`, collected by John Carroll.",
    )


if __name__ == "__main__":
    main()
