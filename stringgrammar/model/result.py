"""What an engine says about a sentence."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

from stringgrammar.model.tree import Node
from stringgrammar.model.values import Json


@dataclass(frozen=True, slots=True)
class Analysis:
    """One analysis. Each engine fills in what it computes.

    A partial analysis has `pieces` in place of a `tree`; `trace` is a table of the engine's steps. If the
    meaning is a record, a list, a text or a number, `value` has it as `json.loads` would.
    """

    tree: Node | None = None
    pieces: tuple[Node, ...] | None = None
    statements: tuple[str, ...] | None = None
    states: tuple[str, ...] | None = None
    affixed: str | None = None
    meaning: str | None = None
    trace: str | None = None
    probability: float | None = None
    value: Json = field(default=None, hash=False)

    def with_meaning(self, meaning: str, value: Json) -> "Analysis":
        """Like `dataclasses.replace`, which would take a twentieth of the time of a short sentence."""
        structure = self.tree, self.pieces, self.statements, self.states, self.affixed
        return Analysis(*structure, meaning, self.trace, self.probability, value)


@dataclass(frozen=True, slots=True)
class Result:
    """The number of analyses (`math.inf` if endless) and the first few of them, preferred first.

    `unknown` and `guessed` list tokens that the lexicon lacks, `notes` holds warnings for the user, and
    `trace` shows a failed run. With an `error`, the parser gave up and the count says nothing. `skipped`
    has the grammar's `skip` words that were left out, in order; the `tokens` are those that remain.
    """

    count: int | float
    analyses: tuple[Analysis, ...] = ()
    notes: tuple[str, ...] = ()
    trace: str | None = None
    sentence: str = ""
    tokens: tuple[str, ...] = ()
    unknown: tuple[str, ...] = ()
    guessed: tuple[str, ...] = ()
    error: str | None = None
    skipped: tuple[str, ...] = ()

    def with_analyses(self, analyses: tuple[Analysis, ...], more_notes: tuple[str, ...]) -> "Result":
        words = self.sentence, self.tokens, self.unknown, self.guessed
        return Result(
            self.count, analyses, self.notes + more_notes, self.trace, *words, self.error, self.skipped
        )

    @property
    def accepted(self) -> bool:
        return self.count > 0

    def __bool__(self) -> bool:
        return self.accepted


class Engine(Protocol):
    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        """Fill in `count`, `analyses`, `notes` and `trace`; the caller adds the rest."""
