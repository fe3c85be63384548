"""How often an option is drawn. A grammar has no frequencies, so the weights come from how it is written.

Authors put the ordinary options first, what the preferences avoid is rare, and a word with subcategories of its
own is commoner than one of many alike. That makes the source a probabilistic grammar. A variant is as likely as
all its phrases together, which is its inside probability (Baker 1979), so the way that restrictions split a
string favours nothing. Weights are kept as their negative logarithms, which is surprisal.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from math import exp, inf, log, sqrt
from typing import NamedTuple

from stringgrammar.algorithms.best_first import BestFirst
from stringgrammar.generation.yields import YieldTable
from stringgrammar.model.folding import Fold
from stringgrammar.model.symbols import Production, Role


class _Prior(NamedTuple):
    """How much each thing counts against an option."""

    rank: float  # the weight of the nth option is 1 / n ** rank
    conjunction: float  # a string has several conjoined forms, which would crowd out its own options
    member: float  # of an adjunct set
    literal: float  # or else an option of literals would beat every one that has words to choose
    ceiling: float  # on surprisal, so that nothing becomes impossible

    def surprisal(self, option: Production) -> float:
        fold, _, number, _, cost = option.shape
        rarity = self.conjunction if fold in (Fold.JOIN, Fold.SHARE) else self.rank * log(1 + (number or 0))
        return rarity + self.member * (fold is Fold.MEMBER) + _AVOIDED * cost


_VARIED = _Prior(rank=1, conjunction=3, member=0, literal=0, ceiling=12)
# A grammar of a whole language lists many rarities, and one sentence makes dozens of choices.
_PLAIN = _Prior(rank=3, conjunction=4, member=1, literal=1, ceiling=24)
_MANY_RESTRICTIONS = 100
_OPTIONAL = -log(0.15)  # the surprisal of a set's member, or a longer entry, that is not needed
_AVOIDED = log(8)  # the surprisal of one unit of cost
_SWEEPS = 3  # deeper recursion adds little to an inside probability


def _together(surprisals: Sequence[float]) -> float:
    """The surprisal of taking any one of several ways. The weights do not sum to one, so it stops at certainty."""
    least = min(surprisals)
    return max(least - log(sum([exp(least - each) for each in surprisals])), 0)


class Weights:
    """`growth_chance` has for each symbol the chance that it is offered more words than it needs."""

    def __init__(self, yields: YieldTable) -> None:
        symbols, by_profile = yields.bnf.symbols, yields.entries_by_profile
        self._prior = prior = _PLAIN if len(yields.bnf.source.restrictions) >= _MANY_RESTRICTIONS else _VARIED
        self._yields = yields
        self._word_totals: dict[int, list[float]] = {}
        roots = [sqrt(len(entries)) for entries in by_profile]
        totals: defaultdict[str, float] = defaultdict(float)
        for entries in filter(None, by_profile):
            totals[entries[0].category] += sqrt(len(entries))
        terminals = {
            number: prior.literal for number, symbol in enumerate(symbols) if symbol.role is Role.LITERAL
        }
        for number, symbol in enumerate(symbols):
            if share := sum([roots[profile] for profile in symbol.profiles]):
                terminals[number] = max(log(totals[symbol.source] / share), 0)
        self._surprisal, _ = yields.cheapest(terminals, prior.surprisal)
        strings = [symbol for symbol in self._surprisal if symbol not in terminals]
        for string in strings * _SWEEPS:
            self._surprisal[string] = _together(list(map(self._surprisal_of, yields.options[string])))
        self.growth_chance = [exp(-min(each, prior.ceiling)) for each in self._surprisal_of_growing(yields)]

    def _surprisal_of_growing(self, yields: YieldTable) -> list[float]:
        """For each symbol, the least surprising way to be longer than it must; by Dijkstra's method."""
        search = BestFirst[int, float, None]()
        users: list[list[tuple[float, int]]] = [[] for _ in yields.options]
        sets = {string.name for string in yields.bnf.source.strings if string.is_set}
        for symbol, options in enumerate(yields.options):
            found = list(map(self._surprisal_of, options))
            plainest = min(found, default=0)
            longer = [_OPTIONAL] if len(yields.word_sizes[symbol]) > 1 else []
            for option, surprisal in zip(options, found, strict=True):
                if yields.least(option.rhs) > yields.shortest[symbol]:
                    longer.append(surprisal - plainest + _OPTIONAL * (option.shape.string in sets))
                else:
                    for element in option.rhs:
                        users[element].append((surprisal - plainest, symbol))
            search.offer(symbol, min(longer, default=inf), None)
        for symbol, total, _ in search:
            for surprisal, user in users[symbol]:
                search.offer(user, total + surprisal, None)
        return [search.costs[symbol] for symbol in range(len(users))]

    def word_totals(self, terminal: int) -> list[float]:
        """The running total of the weights of a terminal's spellings."""
        if terminal not in self._word_totals:
            found: defaultdict[str, float] = defaultdict(float)
            for profile in self._yields.bnf.symbols[terminal].profiles:
                entries = self._yields.entries_by_profile[profile]
                for entry in entries:
                    found[entry.word] += 1 / sqrt(len(entries))
            weights = (found.get(" ".join(tokens), 1) for tokens in self._yields.spellings(terminal))
            self._word_totals[terminal] = list(accumulate(weights))
        return self._word_totals[terminal]

    def _surprisal_of(self, option: Production) -> float:
        return self._prior.surprisal(option) + sum(map(self._surprisal.__getitem__, option.rhs))

    def __call__(self, option: Production) -> float:
        return exp(-min(self._surprisal_of(option) - self._surprisal[option.lhs], self._prior.ceiling))
