"""Partition refinement, as in minimising an automaton (Moore 1956).

As in Hopcroft (1971), the largest piece of a block keeps its number, and only the states that lead to a moved
one are looked at again.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence


def coarsest_partition(
    kinds: Sequence[Hashable],
    successors: Callable[[int], Iterable[int]],
    behaviour: Callable[[int, list[int]], Hashable],
) -> list[int]:
    """For each state, the number of its block. The states of a block have one kind and one behaviour.

    `behaviour(state, blocks)` describes a state by the present blocks of its `successors`.
    """
    numbers: dict[Hashable, int] = {}
    blocks = [numbers.setdefault(kind, len(numbers)) for kind in kinds]
    sizes = [0] * len(numbers)
    for block in blocks:
        sizes[block] += 1
    unsettled = {state for state, block in enumerate(blocks) if sizes[block] > 1}
    predecessors: list[list[int]] = [[] for _ in kinds]
    for state in unsettled:
        for successor in set(successors(state)):
            predecessors[successor].append(state)
    while unsettled:
        pieces: defaultdict[int, dict[Hashable, list[int]]] = defaultdict(dict)
        for state in sorted(unsettled):
            if sizes[block := blocks[state]] > 1:
                pieces[block].setdefault(behaviour(state, blocks), []).append(state)
        unsettled = set()
        for block, by_behaviour in pieces.items():
            moving = sorted(by_behaviour.values(), key=len)
            # States that were not looked at again behave as before, unlike all that were, and keep the number.
            if sum(map(len, moving)) == sizes[block]:
                moving.pop()
            for piece in moving:
                for state in piece:
                    blocks[state] = len(sizes)
                    unsettled.update(predecessors[state])
                sizes[block] -= len(piece)
                sizes.append(len(piece))
    return blocks
