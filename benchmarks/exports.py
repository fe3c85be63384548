"""The exports in their real consumers, with a real tokenizer, to show where large grammars stop working.

It needs the `test` and `heavy` extras, and `.ci/consumers`.
Each trial is a forked process, since a consumer may hang.
"""

import os
import signal
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import version
from multiprocessing import get_context
from multiprocessing.connection import Connection
from statistics import median
from typing import TypeVar

import llguidance
import xgrammar

import stringgrammar as sg
from benchmarks.measure import ROOT, table, write_report
from tests.exporters import checks, consumers
from tests.heavy import decoders, llama_cpp

CAP = 10  # CPU seconds, for loading and again for judging
EVERYDAY = [
    "the old man reads the book .",
    "the old dogs sleeps .",
    "did she read the letters ?",
    "she said that the children have left .",
    "she said that the children has left .",
    "who did Ann believe that he persuaded to leave ?",
]
LIBRARY = [
    "the teacher borrowed the dictionary .",
    "the teachers borrows the dictionary .",
    "where is the old magazine ?",
    "put the book on the table .",
]
Judge = Callable[[str], bool]
_T = TypeVar("_T")


def timed(work: Callable[[], _T]) -> tuple[_T, float]:
    """By the thread's clock, since the process's moves in coarse ticks while a cap is set."""
    start = time.thread_time()
    result = work()
    return result, time.thread_time() - start


@dataclass
class Trial:
    """How far a consumer got. `steps` has the seconds for each mask."""

    load: float | None = None
    right: list[bool] = field(default_factory=list)
    judging: float = 0
    steps: list[float] = field(default_factory=list)
    fault: str = ""


def _llguidance(text: str, steps: list[float], stated: bool = False) -> Judge:
    limits = consumers.stated_limits(text) if stated else None
    fresh = llguidance.LLMatcher(decoders.llguidance_tokenizer(), text, log_level=0, limits=limits)

    def accepts(sentence: str) -> bool:
        matcher = fresh.deep_copy()
        for token in decoders.tokenizer().encode(sentence):
            steps.append(timed(matcher.compute_bitmask)[1])
            if matcher.is_error():
                raise RuntimeError(matcher.get_error())
            if not matcher.try_consume_tokens([token]):
                return False
        return matcher.is_accepting()

    return accepts


def _xgrammar(text: str, steps: list[float]) -> Judge:
    compiled = decoders.xgrammar_compiler().compile_grammar(text)
    tokenizer = decoders.tokenizer()
    mask = xgrammar.allocate_token_bitmask(1, len(tokenizer))

    def accepts(sentence: str) -> bool:
        matcher = xgrammar.GrammarMatcher(compiled)
        for token in [*tokenizer.encode(sentence), tokenizer.eos_token_id]:
            steps.append(timed(partial(matcher.fill_next_token_bitmask, mask))[1])
            if not matcher.accept_token(token):
                return False
        return True

    return accepts


def _hearing(text: str, _: list[float]) -> Judge:
    heard = decoders.load_recogniser(text)
    return lambda sentence: heard(sentence) == sentence


CONSUMERS: dict[str, tuple[str, Callable[[str, list[float]], Judge]]] = {
    "llama.cpp": ("gbnf", lambda text, _: decoders.llama_cpp().load(text)),
    "xgrammar": ("gbnf", _xgrammar),
    "llguidance": ("llguidance", _llguidance),
    "llguidance, stated limits": ("llguidance", partial(_llguidance, stated=True)),
    "pocketsphinx": ("fsg", _hearing),
}


def _child(pipe: Connection, consumer: str, text: str, expected: dict[str, bool]) -> None:
    trial = Trial()
    try:
        signal.setitimer(signal.ITIMER_PROF, CAP)  # unhandled, so it ends native code too
        accepts, trial.load = timed(lambda: CONSUMERS[consumer][1](text, trial.steps))
        signal.setitimer(signal.ITIMER_PROF, CAP)
        for sentence, good in expected.items():
            pipe.send(trial)
            verdict, seconds = timed(partial(accepts, sentence))
            trial.right.append(verdict == good)
            trial.judging += seconds
    except RuntimeError as error:
        trial.fault = "`" + str(error).partition("\n")[0].partition(";")[0] + "`"
    pipe.send(trial)


