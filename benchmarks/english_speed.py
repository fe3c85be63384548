"""The time to eliminate the English grammars, and whether parsing repays it."""

import gc
import os
import subprocess
import sys
import tempfile
import time

import stringgrammar as sg
from benchmarks.measure import blimp_pairs, in_fresh_process, table, timed, write_report

GRAMMARS = ("english-core", "english")
PAIRS = 40
SENTENCE = "The boys eat the meat."


def _eliminate(name: str) -> tuple[int, int, float]:
    grammar = sg.load(name)
    bnf, seconds = timed(lambda: sg.eliminate(grammar))
    return bnf.stages[-1].strings, bnf.stages[-1].options, seconds


def _one_sentence(name: str, engine: str) -> float:
    command = [sys.executable, "-m", "stringgrammar", "parse", name, SENTENCE, "--engine", engine]
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def _parse(name: str, engine: str) -> tuple[list[int | float], float, float]:
    """The counts, and the sentences a second: at first sight, and again."""
    parser = sg.Parser(sg.load(name), engine)
    sentences = [sentence for pair in blimp_pairs(PAIRS) for sentence in pair]
    gc.collect()
    (counts, first), (_, again) = (
        timed(lambda: [parser.parse(sentence, 0).count for sentence in sentences]) for _ in range(2)
    )
    return counts, len(sentences) / first, len(sentences) / again


def main() -> None:
    compiling, parsing = [], []
    with tempfile.TemporaryDirectory() as empty_cache:
        os.environ["STRINGGRAMMAR_CACHE"] = empty_cache
        for name in GRAMMARS:
            (strings, options, seconds), memory = in_fresh_process(_eliminate, name)
            whole = (min(_one_sentence(name, each) for _ in range(3)) for each in ("chart", "restricted"))
            sizes = [f"{strings:,}", f"{options:,}", f"{seconds:.1f}", f"{memory:.0f}"]
            compiling.append([name, *sizes, *(f"{each:.2f}" for each in whole)])
            (counts, *ours), _ = in_fresh_process(_parse, name, "chart")
            (same, *peers), _ = in_fresh_process(_parse, name, "restricted")
            assert counts == same, "the engines disagree"
            for label, rate, peer in zip(("first", "second"), ours, peers, strict=True):
                parsing.append([name, label, f"{rate:,.0f}", f"{peer:,.0f}", f"{rate / peer:.1f}×"])
    write_report(
        "english-speed",
        "english_speed",
        "Speed with the English grammars",
        "## Elimination",
        "Elimination is in CPU seconds. The last two columns are the wall time of a whole `parse` command on one "
        "sentence, the best of three: with the eliminated grammar from the cache, and with `--engine restricted`.",
        table(
            compiling,
            ["Grammar", "Strings", "Options", "Eliminate (s)", "Peak MB", "Cached (s)", "Restricted (s)"],
        ),
        "## Parsing",
        f"Sentences counted a second on one core, for the first {PAIRS} pairs of each BLiMP paradigm (Warstadt et "
        "al. 2020). Both engines give the same counts. Salkoff & Sager predict that the eliminated grammar parses "
        "faster. Our restricted parser remembers the outcome of each test, so by its second pass it has eliminated "
        "all that these sentences need. The eliminated grammar runs in the compiled kernel, and the restricted "
        "one in Python, so the ratio is not that of the methods alone.",
        table(parsing, ["Grammar", "Pass", "Eliminated", "Restricted", "Ratio"]),
    )


if __name__ == "__main__":
    main()
