"""What a voice assistant waits for, beside hassil: starting, taking new names, and each sentence."""

import importlib.util
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

import stringgrammar as sg
from benchmarks.measure import table, timed, write_report

RUNS = 7
NAMES = 500
GRAMMAR = """
start S
category STATE
category NAME
open NAME
S = "turn" STATE "the"? NAME {[state: STATE, name: NAME]}
words STATE: on {"on"} off {"off"}
words NAME: light {"light.main"}
"""
INTENTS = {
    "language": "en",
    "intents": {"Turn": {"data": [{"sentences": ["turn {state} [the] {name}"]}]}},
    "lists": {"state": {"values": ["on", "off"]}, "name": {"values": [{"in": "light", "out": "light.main"}]}},
}
HASSIL_PROGRAM = f"""
from hassil import Intents, recognize
print(recognize("turn on the light", Intents.from_dict({INTENTS!r})).entities["name"].value)
"""
Names = list[tuple[str, str]]
Answer = Callable[[str], object]  # from a sentence to the value of its name


def _ours(grammar: sg.Grammar) -> Callable[[Names], Answer]:
    def with_names(names: Names) -> Answer:
        words = [{"word": word, "category": "NAME", "value": value} for word, value in names]
        parser = sg.Parser(sg.with_words(grammar, words))
        return lambda sentence: parser.parse(sentence).analyses[0].value["name"]

    return with_names


def _hassil() -> Callable[[Names], Answer]:
    from hassil import Intents, TextSlotList, recognize

    intents = Intents.from_dict(INTENTS)

    def with_names(names: Names) -> Answer:
        lists = {"name": TextSlotList.from_tuples(names)}
        return lambda sentence: recognize(sentence, intents, slot_lists=lists).entities["name"].value

    return with_names


def _run(with_names: Callable[[Names], Answer], run: int) -> tuple[float, float]:
    """The seconds from new names to the first answer, and for each later sentence."""
    names = [(f"room{run}x{number} lamp", f"light.{run}.{number}") for number in range(NAMES)]
    sentences = [f"turn on the {word}" for word, _ in names]
    answer, taking = timed(lambda: with_names(names))
    _, first = timed(lambda: answer(sentences[NAMES // 2]))
    values, later = timed(lambda: list(map(answer, sentences)))
    assert values == [value for _, value in names]
    return taking + first, later / NAMES


def _process(folder: str, *arguments: str) -> float:
    """The CPU seconds of a whole process, once its modules are compiled to bytecode."""
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
    times = []
    for _ in range(RUNS):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([sys.executable, *arguments], env=environment, check=True, capture_output=True)
        times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return min(times)


def main() -> None:
    if not importlib.util.find_spec("hassil"):
        print("skipped: hassil is not installed", file=sys.stderr)
        return
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "turn.sgc")
        sg.save(sg.loads(GRAMMAR), path)
        command = ("-m", "stringgrammar", "parse", path, "--format", "json", "turn on the light")
        starts = [_process(folder, *command), _process(folder, "-c", HASSIL_PROGRAM)]
        systems = [_ours(sg.load(path)), _hassil()]
    runs = [[_run(system, run) for run in range(RUNS)] for system in systems]
    steps = {
        "A whole process that answers one sentence": starts,
        f"From {NAMES} new names to the first answer": [min(first for first, _ in each) for each in runs],
        "Each later sentence": [min(later for _, later in each) for each in runs],
    }
    rows = [
        [step, f"{ours * 1000:.3g}", f"{peer * 1000:.3g}", f"{peer / ours:.1f}×"]
        for step, (ours, peer) in steps.items()
    ]
    write_report(
        "assistant",
        "assistant",
        "A voice assistant's waits",
        "The grammar has one template, `turn {state} [the] {name}`, and each answer includes its value. "
        f"The peer is hassil {version('hassil')}. Times are CPU milliseconds, the best of {RUNS} runs, so the "
        "last two rows leave out what only the first run in a process pays. Our process is the `parse` command "
        "with a compiled file. Each name has two words, and no two names begin alike.",
        table(rows, ["Step", "Ours (ms)", "hassil (ms)", "Speed"]),
    )


if __name__ == "__main__":
    main()
