"""How often `explain` offers a mend for a learner's sentence, and how often that is the correction."""

from itertools import pairwise
from statistics import median, quantiles

import stringgrammar as sg
from benchmarks.measure import corpora, table, timed, write_report


def main() -> None:
    grammar = sg.load("english")
    parser = sg.Parser(grammar)
    lines = (corpora() / "jfleg-dev.txt").read_text(encoding="utf-8").splitlines()
    pairs = [(bad[2:], good) for bad, good in pairwise(lines) if bad.startswith("* ")]
    rejected = [(bad, good) for bad, good in pairs if not parser.accepts(bad)]
    found, seconds = [], []
    for bad, good in rejected:
        try:
            explanation, taken = timed(lambda bad=bad: sg.explain(grammar, bad))
        except sg.BudgetError:
            continue
        seconds.append(taken)
        found += [(explanation.mends, good)] if explanation.mends else []
    rows = [
        ["Starred", len(pairs)],
        ["Rejected by `english`", len(rejected)],
        ["Explained within the budget", len(seconds)],
        ["With a mend", len(found)],
        [
            "With a mend that the parser rejects",
            sum(not all(map(parser.accepts, mends)) for mends, _ in found),
        ],
        ["With the correction among the mends", sum(good in mends for mends, good in found)],
        ["With the correction first", sum(good == mends[0] for mends, good in found)],
    ]
    write_report(
        "mends",
        "mends",
        "Mends for learners' sentences",
        "The sentences are the starred ones of JFLEG's development set. A mend counts as the correction only if it "
        "is the first corrector's whole sentence. Correctors also add, drop and move words, which no mend does.",
        table(rows, ["Sentences", "Number"]),
        f"With the rules already compiled, `explain` took a median of {median(seconds):.2f} CPU seconds for a "
        f"rejected sentence, reasons included. A tenth took more than {quantiles(seconds, n=10)[-1]:.1f} s.",
    )


if __name__ == "__main__":
    main()
