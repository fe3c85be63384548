"""Words that come at run time, and starting from a compiled file, beside hassil."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from hassil import Intents, TextSlotList, recognize

import stringgrammar as sg
from benchmarks.measure import ROOT, command_usage, table, timed, web_sentences, write_report

RUNS = 9
TEMPLATES = {
    "language": "en",
    "intents": {"TurnOn": {"data": [{"sentences": ["[please] turn (on the {name}|the {name} on)"]}]}},
}
HASSIL_PROGRAM = f"""
from hassil import Intents, TextSlotList, recognize
names = {{"name": TextSlotList.from_strings(["lamp"])}}
print(recognize("turn on the lamp", Intents.from_dict({TEMPLATES!r}), names).entities["name"].value)
"""
COUNTING_PROGRAM = """
import json, sys, stringgrammar as sg
names, sentences = json.load(sys.stdin)
parser = sg.Parser(sg.with_words(sg.load(sys.argv[1]), names))
print(json.dumps([parser.parse(each, 0).count for each in sentences]))
"""


def _lamps(size: int) -> list[dict[str, object]]:
    kinds = ["singular", "switchable", "dimmable"]
    return [
        {"word": f"lamp {n}", "category": "N", "subcategories": kinds, "value": f"light.{n}"}
        for n in range(size)
    ]


def _new_names(size: int) -> list[str]:
    home, intents, lamps = sg.load("home"), Intents.from_dict(TEMPLATES), _lamps(size)
    pairs, sentence = [(each["word"], each["value"]) for each in lamps], f"turn on the lamp {size - 1}"
    sg.Parser(home).parse("turn on the lamp")

    def ours() -> sg.Parser:
        parser = sg.Parser(sg.with_words(home, lamps))
        assert f"light.{size - 1}" in str(parser.parse(sentence).analyses[0].meaning)
        return parser

    def theirs() -> None:
        found = recognize(sentence, intents, {"name": TextSlotList.from_tuples(pairs, allow_template=False)})
        assert found and found.entities["name"].value == f"light.{size - 1}"

    own, peer = (min(timed(work)[1] for _ in range(RUNS)) for work in (ours, theirs))
    parser, sentences = ours(), [f"turn on the lamp {n}" for n in range(0, size, size // 100)]
    each = timed(lambda: list(map(parser.parse, sentences)))[1] / len(sentences)
    return [f"{size:,}", f"{own * 1e3:.1f}", f"{peer * 1e3:.1f}", f"{peer / own:.1f}×", f"{each * 1e3:.2f}"]


def _start(folder: Path) -> str:
    sg.save(sg.load("home"), folder / "home.sgc")
    settings = os.environ | {"PYTHONPATH": str(ROOT), "STRINGGRAMMAR_CACHE": str(folder / "unused")}
    calls = (["-m", "stringgrammar", "parse", "home.sgc", "turn on the lamp"], ["-c", HASSIL_PROGRAM])
    own, peer = (
        min(command_usage([sys.executable, *call], folder, settings).seconds for _ in range(RUNS))
        for call in calls
    )
    return (
        f"A whole `parse home.sgc` command takes {own:.2f} s. A program that imports hassil and answers with one "
        f"template takes {peer:.2f} s, so we start {peer / own:.1f} times as fast."
    )


def _english(folder: Path) -> str:
    """The names are words of the sentences, so that they change some counts."""
    grammar, sentences = sg.load("english"), web_sentences()
    sg.save(grammar, folder / "english.sgc")
    words = list(dict.fromkeys(word for each in sentences for word in each.split() if word.isalpha()))[-1000:]
    names = [{"word": word, "category": "N", "subcategories": ["proper", "singular"]} for word in words]
    (folder / "named.sg").write_text(
        f'include "english"\nwords N proper singular: {" ".join(words)}\n', "utf-8"
    )
    parsers = sg.Parser(sg.load(folder / "named.sg")), sg.Parser(grammar)
    expected, before = ([parser.parse(each, 0).count for each in sentences] for parser in parsers)
    call = [sys.executable, "-c", COUNTING_PROGRAM, str(folder / "english.sgc")]
    counts = json.loads(subprocess.check_output(call, input=json.dumps([names, sentences]).encode()))
    same, changed = (
        sum(map(test, counts, other)) for test, other in ((int.__eq__, expected), (int.__ne__, before))
    )
    return (
        f"`english` was saved, loaded in a new process, and given {len(names):,} names. On {same} of {len(counts)} "
        f"web sentences, the count was the one that the same words give in the source. The names changed {changed}."
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_report(
            "later-words",
            "later_words",
            "Words that come later",
            f"`home` gets names such as “lamp 17”. Times are CPU times, the best of {RUNS}. The first runs from "
            "the list of names to the first answer with its meaning, and leaves out loading the grammar. hassil "
            "has one template, and so does much less than `home`. The last column is for each later sentence.",
            table(
                [_new_names(size) for size in (500, 5000)],
                ["Names", "To the first answer (ms)", "hassil (ms)", "Speed", "A sentence (ms)"],
            ),
            _start(Path(scratch)),
            _english(Path(scratch)),
        )


if __name__ == "__main__":
    main()
