"""Goals: what the meaning of a phrase must be, if the sentence is to have a given value."""

from enum import IntEnum, StrEnum
from typing import NamedTuple

from stringgrammar.model.values import Json
from stringgrammar.semantics.records import is_data, value_of
from stringgrammar.semantics.terms import Name, Term


class Kind(StrEnum):
    PLAIN = "plain"  # a text, a number or null
    TRUTH = "truth"  # apart, since to Python True is 1
    RECORD = "record"
    LIST = "list"  # its keys are positions
    KEYS = "keys"  # whatever adds just these fields to a core
    NO_RECORD = "no record"
    ABSENT = "absent"
    LITERALS = "literals"  # nothing else, so that a core gets no argument
    ANY = "any"


class Firmness(IntEnum):
    """What can stand beside a core without making a logical form of its value."""

    NOTHING = 0
    ADJUNCTS = 1
    ANYTHING = 2


class Goal(NamedTuple):
    """A frozen set keeps its hash, so a goal of any size is quick to look up."""

    kind: Kind
    atom: str | float | None = None
    fields: "frozenset[tuple[str | int, Goal]]" = frozenset()
    firmness: int = Firmness.NOTHING


Fields = frozenset[tuple[str | int, Goal]]
ANY, ABSENT, LITERALS = Goal(Kind.ANY), Goal(Kind.ABSENT), Goal(Kind.LITERALS)
NO_RECORD, NO_KEYS, NO_MEMBERS = Goal(Kind.NO_RECORD), Goal(Kind.KEYS), Goal(Kind.LIST)
VAGUE = (ANY, NO_RECORD, NO_KEYS)


def goal_of(value: Json) -> Goal:
    if isinstance(value, dict):
        return Goal(Kind.RECORD, None, frozenset(zip(value, map(goal_of, value.values()), strict=True)))
    if isinstance(value, list | tuple):
        return Goal(Kind.LIST, None, frozenset(enumerate(map(goal_of, value))))
    return Goal(Kind.TRUTH if isinstance(value, bool) else Kind.PLAIN, value)


def goal_met_by(normal: Term) -> Goal:
    is_word = isinstance(normal, Name) and normal.word is not None
    return goal_of(value_of(normal))._replace(firmness=Firmness.ANYTHING if is_data(normal) else int(is_word))


def meets(found: Goal, wanted: Goal) -> bool:
    """Whether all that meets the one goal meets the other too."""
    if wanted in VAGUE:
        is_record = found.kind is Kind.RECORD and (found.fields or wanted == NO_RECORD)
        return wanted == ANY or not (is_record or found == ANY)
    if found[:2] != wanted[:2] or found.firmness < wanted.firmness or len(found.fields) != len(wanted.fields):
        return False
    own = dict(found.fields)
    return all(key in own and meets(own[key], goal) for key, goal in wanted.fields - found.fields)
