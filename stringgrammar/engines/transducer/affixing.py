"""The machine with affixed strings as its output.

A postfix is written when its node is attached. A prefix stands before the node's first word, so the machine must
guess it there, and keep the guess in its state until the node bears it out. Each element thus holds the prefixes
that it still has to account for. They are few, since a rule that takes a prefix is not left-recursive.

Only the guesses that come true are built: from the goal backward, each move tells what was guessed.
"""

from collections import defaultdict
from typing import NamedTuple

from stringgrammar.algorithms.interning import Numbering
from stringgrammar.engines.transducer.elements import CollapseCondition, Move
from stringgrammar.engines.transducer.lattice import Lattice
from stringgrammar.engines.transducer.paths import GOAL
from stringgrammar.model.limits import Budget

Guesses = tuple[tuple[str, ...], ...]  # for each element of a state; outermost first


class Affixed(NamedTuple):
    """A move and the node of the lattice that it leads to. A READ move writes its word after the `affixes`."""

    move: Move
    node: int
    affixes: tuple[str, ...]


def with_affixes(
    graph: Lattice, budget: Budget, factor: float, advice: str
) -> tuple[list[list[tuple[Affixed, int]]], int]:
    """The arcs of the affix machine, in the lattice's order of preference, and its start."""
    incoming: defaultdict[int, list[tuple[int, int, Move]]] = defaultdict(list)
    for source, row in enumerate(graph.arcs):
        for rank, (move, target) in enumerate(row):
            incoming[target].append((source, rank, move))
    numbers = Numbering[tuple[int, Guesses]]([(GOAL, ())])
    found: defaultdict[int, list[tuple[int, Affixed, int]]] = defaultdict(list)
    for number, (target, guesses) in enumerate(numbers.by_number):
        if len(numbers) > budget.limit(factor):
            raise budget.exceeded(factor, advice)
        for source, rank, move in incoming[target]:
            affixes = guesses[-1] if move.condition is CollapseCondition.READ else move.postfixes
            found[numbers[source, _before(move, guesses)]].append(
                (rank, Affixed(move, target, affixes), number)
            )
    rows = (sorted(found[number], key=lambda arc: (arc[0], arc[1].affixes)) for number in numbers.values())
    return [[(label, target) for _, label, target in row] for row in rows], numbers[graph.start, ()]


def _before(move: Move, guesses: Guesses) -> Guesses:
    """What must have been guessed before a move, for this to be left after it."""
    if move.condition is CollapseCondition.READ:
        return guesses[:-1]
    if move.condition is CollapseCondition.COLLAPSE:
        kept, chain = guesses[: -move.size - 1], guesses[-move.size - 1 : -1]
        return kept[: move.at - 1] + chain[::-1] + kept[move.at - 1 :]
    if move.daughter is None:
        return (*guesses, ()) if move.joining else guesses
    own = (move.daughter.label,) if move.prefixed else ()
    is_first = move.condition in (CollapseCondition.SOLE_DAUGHTER, CollapseCondition.LEFT_DAUGHTER)
    if move.joining:  # the chain's guesses gather at the end, lowest first, until the COLLAPSE move
        return (*guesses[:-1], own + guesses[-1], *(() if is_first else ((),)))
    return (*guesses[:-1], guesses[-1] + own) if is_first else (*guesses, own)
