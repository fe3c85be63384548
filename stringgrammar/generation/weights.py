"""How often an option is drawn. A grammar has no frequencies, so the weights come from how it is written.

Authors put the ordinary options first, and a large word class is more ordinary than a small one. A variant that
only unusual options can make is itself unusual, and so is any option that needs it. So is whatever the grammar's
preferences avoid.
"""

from collections import Counter
from heapq import heapify, heappop, heappush
from math import exp, inf, log
from typing import NamedTuple

from stringgrammar.generation.yields import YieldTable
from stringgrammar.model.bnf import Production, Role
from stringgrammar.model.folding import Fold


class _Taste(NamedTuple):
    """How much each thing counts against an option."""

    rank: float  # the weight of the nth option is 1 / n ** rank
    small_class: float
    conjunction: float  # a string has several conjoined forms, which would crowd out its own options
    oddest: float  # so that nothing becomes impossible

    def oddness(self, option: Production) -> float:
        fold, _, number, _, _ = option.shape
        return self.conjunction if fold in (Fold.JOIN, Fold.SHARE) else self.rank * log(1 + (number or 0))


_VARIED = _Taste(rank=1, small_class=1 / 2, conjunction=3, oddest=12)
# A grammar of a whole language lists many rarities, and one sentence makes dozens of choices. Its restrictions also
# split the commonest categories most finely, so the size of a class says little.
_PLAIN = _Taste(rank=3, small_class=1 / 8, conjunction=4, oddest=16)
_MANY_RESTRICTIONS = 100
_OPTIONAL = -log(0.15)  # the oddness of a set's member, or a longer entry, that is not needed
_AVOIDED = log(8)  # the oddness of one unit of cost


class Weights:
    """`readiness` has for each symbol the chance that it is offered more words than it needs."""

    def __init__(self, yields: YieldTable) -> None:
        symbols, by_profile = yields.bnf.symbols, yields.entries_by_profile
        self._taste = taste = _PLAIN if len(yields.bnf.source.restrictions) >= _MANY_RESTRICTIONS else _VARIED
        totals = Counter(entry.category for entries in by_profile for entry in entries)
        terminals = {number: 0.0 for number, symbol in enumerate(symbols) if symbol.role is Role.LITERAL}
        for number, symbol in enumerate(symbols):
            if size := sum(len(by_profile[profile]) for profile in symbol.profiles):
                terminals[number] = taste.small_class * log(totals[symbol.source] / size)
        found, _ = yields.cheapest(terminals, taste.oddness)
        plainest: dict[str, float] = {}
        for number, oddness in found.items():
            if not symbols[number].helper:
                plainest.setdefault(symbols[number].source, oddness)
        self._oddness = {
            number: max(oddness - plainest.get(symbols[number].source, 0), 0)
            for number, oddness in found.items()
        }
        self._least_costs: dict[int, float] = {}
        if yields.bnf.source.preferences:
            self._least_costs, _ = yields.cheapest(
                dict.fromkeys(terminals, 0), lambda option: option.shape.cost
            )
        self.readiness = [exp(-min(each, taste.oddest)) for each in self._oddness_of_growing(yields)]

    def _oddness_of_growing(self, yields: YieldTable) -> list[float]:
        """For each symbol, the least odd way to be longer than it must; by Dijkstra's method."""
        agenda = [(_OPTIONAL, symbol) for symbol, sizes in enumerate(yields.word_sizes) if len(sizes) > 1]
        users: list[list[tuple[float, int]]] = [[] for _ in yields.options]
        sets = {string.name for string in yields.bnf.source.strings if string.is_set}
        for symbol, options in enumerate(yields.options):
            found = list(map(self._oddness_of, options))
            plainest = min(found, default=0)
            longer = []
            for option, oddness in zip(options, found, strict=True):
                if yields.least(option.rhs) > yields.shortest[symbol]:
                    longer.append(oddness - plainest + _OPTIONAL * (option.shape.string in sets))
                else:
                    for element in option.rhs:
                        users[element].append((oddness - plainest, symbol))
            agenda += [(min(longer), symbol)] if longer else []
        heapify(agenda)
        least = [inf] * len(users)
        while agenda:
            total, symbol = heappop(agenda)
            if least[symbol] == inf:
                least[symbol] = total
                for oddness, user in users[symbol]:
                    if least[user] == inf:
                        heappush(agenda, (total + oddness, user))
        return least

    def _extra_cost(self, option: Production) -> float:
        """What the option is sure to cost, here or further down, beyond what its string must."""
        least = self._least_costs
        return option.shape.cost + sum(map(least.__getitem__, option.rhs)) - least[option.lhs] if least else 0

    def _oddness_of(self, option: Production) -> float:
        oddness = self._taste.oddness(option) + sum(self._oddness[element] for element in option.rhs)
        return oddness + _AVOIDED * self._extra_cost(option)

    def __call__(self, option: Production) -> float:
        return exp(-min(self._oddness_of(option), self._taste.oddest))
