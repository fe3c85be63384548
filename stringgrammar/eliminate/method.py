"""What substitution needs to know about a kind of type B restriction.

A *view* is what the strings above want to know about a part. An *atom* is what one phrase looks like in a
view: the questions that it answers with yes, or its feature values. A *join* computes the atom of a rule's
phrase from those of its elements. The eliminator runs the joins over all atoms; the restricted parser runs the
same joins over the atoms that a sentence brings.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from stringgrammar.eliminate.draft import Narrowing, Rule
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.limits import Budget

# Each method has its own hashable values for these. Callers only compare and store them.
View = Any
Atom = Any
Projection = Any
State = Any


class Fact(NamedTuple):
    """Something that holds of some atoms of a part; `atoms` is their mask."""

    narrowing: Narrowing
    atoms: int


class Sieve(Protocol):
    """A quick way to pass over most of the projections with which a state cannot advance."""

    def add(self, projection: Projection) -> None: ...

    def candidates(self, state: State) -> int:
        """The mask of the others, numbered in the order in which they were added."""


class Join(Protocol):
    """Takes the elements of a rule one at a time. Each function gives None where a restriction fails."""

    @property
    def start(self) -> State | None: ...

    def project(self, position: int, atom: Atom) -> Projection | None:
        """The little that the rest of the rule needs to know of an element."""

    def advance(self, state: State, position: int, projection: Projection) -> State | None: ...

    def finish(self, state: State) -> Atom | None: ...

    def sieve(self, position: int) -> Sieve | None: ...


class Method(Protocol):
    @property
    def blind(self) -> View:
        """The view that asks nothing."""

    @property
    def budgets(self) -> tuple[Budget, Budget]:
        """How many joins elimination may try, and how many states it may keep."""

    def union(self, view: View, other: View) -> View: ...

    def size(self, view: View) -> int: ...

    def asks(self, part: int, rule: Rule, view: View) -> Sequence[View]:
        """What a rule must know of each element, to test its restrictions and to serve the view."""

    def join(self, part: int, rule: Rule, view: View, given: Sequence[View], order: Sequence[int]) -> Join:
        """The join for elements that come in `order`, in the `given` views, which cover what it asks."""

    def atom(self, entry: Entry | None, view: View) -> Atom:
        """The atom of a word, or of a literal, which has no entry."""

    def facts(self, part: int, view: View, atoms: Sequence[Atom]) -> list[Fact]:
        """What tells these atoms apart, the plainest facts first."""
