"""Reading natural spelling back: the ways to cut a text without spaces into words that attach to each other."""

from collections.abc import Callable, Iterator
from itertools import islice

from stringgrammar.lexicon.natural import Attachments

_MOST_WAYS = 4


def attached_cuts(
    piece: str, attachments: Attachments, known: Callable[[str], str | None]
) -> Iterator[list[str]]:
    """`known` gives the grammar's spelling of a token, or None if it has no such token."""
    # For each offset, the ways to cut the text before it, each with whether its last word attaches to the right.
    ways: dict[int, list[tuple[list[str], bool]]] = {0: [([], True)]}
    for start in range(len(piece)):
        for end in range(start + 1, len(piece) + 1) if ways.get(start) else ():
            if token := known(piece[start:end]):
                fitting = (parts for parts, is_open in ways[start] if is_open or token in attachments.left)
                found = ways.setdefault(end, [])
                is_open = token in attachments.right
                room = _MOST_WAYS - sum(other == is_open for _, other in found)
                found += [([*parts, piece[start:end]], is_open) for parts in islice(fitting, room)]
    return (parts for parts, _ in ways.get(len(piece), ()))
