"""Whole commands on `english`, beside release 1.1.0: compiling, following an edit, and a compiled file."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from shutil import copytree

from benchmarks.measure import ROOT, Usage, command_usage, table, write_report

RELEASE = "e4a5218"
RUNS = 3
SENTENCE = "The boys eat the meat."
EDITS = {"a comment": "# A comment.", "a new word": "words N (person): blorper"}


def _build_release(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        print(f"skipped: this checkout does not have the commit {RELEASE}", file=sys.stderr)
        sys.exit(0)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    subprocess.run([sys.executable, "hatch_build.py"], cwd=folder, check=True)
    subprocess.run(
        [sys.executable, "-m", "compileall", "-q", folder / "stringgrammar", ROOT / "stringgrammar"]
    )


def _round(code: Path, grammars: Path) -> Iterator[tuple[str, Usage]]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = copytree(grammars, Path(scratch, "data"))

        def run(cache: str, *arguments: str) -> Usage:
            settings = {"PYTHONPATH": str(code), "STRINGGRAMMAR_CACHE": str(Path(scratch, cache))}
            return command_usage(
                [sys.executable, "-m", "stringgrammar", *arguments], folder, os.environ | settings
            )

        for name in ("english-core", "english"):
            usage = run(name, "eliminate", f"{name}.sg", "-o", str(written := Path(scratch, "out.bnf")))
            yield (
                f"`eliminate {name} -o FILE.bnf`, with an empty cache",
                usage._replace(written=written.stat().st_size),
            )
        yield "`parse english`, with an empty cache", run("parse", "parse", "english.sg", SENTENCE)
        yield "`parse english`, with no edit", run("parse", "parse", "english.sg", SENTENCE)
        for name, line in EDITS.items():
            with (folder / "english" / "nouns.sg").open("a", encoding="utf-8") as file:
                file.write(f"{line}\n")
            yield f"`parse english`, after {name}", run("parse", "parse", "english.sg", SENTENCE)
        if code == ROOT:
            run("parse", "eliminate", "english.sg", "-o", "english.sgc")
            yield "`parse english.sgc`, with an empty cache", run("unused", "parse", "english.sgc", SENTENCE)


def main() -> None:
    best: tuple[dict[str, Usage], dict[str, Usage]] = ({}, {})
    with tempfile.TemporaryDirectory() as release:
        _build_release(Path(release))
        for _ in range(RUNS):  # the versions take turns, so that a slow spell does not fall on one alone
            for own, code in zip(best, (Path(release), ROOT), strict=True):
                for name, usage in _round(code, Path(release, "data")):
                    own[name] = min(usage, own.get(name, usage))
    rows = []
    for name, new in best[1].items():
        old = best[0].get(name, best[0]["`parse english`, with an empty cache"])
        sizes = f"{old.written / 1e6:.2f}, {new.written / 1e6:.2f}" if new.written else ""
        times = (f"{old.seconds:.2f}", f"{new.seconds:.2f}", f"{old.seconds / new.seconds:.1f}×")
        rows.append([name, *times, f"{old.megabytes:.0f}, {new.megabytes:.0f}", sizes])
    write_report(
        "elimination",
        "elimination",
        "Compiling once",
        f"Each row is a whole command, from the start of Python to its exit, in CPU seconds: the best of {RUNS}. "
        f"Both versions have their kernel, and read the grammars of release 1.1.0 ({RELEASE}). `parse` gets one "
        "sentence. The edits are to the largest file of words, and the new word has a known profile. "
        "1.1.0 has no compiled file, so the last row compares with its compiling. The times leave out waiting "
        "for the disk.",
        table(
            rows,
            ["Command", "1.1.0 (s)", "Now (s)", "Speed", "Peak then, now (MB)", "Written then, now (MB)"],
        ),
    )


if __name__ == "__main__":
    main()
