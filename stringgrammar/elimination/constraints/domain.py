"""The constraint domain: what substitution needs to know about a kind of type B restriction.

A *demand* is what the strings above want to know about a nonterminal. A *signature* is what one phrase looks like
under a demand: the predicates that hold of it, or its feature values. Signatures are the states of a deterministic
bottom-up tree automaton (Comon et al. 2008). Its transitions are never listed. Each rule has a *rule automaton*,
which reads the signatures of the elements one at a time, and one such step is a *join*. The eliminator runs these
automata over all signatures; the restricted parser runs them over the signatures that a sentence brings.
"""

from collections.abc import Sequence
from typing import NamedTuple, NewType, Protocol, TypeVar, cast

from stringgrammar.elimination.intermediate import Narrowing, Rule
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.limits import Budget

# Each domain has hashable types of its own for these four.
DemandT = TypeVar("DemandT")
SignatureT = TypeVar("SignatureT")
ProjectionT = TypeVar("ProjectionT")
StateT = TypeVar("StateT")
_StateT_contra = TypeVar("_StateT_contra", contravariant=True)
_ProjectionT_contra = TypeVar("_ProjectionT_contra", contravariant=True)

# Code that serves any domain sees them as abstract types, which it can only store, compare and hand back.
Demand = NewType("Demand", object)
Signature = NewType("Signature", object)
Projection = NewType("Projection", object)
RuleState = NewType("RuleState", object)


class Fact(NamedTuple):
    """Something that holds of some signatures of a nonterminal; `signatures` is their mask."""

    narrowing: Narrowing
    signatures: int


class QuickCheck(Protocol[_ProjectionT_contra, _StateT_contra]):
    """A quick way to pass over most of the projections with which a state cannot advance."""

    def add(self, projection: _ProjectionT_contra) -> None: ...

    def candidates(self, state: _StateT_contra) -> int:
        """The mask of the others, numbered in the order in which they were added."""


class RuleAutomaton(Protocol[SignatureT, ProjectionT, StateT]):
    """Takes the elements of a rule one at a time. Each function gives None where a restriction fails."""

    @property
    def start(self) -> StateT | None: ...

    @property
    def state_bytes(self) -> int:
        """About how much memory a state, a projection or a signature takes."""

    def project(self, position: int, signature: SignatureT) -> ProjectionT | None:
        """The little that the rest of the rule needs to know of an element."""

    def advance(self, state: StateT, position: int, projection: ProjectionT) -> StateT | None: ...

    def finish(self, state: StateT) -> SignatureT | None: ...

    def quick_check(self, position: int) -> QuickCheck[ProjectionT, StateT] | None: ...


class ConstraintDomain(Protocol[DemandT, SignatureT]):
    @property
    def no_demand(self) -> DemandT:
        """The demand that asks nothing."""

    @property
    def budgets(self) -> tuple[Budget, Budget]:
        """How many joins elimination may try, and how many states it may keep."""

    def union(self, demand: DemandT, other: DemandT) -> DemandT: ...

    def size(self, demand: DemandT) -> int: ...

    def demands(self, nonterminal: int, rule: Rule, demand: DemandT) -> Sequence[DemandT]:
        """What a rule must know of each element, to test its restrictions and to serve the demand."""

    def automaton(
        self, nonterminal: int, rule: Rule, demand: DemandT, given: Sequence[DemandT], order: Sequence[int]
    ) -> RuleAutomaton[SignatureT, Projection, RuleState]:
        """The automaton for elements that come in `order`, under the `given` demands, which cover its own."""

    def signature(self, entry: Entry | None, demand: DemandT) -> SignatureT:
        """The signature of a word, or of a literal, which has no entry."""

    def facts(self, nonterminal: int, demand: DemandT, signatures: Sequence[SignatureT]) -> list[Fact]:
        """What tells these signatures apart, the plainest facts first."""


AbstractDomain = ConstraintDomain[Demand, Signature]
AbstractAutomaton = RuleAutomaton[Signature, Projection, RuleState]


def abstract_domain(domain: ConstraintDomain[DemandT, SignatureT]) -> AbstractDomain:
    """The same domain, checked against the interface and with its own types hidden."""
    return cast(AbstractDomain, domain)


def abstract_states(
    automaton: RuleAutomaton[SignatureT, ProjectionT, StateT],
) -> RuleAutomaton[SignatureT, Projection, RuleState]:
    """Likewise for a rule automaton, whose states may be of another type in each rule."""
    return cast(RuleAutomaton[SignatureT, Projection, RuleState], automaton)
