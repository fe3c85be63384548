"""Lists of sentences, and suites that say what each sentence should get."""

import codecs
import json
import math
import re
from collections.abc import Iterable, Iterator
from io import BufferedIOBase
from os import PathLike
from pathlib import Path

from stringgrammar.algorithms.brackets import read_brackets
from stringgrammar.model import limits
from stringgrammar.model.errors import InputError, did_you_mean
from stringgrammar.model.suite import Case, Judgement
from stringgrammar.read.decoding import Source, checked_encoding, decode, marked_encoding, read_source, tidy
from stringgrammar.read.load import locate

_COUNTED = re.compile(r"([0-9]{1,400}|inf)\s*:(?:\s+|(?=\D))(.*)")
_VERDICT = re.compile(r"(true|false)\s*:\s*(.*)", re.IGNORECASE)
_WITH_VALUE = re.compile(r'\{\s*"(?:sentence"\s*:|.*"sentence"\s*:)')
_KEYS = ("sentence", "value", "count", "tree")
_BLOCK = 1 << 16


def read_suite(name: str | PathLike[str], encoding: str | None = None) -> list[Case]:
    return _cases(read_source(locate(name, (".txt", ".jsonl"), "suite"), encoding))


def suite_of_lines(name: str, lines: Iterable[str]) -> list[Case]:
    """The suite that a file of these lines would be."""
    given = list(lines) if isinstance(lines, Iterable) else [lines]
    for line in given:
        if not isinstance(line, str):
            raise InputError(f"{name} must be a path or some sentences, and {line!r:.80} is neither")
    return _cases(Source(name, tidy("\n".join(" ".join(line.split()) for line in given))))


def _cases(source: Source) -> list[Case]:
    lines = [(number, line) for number, raw in enumerate(source.lines, 1) if (line := raw.strip())]
    lines = [(number, line) for number, line in lines if line[0] not in "#%;"]
    if not lines:
        raise InputError(f"{source.name} has no sentences; write one a line, with '* ' before a bad one")
    group, first = Path(source.name).stem, lines[0][1]
    is_json_lines = Path(source.name).suffix.lower() == ".jsonl" or (
        first.startswith('{"') and not _states_value(first)
    )

    def case(number: int, line: str) -> Case:
        if _states_value(line):
            return _stated(source, number, line, group)
        if is_json_lines or (first.startswith('{"') and line.startswith('{"')):
            return _pair(source, number, line)
        return Case((_judgement(line),), group, source.place(number))

    return [case(*line) for line in lines]


def _states_value(line: str) -> bool:
    return bool(_WITH_VALUE.match(line)) and '"sentence_good"' not in line


def _stated(source: Source, number: int, line: str, group: str) -> Case:
    """A line `{"sentence": …}`, perhaps with a value, a count and a tree."""
    place = source.place(number)
    try:
        stated = json.loads(tidy(line))
    except json.JSONDecodeError as error:
        place = source.place(number, place.text.find(line) + error.pos + 1)
        raise InputError(f"this line is not valid JSON: {error.msg.lower()}", place) from None
    except (ValueError, RecursionError):
        raise InputError("this line's value nests too deep, or has too long a number", place) from None
    if not isinstance(stated.get("sentence"), str):
        raise InputError('"sentence" must be a text, as in {"sentence": "stop", "value": "halt"}', place)
    if "value" in stated and stated["value"] is None:
        raise InputError('no analysis has the value null; give a value, or leave "value" out', place)
    unread = tuple(key for key in stated if key not in _KEYS)
    for key in unread:
        # Keys of the user's own are allowed, unless one looks like a misspelling and has a value to match.
        fitting = [
            "value",
            *["count"] * (type(stated[key]) is int),
            *["tree"] * str(stated[key]).startswith("("),
        ]
        if hint := did_you_mean(key, [each for each in fitting if each not in stated]):
            raise InputError(f"unknown key '{key}'{hint}", place)
    count, tree = math.inf if stated.get("count") == "inf" else stated.get("count"), stated.get("tree")
    if not (count in (None, math.inf) or (type(count) is int and count >= 0)):
        raise InputError('"count" must be a whole number, or "inf"', place)
    try:
        if tree not in (None, ""):
            read_brackets(str(tree), deepest=limits.VALUE_NESTING)
    except ValueError as error:
        raise InputError(f'"tree" must be a bracketed tree, but {error}', place) from None
    sentence = " ".join(tidy(stated["sentence"]).split())
    return Case(
        (Judgement(sentence, count != 0, count, stated.get("value"), tree),), group, place, "", unread
    )


def _judgement(line: str) -> Judgement:
    line = " ".join(line.split())
    if counted := _COUNTED.fullmatch(line):
        count = float("inf") if counted[1] == "inf" else int(counted[1])
        return Judgement(counted[2], count > 0, count)
    if verdict := _VERDICT.fullmatch(line):
        return Judgement(verdict[2], verdict[1].lower() == "true")
    return Judgement(line[1:].strip(), False) if line[0] in "*∗" else Judgement(line, True)


def _pair(source: Source, number: int, line: str) -> Case:
    try:
        pair = json.loads(line)
        good, bad = (tidy(pair[key]) for key in ("sentence_good", "sentence_bad"))
    except (ValueError, KeyError, TypeError, RecursionError):
        message = 'each line must be a JSON object with the texts "sentence_good" and "sentence_bad"'
        message += ', or with "sentence" and "value"'
        raise InputError(message, source.place(number)) from None
    group = str(pair.get("UID") or Path(source.name).stem)
    judgements = (Judgement(good, True), Judgement(bad, False))
    return Case(judgements, group, source.place(number), str(pair.get("linguistics_term") or ""))


def read_lines(stream: BufferedIOBase, name: str, encoding: str | None = None) -> Iterator[str]:
    """The lines that are not blank, each as soon as it arrives, so that a file may be of any size."""
    number = 1
    for block, chosen in _blocks(stream, name, encoding):
        text = decode(block, name, chosen, number)
        number += text.count("\n")
        yield from (" ".join(line.split()) for line in text.split("\n") if line.strip())


def _blocks(stream: BufferedIOBase, name: str, encoding: str | None) -> Iterator[tuple[bytes, str | None]]:
    """Runs of whole lines. UTF-16 and the like are turned into UTF-8 first, so that a newline is one byte."""
    data = stream.read1(_BLOCK)
    known = marked_encoding(data) or (encoding if encoding and _needs_whole_stream(encoding, data) else None)
    decoder = codecs.getincrementaldecoder(known)() if known else None
    rest = b""
    while True:
        try:
            rest += decoder.decode(data, final=not data).encode() if decoder else data
        except UnicodeError:
            raise InputError(
                f"{name} is not valid {known}. Save it as UTF-8, or give another --encoding"
            ) from None
        end = max(rest.rfind(b"\n"), rest.rfind(b"\r", 0, -1)) + 1 if data else len(rest)
        yield rest[:end], "utf-8" if decoder else encoding
        rest = rest[end:]
        if not data:
            return
        if len(rest) > limits.FILE_BYTES:
            raise InputError(
                f"{name} has a line of more than {limits.FILE_BYTES >> 20} MB; put one sentence on a line"
            )
        data = stream.read1(_BLOCK)


def _needs_whole_stream(encoding: str, beginning: bytes) -> bool:
    """Whether the lines cannot be decoded apart. Other encodings apply only to lines that are not UTF-8."""
    name = codecs.lookup(checked_encoding(encoding)).name
    return name.startswith("iso2022") or (name.startswith(("utf-16", "utf-32")) and b"\0" in beginning)
