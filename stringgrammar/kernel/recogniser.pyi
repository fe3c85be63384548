from array import array
from collections.abc import Iterable, Mapping

from stringgrammar.kernel.chart import Terminals as Terminals
from stringgrammar.kernel.chart import Trie as Trie

class Relation:
    def __init__(self, targets: Mapping[int, Iterable[int]]) -> None: ...

class Predictions:
    def __init__(self, trie: Trie, keys: Relation) -> None: ...

class Column:
    can_end: bool
    expected: int
    steps: int
    def __init__(
        self, predictions: Predictions, words: list[tuple[Column, array[int]]], ahead: Terminals | None
    ) -> None: ...

def image(pairs: list[tuple[Relation, Column]]) -> int: ...
