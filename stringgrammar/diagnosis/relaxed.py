"""What the search needs of a kind of restriction: rule automata that note a violation and go on.

The violations of a phrase are a mask over the names of the restrictions or features.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, cast

from stringgrammar.diagnosis.explanation import Violation
from stringgrammar.elimination.constraints.domain import (
    Demand,
    DemandT,
    Projection,
    ProjectionT,
    RuleState,
    Signature,
    SignatureT,
    StateT,
)
from stringgrammar.elimination.intermediate import IntermediateGrammar, Rule
from stringgrammar.engines.chart.dotted import Symbols
from stringgrammar.model.lexicon import Entry


@dataclass(frozen=True, slots=True, eq=False)
class Phrase:
    """A node of a derivation in the intermediate grammar. A word has no rule, but may have an entry;
    `broken` is what this rule alone breaks."""

    nonterminal: int
    start: int
    end: int
    symbol: int
    rule: Rule | None
    children: Sequence[Phrase]
    broken: int
    entry: Entry | None = None

    def cut(self, size: int) -> Phrase:
        """Just the first elements."""
        return replace(self, end=self.children[size - 1].end, children=self.children[:size])

    def phrases(self) -> Iterator[Phrase]:
        """This one and all below it, each before its children."""
        stack = [self]
        while stack:
            phrase = stack.pop()
            yield phrase
            stack.extend(reversed(phrase.children))


class RelaxedAutomaton(Protocol[SignatureT, ProjectionT, StateT]):
    """Takes a rule's elements from left to right. Each step also gives the mask of what it breaks.

    None means a failure that no restriction is to blame for.
    """

    @property
    def start(self) -> tuple[StateT, int] | None: ...

    def project(self, position: int, signature: SignatureT) -> tuple[ProjectionT, int]: ...

    def advance(self, state: StateT, position: int, projection: ProjectionT) -> tuple[StateT, int] | None: ...

    def finish(self, state: StateT) -> SignatureT | None: ...


class Relaxation(Protocol[DemandT, SignatureT, ProjectionT, StateT]):
    intermediate: IntermediateGrammar
    symbols: Symbols[DemandT, SignatureT]

    def automaton(
        self, nonterminal: int, rule: Rule
    ) -> RelaxedAutomaton[SignatureT, ProjectionT, StateT]: ...

    def violations(self, root: Phrase, tokens: Sequence[str]) -> list[Violation]:
        """What a derivation breaks, told in the grammar's names and the sentence's words."""


AbstractRelaxation = Relaxation[Demand, Signature, Projection, RuleState]


def abstract_relaxation(
    relaxation: Relaxation[DemandT, SignatureT, ProjectionT, StateT],
) -> AbstractRelaxation:
    return cast(AbstractRelaxation, relaxation)


def spoken(phrases: Sequence[Phrase], tokens: Sequence[str]) -> tuple[str, ...]:
    """The text of each phrase that has any, in the order of the sentence."""
    spans = sorted({(phrase.start, phrase.end) for phrase in phrases if phrase.start < phrase.end})
    return tuple(" ".join(tokens[start:end]) for start, end in spans)
