"""The value of an analysis: its meaning as JSON has it."""

import json
from collections.abc import Iterator
from typing import TypeAlias

Json: TypeAlias = "dict[str, Json] | list[Json] | str | int | float | bool | None"

_LONGEST_SHOWN = 80


def shown(value: Json) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}…"


def differences(found: Json, expected: Json, path: str = "value") -> Iterator[str]:
    """Each place where two values differ, in words: `value.time[1].unit is "s", not "min"`."""
    if isinstance(found, dict) and isinstance(expected, dict):
        for key in expected | found:
            inner = f"{path}.{key}" if key.isidentifier() else f"{path}[{shown(key)}]"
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
