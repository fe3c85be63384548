"""How like real sentences those that `generate english` draws are, with Link Grammar as the judge."""

from collections.abc import Sequence
from statistics import mean, median

import stringgrammar as sg
from benchmarks.link_grammar import LinkGrammar
from benchmarks.measure import table, write_report
from stringgrammar.read.bundled import DATA

SENTENCES = 1_000
LEAST_MEDIAN, LEAST_LINKED = 7, 0.85
HEADINGS = (
    "",
    "Sentences",
    "Median words",
    "Mean words",
    "Questions",
    "Relative clauses",
    "Link Grammar accepts",
)


def figures(sentences: Sequence[str], parser: sg.Parser, peer: LinkGrammar) -> list[float]:
    """In the order of the headings. A construction counts if the first analysis has it."""
    words = [len(sentence.split()) for sentence in sentences]
    trees = [str(each.tree) for result in parser.parse_all(sentences, 1) for each in result.analyses]
    shares = [sum(label in tree for tree in trees) / len(sentences) for label in ("(QUESTION ", "(RELATIVE ")]
    return [len(sentences), median(words), round(mean(words), 1), *shares, mean(map(peer.accepts, sentences))]


def main() -> None:
    grammar = sg.load("english")
    parser, peer = sg.Parser(grammar), LinkGrammar()
    lines = (DATA / "samples" / "english.txt").read_text(encoding="utf-8").splitlines()
    sample = figures([line for line in lines if not line.startswith("#")], parser, peer)
    drawn = figures(list(sg.generate(grammar, SENTENCES, natural=True)), parser, peer)
    rows = [
        (name, *found[:3], *(f"{share:.0%}" for share in found[3:]))
        for name, found in (("The bundled sample", sample), ("`generate english --natural`", drawn))
    ]
    write_report(
        "generation",
        "generation",
        "Generated English",
        table(rows, HEADINGS),
        "Questions and relative clauses are counted in the first analyses. Link Grammar runs with its default "
        "options and skips no word. It accepts many bad sentences, so see also "
        "[the labelled ones](english-scores.md#generated-sentences).",
    )
    _, words, _, questions, relatives, linked = drawn
    if words < LEAST_MEDIAN or linked < LEAST_LINKED or not (questions and relatives):
        raise SystemExit("the generated sentences are too short, too plain or too often rejected")


if __name__ == "__main__":
    main()
