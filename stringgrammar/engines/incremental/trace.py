"""The table of a run: each step, and the stack after it with its top first."""

from collections.abc import Sequence

from stringgrammar.engines.incremental.stack_meanings import ELLIPSIS, StackMeanings
from stringgrammar.engines.incremental.steps import Operator, Step
from stringgrammar.model.errors import BudgetError, aligned
from stringgrammar.model.tree import Word
from stringgrammar.semantics.interface import PhraseValue, Semantics

_MOST_ENTRIES = 12


def trace_of(steps: Sequence[Step], semantics: Semantics[PhraseValue], ending: str = "") -> str:
    """`ending` is a last line that says why the run is no reading."""
    stack = StackMeanings(semantics, sketch=True)
    rows: list[tuple[str, str]] = []
    try:
        for step in steps:
            if step.operator is Operator.NONE:
                continue
            detail = " ".join(action.text for action in step.actions if isinstance(action, Word))
            if step.operator is Operator.FORGET:
                detail = stack.frames[step.height].rule.string
            lines = list(map(str, stack.take([step]).entries(_MOST_ENTRIES)))
            if len(stack.frames) > _MOST_ENTRIES:
                lines.append(f"{ELLIPSIS} and {len(stack.frames) - _MOST_ENTRIES:,} more")
            rows += [("" if at else f"{step.operator} {detail}", line) for at, line in enumerate(lines)]
    except BudgetError:
        ending = "The trace stops here: the next meaning passes the budget for reduction."
    return "\n".join(filter(None, [aligned(rows), ending]))
