"""Reading a term, and saying where and why it cannot be read."""

import re
from contextlib import suppress
from dataclasses import replace

from stringgrammar.model.errors import MeaningError, Place
from stringgrammar.semantics.syntax import RepeatedKey, UnexpectedToken, parse_term
from stringgrammar.semantics.terms import RESERVED, Atom, Term

_DRS = re.compile(r"(?:\bDRS\s*)?\(\s*\[[^\[\]:]*\]\s*,?\s*\[", re.IGNORECASE)
_LONGEST_QUOTE = 60
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')
_PLAIN_TEXT = re.compile(r'"[\w.-]+(?: [\w.-]+)*"')
# To NLTK, brackets and quotes are letters of a name. They stay so in a term that shows no record or text.
_SHOWS_DATA = re.compile(r"""\[\s*[^\s\[\],:]*\s*:|(?<![^\s(\[,.:])["“„]|^\s*(?:'[^']*'|‘[^’]*’|\[\])\s*$""")


def _parsed(text: str) -> Term:
    """By the syntax that the text seems to have, or else by the other."""
    shows_data = bool(_SHOWS_DATA.search(text))
    try:
        return parse_term(text, shows_data)
    except UnexpectedToken:
        with suppress(UnexpectedToken):
            return parse_term(text, not shows_data)
        raise


def read_term(text: str, place: Place | None = None) -> Term:
    """The term that the text spells. `place` is where the text stands, or somewhere before it on its line."""
    if _PLAIN_TEXT.fullmatch(text):  # as the values of most names are
        return Atom(text[1:-1], text)
    if found := _DRS.search(_QUOTED.sub(lambda quoted: "_" * len(quoted[0]), text)):
        raise MeaningError(
            "a discourse representation structure (DRS) cannot be interpreted; "
            "write the meaning as a lambda term with quantifiers",
            place_in(text, found.start(), place),
        )
    try:
        return _parsed(text)
    except RepeatedKey as error:
        _, key, offset = error.token
        message = f"this record has the key {key} twice; keep one"
    except UnexpectedToken as error:
        _, unexpected, offset = error.token
        shown = text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"
        message = f"cannot read the term '{shown}': {_fault(text, offset, unexpected)}"
    raise MeaningError(message, place_in(text, offset, place))


def _fault(text: str, offset: int, found: str) -> str:
    before = re.findall(r"\w+|\S", text[:offset])[-1:]
    if not text.strip():
        return "it is empty; write a term, or leave the brackets out"
    for word in (found, *before):
        if word in RESERVED and (word == found or found in ("(", ")", ",", "")):
            return f"'{word}' is a word of the logic itself; for a constant, write {word}_"
    if found in ('"', "“", "„"):
        return "this quotation is never closed"
    if not found and text.count("[") > text.count("]"):
        return "add the missing ']'"
    if not found:
        return "add the missing ')'" if text.count("(") > text.count(")") else "it ends too soon; complete it"
    if found == ")" and text.count(")", 0, offset + 1) > text.count("(", 0, offset):
        return "this ')' closes nothing; remove it"
    if _SHOWS_DATA.search(text) or text.lstrip().startswith("["):
        return f"""unexpected '{found}'; records look like [amount: NUM, unit: "min"]"""
    return rf"unexpected '{found}'; terms look like f(a, b), \x.f(x) and all x.(P(x) -> Q(x))"


def place_in(text: str, offset: int, place: Place | None) -> Place | None:
    """The place of a character of a term, if the term is on the line of `place` up to there."""
    if place is None:
        return None
    # Readers tidy the spaces in a term, so only its other characters are matched.
    columns = [at for at in range(place.column - 1, len(place.text)) if not place.text[at].isspace()]
    line = "".join(place.text[at] for at in columns)
    before = "".join(text[:offset].split())
    start = line.find("".join(text.split()))
    if start < 0 and line.startswith("{" + before):
        start = 1
    if start < 0 or start + len(before) >= len(columns):
        return place
    return replace(place, column=columns[start + len(before)] + 1)
