"""How Alvey's grammar grows as more of its features are kept."""

import os
import tempfile
from dataclasses import dataclass

import stringgrammar as sg
from benchmarks.measure import corpora, in_fresh_process, table, timed, write_report
from benchmarks.parsing import listed
from stringgrammar.elimination.selection import restriction_names

BUDGET = 100
# The features that are left out at each step; the first step keeps none.
_PASSED_UP = "auper avplu awcount axcase atnform amprd bkadv bhqua beloc bfgerund bmwh ciprep bzprt"
LADDER = (
    None,
    f"asslash coagr bdpform bgaform bnub boever baprotype afconj aesubcat {_PASSED_UP}",
    f"asslash coagr bdpform bgaform bnub boever baprotype {_PASSED_UP}",
    f"coagr bdpform bnub boever baprotype {_PASSED_UP}",
    "asslash bdpform bgaform bnub boever baprotype ciprep bzprt",
    "asslash coagr bdpform bgaform",
    "asslash bdpform bgaform",
)


@dataclass(frozen=True)
class Run:
    kept: int
    strings: int
    options: int
    seconds: float
    counts: list[int | float]


def _run(ignored: str | None) -> Run:
    path = corpora() / "nltk" / "alvey.fcfg"
    grammar = sg.load(path, only=()) if ignored is None else sg.load(path, ignore=ignored.split())
    bnf, seconds = timed(lambda: sg.eliminate(grammar, budget=BUDGET))
    parser = sg.Parser(bnf)
    counts = [parser.parse(sentence, 0).count for sentence, _ in listed("alvey").values()]
    return Run(
        len(restriction_names(grammar)), bnf.stages[-1].strings, bnf.stages[-1].options, seconds, counts
    )


def _row(ignored: str | None) -> list[object]:
    run, memory = in_fresh_process(_run, ignored)
    pairs = list(zip(run.counts, (count for _, count in listed("alvey").values()), strict=True))
    return [
        run.kept,
        f"{run.strings:,}",
        f"{run.options:,}",
        f"{run.seconds:.1f}",
        f"{memory:,.0f}",
        f"{sum(bool(found) for found, right in pairs if right)} of {sum(bool(right) for _, right in pairs)}",
        f"{sum(found == right for found, right in pairs)} of {len(pairs)}",
        "all" if ignored is None else ignored,
    ]


def _refusal() -> str:
    try:
        return repr(sg.eliminate(sg.load(corpora() / "nltk" / "alvey.fcfg")))
    except sg.BudgetError as error:
        return str(error)


def _timed_refusal() -> tuple[str, float]:
    return timed(_refusal)


def main() -> None:
    with tempfile.TemporaryDirectory() as empty_cache:
        os.environ["STRINGGRAMMAR_CACHE"] = empty_cache
        (refusal, seconds), memory = in_fresh_process(_timed_refusal)
        rows = list(map(_row, LADDER))
    features = len(restriction_names(sg.load(corpora() / "nltk" / "alvey.fcfg")))
    headers = [
        "Features kept",
        "Strings",
        "Options",
        "Time (s)",
        "Peak MB",
        "Accepted",
        "Counts exact",
        "Left out",
    ]
    write_report(
        "alvey",
        "alvey",
        "Eliminating Alvey's grammar",
        f"The grammar, from NLTK's `large_grammars`, has {features} features. Each row is `eliminate --ignore … "
        f"--budget {BUDGET}`, in CPU seconds. *Accepted* counts the test sentences that the full grammar accepts. "
        "A count is exact if it equals the full grammar's. The sets were found by trial, so a larger one may fit.",
        table(rows, headers),
        "Few counts are exact, since what has to go is what rules out most analyses: `asslash` carries gaps, "
        "`coagr` agreement, and `bdpform` and `bgaform` the selected preposition.",
        "## All the features",
        "The rules of coordination require two phrases to be equal in nearly all their features, so these are "
        "tested together and their values multiply. A gap and an agreement value are each a whole category, "
        "which multiplies them again. `--engine restricted` builds only what its sentences need, and "
        "[counts them all exactly](parsing.md).",
        f"At the default budget, elimination stops after {seconds:.0f} s and {memory:,.0f} MB:",
        f"```\n{refusal}\n```",
    )


if __name__ == "__main__":
    main()
