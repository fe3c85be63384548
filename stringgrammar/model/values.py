"""The value of an analysis: its meaning as JSON has it."""

import json
import math
import re
import unicodedata
from collections.abc import Iterator
from typing import TypeAlias

from stringgrammar.model import limits
from stringgrammar.model.errors import InputError

Json: TypeAlias = "dict[str, Json] | list[Json] | str | int | float | bool | None"

_LONGEST_SHOWN = 80
_TOO_LARGE = 10**4000  # Python will not write a much longer integer
# What a grammar's reader would take for notation, or would tidy away.
_NOTATION = re.compile(r'["\\{}#“”„]|(?<= ) ')
_NOT_PLAIN = re.compile(f"{_NOTATION.pattern}|[^ -~]")


def meaning_text(value: Json, depth: int = 0) -> str:
    """The term whose value is exactly this one, as it may stand between braces in a grammar."""
    if isinstance(value, str):
        text = _NOTATION.sub(_escaped, value)
        is_tidy = text.isprintable() and unicodedata.is_normalized("NFC", text)
        return f'"{text if is_tidy else _NOT_PLAIN.sub(_escaped, value)}"'
    if isinstance(value, int) and abs(value) >= _TOO_LARGE:
        raise InputError("a number may have 4,000 digits at most; make it a text")
    if value is None or isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return json.dumps(value)
    if depth >= limits.VALUE_NESTING:
        raise InputError(f"a value may nest {limits.VALUE_NESTING} deep at most")
    if isinstance(value, list | tuple):
        members = [meaning_text(member, depth + 1) for member in value]
        return f"[{', '.join(members)}{',' * (len(members) == 1)}]"  # to the logic, `[1]` is a name
    if isinstance(value, dict) and all(isinstance(key, str) for key in value):
        fields = (f"{meaning_text(key)}: {meaning_text(member, depth + 1)}" for key, member in value.items())
        return f"[{', '.join(fields) or ':'}]"
    raise InputError(f"{value!r:.80} is no JSON value")


def _escaped(found: re.Match[str]) -> str:
    if "\ud800" <= found[0] <= "\udfff":
        raise InputError(f"{found.string!r:.80} holds half a surrogate pair, which is no character")
    return f"\\u{ord(found[0]):04x}" if found[0] <= "\uffff" else json.dumps(found[0])[1:-1]


def shown(value: Json) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}…"


def member_path(path: str, key: str | int) -> str:
    return f"{path}.{key}" if str(key).isidentifier() else f"{path}[{shown(key)}]"


def differences(found: Json, expected: Json, path: str = "value") -> Iterator[str]:
    """Each place where two values differ, in words: `value.time[1].unit is "s", not "min"`."""
    if isinstance(found, dict) and isinstance(expected, dict):
        for key in expected | found:
            inner = member_path(path, key)
            if key not in found:
                yield f"{inner} is missing, and should be {shown(expected[key])}"
            elif key not in expected:
                yield f"{inner} is {shown(found[key])}, and should be left out"
            else:
                yield from differences(found[key], expected[key], inner)
    elif isinstance(found, list) and isinstance(expected, list):
        if len(found) != len(expected):
            yield f"{path} is a list of {len(found)}, not of {len(expected)}"
        for at, (one, other) in enumerate(zip(found, expected, strict=False)):
            yield from differences(one, other, f"{path}[{at}]")
    elif found != expected or isinstance(found, bool) != isinstance(expected, bool):  # to Python, True is 1
        yield f"{path} is {shown(found)}, not {shown(expected)}"
