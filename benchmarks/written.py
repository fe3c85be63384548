"""The size of the written English grammars, before and after sharing, and the first parse with each."""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import stringgrammar as sg
from benchmarks.measure import table, timed, write_report

GRAMMARS = ("english-core", "english")
SENTENCE = "the boys eat the meat ."


def _first_parse(grammar: str | Path) -> float:
    """The wall time of a whole command, with an empty cache."""
    command = [sys.executable, "-m", "stringgrammar", "parse", str(grammar), SENTENCE]
    with tempfile.TemporaryDirectory() as cache:
        start = time.perf_counter()
        subprocess.run(
            command, check=True, capture_output=True, env=os.environ | {"STRINGGRAMMAR_CACHE": cache}
        )
        return time.perf_counter() - start


def _rows(name: str, folder: Path) -> tuple[list[str], list[str]]:
    bnf = sg.eliminate(sg.load(name))
    text, writing = timed(lambda: sg.export(bnf))
    path = folder / f"{name}.bnf"
    path.write_text(text, encoding="utf-8")
    lengths = list(map(len, re.findall(r"(?m)^<(.*?)> ::=", text)))
    reduced, shared = bnf.stages[-2:]
    counts = (reduced.symbols, shared.symbols, statistics.median_high(lengths), max(lengths))
    source, written = _first_parse(name), _first_parse(path)
    return (
        [name, f"{path.stat().st_size / 1e6:.1f}", *(f"{count:,}" for count in counts)],
        [name, f"{writing:.1f}", f"{written:.1f}", f"{source:.1f}", f"{source / written:.1f}×"],
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        sizes, times = zip(*(_rows(name, Path(folder)) for name in GRAMMARS), strict=True)
    write_report(
        "written",
        "written",
        "The written BNF",
        "Symbols are all that stands on the right-hand sides. The megabytes include the comments, and the "
        "lengths of names are in characters.",
        table(sizes, ["Grammar", "MB", "Symbols before sharing", "Symbols", "Median name", "Longest name"]),
        "Writing is in CPU seconds; it includes sharing and leaves out elimination. A first parse is the wall time "
        "of a whole `parse` command on one sentence with an empty cache, so that the source is eliminated first.",
        table(
            times, ["Grammar", "Write (s)", "First parse, written (s)", "First parse, source (s)", "Speed"]
        ),
    )


if __name__ == "__main__":
    main()
