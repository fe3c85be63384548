"""How well `english` tells good sentences from bad, on BLiMP and the CSLI test suite."""

import json
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import stringgrammar as sg
from benchmarks.measure import corpora, table, write_report

# The grammar was written without looking at the pairs after these.
PAIRS_READ = 200

Accepts = Callable[[str], bool]


class Pair(NamedTuple):
    phenomenon: str
    paradigm: str
    held_out: bool
    good_accepted: bool
    bad_rejected: bool


def percent(verdicts: Sequence[bool]) -> str:
    return f"{100 * mean(verdicts):.1f}%"


def judge_blimp(folder: Path, accepts: Accepts) -> list[Pair]:
    return [
        Pair(
            pair["linguistics_term"],
            path.stem,
            number >= PAIRS_READ,
            accepts(pair["sentence_good"]),
            not accepts(pair["sentence_bad"]),
        )
        for path in sorted(folder.glob("*.jsonl"))
        for number, pair in enumerate(map(json.loads, path.read_text(encoding="utf-8").splitlines()))
    ]


def grouped(pairs: Sequence[Pair], key: Callable[[Pair], str]) -> dict[str, list[Pair]]:
    groups = defaultdict(list)
    for pair in sorted(pairs, key=key):
        groups[key(pair)].append(pair)
    return groups


def blimp_table(heading: str, groups: Mapping[str, Sequence[Pair]]) -> str:
    rows = [
        (
            name,
            f"{len(pairs):,}",
            percent([pair.good_accepted for pair in pairs]),
            percent([pair.bad_rejected for pair in pairs]),
            percent([pair.good_accepted and pair.bad_rejected for pair in pairs]),
            percent([pair.good_accepted and pair.bad_rejected for pair in pairs if pair.held_out]),
        )
        for name, pairs in groups.items()
    ]
    return table(rows, (heading, "Pairs", "Good accepted", "Bad rejected", "Both", "Both, held out"))


def csli_table(path: Path, accepts: Accepts) -> str:
    items = [line for line in path.read_text(encoding="utf-8").splitlines() if line and line[0] != "#"]
    rows = []
    for name, starred in (("Good accepted", False), ("Bad rejected", True)):
        right = [
            accepts(item.removeprefix("* ")) != starred for item in items if item.startswith("* ") == starred
        ]
        rows.append((name, len(right), percent(right)))
    return table(rows, ("", "Items", "Right"))


def main() -> None:
    folder = corpora()
    parser = sg.Parser(sg.load("english"))

    def accepts(sentence: str) -> bool:
        return parser.parse(sentence, max_analyses=0).accepted

    pairs = judge_blimp(folder / "blimp", accepts)
    write_report(
        "english-scores",
        "english_scores",
        "Scores of the English grammar",
        "**Both sets were used in development**, so expect lower scores on other text. The held-out columns "
        f"count the pairs after the first {PAIRS_READ} of each BLiMP paradigm. Those were scored but not read; "
        "they share their templates and vocabulary with the ones that were. Every CSLI item was read, so "
        "none is held out; [the guide](../docs/english.md) says what to expect on unread ones.",
        "## BLiMP",
        "Minimal pairs by Warstadt et al. (2020), CC BY 4.0. A pair is right only if the good sentence is "
        "accepted and the bad one rejected.",
        blimp_table("Phenomenon", {"**all**": pairs, **grouped(pairs, lambda pair: pair.phenomenon)}),
        "## CSLI",
        "Half of the CSLI (Hewlett-Packard) test suite, with its authors' judgements, as shipped with the "
        "DELPH-IN English Resource Grammar.",
        csli_table(folder / "csli.txt", accepts),
        "## BLiMP by paradigm",
        blimp_table("Paradigm", grouped(pairs, lambda pair: pair.paradigm)),
    )


if __name__ == "__main__":
    main()
