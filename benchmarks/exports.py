"""Each export of a ladder of grammars in its real consumer, to show where large grammars stop working.

It needs the `test` and `heavy` extras. Each trial is a forked process, since a consumer may hang or crash.
"""

import resource
import signal
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from importlib.metadata import version
from math import inf
from multiprocessing import get_context
from multiprocessing.connection import Connection

import stringgrammar as sg
from benchmarks.measure import corpora, table, timed, write_report
from tests.exporters.checks import everyday_words, from_text, with_mutations
from tests.exporters.consumers import LOADERS
from tests.exporters.grammars import fits_depth, plain_rules

CONSUMERS = {
    "bnf": "stringgrammar",
    "nltk": "nltk",
    "lark": "lark",
    "gbnf": "xgrammar",
    "llguidance": "llguidance",
    "jsgf": "pocketsphinx",
    "srgs": "nltk",
    "abnf": "abnf",
}
CAPS = {"export": 30, "load": 10, "judge": 5}  # CPU seconds
MEMORY_GB = 8
GENERATED, MOST_WORDS = 6, 10
JSGF_LIMIT = 0
REPEATS = 10
MEASURABLE = 0.1  # seconds


@dataclass(frozen=True)
class Rung:
    """A grammar, with the chart parser's verdict and time for each sentence."""

    name: str
    bnf: sg.BNF
    words: list[str] | None
    chart: dict[str, tuple[bool, float]]


@dataclass
class Trial:
    """How far a target got. `judged` has, for each sentence, whether it was right and the consumer's time."""

    stage: str = "export"
    seconds: dict[str, float] = field(default_factory=dict)
    size: int = 0
    is_warned: bool = False
    judged: list[tuple[bool, float]] = field(default_factory=list)
    fault: str = ""
    is_capped: bool = False


def _rung(name: str, source: object, words: list[str] | None = None) -> Rung:
    bnf = sg.eliminate(sg.load(source))
    cut = from_text(sg.export(bnf, words=words)) if words else bnf
    parser = sg.Parser(bnf, guess=False)
    sentences = with_mutations(list(sg.generate(cut, GENERATED, max_words=MOST_WORDS)))

    def verdict(sentence: str) -> tuple[bool, float]:
        parse = partial(parser.parse, sentence.split(), max_analyses=0)
        good = parse().accepted  # the first call also fills the parser's tables
        return good, timed(lambda: [parse() for _ in range(REPEATS)])[1] / REPEATS

    return Rung(name, bnf, words, {sentence: verdict(sentence) for sentence in sentences})


def ladder() -> Iterator[Rung]:
    nltk = corpora() / "nltk"
    yield _rung("salkoff", "salkoff")
    yield _rung("german.fcfg", nltk / "german.fcfg")
    yield _rung("home", "home")
    yield _rung("atis.cfg", nltk / "atis.cfg")
    yield _rung("english-core, cut", "english-core", everyday_words())
    yield _rung("english, cut", "english", everyday_words())
    yield _rung("english-core", "english-core")


def _steps(trial: Trial, rung: Rung, target: str, hopeless: float) -> Iterator[None]:
    """Fills in the trial, and yields before each step that may be its last."""

    def begin(stage: str) -> None:
        trial.stage = stage
        signal.setitimer(signal.ITIMER_PROF, CAPS[stage])  # unhandled, so it ends native code too

    warnings: list[str] = []
    limit = JSGF_LIMIT if target == "jsgf" else None
    yield begin("export")
    text, trial.seconds["export"] = timed(
        lambda: sg.export(rung.bnf, target, words=rung.words, limit=limit, warn=warnings.append)
    )
    trial.size = len(text.encode())
    trial.is_warned = any(CONSUMERS[target] in warning for warning in warnings)
    if trial.size >= hopeless:
        trial.fault = "not tried"
        return
    yield begin("load")
    accepts, trial.seconds["load"] = timed(lambda: LOADERS[target](text))
    yield begin("judge")
    is_bounded = any("centre-embedding" in warning for warning in warnings)
    for sentence, (good, _) in rung.chart.items():
        expected = good and (not is_bounded or fits_depth(plain_rules(rung.bnf), sentence, limit))
        verdict, seconds = timed(partial(accepts, sentence))
        yield trial.judged.append((verdict == expected, seconds))


