"""The transducer's time against sentence length, and its speed beside the chart parser's."""

import gc
from collections.abc import Callable, Sequence
from functools import partial

import stringgrammar as sg
from benchmarks.measure import ROOT, blimp_pairs, corpora, table, timed, write_report

LENGTHS = (1_000, 2_000, 5_000, 10_000)
SHAPES = {
    "gr6, left": ("gr6", "the boy", "'s friend", "knew"),
    "gr6, right": ("gr6", "", "the boy knew", "the girl"),
    "english, left": ("english", "the boy", "'s friend", "laughed"),
    "english, right": ("english", "", "she thinks he thinks", "we laughed"),
}
_REPEATS = 3


def _growth(grammars: dict[str, sg.BNF]) -> str:
    rows = []
    for shape, (name, head, unit, tail) in SHAPES.items():
        parser = sg.Parser(grammars[name], "transducer", meanings=False)
        for length in LENGTHS:
            tokens = [*head.split(), *unit.split() * (length // len(unit.split())), *tail.split()]
            (analysis,) = parser.parse(tokens, 1).analyses
            works = (partial(parser.accepts, tokens), *(partial(parser.parse, tokens, n) for n in (0, 1)))
            seconds = [min(timed(work)[1] for _ in range(_REPEATS)) for work in works]
            longest = max(len(state.split()) for state in analysis.states or ())
            rows.append(
                [shape, f"{len(tokens):,}", *(f"{each / len(tokens) * 1e6:.2f}" for each in seconds), longest]
            )
    return table(rows, ["Branching", "Words", "Accept", "Count", "Tree", "Longest state"])


def _rate(work: Callable[[str], object], sentences: Sequence[str]) -> float:
    _, seconds = timed(lambda: [work(sentence) for sentence in sentences])
    return sum(len(sentence.split()) for sentence in sentences) / seconds


def _rates(bnf: sg.BNF, engine: str, counting: bool, sentences: Sequence[str]) -> list[float]:
    """Cold, on new sentences after that, and on the same ones again."""
    parser = sg.Parser(bnf, engine)
    work: Callable[[str], object] = partial(parser.parse, max_analyses=0) if counting else parser.accepts
    gc.collect()
    first, second = sentences[::2], sentences[1::2]
    return [_rate(work, first), _rate(work, second), max(_rate(work, first) for _ in range(_REPEATS))]


def _speeds(grammars: dict[str, sg.BNF], sentences: dict[str, list[str]]) -> str:
    rows = []
    verdicts = []
    for name, bnf in grammars.items():
        rates = {
            "chart, count": _rates(bnf, "chart", True, sentences[name]),
            "transducer, count": _rates(bnf, "transducer", True, sentences[name]),
            "transducer, accept": _rates(bnf, "transducer", False, sentences[name]),
        }
        for path, found in rates.items():
            cells = (
                f"{rate:,.0f} ({rate / peer:.2f}×)"
                for rate, peer in zip(found, rates["chart, count"], strict=True)
            )
            rows.append([name, len(sentences[name]), path, *cells])
        verdicts.append(f"{max(rates, key=lambda path: rates[path][-1]).replace(',', '')} on {name}")
    headers = ["Grammar", "Sentences", "Path", "Cold", "New sentences", "Warm"]
    return f"{table(rows, headers)}\n\nFastest when warm: {'; '.join(verdicts)}."


def main() -> None:
    folder = corpora() / "nltk"
    grammars = {
        "gr6": sg.eliminate(sg.load(ROOT / "tests" / "cases" / "gr6.cfg", start=["S", "NP"])),
        "CommandTalk": sg.eliminate(sg.load(folder / "commandtalk.cfg")),
        "english": sg.eliminate(sg.load("english")),
    }
    lines = (folder / "commandtalk_sentences.txt").read_text(encoding="latin-1").splitlines()
    sentences = {
        "gr6": list(sg.generate(grammars["gr6"], 2_000, max_words=20)),
        "CommandTalk": [line.split(" : ", 1)[1] for line in lines if line[:1].isdigit()],
        "english": [good for good, _ in blimp_pairs(12)],
    }
    gc.freeze()
    write_report(
        "transducer-speed",
        "transducer_speed",
        "The transducer's speed",
        "## Time against length",
        "Microseconds of CPU time a word, warm, at the default limit: to decide acceptance, to count the analyses, "
        "and to build the first with its statements and states. A level column means linear time. The longest "
        "state is counted in elements.",
        _growth(grammars),
        "## Words a second",
        "With the ratio to the chart parser. Cold is a new parser on half of the sentences; the other half then "
        "comes as new sentences; warm is the first half again. The sentences are random ones for gr6, "
        "CommandTalk's own, and BLiMP's good ones for `english`. Making the parser is not timed.",
        _speeds(grammars, sentences),
    )


if __name__ == "__main__":
    main()
