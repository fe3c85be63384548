"""What a suite expects of its sentences."""

from dataclasses import dataclass, field

from stringgrammar.model.errors import Place
from stringgrammar.model.values import Json


@dataclass(frozen=True, slots=True)
class Judgement:
    """A sentence that should be accepted or rejected; with `count`, in exactly so many ways.

    Its first analysis should have the `value`, and match the `tree`, which is bracketed and may leave parts out.
    """

    sentence: str
    good: bool
    count: int | float | None = None
    value: Json = field(default=None, hash=False)
    tree: str | None = None


@dataclass(frozen=True, slots=True)
class Case:
    """One judgement, or a minimal pair, which passes only if both of its judgements do."""

    judgements: tuple[Judgement, ...]
    group: str
    place: Place
    phenomenon: str = ""
    unread_keys: tuple[str, ...] = ()
