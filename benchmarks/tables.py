"""How the time to load and eliminate grows with the size of a lexicon table."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

import stringgrammar as sg
from benchmarks.measure import in_fresh_process, table, timed, write_report

SIZES = (50_000, 500_000)
TAGS = [(case, number) for case in ("Nom", "Gen", "Dat", "Acc", "Loc") for number in ("SG", "PL")]
GRAMMAR = """start NP
group case: Nom Gen Dat Acc Loc
group number: SG PL
category N: Nom Gen Dat Acc Loc SG PL
NP = N ^N
restriction apposition in NP: N[1] agrees with N[2] in case, number
lexicon "words.tsv" as N
"""


def paradigm_rows(lemmas: list[str]) -> list[list[str]]:
    header = ["lemma", *map(" ".join, TAGS)]
    return [header, *([lemma, *(lemma + "".join(tags) for tags in TAGS)] for lemma in lemmas)]


def unimorph_rows(lemmas: list[str]) -> list[list[str]]:
    return [[lemma, lemma + "".join(tags), ";".join(["N", *tags])] for lemma in lemmas for tags in TAGS]


def load_and_eliminate(folder: Path, size: int) -> tuple[float, float]:
    os.environ["STRINGGRAMMAR_CACHE"] = str(folder / "cache")
    grammar, loading = timed(lambda: sg.load(folder / "g.sg"))
    assert len(grammar.lexicon.entries) == size
    return loading, timed(lambda: sg.eliminate(grammar))[1]


def main() -> None:
    results = []
    for kind, rows_of in (("paradigm table", paradigm_rows), ("UniMorph", unimorph_rows)):
        totals = []
        for size in SIZES:
            with TemporaryDirectory() as name:
                folder, rows = Path(name), rows_of([f"stół{at}" for at in range(size // len(TAGS))])
                (folder / "g.sg").write_text(GRAMMAR, encoding="utf-8")
                (folder / "words.tsv").write_text("\n".join(map("\t".join, rows)), encoding="utf-8")
                seconds, peak = in_fresh_process(load_and_eliminate, folder, size)
            totals.append(sum(seconds))
            times = [f"{each:.2f}" for each in seconds]
            results.append([kind, f"{size:,}", *times, f"{totals[-1] / totals[0]:.1f}", f"{peak:.0f}"])
    write_report(
        "tables",
        "tables",
        "Large lexicon tables",
        "Times are CPU seconds for one run, and include filling an empty cache. Linear growth gives a ratio of 10. "
        "The tables are made-up text files; spreadsheets and CoNLL-U are not measured.",
        table(results, ["Kind", "Forms", "Load", "Eliminate", "Ratio to the smaller", "Peak MB"]),
    )


if __name__ == "__main__":
    main()
