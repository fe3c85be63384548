"""How often an option or a word is drawn: as the counts say, smoothed towards the grammar's own probabilities.

Those make the source a probabilistic grammar, with parent annotation (Johnson 1998). A variant is as likely as all
its phrases together, which is its inside probability, so the way that restrictions split a string
favours nothing.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from math import prod

from stringgrammar.generation.counts import TOP, Choice, Context, Counts
from stringgrammar.generation.fitting import LEAST, Fitting
from stringgrammar.generation.yields import YieldTable
from stringgrammar.model.folding import Fold
from stringgrammar.model.grammar import Option
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.symbols import Production, Role

_AVOIDED = 1 / 8  # what a unit of cost does to a weight
_GOES_ON = 1 / 8  # the chance of a conjunct, or of one more member of a set
_HELPERS = 12  # how many the context is followed through when looking ahead
_ROWS = (Fold.SPLICE, Fold.SLOTS)  # these choose nothing in the source

Key = tuple[str, Choice]


def _stated(each: Option | Entry) -> float:
    return max(next(weight for weight in (each.probability, each.weight, 1) if weight is not None), LEAST)


def _key(option: Production) -> Key:
    fold, name, number, _, _ = option.shape
    return name, fold if fold in (Fold.JOIN, Fold.SHARE) else number


class Weights:
    def __init__(self, yields: YieldTable, counts: Counts) -> None:
        self.yields, self._counts = yields, counts
        self._symbols, self._strings = yields.bnf.symbols, yields.bnf.source.by_name
        self._chance, self._inside_at = cache(self._find_chance), cache(self._find_inside)
        self._string_totals = {name: sum(map(_stated, each.options)) for name, each in self._strings.items()}
        self._profile_totals = [sum(map(_stated, entries)) for entries in yields.entries_by_profile]
        self._category_totals: dict[str, float] = {}
        for entries, total in zip(yields.entries_by_profile, self._profile_totals, strict=True):
            for entry in entries[:1]:
                self._category_totals[entry.category] = self._category_totals.get(entry.category, 0) + total
        self._counted: dict[int, list[Entry]] = {}  # by profile
        for choice in dict.fromkeys(each for uses in counts.uses.values() for each in uses):
            if isinstance(choice, Entry):
                self._counted.setdefault(yields.bnf.source.lexicon.profile_of(choice), []).append(choice)
        self._widths = [1] * len(self._symbols)  # how many elements of the source each symbol stands for
        for symbol, option in yields.simplest.items():
            if option.shape.fold is Fold.SPLICE:
                self._widths[symbol] = sum(map(self._widths.__getitem__, option.rhs))
        self.starts = {
            start: counts.totals.get((self._symbols[start].source, TOP), 0) + 1 / len(yields.starts)
            for start in yields.starts
        }
        self._factors, self._inside, self.uses = self._fitted()

    def _fitted(self) -> tuple[dict[Key, float], list[float], dict[Production, float]]:
        """The factor on each choice's chance, each symbol's inside probability, and each option's expected uses."""
        options = [option for found in self.yields.options for option in found]
        keys = list(map(_key, options))
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        weights = [
            _AVOIDED**option.shape.cost * self._chance(key, None)
            for option, key in zip(options, keys, strict=True)
        ]
        terminals = {
            each: self._inside_at(each, None, 0) for each, sizes in enumerate(self.yields.word_sizes) if sizes
        }
        fitting = Fitting(len(self._symbols), options, weights, terminals)
        # No production ends a set, so its members are measured against the options of the start.
        source = self.yields.bnf.source
        whole = {*source.starts, *(string.name for string in source.strings if string.is_set)}
        strings = {name: number for number, name in enumerate(self._strings, 1) if name not in whole}
        groups = [strings.get(name, 0) for name, _ in numbers]
        factors = fitting.fit(
            self.starts, [numbers[key] for key in keys], groups, list(map(self._wanted, numbers))
        )
        uses = dict(zip(options, (fitting.expected(self.starts) + LEAST).tolist(), strict=True))
        return dict(zip(numbers, factors, strict=True)), fitting.inside.tolist(), uses

    def _wanted(self, key: Key) -> float:
        name, choice = key
        uses = 0 if choice is None else self._counts.uses.get((name, None), Counter())[choice]
        return uses and uses + self._prior(name, choice)

    def _prior(self, name: str, choice: Choice) -> float:
        if not isinstance(choice, int):
            return _GOES_ON
        string = self._strings[name]
        share = _GOES_ON if string.is_set else 1 - _GOES_ON if string.conjunction else 1
        return share * _stated(string.options[choice]) / self._string_totals[name]

    def _find_chance(self, key: Key, context: Context) -> float:
        (name, choice), chance = key, self._counts.chance
        if choice is None:
            return 1
        # No one production ends a set, so the option that holds the set pays for that.
        elements = self._strings[name].options[choice].elements if isinstance(choice, int) else ()
        below = (self._strings.get(each.name) for each in elements if not each.literal)
        ends = (chance(each.name, None, None, 1 - _GOES_ON) for each in below if each and each.is_set)
        return chance(name, choice, context, self._prior(name, choice)) * prod(ends)

    def _find_inside(self, symbol: int, context: Context, depth: int) -> float:
        if self._symbols[symbol].role is not Role.STRING:
            return sum(self.words(symbol, context).values())
        if context is None or depth > _HELPERS:
            return self._inside[symbol]
        return sum(self._weight(option, context, depth) for option in self.yields.options[symbol])

    def _weight(self, option: Production, context: Context, depth: int = 0) -> float:
        if option.shape.fold in _ROWS:
            return self._in_context(option, context, depth + 1)
        key, below = _key(option), prod(map(self._inside.__getitem__, option.rhs))
        return max(
            _AVOIDED**option.shape.cost * below * self._chance(key, context) * self._factors[key], LEAST
        )

    def _in_context(self, option: Production, context: Context, depth: int = 0) -> float:
        insides = (self._inside_at(*each, depth) for each in self.elements(option, context))
        return max(_AVOIDED**option.shape.cost * prod(insides), LEAST)

    def elements(self, option: Production, context: Context) -> list[tuple[int, Context]]:
        """Each with its context. Conjuncts, and the rest of a set, stand where the whole does."""
        fold, name, number, size, _ = option.shape
        if (name, None) not in self._counts.uses and fold is not Fold.SPLICE:
            return [(element, None) for element in option.rhs]
        found: list[tuple[int, Context]] = []
        at = 0
        if fold is Fold.OPTION and number is not None:  # a conjunct may lack its first elements
            size = len(self._strings[name].options[number].elements)
            at = size - sum(map(self._widths.__getitem__, option.rhs))
        for element in option.rhs:
            if fold is Fold.SPLICE and context:
                found.append((element, (context[0], context[1], context[2] + at)))
            else:
                found.append((element, (name, number, at) if at < size else context))
            at += self._widths[element]
        return found

    def options(self, symbol: int, context: Context) -> Sequence[float]:
        """The context chooses an option of the source, and then those of its elements choose the variants."""
        options = self.yields.options[symbol]
        keys, weights = list(map(_key, options)), [self._in_context(each, context) for each in options]
        wanted: dict[Key, float] = dict.fromkeys(keys, 0)
        found = wanted.copy()
        for option, key, weight in zip(options, keys, weights, strict=True):
            wanted[key] += self._weight(option, context)
            found[key] += weight
        return [weight / found[key] * wanted[key] for key, weight in zip(keys, weights, strict=True)]

    def words(self, terminal: int, context: Context) -> dict[Entry | None, float]:
        """The counted entries, as shares of the category. None has what smoothing adds for all entries."""
        symbol, chance = self._symbols[terminal], self._counts.chance
        if not (stated := sum(map(self._profile_totals.__getitem__, symbol.profiles))):
            return {None: 1}
        entries = (entry for profile in symbol.profiles for entry in self._counted.get(profile, ()))
        found: dict[Entry | None, float] = {each: chance(symbol.source, each, context, 0) for each in entries}
        return found | {
            None: chance(symbol.source, None, context, stated / self._category_totals[symbol.source])
        }

    def spellings(self, terminal: int) -> dict[str, float]:
        """All the words of a terminal, with the weights that the grammar states."""
        symbol, found = self._symbols[terminal], dict[str, float]()
        for profile in symbol.profiles:
            for entry in self.yields.entries_by_profile[profile]:
                found[entry.word] = found.get(entry.word, 0) + _stated(entry)
        return found or {symbol.name: 1}