def attempt(consumer: str, text: str, expected: dict[str, bool]) -> Trial:
    context = get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_child, args=(theirs, consumer, text, expected))
    process.start()
    theirs.close()
    trial = Trial()
    try:
        while True:
            trial = ours.recv()
    except EOFError:
        process.join()
    if process.exitcode:
        trial.fault = (
            f"over {CAP} s" if process.exitcode == -signal.SIGPROF else f"crashes ({process.exitcode})"
        )
    return trial


def _rows(
    name: str, bnf: sg.BNF, words: list[str] | None, sentences: list[str], *tried: str
) -> Iterator[list[str]]:
    expected = checks.verdicts(bnf, sentences)
    files: dict[str, tuple[str, float]] = {}
    for consumer in tried:
        target, _ = CONSUMERS[consumer]
        if target not in files:
            files[target] = timed(
                partial(sg.export, bnf, target, words=words, limit=0 if target == "fsg" else None)
            )
        text, seconds = files[target]
        trial = attempt(consumer, text, expected)
        head = text.partition("\n\n")[0]
        is_warned = {"llama.cpp": "llama.cpp", "llguidance": "LLParserLimits"}.get(consumer, "\0") in head
        yield [
            name,
            consumer,
            f"{len(text.encode()) / 1000:,.0f}",
            f"{seconds:.1f}",
            "" if trial.load is None else f"{trial.load:.2f}",
            f"{trial.judging / len(trial.right):.2f}" if trial.right else "",
            f"{median(trial.steps) * 1000:.1f}" if trial.right and trial.steps else "",
            f"{sum(trial.right)} of {len(expected)}",
            "; ".join(filter(None, [trial.fault, "the export warns" * is_warned])),
        ]


def main() -> None:
    os.environ["TOKENIZERS_PARALLELISM"] = "false"
    decoders.llama_cpp(), decoders.xgrammar_compiler(), decoders.llguidance_tokenizer()  # outside the caps
    core = checks.eliminated("english-core")
    library = sg.eliminate(
        sg.load("english-core", examples=ROOT / "tests" / "cases" / "library-examples.txt")
    )
    everyday, larger = checks.everyday_words(), checks.everyday_words_and_others(2_000)
    decoding = ("llama.cpp", "xgrammar", "llguidance")
    rows = [
        *_rows("library examples", library, None, LIBRARY, *decoding, "pocketsphinx"),
        *_rows(f"{len(set(everyday))} words", core, everyday, EVERYDAY, *decoding),
        *_rows("2,000 words", core, larger, EVERYDAY, *decoding),
        *_rows("whole", core, None, EVERYDAY, "xgrammar", "llguidance", "llguidance, stated limits"),
    ]
    headers = [
        "`english-core`",
        "consumer",
        "kB",
        "export s",
        "load s",
        "s a sentence",
        "median mask ms",
        "right",
        "note",
    ]
    versions = ", ".join(f"{name} {version(name)}" for name in ("xgrammar", "llguidance", "pocketsphinx"))
    write_report(
        "exports",
        "exports",
        "Exports in their consumers",
        f"The consumers are llama.cpp build {llama_cpp.version()}, {versions}, on one thread and with default "
        f"settings. The tokenizer is that of {decoders.MODEL}, with {len(decoders.tokenizer()):,} tokens. No "
        "model runs. *Stated limits* are those at the head of the file.",
        "The grammar is cut to `tests/cases/library-examples.txt`, "
        "to the words of `tests/cases/everyday-words.txt`, "
        "or to those and others at random. A verdict is right if it is the chart parser's. The sentences are "
        "few and short, and are listed in the benchmark; a longer one costs more at each token.",
        "xgrammar and llguidance make a mask of the whole vocabulary for each token. llama.cpp checks only the "
        "chosen token, as its sampler does first, and loads the file again for each sentence; "
        "its mask of the whole "
        "vocabulary is not timed. pocketsphinx gets `--to fsg --limit 0`, and accepts a sentence if it hears just "
        f"that when espeak-ng says it. Times are CPU time, capped at {CAP} s to load and {CAP} s to judge.",
        table(rows, headers),
    )


if __name__ == "__main__":
    main()
