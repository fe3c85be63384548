"""What is left of a grammar that was cut to some examples, or to a vocabulary."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from stringgrammar.model.restrictions import Restriction
from stringgrammar.model.symbols import Production, Symbol

EXAMPLES = "(examples)"  # the cause of a variant that the cut makes
JOINER = -1  # stands for an option number in the position of a conjunction

Adjuncts = tuple[int, ...]  # the options that the members of an adjunct set took, in order


class Position(NamedTuple):
    """Where the string `name` stands: as element `at` of an option of `parent`. A start has no parent."""

    name: str
    parent: str = ""
    option: int = 0
    at: int = 0


class Usage(NamedTuple):
    """What a string may be in one position.

    An adjunct set takes one of its `rows`; with None, any row of its `options`. `zeroing` pairs an option with
    a number of first elements that its conjuncts may share.
    """

    options: tuple[int, ...]
    rows: tuple[Adjuncts, ...] | None = None
    conjoined: bool = False
    zeroing: tuple[tuple[int, int], ...] = ()


class Variants(NamedTuple):
    """The symbols and productions of the eliminated grammar that the examples use."""

    symbols: tuple[Symbol, ...]
    productions: tuple[Production, ...]
    starts: tuple[int, ...]


@dataclass(frozen=True)
class Specialisation:
    """The cut to a number of `examples`. A string in a position that `usages` does not list is left whole.

    Its `restrictions` hold besides the grammar's own. If there are `variants`, they alone make up the language.
    A cut to a `vocabulary` of so many words has a smaller lexicon, and no option with one of the `lost_literals`.
    `has_meanings` and `meaning_path` are the whole grammar's, since the words that showed them may be gone.
    """

    examples: int = 0
    usages: tuple[tuple[Position, Usage], ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    variants: Variants | None = None
    vocabulary: int | None = None
    lost_literals: tuple[str, ...] = ()
    has_meanings: bool = False
    meaning_path: tuple[str, ...] | None = None

    @cached_property
    def by_position(self) -> dict[Position, Usage]:
        return dict(self.usages)

    def __str__(self) -> str:
        """The sentence with which each output says so."""
        parts = []
        if self.examples:
            parts.append(f"the grammar is cut to {self.examples:,} example{'s' * (self.examples != 1)}")
        if self.variants:
            parts.append("keeps only the variants that they use")
        if self.vocabulary is not None:
            parts.append(
                f"{'has only ' * bool(parts)}the sentences made of a list of {self.vocabulary:,} words"
            )
        return f"This is a subset: {', and '.join(parts)}."
