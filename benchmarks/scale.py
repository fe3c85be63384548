"""How the time and memory of elimination follow the size of its output."""

from collections.abc import Callable

import stringgrammar as sg
from benchmarks import families
from benchmarks.measure import in_fresh_process, table, timed, write_report

Family = Callable[..., sg.Grammar]


def _eliminate(family: Family, *arguments: object) -> tuple[int, int, int, int, float, float]:
    grammar, reading = timed(lambda: family(*arguments))
    bnf, seconds = timed(lambda: sg.eliminate(grammar, budget=10))
    source, *_, result = bnf.stages
    return source.strings, len(grammar.lexicon.entries), result.strings, result.options, reading, seconds


def _growth(cases: list[tuple[Family, str, int]]) -> str:
    """Each case beside the first, which is its peer."""
    runs = [in_fresh_process(_eliminate, *case) for case in cases]
    (*_, first_options, _, first_seconds), first_memory = runs[0]
    rows = [
        [
            *(f"{size:,}" for size in (source, entries, strings)),
            f"{options:,} ({options / first_options:.1f}×)",
            f"{reading:.1f}",
            f"{seconds:.1f} ({seconds / first_seconds:.1f}×)",
            f"{memory:.0f} ({memory / first_memory:.1f}×)",
        ]
        for (source, entries, strings, options, reading, seconds), memory in runs
    ]
    return table(
        rows, ["Source strings", "Entries", "Strings", "Options", "Load (s)", "Eliminate (s)", "Peak MB"]
    )


def _traps() -> str:
    rows = []
    for label, family, sizes in (
        ("optional elements in one option", families.optional_elements, (25, 50, 100)),
        ("subcategories never tested together", families.untested_together, (12, 24, 48)),
        ("features never tested together", families.untested_together_features, (12, 24, 48)),
    ):
        for size in sizes:
            _, _, strings, options, _, seconds = _eliminate(family, size)
            rows.append([f"{size} {label}", f"{strings:,}", f"{options:,}", f"{seconds:.2f}"])
    return table(rows, ["Grammar", "Strings", "Options", "Eliminate (s)"])


def main() -> None:
    listed = len(sg.load("english-core").lexicon.entries)
    write_report(
        "scale",
        "scale",
        "How elimination scales",
        "Times are CPU seconds, with no cache. Ratios are to the first row of each table.",
        "## More strings",
        "1, 2, 5 and 10 renamed copies of the strings and restrictions of `english-core`, over one lexicon.",
        _growth([(families.copies, "english-core", number) for number in (1, 2, 5, 10)]),
        "## More words",
        "`english-core` with new words like the listed ones. Loading includes making them.",
        _growth([(families.with_entries, "english-core", total) for total in (listed, 50_000, 100_000)]),
        "## Grammars that invite exponential growth",
        _traps(),
    )


if __name__ == "__main__":
    main()
