"""The time to read large `.cfg` and `.bnf` files, beside NLTK and beside eliminating their source."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import stringgrammar as sg
from benchmarks.measure import corpora, in_fresh_process, table, timed, write_report

PUBLIC = ("atis.cfg", "commandtalk.cfg")
BUNDLED = ("english-core", "english")
RUNS = 3


def _ours(path: Path) -> float:
    return timed(lambda: sg.load(path))[1]


def _nltk(path: Path) -> float:
    import nltk

    return timed(lambda: nltk.CFG.fromstring(path.read_text(encoding="latin-1")))[1]


def _write(name: str, path: Path) -> float:
    """Write the eliminated grammar, and return the time that elimination alone took."""
    grammar = sg.load(name)
    bnf, seconds = timed(lambda: sg.eliminate(grammar))
    path.write_text(sg.export(bnf), encoding="utf-8")
    return seconds


def _best(read: Callable[[Path], float], path: Path) -> float:
    return min(in_fresh_process(read, path)[0] for _ in range(RUNS))


def _row(path: Path, peer: float) -> list[str]:
    ours = _best(_ours, path)
    return [
        path.name,
        f"{path.stat().st_size / 1e6:.1f}",
        f"{ours:.2f}",
        f"{peer:.2f}",
        f"{peer / ours:.1f}×",
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["STRINGGRAMMAR_CACHE"] = folder
        public = [_row(path, _best(_nltk, path)) for path in (corpora() / "nltk" / name for name in PUBLIC)]
        written = []
        for name in BUNDLED:
            path = Path(folder) / f"{name}.bnf"
            eliminating, _ = in_fresh_process(_write, name, path)
            written.append(_row(path, eliminating))
    write_report(
        "reading",
        "reading",
        "Reading large grammars",
        f"Times are CPU seconds. A reading time is the best of {RUNS} calls of `load`, each in a fresh process, "
        "and includes importing the reader. These notations do not use the cache. The times leave out building "
        "a parser, which [the parsing report](parsing.md) includes.",
        "## NLTK's notation",
        "The peer is `nltk.CFG.fromstring`, which also builds NLTK's tables of left corners. The grammars are "
        "from NLTK's `large_grammars`.",
        table(public, ["File", "MB", "Read (s)", "NLTK (s)", "Speed"]),
        "## Written BNF",
        "The peer is one elimination of the source grammar, with an empty cache.",
        table(written, ["File", "MB", "Read (s)", "Eliminate (s)", "Speed"]),
    )


if __name__ == "__main__":
    main()
