"""The targets by name, and the options that each takes. Every command imports this, so it imports no writer."""

import re
from pathlib import Path

from stringgrammar.model.errors import InputError, did_you_mean

ENDINGS = {
    "bnf": (".bnf",),
    "nltk": (".cfg", ".fcfg", ".nltk"),
    "lark": (".lark",),
    "gbnf": (".gbnf",),
    "llguidance": (".llg", ".llguidance"),
    "jsgf": (".jsgf", ".gram"),
    "fsg": (".fsg",),
    "srgs": (".grxml", ".srgs", ".xml"),
    "abnf": (".abnf",),
}
COUNTING_TARGETS = ("bnf", "nltk")
STAGES = ("splitting", "ordering", "conjunction", "substitution", "reduction")
CHARACTER_TARGETS = ("lark", "gbnf", "llguidance", "abnf")


def target_for(path: Path) -> str | None:
    return next((target for target, endings in ENDINGS.items() if path.suffix.lower() in endings), None)


def check_request(
    target: str, limit: int | None, language: str, natural: bool = False, root: str | None = None
) -> None:
    if target not in ENDINGS:
        hint = did_you_mean(str(target), ENDINGS) or f"; choose from {', '.join(ENDINGS)}"
        raise InputError(f"unknown target '{target}'{hint}")
    if natural and target not in CHARACTER_TARGETS:
        raise InputError(
            f"--natural is not for {target}, which reads words and has no spaces to leave out; "
            f"leave the flag out, or give --to with one of {', '.join(CHARACTER_TARGETS)}"
        )
    if root is not None and target not in ("gbnf", "lark", "llguidance"):
        raise InputError(f"--root is not for {target}; leave it out, or give --to gbnf, lark or llguidance")
    if limit is not None and limit < 0:
        raise InputError(f"the limit is a depth of nesting, and cannot be {limit}; give 0 or more")
    if limit is not None and target in COUNTING_TARGETS:
        raise InputError(f"{target} keeps every analysis at any depth; leave out --limit, or give --to jsgf")
    if not re.fullmatch("[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*", language):
        raise InputError(f"'{language}' is no language tag; give one such as en-GB or de")
