"""Every sentence once, shortest first and then in the order of its tokens.

For each length, a depth-first walk over prefixes steps a recogniser for the sentences of just that length.
So no prefix is a dead end, sentences stream out, and neither ambiguity nor a cycle repeats one.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache

from stringgrammar.algorithms.graphs import bits
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.engines.recogniser import Recogniser, Rule
from stringgrammar.generation.yields import Tokens, YieldTable
from stringgrammar.model.symbols import Role

Rest = tuple[int | str, ...]  # symbols, or the tokens of a word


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
        tokens, recogniser = self._recogniser(starts, length)
        after = lru_cache(2048)(lambda column, key: recogniser.after([(column, 1 << key)]))
        prefix: list[str] = []
        path = [(recogniser.first, iter(bits(recogniser.first.expected)))]
        while path:
            column, keys = path[-1]
            del prefix[len(path) - 1 :]
            if len(path) == length:
                yield from ((*prefix, tokens[key]) for key in keys)
            if (key := next(keys, None)) is None:
                path.pop()
            else:
                prefix.append(tokens[key])
                path.append((column := after(column, key), iter(bits(column.expected))))

    def _recogniser(self, starts: list[int], length: int) -> tuple[list[str], Recogniser]:
        """With the tokens, which are its keys. Each of its symbols is a row that has so many tokens."""
        symbols = Numbering[tuple[Rest, int]](((start,), length) for start in starts)
        rules: list[Rule] = []
        terminals: defaultdict[str, list[int]] = defaultdict(list)
        for number, (row, size) in enumerate(symbols.by_number):
            first, rest = row[0], row[1:]
            if isinstance(first, str):
                if rest:
                    rules.append((number, tuple(symbols[(token,), 1] for token in row)))
                else:
                    terminals[first].append(number)
            elif rest:
                for part in bits(self._lengths[first] & (2 << size) - 1):
                    if self._row_lengths(rest) >> size - part & 1:
                        parts = ((first,), part), (rest, size - part)
                        rules.append((number, tuple(symbols[each] for each in parts if each[1])))
            else:
                rules += [(number, (symbols[each, size],)) for each in self._rows(first, size)]
        rules += [(len(symbols), (start,)) for start in range(len(starts))]
        rules.sort(key=lambda rule: rule[1])
        tokens = sorted(terminals)
        return tokens, Recogniser(rules, [False] * (len(symbols) + 1), [terminals[token] for token in tokens])

    def _rows(self, symbol: int, size: int) -> list[Rest]:
        if self._yields.bnf.symbols[symbol].role is Role.STRING:
            return [rhs for rhs in self._options[symbol] if self._row_lengths(rhs) >> size & 1]
        return [tokens for tokens in self._yields.spellings(symbol) if len(tokens) == size]
