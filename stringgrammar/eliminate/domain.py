"""What substitution needs to know about a kind of type B restriction.

A *demand* is what the strings above want to know about a part. An *signature* is what one phrase looks like in a
demand: the predicates that it answers with yes, or its feature values. A *join* computes the signature of a rule's
phrase from those of its elements. The eliminator runs the joins over all signatures; the restricted parser runs the
same joins over the signatures that a sentence brings.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from stringgrammar.eliminate.draft import Narrowing, Rule
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.limits import Budget

# Each domain has its own hashable values for these. Callers only compare and store them.
Demand = Any
Signature = Any
Projection = Any
State = Any


class Fact(NamedTuple):
    """Something that holds of some signatures of a part; `signatures` is their mask."""

    narrowing: Narrowing
    signatures: int


class QuickCheck(Protocol):
    """A quick way to pass over most of the projections with which a state cannot advance."""

    def add(self, projection: Projection) -> None: ...

    def candidates(self, state: State) -> int:
        """The mask of the others, numbered in the order in which they were added."""


class RuleAutomaton(Protocol):
    """Takes the elements of a rule one at a time. Each function gives None where a restriction fails."""

    @property
    def start(self) -> State | None: ...

    @property
    def state_bytes(self) -> int:
        """About how much memory a state, a projection or a signature takes."""

    def project(self, position: int, signature: Signature) -> Projection | None:
        """The little that the rest of the rule needs to know of an element."""

    def advance(self, state: State, position: int, projection: Projection) -> State | None: ...

    def finish(self, state: State) -> Signature | None: ...

    def quick_check(self, position: int) -> QuickCheck | None: ...


class ConstraintDomain(Protocol):
    @property
    def no_demand(self) -> Demand:
        """The demand that asks nothing."""

    @property
    def budgets(self) -> tuple[Budget, Budget]:
        """How many joins elimination may try, and how many states it may keep."""

    def union(self, demand: Demand, other: Demand) -> Demand: ...

    def size(self, demand: Demand) -> int: ...

    def demands(self, part: int, rule: Rule, demand: Demand) -> Sequence[Demand]:
        """What a rule must know of each element, to test its restrictions and to serve the demand."""

    def join(
        self, part: int, rule: Rule, demand: Demand, given: Sequence[Demand], order: Sequence[int]
    ) -> RuleAutomaton:
        """The join for elements that come in `order`, in the `given` demands, which cover what it asks."""

    def signature(self, entry: Entry | None, demand: Demand) -> Signature:
        """The signature of a word, or of a literal, which has no entry."""

    def facts(self, part: int, demand: Demand, signatures: Sequence[Signature]) -> list[Fact]:
        """What tells these signatures apart, the plainest facts first."""
