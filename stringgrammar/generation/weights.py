"""How often an option is drawn. A grammar has no frequencies, so the weights come from how it is written.

Authors put the ordinary options first, and a large word class is more ordinary than a small one. A variant that
only unusual options can make is itself unusual, and so is any option that needs it.
"""

from collections import Counter
from math import exp, log

from stringgrammar.generation.yields import YieldTable
from stringgrammar.model.bnf import Production, Role
from stringgrammar.model.folding import Fold

_CONJUNCTION = 3.0  # a string has several conjoined forms, which would crowd out its own options
_ODDEST = 12.0  # so that nothing becomes impossible


def _oddness(option: Production) -> float:
    fold, _, number, _ = option.shape
    return _CONJUNCTION if fold in (Fold.JOIN, Fold.SHARE) else log(1 + (number or 0))


class Weights:
    def __init__(self, yields: YieldTable) -> None:
        symbols, by_profile = yields.bnf.symbols, yields.entries_by_profile
        totals = Counter(entry.category for entries in by_profile for entry in entries)
        terminals = {number: 0.0 for number, symbol in enumerate(symbols) if symbol.role is Role.LITERAL}
        for number, symbol in enumerate(symbols):
            if size := sum(len(by_profile[profile]) for profile in symbol.profiles):
                terminals[number] = log(totals[symbol.source] / size) / 2
        found, _ = yields.cheapest(terminals, _oddness)
        plainest: dict[str, float] = {}
        for number, oddness in found.items():
            if not symbols[number].helper:
                plainest.setdefault(symbols[number].source, oddness)
        self._oddness = {
            number: max(oddness - plainest.get(symbols[number].source, 0), 0)
            for number, oddness in found.items()
        }

    def __call__(self, option: Production) -> float:
        return exp(-min(_oddness(option) + sum(self._oddness[element] for element in option.rhs), _ODDEST))
