"""The order of analyses, from `docs/order.md`, as a key of a listed tree."""

from typing import NamedTuple

from tests.judge.grammar import CONJOINED, Grammar
from tests.judge.trees import Node, closest_shape, entries
from tests.judge.verdict import cost

ALONE, SHARING, ROW, NO_MORE_MEMBERS = range(4)


class Phrase(NamedTuple):
    """`choices` are the options taken, and the lengths of the words, from the top down and from the left."""

    length: int
    distance: int
    choices: list[tuple[int, ...]]


def key(grammar: Grammar, tree: Node) -> tuple:
    listed = [(entry.name, entry.text, entry.subcategories) for entry in entries(grammar)]
    # A word is either listed or guessed, so the two lists never compete.
    guesses = [
        (guess.shape, guess.category, tuple(sorted(set(guess.subcategories)))) for guess in grammar.guesses
    ]

    def place(word: Node) -> int:
        if word.kind == "literal":
            return 0
        if (entry := (word.name, word.text, word.subcategories)) in listed:
            return listed.index(entry)
        return guesses.index((closest_shape(grammar, word.text), word.name, word.subcategories))

    _, distance, choices = _phrase(tree)
    return cost(grammar, tree), distance, choices, [place(word) for word in tree.spoken()]


def _phrase(node: Node) -> Phrase:
    if node.text:
        return Phrase(len(node.text.split()), 0, [(len(node.text.split()),)])
    if node.kind == CONJOINED:
        return _row(node.children, 0)
    parts = list(map(_phrase, node.children))
    if node.kind != "set":
        return _made_of((ALONE, node.option), parts)
    return Phrase(
        sum(part.length for part in parts),
        sum(part.length for part in parts[:-1]) + sum(part.distance for part in parts),
        [*(choice for part in parts for choice in part.choices), (NO_MORE_MEMBERS,)],
    )


def _made_of(choice: tuple[int, ...], parts: list[Phrase]) -> Phrase:
    length, distance, choices = 0, 0, [choice]
    for part in parts:
        distance += part.distance + (length if part.length else 0)
        length += part.length
        choices += part.choices
    return Phrase(length, distance, choices)


def _row(row: tuple[Node, ...], shared: int) -> Phrase:
    """Conjuncts and their conjunctions, without the first `shared` elements of each."""
    zeroed = {at: sum(child.zeroed for child in row[at].children) for at in range(2, len(row), 2)}
    for at in zeroed:
        if zeroed[at] == shared:
            return _made_of(
                (ROW,), [_row(row[: at - 1], shared), _phrase(row[at - 1]), _row(row[at:], shared)]
            )
    first = row[0]
    spoken = [_phrase(child._replace(zeroed=False)) for child in first.children]
    if not zeroed:
        return _made_of((ALONE, first.option), spoken[shared:])
    cut = min(zeroed.values())
    return _made_of((SHARING, first.option, cut), [*spoken[shared:cut], _row(row, cut)])
