"""A path as the paper's table: step, word, state, output, condition."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from stringgrammar.finitestate.elements import Condition
from stringgrammar.finitestate.machine import FINAL, Machine, State
from stringgrammar.finitestate.statements import Statement, written
from stringgrammar.model.errors import display_width


@dataclass(slots=True)
class Row:
    condition: str
    word: str = ""
    state: str = ""
    output: list[str] = field(default_factory=list)


def state_name(state: State, pieces: Sequence[str] = ()) -> str:
    """Each label is followed by 0 if it is open and 1 if not, then by its repetition; a descendant has 00."""
    stack, element, _ = state
    if stack is None:
        return "F"
    seen: Counter[str] = Counter()
    names = []

    def root(label: str, complete: bool) -> None:
        if label:
            seen[label] += 1
            names.append(f"{label}{complete:d}{seen[label]}")

    for label in pieces:
        root(label, True)
    for prefix in stack.prefixes():
        root(prefix.top.label, prefix.top.descendant is not None)
        if prefix.top.descendant is not None:
            names.append(f"{prefix.top.descendant}00")
    if element:
        root(element.label, True)
    return " ".join(names) or "I"


def rows(machine: Machine, path: Iterable[tuple[Statement, State]]) -> list[Row]:
    """The paper's transitions: some of them are several moves."""
    found: list[Row] = []
    names: dict[State, str] = {}
    pieces: list[str] = []
    reads_next = False
    for (move, word, _, _), state in path:
        if move.condition is Condition.PASS:
            continue
        ends_piece = machine.partial and (state is FINAL or state is machine.initial)
        if not (move.joining or reads_next):
            number = Condition.NO_DAUGHTER if word and found else move.condition
            found.append(Row(f"CO({number:d})"))
        row = found[-1]
        if text := written(move, word):
            row.output.append(text)
        if word:
            row.word = word.text
        reads_next = move.incomplete is not None
        if ends_piece:
            if not row.output:
                found.pop()
            assert move.daughter
            pieces.append(move.daughter.label)
            row.state = state_name(machine.initial, pieces)
            if _relaxed_collapse(pieces, machine.limit):
                found.append(Row("CO(9R)", state=state_name(machine.initial, pieces)))
        elif state is FINAL:
            row.word, row.state = "#", "F"
            row.condition = "CO(7), CO(2)" if row.output else "CO(2)"
        elif not reads_next:
            if pieces or state not in names:
                names[state] = state_name(state, pieces)
            row.state = names[state]
    return found


def _relaxed_collapse(pieces: list[str], limit: int | None) -> bool:
    """CO(9R): forget the finished pieces between two repetitions, and join nothing."""
    places = [at for at, label in enumerate(pieces) if label == pieces[-1]]
    if limit is None or len(places) < limit:
        return False
    first, last = places[:3][-2:]
    del pieces[first:last]
    return True


def table(steps: Sequence[Row]) -> str:
    lines = [("step", "word", "state", "output", "condition")]
    lines += [
        (str(n), row.word, row.state, ", ".join(row.output), row.condition) for n, row in enumerate(steps, 1)
    ]
    widths = [max(map(display_width, column)) for column in zip(*lines, strict=True)]

    def padded(line: Sequence[str]) -> str:
        cells = (cell + " " * (width - display_width(cell)) for cell, width in zip(line, widths, strict=True))
        return "  ".join(cells).rstrip()

    return "\n".join(map(padded, lines))
