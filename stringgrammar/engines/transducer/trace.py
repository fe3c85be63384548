"""A path as the paper's table: step, word, state, output, condition."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from stringgrammar.engines.transducer.elements import CollapseCondition
from stringgrammar.engines.transducer.machine import FINAL, Machine, MachineState, collapsed_range
from stringgrammar.engines.transducer.statements import Statement, written
from stringgrammar.model.errors import aligned


@dataclass(slots=True)
class TraceLine:
    condition: str
    word: str = ""
    state: str = ""
    output: list[str] = field(default_factory=list)


def state_name(state: MachineState, pieces: Sequence[str] = ()) -> str:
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


def trace_lines(machine: Machine, path: Iterable[tuple[Statement, MachineState]]) -> list[TraceLine]:
    """The paper's transitions: some of them are several moves."""
    found: list[TraceLine] = []
    names: dict[MachineState, str] = {}
    pieces: list[str] = []
    reads_next = False
    for (move, word, _, _), state in path:
        if move.condition is CollapseCondition.PASS:
            continue
        ends_piece = machine.partial and (state is FINAL or state is machine.initial)
        if not (move.joining or reads_next):
            number = CollapseCondition.NO_DAUGHTER if word and found else move.condition
            found.append(TraceLine(f"CO({number:d})"))
        line = found[-1]
        if text := written(move, word):
            line.output.append(text)
        if word:
            line.word = word.text
        reads_next = move.incomplete is not None
        if ends_piece:
            if not line.output:
                found.pop()
            assert move.daughter
            pieces.append(move.daughter.label)
            line.state = state_name(machine.initial, pieces)
            if _relaxed_collapse(pieces, machine.limit):
                found.append(TraceLine("CO(9R)", state=state_name(machine.initial, pieces)))
        elif state is FINAL:
            line.word, line.state = "#", "F"
            line.condition = "CO(7), CO(2)" if line.output else "CO(2)"
        elif not reads_next:
            if pieces or state not in names:
                names[state] = state_name(state, pieces)
            line.state = names[state]
    return found


def _relaxed_collapse(pieces: list[str], limit: int | None) -> bool:
    """CO(9R): forget the finished pieces between two repetitions, and join nothing."""
    places = [at for at, label in enumerate(pieces) if label == pieces[-1]]
    if limit is None or len(places) < limit:
        return False
    first, last = collapsed_range(places)
    del pieces[first:last]
    return True


def table(lines: Sequence[TraceLine]) -> str:
    cells = [("step", "word", "state", "output", "condition")]
    for number, line in enumerate(lines, 1):
        cells.append((str(number), line.word, line.state, ", ".join(line.output), line.condition))
    return aligned(cells)
