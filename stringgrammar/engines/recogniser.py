"""A recogniser that steps: Earley sets (1970) that never change, so that any of them can be gone on from.

Words that have the same terminals are alike to it, and are given by the number of their *key*. Every symbol is
productive, so each word that a set expects leads to a sentence. The `Plain` classes are the kernel's twins.
"""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import lru_cache, partial
from itertools import accumulate, chain
from typing import Protocol

from stringgrammar.algorithms.graphs import bits, derivable, mask_of, reachable
from stringgrammar.cfg.packed import PackedBNF, TerminalKey
from stringgrammar.kernel import is_compiled
from stringgrammar.model.folding import Fold, Shape

Rule = tuple[int, tuple[int, ...]]


class Column(Hashable, Protocol):
    """An Earley set. `expected` is the mask of the keys that can come next, and `steps` the work that it took."""

    can_end: bool
    expected: int
    steps: int


class Recogniser:
    """`rules` are sorted by their right-hand sides, and the last symbol is the start. Each key has its `terminals`.

    `relation` makes a table of sets of numbers by key. `image` unites what such tables give for the keys that
    columns expect.
    """

    def __init__(
        self, rules: Sequence[Rule], nullable: Sequence[int], terminals: Sequence[Sequence[int]]
    ) -> None:
        keys: dict[int, list[int]] = {}
        for key, symbols in enumerate(terminals):
            for symbol in symbols:
                keys.setdefault(symbol, []).append(key)
        if len({lhs for lhs, _ in rules}.union(keys)) < len(nullable):
            productive = derivable(rules, keys)
            rules = [rule for rule in rules if productive.issuperset(rule[1])]
        self._symbols = lru_cache(4096)(
            lambda mask: array("i", {s for key in bits(mask) for s in terminals[key]})
        )
        self.relation: Callable[[dict[int, list[int]]], object] = dict
        self.image: Callable[..., int] = plain_image
        self._column: Callable[..., Column]
        self._ahead: Callable[[int], object] = lambda mask: None
        if is_compiled():
            from stringgrammar.kernel import recogniser as kernel

            lhs, lengths = array("i", [lhs for lhs, _ in rules]), array("i", [len(rhs) for _, rhs in rules])
            rhs = array("i", chain.from_iterable(rhs for _, rhs in rules))
            shapes = array("i", [0]) * len(rules), [Shape(Fold.SPLICE, "")], [0]  # no tree is made
            trie = kernel.Trie(array("i", nullable), lhs, lengths, rhs, *shapes)
            self._column = partial(kernel.Column, kernel.Predictions(trie, kernel.Relation(keys)))
            self._ahead = lru_cache(1024)(lambda mask: kernel.Terminals(trie, [self._symbols(mask)], [1]))
            self.relation, self.image = kernel.Relation, kernel.image
        else:
            self._column = partial(PlainColumn, PlainRules(rules, nullable, keys))
        self.first = self.after([])

    def after(self, words: Iterable[tuple[Column, int]], ahead: int | None = None) -> Column:
        """The set after some words that end together, each given by the set where it starts and a mask of keys.

        If a word with one of the keys `ahead` must follow, the set is made sooner, and is right only about those.
        """
        scanned = [(origin, self._symbols(keys)) for origin, keys in words]
        return self._column(scanned, None if ahead is None else self._ahead(ahead))


def recogniser_of(tables: PackedBNF, keys: Iterable[TerminalKey]) -> Recogniser:
    """For the sentences that have only words with these keys, which are numbered in this order."""
    rhs, ends = tuple(tables.rhs), list(accumulate(tables.lengths))
    rules = list(zip(tables.lhs, map(rhs.__getitem__, map(slice, [0, *ends], ends)), strict=True))
    return Recogniser(rules, tables.nullable, [tables.terminals.get(key, ()) for key in keys])


def plain_image(pairs: Iterable[tuple[Mapping[int, list[int]], Column]]) -> int:
    return mask_of(
        n for relation, column in pairs for key in bits(column.expected) for n in relation.get(key, ())
    )


class PlainRules:
    """For each symbol: the rules that it can open, each with what is left of it; and its own left corners."""

    def __init__(self, rules: Iterable[Rule], nullable: Sequence[int], keys: Mapping[int, list[int]]) -> None:
        self.nullable, self.start, self.keys = nullable, len(nullable) - 1, keys
        self.openings: list[list[Rule]] = [[] for _ in nullable]
        self.corners: list[set[int]] = [set() for _ in nullable]
        for lhs, rhs in rules:
            for at, symbol in enumerate(rhs):
                self.openings[symbol].append((lhs, rhs[at + 1 :]))
                self.corners[lhs].add(symbol)
                if not nullable[symbol]:
                    break


class PlainColumn:
    """An item is a symbol, what it still needs, and its origin. The lookahead only saves time, and is not used."""

    def __init__(self, rules: PlainRules, words: list[_Word], ahead: None) -> None:
        self._waiters: defaultdict[int, list[_Item]] = defaultdict(list)

        def advanced(item: _Item) -> list[_Item]:
            symbol, rest, origin = item
            if rest:
                self._waiters[rest[0]].append(after := (symbol, rest[1:], origin))
                return [after] if rules.nullable[rest[0]] else []
            opened = [(lhs, left, origin) for lhs, left in rules.openings[symbol] if lhs in origin._predicted]
            return opened + origin._waiters.get(symbol, [])

        scanned: list[_Item] = [(symbol, (), origin) for origin, symbols in words for symbol in symbols]
        items = reachable(scanned, advanced)
        self._predicted = set(reachable(self._waiters if words else [rules.start], rules.corners.__getitem__))
        self.expected = mask_of(key for symbol in self._predicted for key in rules.keys.get(symbol, ()))
        self.steps, whole = len(items), (rules.start, ())
        self.can_end = any(item[:2] == whole for item in items) if words else bool(rules.nullable[-1])


_Item = tuple[int, Sequence[int], PlainColumn]
_Word = tuple[PlainColumn, Sequence[int]]
