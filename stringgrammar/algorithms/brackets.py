"""Bracketed trees as nested lists, and patterns that leave parts of one out."""

import re
from collections import deque
from collections.abc import Iterator
from math import inf

Brackets = list["Brackets | str"]  # a label, and then the children
ANY = "..."


def read_brackets(text: str, deepest: float = inf) -> Brackets:
    """A `ValueError` says what is wrong with it."""
    stack: list[Brackets] = [[]]
    for piece in re.findall(r"[()]|[^\s()]+", text):
        if piece == "(":
            stack.append([])
            if len(stack) > deepest:
                raise ValueError(f"it nests more than {deepest} deep")
        elif piece != ")":
            stack[-1].append(piece)
        elif len(stack) > 1 and stack[-1] and isinstance(stack[-1][0], str):
            stack[-2].append(stack.pop())
        else:
            raise ValueError("a bracket has no label" if len(stack) > 1 else "it has a ')' too many")
    if len(stack) > 1 or len(stack[0]) != 1 or isinstance(stack[0][0], str):
        raise ValueError("it lacks a ')'" if len(stack) > 1 else "it must stand in one pair of brackets")
    return stack[0][0]


def _parts(tree: Brackets | str) -> Iterator[Brackets | str]:
    stack = [tree]
    while stack:
        yield (part := stack.pop())
        stack += () if isinstance(part, str) else part[:0:-1]


def holds(tree: Brackets, pattern: Brackets) -> bool:
    """Whether the tree, or some phrase in it, matches the pattern."""
    return any(_matches(part, pattern) for part in _parts(tree) if not isinstance(part, str))


def _matches(tree: Brackets, pattern: Brackets) -> bool:
    """The pattern's phrases are some of the children, in order. Its words may stand at any depth."""
    if pattern[0] == ANY:
        return all(
            holds(tree, part) if isinstance(part, list) else part in _parts(tree) for part in pattern[1:]
        )
    rest = deque(tree[1:])

    def takes(wanted: Brackets | str) -> bool:
        while rest:
            child = rest.popleft()
            if isinstance(wanted, str) and wanted in (words := [*_parts(child)]):
                rest.extendleft(each for each in words[: words.index(wanted) : -1] if isinstance(each, str))
                return True
            if isinstance(wanted, list) and isinstance(child, list) and _matches(child, wanted):
                return True
        return False

    return tree[0] == pattern[0] and all(takes(part) for part in pattern[1:] if part != ANY)
