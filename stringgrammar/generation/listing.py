"""Every sentence once, shortest first and then in the order of its tokens.

For each length, a depth-first walk over prefixes keeps an Earley column in which each item knows where it must end.
So no prefix is a dead end, sentences stream out, and neither ambiguity nor a cycle repeats one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache

from stringgrammar.algorithms.graphs import bits
from stringgrammar.generation.yields import Tokens, YieldTable
from stringgrammar.model.symbols import Role

_SENTENCE = -1
Rest = tuple[int | str, ...]  # symbols, or the tokens of a word
_EarleyItem = tuple[int, "_Column", int, Rest]  # a symbol, its start, its end, and what it still needs


@dataclass(slots=True, eq=False)
class _Column:
    """Items that wait for a symbol with a given end, or for a token; each as it will be afterwards."""

    position: int
    waiting: dict[tuple[int, int], list[_EarleyItem]] = field(default_factory=dict)
    scanning: dict[str, list[_EarleyItem]] = field(default_factory=dict)
    tokens: list[str] = field(default_factory=list)


def all_sentences(yields: YieldTable, most_words: int) -> Iterator[Tokens]:
    last = min(most_words, max(yields.longest[start] for start in yields.starts))
    lister = None
    for length in range(min(yields.shortest[start] for start in yields.starts), last + 1):
        if lister is None or length > lister.horizon:
            lister = _Lister(yields, min(last, length + length // 2 + 1))
        yield from lister.sentences(length)


class _Lister:
    """Lengths up to the horizon are bits of a mask."""

    def __init__(self, yields: YieldTable, horizon: int) -> None:
        self._yields, self.horizon = yields, horizon
        self._lengths = [sum(1 << size for size in sizes if size <= horizon) for sizes in yields.word_sizes]
        self._sum = cache(self._find_sum)
        self._row_lengths = cache(self._lengths_of)
        # Words of the same classes lead to the same column.
        self._column = lru_cache(2048)(self._closed)
        self._options = [
            list(dict.fromkeys(option.rhs for option in found if yields.least(option.rhs) <= horizon))
            for found in yields.options
        ]
        for component in yields.components:
            while sum(map(self._grew, component)):
                pass

    def _grew(self, symbol: int) -> bool:
        known = self._lengths[symbol]
        for rhs in self._options[symbol]:
            self._lengths[symbol] |= self._lengths_of(rhs)
        return self._lengths[symbol] != known

    def _lengths_of(self, row: Rest) -> int:
        mask = 1
        for element in row:
            mask = self._sum(mask, self._lengths[int(element)])
        return mask

    def _find_sum(self, one: int, other: int) -> int:
        mask = 0
        for size in bits(one):
            mask |= other << size
        return mask & (2 << self.horizon) - 1

    def sentences(self, length: int) -> Iterator[Tokens]:
        starts = [start for start in self._yields.starts if self._lengths[start] >> length & 1]
        if not length:
            yield from [()] if starts else []
            return
        first = self._closed(0, [(_SENTENCE, _Column(0), length, (start,)) for start in starts])
        prefix: list[str] = []
        path = [(first, iter(first.tokens))]
        while path:
            column, tokens = path[-1]
            del prefix[column.position :]
            if column.position == length - 1:
                yield from ((*prefix, token) for token in tokens)
            if (token := next(tokens, None)) is None:
                path.pop()
            else:
                prefix.append(token)
                following = self._column(len(prefix), tuple(column.scanning[token]))
                path.append((following, iter(following.tokens)))

    def _closed(self, position: int, kernel: Iterable[_EarleyItem]) -> _Column:
        column, agenda = _Column(position), list(kernel)
        seen: set[_EarleyItem] = set()
        while agenda:
            symbol, origin, end, rest = item = agenda.pop()
            if item in seen:
                continue
            seen.add(item)
            if not rest:
                agenda += origin.waiting.get((symbol, end), ())
                continue
            element, after = rest[0], (symbol, origin, end, rest[1:])
            if isinstance(element, str):
                column.scanning.setdefault(element, []).append(after)
                continue
            for size in bits(self._lengths[element] & (2 << end - position) - 1):
                if not self._row_lengths(rest[1:]) >> end - position - size & 1:
                    continue
                if not size:
                    agenda.append(after)
                elif (element, position + size) in column.waiting:
                    column.waiting[element, position + size].append(after)
                else:
                    column.waiting[element, position + size] = [after]
                    agenda += [(element, column, position + size, row) for row in self._rows(element, size)]
        column.tokens = sorted(column.scanning)
        return column

    def _rows(self, symbol: int, size: int) -> list[Rest]:
        if self._yields.bnf.symbols[symbol].role is Role.STRING:
            return [rhs for rhs in self._options[symbol] if self._row_lengths(rhs) >> size & 1]
        return [tokens for tokens in self._yields.spellings(symbol) if len(tokens) == size]
