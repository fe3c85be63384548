"""Prints all that a program can name in the release that is imported: `python -m tests.released.names`."""

import dataclasses
import inspect

import stringgrammar as sg
from stringgrammar.cli import commands

# Of these classes, only the attributes that the docs name are promised.
PARTLY_PROMISED = {"Grammar": ("name", "starts", "ignored", "notes"), "BNF": ("source", "stages")}


def parameters(name, call):
    for at, each in enumerate(inspect.signature(call).parameters.values()):
        yield f"{name}({each.name})"
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            yield f"{name}({each.name} at {at})"
        if each.default is not each.empty:
            yield f"{name}({each.name} is optional)"


def names():
    for name in sg.__all__:
        yield name
        thing = getattr(sg, name)
        if inspect.isfunction(thing) or name == "Parser":
            yield from parameters(name, thing)
        if inspect.isclass(thing) and not issubclass(thing, Exception):
            fields = (
                [each.name for each in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
            )
            for member in sorted({*vars(thing), *fields}):
                if not member.startswith("_") and member in PARTLY_PROMISED.get(name, [member]):
                    yield f"{name}.{member}"
                    if inspect.isfunction(method := getattr(thing, member, None)):
                        yield from parameters(f"{name}.{member}", method)
    for name, command in commands.commands.items():
        for option in command.params:
            for flag in (each for each in (*option.opts, *option.secondary_opts) if each.startswith("-")):
                yield f"stringgrammar {name} {flag}"
                yield from (
                    f"stringgrammar {name} {flag} {each}" for each in getattr(option.type, "choices", ())
                )


if __name__ == "__main__":
    print(*names(), sep="\n")
