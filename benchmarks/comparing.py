"""How long `diff` takes once both grammars are compiled, beside the time of compiling one."""

from functools import partial

import stringgrammar as sg
from benchmarks.measure import table, timed, write_report

GRAMMARS = ("english-core", "english")
EXTRA = "the dog the cat of of a man and the"


def _row(name: str) -> list[str]:
    grammar = sg.loads(f'include "{name}"')  # from text, so that no cache is used
    bnf, eliminating = timed(partial(sg.eliminate, grammar))
    written = sg.export(bnf)
    copy = sg.eliminate(sg.loads(written, "bnf"))
    equal, proving = timed(partial(sg.diff, bnf, copy, 12))
    edited = sg.eliminate(sg.loads(f'include "{name}"\n{grammar.starts[0]} += "{EXTRA}"'))
    unequal, finding = timed(partial(sg.diff, bnf, edited))
    assert equal.same and [each.sentence for each in unequal.differences] == [EXTRA]
    return [name, f"{eliminating:.1f}", f"{proving:.1f}", f"{proving / eliminating:.2f}", f"{finding:.1f}"]


def main() -> None:
    headers = ["Grammar", "Eliminate", "Against its written BNF", "Ratio", "One more sentence"]
    write_report(
        "comparing",
        "comparing",
        "Comparing two grammars",
        "Times are CPU seconds. Those of `diff` leave out reading and eliminating both grammars. The written "
        "BNF is compared up to 12 words. The last column finds one added sentence of ten words, and that no other "
        "differs.",
        table([_row(name) for name in GRAMMARS], headers),
    )


if __name__ == "__main__":
    main()
