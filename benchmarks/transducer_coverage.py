"""How much of BLiMP the transducer accepts at each limit. An argument sets the pairs taken from each paradigm."""

import sys
from statistics import mean

import stringgrammar as sg
from benchmarks.measure import blimp_pairs, table, write_report
from stringgrammar.engines.transducer.engine import TransducerEngine
from stringgrammar.engines.transducer.lattice import count
from stringgrammar.engines.transducer.run import Run
from stringgrammar.lexicon.scanner import Scanner

LIMITS = (2, 3, 4, 5)
PAIRS = 20


def _row(bnf: sg.BNF, limit: int, good: list[sg.Result], rejected: list[sg.Result]) -> list[object]:
    engine = TransducerEngine(bnf, Scanner(bnf.source), limit)
    counts: list[int | float] = []
    visited, lengths = [], [0]
    for result in good:
        run = Run(engine.runner(), result.tokens)
        counts.append(count(run.layers()) if run.accepted else 0)
        visited.append(sum(len(step.earlier) for step in run.steps))
        lengths += [stack.depth + 1 for step in run.steps for stack, _, _ in step.target.states if stack]
    accepted = sum(map(bool, counts))
    return [
        limit,
        f"{accepted:,} ({accepted / len(good):.2%})",
        f"{mean(found == result.count for found, result in zip(counts, good, strict=True)):.2%}",
        sum(engine.accepts(result.tokens) for result in rejected),
        f"{mean(visited):,.0f}",
        f"{max(visited):,}",
        max(lengths),
    ]


def main() -> None:
    most = int(sys.argv[1]) if len(sys.argv) > 1 else PAIRS
    pairs = blimp_pairs(most)
    bnf = sg.eliminate(sg.load("english"))
    chart = sg.Parser(bnf)
    results = [chart.parse(sentence, 0) for side in zip(*pairs, strict=True) for sentence in side]
    good = [result for result in results[: len(pairs)] if result.accepted]
    rejected = [result for result in results if not result.accepted]
    headers = [
        "Limit",
        "Accepted",
        "With every analysis",
        "Rejected ones accepted",
        "States a sentence, mean",
        "Most",
        "Most roots in a state",
    ]
    write_report(
        "transducer-coverage",
        " ".join(["transducer_coverage", *sys.argv[1:2]]),
        "The transducer's coverage, by limit",
        f"The grammar is `english`, on the first {most} pairs of each BLiMP paradigm (Warstadt et al. 2020). The "
        f"chart parser accepts {len(good):,} of the {len(pairs):,} good sentences; the shares and the states are "
        f"for those. It rejects {len(rejected):,} sentences, good or bad, and the transducer must accept none.",
        table([_row(bnf, limit, good, rejected) for limit in LIMITS], headers),
        "States are counted on all paths, dead ends too.",
    )


if __name__ == "__main__":
    main()
