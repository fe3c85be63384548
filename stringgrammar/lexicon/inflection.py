"""Spelling the forms of a stem."""

import re
from functools import lru_cache

from stringgrammar.model.lexicon import Form

STEM = "stem"
_PIECE = re.compile(r"\[([!^]?)([^\]]+)\]|(.)")


@lru_cache(1024)
def ending_of(written: str) -> tuple[re.Pattern[str], int]:
    """What finds an ending such as "[^aeiou]y", and how many letters are replaced: those after the last set."""
    pattern, replaced = "", 0
    for negated, letters, plain in _PIECE.findall(written):
        escaped = "-".join(map(re.escape, letters.split("-")))
        pattern += re.escape(plain) if plain else f"[{'^' if negated else ''}{escaped}]"
        replaced = replaced + 1 if plain else 0
    try:
        return re.compile(pattern + r"\Z"), replaced
    except re.error as error:
        raise ValueError(f"this ending has a {error.msg}") from None


def spelling_of(stem: str, form: Form) -> str | None:
    """By the first rule whose ending the stem has."""
    for rule in form.respellings:
        ending, replaced = ending_of(rule.ending)
        if ending.search(stem):
            return rule.prefix + stem[: len(stem) - replaced] + rule.replacement
    return None
