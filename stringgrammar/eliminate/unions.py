"""A variant that is just some other variants put together is written as their union.

`NP = NP_singular / NP_plural` repeats no option, and asks nothing new of the strings below it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from stringgrammar.eliminate.closure import Node
from stringgrammar.eliminate.substitute import Option, Variant
from stringgrammar.model.folding import Fold, Shape

_MOST_TRIES = 200
_SPARE_OPTIONS = 2  # a few more options here are repaid by the variants below that fall out of use


def unions(
    variants: Sequence[Variant],
    options: Sequence[list[Option]],
    members: Mapping[int, list[int]],
) -> Iterator[tuple[int, list[Option]]]:
    """The first member of each block that is a union, with its new options."""
    by_node: defaultdict[Node, dict[int, int]] = defaultdict(dict)
    for number, (node, atoms, stretch) in enumerate(variants):
        if options[number] and not stretch:
            by_node[node][atoms] = number
    for first, *others in members.values():
        for node, atoms, stretch in (variants[number] for number in (first, *others)):
            pieces = None if stretch or not options[first] else exact_cover(atoms, by_node[node])
            if pieces and len(pieces) <= len(options[first]) + _SPARE_OPTIONS:
                shape = Shape(Fold.SPLICE, options[first][0][0].string)
                yield first, [(shape, (by_node[node][piece],)) for piece in pieces]
                break


def exact_cover(atoms: int, known: Iterable[int]) -> list[int] | None:
    """Some of the known sets of atoms, as large as can be found quickly, that partition `atoms`."""
    outside = ~atoms
    subsets = [subset for subset in known if not subset & outside and subset != atoms]
    covered = 0
    for subset in subsets:
        covered |= subset
    if covered != atoms:
        return None
    subsets.sort(key=int.bit_count)
    stack: list[tuple[int, list[int], list[int]]] = [(atoms, subsets, [])]
    for _ in range(_MOST_TRIES):
        if not stack:
            break
        missing, candidates, chosen = stack.pop()
        if not missing:
            return chosen
        outside, lowest = ~missing, missing & -missing
        candidates = [subset for subset in candidates if not subset & outside]
        stack += [
            (missing ^ subset, candidates, [*chosen, subset]) for subset in candidates if subset & lowest
        ]
    return None
