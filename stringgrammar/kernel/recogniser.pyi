from array import array
from collections.abc import Iterable, Mapping

from stringgrammar.kernel.chart import Terminals as Terminals
from stringgrammar.kernel.chart import Trie as Trie

class Relation:
    def __init__(self, targets: Mapping[int, Iterable[int]]) -> None: ...

class Column:
    can_end: bool
    expected: int
    steps: int
    def __init__(
        self, trie: Trie, words: list[tuple[Column, array[int]]], keys: Relation, ahead: Terminals | None
    ) -> None: ...

def image(pairs: list[tuple[Relation, Column]]) -> int: ...
