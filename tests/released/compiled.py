"""`python -m tests.released.compiled 1.2.0` makes that release's compiled file, and lists the names in it."""

import sys
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from pathlib import Path
from typing import get_args, get_origin, get_type_hints

import stringgrammar as sg


def stored_fields(kind):
    """Each field of a dataclass or a named tuple, and whether it has a default."""
    if is_dataclass(kind):
        return {field.name: field.default is not MISSING for field in fields(kind) if field.init}
    return {name: name in kind._field_defaults for name in getattr(kind, "_fields", ())}


def types_in(hint):
    if get_origin(hint) is tuple:
        yield tuple
    for argument in get_args(hint):
        yield from types_in(argument)
    if isinstance(hint, type):
        yield hint
        for subclass in hint.__subclasses__() if is_dataclass(hint) else ():
            yield from types_in(subclass)


def stored_names():
    """For each class, field and member of an enumeration that a grammar can hold, the types that it allows."""
    names, kinds = {}, [sg.Grammar]
    for kind in kinds:
        if issubclass(kind, Enum):
            names[kind.__name__] = {member.value.replace(" ", "_") for member in kind}
        elif is_dataclass(kind):
            names[kind.__name__] = set()
        for field, has_default in stored_fields(kind).items():
            types = list(dict.fromkeys(types_in(get_type_hints(kind)[field])))
            kinds += [each for each in types if each not in kinds]
            optional = {"(optional)"} if has_default else set()
            names[f"{kind.__name__}.{field}"] = {each.__name__ for each in types} | optional
    return names


if __name__ == "__main__":
    folder = Path(__file__).parent / sys.argv[1]
    sg.save(sg.load(folder / "lamps.sg"), folder / "lamps.sgc")
    lines = (" ".join([name, *sorted(types)]) for name, types in sorted(stored_names().items()))
    (folder / "stored_names.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
