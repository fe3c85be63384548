"""The finite-state grammar of CMU Sphinx: an automaton over words, which pocketsphinx loads without copying."""

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.cfg.automata import Determiniser
from stringgrammar.cfg.left_corner import without_left_recursion
from stringgrammar.cfg.merging import merged
from stringgrammar.cfg.rules import START, Item, Row, Rules, with_single_tokens, without_blanks
from stringgrammar.cfg.written import weight_and_rest
from stringgrammar.exporters.formats.layout import comments
from stringgrammar.exporters.formats.naming import Spelling, legal
from stringgrammar.exporters.request import Request
from stringgrammar.model import limits

_GRAMMAR_NAME = Spelling(illegal=r"\W", first="[A-Za-z]", ascii_only=True)
_Move = tuple[Item, int, float]  # a word or "", the next state, and a weight
_State = tuple[list[_Move], bool]  # its moves, and whether it is final


def write(rules: Rules, request: Request) -> str:
    rules, states = with_single_tokens(without_blanks(rules)), []
    if not request.is_weighted:
        rules = without_left_recursion(merged(rules), request.budget)
        states = _deterministic(rules, request.budget)
    states = states or _nondeterministic(rules, request.budget)
    final = len(states)
    lines = [
        *comments(request.remarks, "#"),
        f"FSG_BEGIN {legal(request.name, _GRAMMAR_NAME)}",
        f"NUM_STATES {final + 1}",
        "START_STATE 0",
        f"FINAL_STATE {final}",
    ]
    for source, (moves, is_final) in enumerate(states):
        total = sum(weight for *_, weight in moves) + is_final
        for word, target, weight in moves + [("", final, 1)] * is_final:
            lines.append(f"TRANSITION {source} {target} {weight / total:.3g} {word}".rstrip(" "))
    return "\n".join([*lines, "FSG_END", ""])


def _deterministic(rules: Rules, budget: float) -> list[_State]:
    """The minimal automaton, or no states if it is too hard to find."""
    effort = limits.EXPORTED_OPTIONS.limit(budget)
    states = Determiniser(rules, effort, most_states=effort).automaton(START, lambda _: True)
    return [([(*move, 1) for move in state.moves.items()], state.is_final) for state in states or ()]


def _nondeterministic(rules: Rules, budget: float) -> list[_State]:
    """A state for each row that may remain to be read after a word, or after a weight."""
    room = limits.EXPORTED_OPTIONS.limit(budget)

    def opened(row: Row) -> list[Row]:
        nonlocal room
        options = rules[row[0]].options if row and isinstance(row[0], int) else ()
        room -= len(options)
        if room < 0:
            advice = "The automaton is too large. Lower --limit, or cut the grammar with --examples."
            raise limits.EXPORTED_OPTIONS.exceeded(budget, advice)
        return [option + row[1:] for option in options]

    numbers = Numbering[Row]([(START,)])
    states: list[_State] = []
    for remaining in numbers.by_number:
        rows = reachable([remaining], opened)
        moves: list[_Move] = []
        for row in (row for row in rows if row and isinstance(row[0], str)):
            weight, _ = weight_and_rest(row)
            moves.append(("" if weight else row[0], numbers[row[1:]], float(weight or 1)))
        states.append((moves, () in rows))
    return states
