"""The incremental interpreter beside the chart parser and NLTK: everyday English, and great depth."""

import gc
from statistics import median

from nltk.grammar import FeatureGrammar  # type: ignore[import-untyped]
from nltk.parse import FeatureChartParser  # type: ignore[import-untyped]

import stringgrammar as sg
from benchmarks.measure import ROOT, table, timed, write_report

PULMAN = ROOT / "tests" / "cases" / "pulman.fcfg"
EVERYDAY = """\
The dog chased the cat.
I think that she has read the book.
Did you see the man in the park yesterday?
What did the children buy at the store?
My brother and his friends will play football after school.
Please put the books on the table and close the door.
The teacher gave the students a very difficult test last week.
We have been waiting for the bus for an hour.
If it rains tomorrow, we will stay at home and watch a film.
The government plans to cut spending on health and education next year.
The woman who wrote the letter lives in a small town near the river.
John and Mary bought apples, oranges and bread at the market and walked home.
We saw the man with the telescope on the hill near the river in the morning.
The old man that I met in the garden told me that his daughter wanted to buy a new house in the city.
She said that the new teacher had given the students a long list of books to read, but nobody believed her.\
""".splitlines()


def _parsed(parser: sg.Parser, sentence: str) -> tuple[sg.Result, float]:
    return timed(lambda: parser.parse(sentence, 1))


def _english_row(bnf: sg.BNF, engine: str, limit: int | None) -> tuple[list[object], float]:
    parser, setup = timed(lambda: sg.Parser(bnf, engine, limit=limit, meanings=True))
    results, seconds = zip(*(_parsed(parser, sentence) for sentence in EVERYDAY), strict=True)
    name = f"{engine}, limit {limit}" if limit else engine
    found = [sum(result.accepted for result in results), sum(result.count for result in results)]
    return [name, *found, f"{setup:.2f}", f"{median(seconds):.3f}", f"{max(seconds):.3f}"], sum(seconds)


def english() -> str:
    bnf = sg.eliminate(sg.load("english"))
    rows = [
        _english_row(bnf, "chart", None),
        *(_english_row(bnf, "incremental", limit) for limit in (1, 2, 3)),
    ]
    headers = ["engine", "accepted", "readings", "set-up s", "median s", "slowest s", "time / chart's"]
    return (
        f"## {len(EVERYDAY)} everyday sentences with `english`\n\n"
        "Each is parsed once by a fresh parser, and its first meaning is computed. The sentences are "
        "model-written. Times are CPU seconds.\n\n"
        + table([[*row, f"{total / rows[0][1]:.1f}"] for row, total in rows], headers)
    )


def _depth_row(depth: int, ours: list[sg.Parser], theirs: FeatureChartParser) -> list[object]:
    sentence = "the boy thought " * depth + "the child laughed"
    (result, seconds), (expected, chart_seconds) = (_parsed(parser, sentence) for parser in ours)
    assert result.analyses[0].meaning == expected.analyses[0].meaning
    row: list[object] = [f"{depth:,}", f"{seconds:.3f}", f"{seconds / chart_seconds:.1f}"]
    if depth > 30:
        return [*row, "not run"]
    meaning, nltk_seconds = timed(lambda: str(next(theirs.parse(sentence.split())).label()["SEM"]))
    assert meaning == result.analyses[0].meaning
    return [*row, f"{seconds / nltk_seconds:.3f}"]


def depth() -> str:
    ours = [sg.Parser(sg.load(PULMAN), engine) for engine in ("incremental", "chart")]
    for parser in ours:
        parser.parse("the boy thought the child laughed")  # builds the reader of terms
    theirs = FeatureChartParser(FeatureGrammar.fromstring(PULMAN.read_text(encoding="utf-8")))
    gc.collect()  # or the first row pays for the English parsers
    rows = [_depth_row(clauses, ours, theirs) for clauses in (10, 30, 100, 1_000, 10_000)]
    return (
        "## Nested complements with `pulman.fcfg`, at limit 1\n\n"
        "From words to the printed meaning. NLTK is its `FeatureChartParser`.\n\n"
        + table(rows, ["clauses deep", "incremental s", "time / chart's", "time / NLTK's"])
    )


if __name__ == "__main__":
    write_report("incremental", "incremental", "The incremental interpreter", english(), depth())
