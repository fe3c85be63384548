"""What each symbol of a BNF can be made of without guessed words, and how long it can be, in tokens."""

from collections.abc import Sequence

from stringgrammar.algorithms.best_first import BestFirst
from stringgrammar.algorithms.graphs import components
from stringgrammar.algorithms.interning import Memo
from stringgrammar.generation.samples import entries_by_profile
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import InputError
from stringgrammar.model.symbols import Production, Role
from stringgrammar.support.collector import paused_collector

Tokens = tuple[str, ...]
ENDLESS = 1 << 60  # the length of what has no bound, and the shortest length of what needs a guessed word


class YieldTable:
    """`options` leaves out what needs a guess. Taking the `simplest` option at each step always comes to an end."""

    @paused_collector()
    def __init__(self, bnf: BNF) -> None:
        self.memo = Memo()
        self.bnf = bnf
        self._spellings: dict[int, list[Tokens]] = {}
        self.entries_by_profile = by_profile = entries_by_profile(bnf.source.lexicon)
        sizes = [{entry.word.count(" ") + 1 for entry in entries} for entries in by_profile]
        self.word_sizes: list[set[int]] = [
            {symbol.name.count(" ") + 1}
            if symbol.role is Role.LITERAL
            else set().union(*(sizes[profile] for profile in symbol.profiles))
            for symbol in bnf.symbols
        ]
        self.users: list[list[Production]] = [[] for _ in bnf.symbols]
        for production in bnf.productions:
            for element in production.rhs:
                self.users[element].append(production)
        least, self.simplest = self._find_shortest()
        self.shortest = [
            min(least[symbol], ENDLESS - 1) if symbol in least else ENDLESS
            for symbol in range(len(bnf.symbols))
        ]
        self.options: Sequence[Sequence[Production]] = bnf.options
        if ENDLESS in self.shortest:
            self.options = [
                [each for each in found if self.least(each.rhs) < ENDLESS] for found in bnf.options
            ]
        self.starts = [start for start in bnf.starts if self.shortest[start] < ENDLESS]
        self.longest = [max(found, default=0) for found in self.word_sizes]
        below = [{element for option in found for element in option.rhs} for found in self.options]
        self.components = list(components(range(len(bnf.symbols)), below.__getitem__))
        for component in self.components:
            self._find_longest(component)

    def least(self, row: Sequence[int]) -> int:
        return sum(map(self.shortest.__getitem__, row))

    def most(self, row: Sequence[int]) -> int:
        return min(sum(map(self.longest.__getitem__, row)), ENDLESS)

    def spellings(self, terminal: int) -> list[Tokens]:
        """The different words of a class, or a literal's text, shortest first."""
        if terminal not in self._spellings:
            symbol = self.bnf.symbols[terminal]
            words = (
                [symbol.name]
                if symbol.role is Role.LITERAL
                else [entry.word for profile in symbol.profiles for entry in self.entries_by_profile[profile]]
            )
            self._spellings[terminal] = sorted(
                (tuple(word.split(" ")) for word in sorted(set(words))), key=len
            )
        return self._spellings[terminal]

    def require_sentences(self, most_words: int) -> int:
        """The length of the shortest sentence, which must be within the limit."""
        name = self.bnf.source.name
        if not self.bnf.starts:
            raise InputError(f"{name} has no sentence at all; 'stringgrammar check' says why")
        if not self.starts:
            raise InputError(
                f"every sentence of {name} needs a guessed word; list some words in each category"
            )
        shortest = min(self.shortest[start] for start in self.starts)
        if shortest > most_words:
            raise InputError(
                f"the shortest sentence of {name} has {shortest:,} words, and the limit is {most_words:,}; "
                "raise --max-words, or choose a smaller string with --start"
            )
        return shortest

    def _find_shortest(self) -> tuple[dict[int, int], dict[int, Production]]:
        """The least length of each symbol, lowest first, and the option that gives it; by Knuth's method."""
        search = BestFirst[int, int, Production | None]()
        least, chosen = search.costs, {}
        for symbol, sizes in enumerate(self.word_sizes):
            if sizes:
                search.offer(symbol, min(sizes), None)
        for empty in (each for each in self.bnf.productions if not each.rhs):
            search.offer(empty.lhs, 0, empty)
        for symbol, _, option in search:
            if option:
                chosen[symbol] = option
            for user in self.users[symbol]:
                if user.lhs not in least and all(map(least.__contains__, user.rhs)):
                    search.offer(user.lhs, sum(map(least.__getitem__, user.rhs)), user)
        return least, chosen

    def _find_longest(self, component: list[int]) -> None:
        """The members of a cycle have one longest length, which is endless if going round can add a word."""
        members = set(component)
        rows = [option.rhs for symbol in component for option in self.options[symbol]]
        if not rows:
            return
        longest = max(map(self.most, rows))  # the members still count as 0
        for row in rows:
            inside = sum(map(members.__contains__, row))
            if (inside and self.most(row)) or (inside > 1 and longest):
                longest = ENDLESS
                break
        for symbol in component:
            self.longest[symbol] = longest