def _child(pipe: Connection, *arguments: object) -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_GB << 30,) * 2)
    trial = Trial()
    try:
        for _ in _steps(trial, *arguments):
            pipe.send(trial)
    except Exception as error:
        message = str(error).partition("\n")[0] or type(error).__name__
        trial.fault = f"{trial.stage} fails: `{message[:70].strip().replace('|', '¦')}…`"
    pipe.send(trial)


def attempt(rung: Rung, target: str, hopeless: float) -> Trial:
    """A file of `hopeless` bytes or more is not loaded."""
    context = get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_child, args=(theirs, rung, target, hopeless))
    process.start()
    theirs.close()
    trial = Trial()
    try:
        while True:
            trial = ours.recv()
    except EOFError:
        process.join()
    if process.exitcode:
        trial.is_capped = process.exitcode == -signal.SIGPROF
        ending = f"over {CAPS[trial.stage]} s" if trial.is_capped else f"crashes ({process.exitcode})"
        trial.fault = f"{trial.stage} {ending}"
    return trial


def _summary(trial: Trial) -> str:
    if not all(right for right, _ in trial.judged):
        return "WRONG"
    if trial.is_capped:
        return "slow" if trial.judged else "too slow"
    return "not tried" if trial.fault == "not tried" else "fails" if trial.fault else "works"


def _details(rung: Rung, trials: dict[str, Trial]) -> str:
    rows = []
    for target, trial in trials.items():
        count, seconds = len(trial.judged), sum(seconds for _, seconds in trial.judged)
        chart = sum(seconds for _, seconds in list(rung.chart.values())[:count])
        ratio = f"{seconds / chart:,.0f}" if seconds >= MEASURABLE and chart else ""
        judged = [f"{seconds:.1f}", ratio, f"{sum(right for right, _ in trial.judged)} of {count}"]
        rows.append(
            [
                target,
                f"{trial.size / 1000:,.0f}" if trial.size else "",
                *(f"{trial.seconds[s]:.1f}" if s in trial.seconds else "" for s in ("export", "load")),
                *(judged if count else ["", "", ""]),
                "; ".join(filter(None, [trial.fault, "the export warns" * trial.is_warned])),
            ]
        )
    good = sum(good for good, _ in rung.chart.values())
    headers = ["target", "kB", "export s", "load s", "judge s", "judge / chart's", "right", "note"]
    return f"## {rung.name}\n\n{len(rung.chart)} sentences, {good} of them good.\n\n{table(rows, headers)}"


def main() -> None:
    import_module("xgrammar")  # once, and outside the caps
    hopeless = dict.fromkeys(CONSUMERS, inf)
    summary, details = [], []
    for rung in ladder():
        trials = {target: attempt(rung, target, hopeless[target]) for target in CONSUMERS}
        for target, trial in trials.items():
            if trial.is_capped and trial.stage == "load":
                hopeless[target] = trial.size
        summary.append([rung.name, *map(_summary, trials.values())])
        details.append(_details(rung, trials))
    consumers = ", ".join(f"{target} by {name} {version(name)}" for target, name in CONSUMERS.items())
    write_report(
        "exports",
        "exports",
        "Exports in their consumers",
        f"Each file is read with default settings: {consumers}. SRGS is checked as XML and turned into an NLTK "
        "grammar. xgrammar and llguidance read one byte as a token. JSGF is written with "
        f"`--limit {JSGF_LIMIT}`, and must reject what nests deeper. A cut grammar keeps the "
        f"{len(set(everyday_words()))} words of `tests/cases/everyday-words.txt`.",
        f"The sentences are {GENERATED} generated ones of up to {MOST_WORDS} words, each also with a word "
        "replaced, dropped, doubled and moved. A verdict is right if it is the chart parser's, whose time for "
        f"the same sentences is the mean of {REPEATS} warm runs. Times are CPU seconds, "
        f"capped at {CAPS['export']} to export, {CAPS['load']} to load and {CAPS['judge']} to judge all the "
        f"sentences; memory is capped at {MEMORY_GB} GB.",
        "*works*: every verdict is right. *slow*: right until the cap. *too slow*: no verdict within the caps. "
        "*fails*: an error, quoted below. *not tried*: a smaller file was already too slow to load.",
        table(summary, ["grammar", *CONSUMERS]),
        *details,
    )


if __name__ == "__main__":
    main()
