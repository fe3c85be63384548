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
        options: array[int],
        costs: array[int],
    ) -> None: ...

class Terminals:
    def __init__(self, trie: Trie, symbols: list[array[int]] | None, lengths: list[int]) -> None: ...

class Chart:
    def __init__(self, trie: Trie) -> None: ...
    @property
    def size(self) -> int: ...
    def parse(self, terminals: list[Terminals], allowance: int) -> int | float: ...
    def order_by_cost(self, wanted: int) -> None: ...
    def tree(
        self,
        rank: int,
        words: list[list[Word]],
        shapes: list[Shape],
        fold: Callable[[Shape, Sequence[Node]], Sequence[Node]],
    ) -> Node: ...
