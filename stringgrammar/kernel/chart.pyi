from array import array
from collections.abc import Callable, Sequence

from stringgrammar.model.folding import Shape
from stringgrammar.model.tree import Node, Word

class TooManyEdges(Exception): ...

class Trie:
    def __init__(
        self,
        nullable: array[int],
        lhs: array[int],
        lengths: array[int],
        rhs: array[int],
        shape_numbers: array[int],
        shapes: list[Shape],
        precedences: list[int],
    ) -> None: ...

class Terminals:
    def __init__(self, trie: Trie, symbols: list[array[int]] | None, lengths: list[int]) -> None: ...

class Chart:
    def __init__(self, trie: Trie) -> None: ...
    @property
    def size(self) -> int: ...
    def parse(
        self,
        terminals: list[Terminals],
        allowance: int,
        wanted: int,
        words: list[list[Word]],
        fold: Callable[[Shape, Sequence[Node]], Sequence[Node]],
        costs: list[list[int]],
    ) -> tuple[int | float, list[Node]]: ...
