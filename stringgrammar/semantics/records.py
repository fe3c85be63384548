"""Meanings that are data: records, lists, texts and numbers. All the terms here are in normal form."""

import math
import re
from collections.abc import Iterator, Sequence

from stringgrammar.model import limits
from stringgrammar.model.errors import MeaningError
from stringgrammar.model.values import Json
from stringgrammar.semantics.printing import show
from stringgrammar.semantics.terms import NOT, Atom, Listing, Name, Operation, Record, Term

_NUMBER = re.compile(r"\+?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")
_CONSTANTS = {"true": True, "false": False, "null": None}
_MOST_DIGITS = 4_000  # Python will not write a longer integer


def is_data(term: Term) -> bool:
    """Whether the term is a record, a list, a quoted text, a number, a truth value or null."""
    if isinstance(term, Name) and term.text in _CONSTANTS:
        return term.word is None
    return isinstance(term, Record | Listing | Atom) or _numeral(term) is not None


def members_of(term: Term) -> Iterator[Term]:
    """The members of a list and of the lists in it; or else the term itself."""
    stack = [term]
    while stack:
        if isinstance(part := stack.pop(), Listing):
            stack += part.operands
        else:
            yield part


def _numeral(term: Term) -> str | None:
    sign = ""
    if isinstance(term, Operation) and term.sign == NOT:
        sign, term = "-", term.operands[0]
    is_numeral = isinstance(term, Name) and term.word is None and _NUMBER.fullmatch(term.text)
    return sign + term.text.lstrip("+") if isinstance(term, Name) and is_numeral else None


def combined(core: Term, others: Sequence[Term], in_record: bool) -> Term | None:
    """What a phrase means whose core is data, and so no function; None if the core is not.

    Outside a record, a text or a number still counts as a constant of the logic.
    """
    if not isinstance(core, Record):
        return core if isinstance(core, Listing) or (in_record and is_data(core)) else None
    fields = dict(zip(core.keys, core.operands, strict=True))
    for other in others:
        for key, value in zip(other.keys, other.operands, strict=True) if isinstance(other, Record) else ():
            if fields.setdefault(key, value) is not value and show(fields[key]) != show(value):
                raise MeaningError(
                    f"two parts of one phrase give different values to the key '{key}'; "
                    "give the option a record that names each part"
                )
    return Record(tuple(fields), tuple(fields.values()))


def value_of(term: Term, depth: int = 0) -> Json:
    """The term as JSON has it. A logical form gives its text."""
    if depth > limits.VALUE_NESTING:
        raise MeaningError(
            f"its records nest more than {limits.VALUE_NESTING} deep; use a repeated element, which gives a list"
        )
    if isinstance(term, Record):
        return {key: value_of(each, depth + 1) for key, each in zip(term.keys, term.operands, strict=True)}
    if isinstance(term, Listing):
        return [value_of(each, depth + 1) for each in term.operands]
    if isinstance(term, Atom):
        return term.value
    if numeral := _numeral(term):
        return _number(numeral)
    if isinstance(term, Name) and " " not in term.text:
        return _CONSTANTS.get(term.text, term.text) if term.word is None else term.word
    return show(term)


def _number(numeral: str) -> int | float:
    is_whole = numeral.lstrip("-").isdigit()
    if len(numeral) > _MOST_DIGITS or not (is_whole or math.isfinite(float(numeral))):
        raise MeaningError(f"the number {numeral[:20]}… is too large; make it a quoted text")
    return int(numeral) if is_whole else float(numeral)
