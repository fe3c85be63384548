"""Eliminating and writing the English grammars, with the kernel and without, beside the first release."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import ROOT, table, write_report

RELEASE = "f062aa3"
GRAMMARS = ("english-core", "english")
RUNS = 3

# It uses only what the release has too. Linux counts a parent's memory in ru_maxrss, but this parent is small.
_PROGRAM = """
import json, resource, sys, time
import stringgrammar as sg
from {module} import eliminate

grammar = sg.load(sys.argv[1])
start = time.process_time()
bnf = eliminate(grammar)
middle = time.process_time()
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
text = sg.export(bnf)
print(json.dumps([middle - start, peak, time.process_time() - middle, len(text.encode()) / 1e6]))
"""


class Code(NamedTuple):
    name: str
    folder: Path
    module: str
    is_pure: bool = False


class Run(NamedTuple):
    eliminating: float
    peak: float
    writing: float
    megabytes: float


def _unpack_release(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        print(f"skipped: this checkout does not have the commit {RELEASE}", file=sys.stderr)
        sys.exit(0)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")


def _run(code: Code, grammar: Path) -> Run:
    with tempfile.TemporaryDirectory() as empty:
        settings = {
            "PYTHONPATH": str(code.folder),
            "STRINGGRAMMAR_CACHE": empty,
            "STRINGGRAMMAR_PURE": str(int(code.is_pure)),
        }
        command = [sys.executable, "-c", _PROGRAM.format(module=code.module), str(grammar)]
        return Run(*json.loads(subprocess.check_output(command, cwd=empty, env=os.environ | settings)))


def _rows(grammar: Path, codes: list[Code], runs: int) -> list[list[str]]:
    """The codes take turns, so that a slow spell of the machine does not fall on one alone."""
    rounds = [[_run(code, grammar) for code in codes] for _ in range(runs)]
    best = [Run(*map(min, zip(*own, strict=True))) for own in zip(*rounds, strict=True)]
    return [
        [
            grammar.stem,
            code.name,
            f"{run.eliminating:.2f}",
            f"{best[0].eliminating / run.eliminating:.1f}×",
            f"{run.peak:.0f}",
            f"{run.writing:.2f}",
            f"{run.megabytes:.1f}",
        ]
        for code, run in zip(codes, best, strict=True)
    ]


def _cached_parses(codes: list[Code], runs: int) -> list[list[str]]:
    """The CPU time of a whole command, each version with its own `english`."""
    command = [sys.executable, "-m", "stringgrammar", "parse", "english", "The boys eat the meat."]
    times: list[list[float]] = [[] for _ in codes]
    with tempfile.TemporaryDirectory() as cache:
        for _ in range(1 + 2 * runs):  # the first round fills the cache
            for code, own in zip(codes, times, strict=True):
                settings = {"PYTHONPATH": str(code.folder), "STRINGGRAMMAR_CACHE": cache}
                before = os.times()
                subprocess.run(command, cwd=cache, env=os.environ | settings, check=True, capture_output=True)
                after = os.times()
                own.append(
                    after.children_user
                    + after.children_system
                    - before.children_user
                    - before.children_system
                )
    best = [min(own[1:]) for own in times]
    return [
        [code.name, f"{time:.2f}", f"{best[0] / time:.1f}×"] for code, time in zip(codes, best, strict=True)
    ]


def main(runs: int = RUNS) -> None:
    from stringgrammar import kernel

    with tempfile.TemporaryDirectory() as folder:
        release, pipeline = Path(folder), "stringgrammar.elimination.pipeline"
        _unpack_release(release)
        codes = [
            Code(RELEASE, release, "stringgrammar.eliminate.steps"),
            Code("this one, in Python", ROOT, pipeline, is_pure=True),
        ]
        if kernel.is_compiled():
            codes.append(Code("this one, with the kernel", ROOT, pipeline))
        rows = [row for name in GRAMMARS for row in _rows(release / "data" / f"{name}.sg", codes, runs)]
        released_english = float(rows[len(codes)][2])
        today = min(_run(codes[-1], ROOT / "data" / "english.sg") for _ in range(runs))
        cached = _cached_parses([codes[0], codes[-1]], runs)
    write_report(
        "elimination",
        "elimination",
        "Elimination",
        f"Each version eliminates the grammars of release {RELEASE} in a fresh process with an empty cache, "
        f"and then writes the BNF. Times are CPU seconds, the best of {runs}. "
        "They leave out reading the grammar and storing "
        "the result in the cache. The peak is that of the process up to the end of elimination, reading included. "
        "The release does not share the repeated parts of a BNF, so it writes a larger file.",
        table(
            rows, ["Grammar", "Version", "Eliminate (s)", "Speed", "Peak (MB)", "Write (s)", "Written (MB)"]
        ),
        f"Today's `english` is a larger grammar. It takes {today.eliminating:.2f} s and {today.peak:.0f} MB, "
        f"which is {released_english / today.eliminating:.1f}× as fast as the release with its own.",
        "## From the cache",
        "This is the CPU time of a whole `parse english` command on one sentence. Each version has its own "
        "grammar.",
        table(cached, ["Version", "Time (s)", "Speed"]),
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
