"""What a voice assistant waits for, beside hassil: starting, taking new names, and each sentence."""

import importlib.util
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path

import stringgrammar as sg
from benchmarks.measure import table, timed, write_report

RUNS = 7
SIZES = (50, 500, 5_000)
SENTENCES = 48
GRAMMAR = """
start S
category STATE
category NAME
category LEVEL
category ITEM
open NAME
wildcard ITEM
skip: please "can you"
S = "turn" STATE "the"? NAME                    {[state: STATE, name: NAME]}
  / "set" "the"? NAME "to" LEVEL "percent"?     {[name: NAME, level: LEVEL]}
  / "is" "the"? NAME STATE                      {[name: NAME, state: STATE]}
  / "add" ITEM "to" "the" "list"                {[item: ITEM]}
words STATE: on {"on"} off {"off"}
numbers LEVEL: 0 to 100
"""
TEMPLATES = {
    "Turn": "turn {state} [the] {name}",
    "Set": "set [the] {name} to {level} [percent]",
    "Ask": "is [the] {name} {state}",
    "Add": "add {item} to the list",
}
INTENTS = {
    "language": "en",
    "intents": {name: {"data": [{"sentences": [template]}]} for name, template in TEMPLATES.items()},
    "lists": {
        "state": {"values": ["on", "off"]},
        "level": {"range": {"from": 0, "to": 100, "words": False}},
        "item": {"wildcard": True},
    },
    "skip_words": ["please", "can you"],
}
# Each program takes the number of names, and answers one sentence.
NAMES = "[(f'room{n} lamp', f'light.{n}') for n in range(int(sys.argv[1]))]"
OUR_PROGRAM = f"""
import sys, stringgrammar as sg
words = [dict(word=word, category="NAME", value=value) for word, value in {NAMES}]
parser = sg.Parser(sg.with_words(sg.load(sys.argv[2]), words))
assert parser.parse("turn on the room7 lamp").analyses[0].value["name"] == "light.7"
"""
HASSIL_PROGRAM = f"""
import sys
from hassil import Intents, TextSlotList, recognize
intents, lists = Intents.from_dict({INTENTS!r}), dict(name=TextSlotList.from_tuples({NAMES}))
assert recognize("turn on the room7 lamp", intents, slot_lists=lists).entities["name"].value == "light.7"
"""
Names = list[tuple[str, str]]
Value = dict[str, object]
Answer = Callable[[str], Value]
KINDS: dict[str, Callable[[str, str, int], tuple[str, Value]]] = {  # from a name, its value and a number
    "Turn on the …": lambda word, value, _: (f"Turn on the {word}", {"state": "on", "name": value}),
    "set … to 40 percent": lambda word, value, n: (f"set {word} to {n} percent", {"name": value, "level": n}),
    "can you turn off the … please": lambda word, value, _: (
        f"can you turn off the {word} please",
        {"name": value, "state": "off"},
    ),
    "add … to the list": lambda word, value, n: (
        f"add oat milk no{n} to the list",
        {"item": f"oat milk no{n}"},
    ),
}


def _ours(grammar: sg.Grammar) -> Callable[[Names], Answer]:
    def with_names(names: Names) -> Answer:
        words = [{"word": word, "category": "NAME", "value": value} for word, value in names]
        parser = sg.Parser(sg.with_words(grammar, words))
        return lambda sentence: parser.parse(sentence, 1).analyses[0].value

    return with_names


def _hassil() -> Callable[[Names], Answer]:
    from hassil import Intents, TextSlotList, recognize

    intents = Intents.from_dict(INTENTS)

    def with_names(names: Names) -> Answer:
        lists = {"name": TextSlotList.from_tuples(names)}

        def answer(sentence: str) -> Value:
            entities = recognize(sentence, intents, slot_lists=lists).entities
            return {name: entity.value for name, entity in entities.items()}

        return answer

    return with_names


def _run(with_names: Callable[[Names], Answer], size: int, run: int) -> list[float]:
    """The seconds from new names to the first answer, and for each later sentence of each kind."""
    names = [(f"room{run}x{number} lamp", f"light.{run}.{number}") for number in range(size)]
    answer, taking = timed(lambda: with_names(names))
    _, first = timed(lambda: answer(f"turn on the {names[size // 2][0]}"))
    times = [taking + first]
    for kind in KINDS.values():
        sentences, expected = zip(
            *(kind(*names[n * size // SENTENCES], n) for n in range(SENTENCES)), strict=True
        )
        values, seconds = timed(partial(tuple, map(answer, sentences)))
        assert values == expected
        times.append(seconds / SENTENCES)
    return times


def _process(folder: str, *arguments: str) -> float:
    """The CPU seconds of a whole process. Only the first has to compile its modules to bytecode."""
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, "-c", *arguments], env=environment, check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def _rows(folder: str, path: str, size: int) -> Iterator[list[str]]:
    """The two systems take turns, so that both meet the same load."""
    systems = {OUR_PROGRAM: _ours(sg.load(path)), HASSIL_PROGRAM: _hassil()}
    runs = [
        [_process(folder, program, str(size), path), *_run(system, size, run)]
        for run in range(RUNS)
        for program, system in systems.items()
    ]
    steps = ["A whole process that answers one sentence", "From new names to the first answer", *KINDS]
    for at, step in enumerate(steps):
        ours, peer = (min(times[at] for times in runs[side::2]) for side in (0, 1))
        yield [f"{size:,}", step, f"{ours * 1000:.3g}", f"{peer * 1000:.3g}", f"{peer / ours:.1f}×"]


def main() -> None:
    if not importlib.util.find_spec("hassil"):
        print("skipped: hassil is not installed", file=sys.stderr)
        return
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "turn.sgc")
        sg.save(sg.loads(GRAMMAR), path)
        rows = [row for size in SIZES for row in _rows(folder, path, size)]
    write_report(
        "assistant",
        "assistant",
        "A voice assistant's waits",
        "Both have the same four commands, with a range of numbers in digits, a wildcard and two skip words, and "
        f"both must give the expected values. The peer is hassil {version('hassil')}. Times are CPU milliseconds, "
        f"the best of {RUNS} runs, so only the first row of each size has what a process pays once. Our process "
        "loads a compiled file, and hassil's has its templates with no YAML to read. A sentence's time is the "
        f"mean of {SENTENCES}, spread over the list of names. Each name has two words, and no two begin alike.",
        table(rows, ["Names", "Step", "Ours (ms)", "hassil (ms)", "Speed"]),
    )


if __name__ == "__main__":
    main()
