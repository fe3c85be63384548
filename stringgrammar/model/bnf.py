"""The restrictionless grammar: its symbols and productions, with the source that they stand for."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import mul
from typing import NamedTuple

from stringgrammar.algorithms.interning import Memo
from stringgrammar.model.errors import InputError
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Entry, OpenToken
from stringgrammar.model.symbols import Production, Role, Symbol
from stringgrammar.model.tree import Word


@dataclass(frozen=True, slots=True)
class Stage:
    """The size of the grammar after one step of elimination.

    `symbols` counts all that stands on the right-hand sides: elements, the words of the word classes, and one
    for each empty option.
    """

    stage: str
    strings: int
    options: int
    word_classes: int
    symbols: int = 0


class Step(NamedTuple):
    """A stage whose `size` leaves the words out. `uses` has, for each profile, how many word classes hold it."""

    size: Stage
    uses: tuple[int, ...]


@dataclass(frozen=True, repr=False)
class BNF:
    """A grammar with one derivation for each analysis of `source`.

    Every symbol is reachable and productive. `starts` is empty if the source has no sentence. `steps` has the sizes
    up to this grammar, which the engines run. Sharing is left until it is written or measured, and
    `measure_written` gives that last size.
    """

    source: Grammar
    symbols: tuple[Symbol, ...]
    productions: tuple[Production, ...]
    starts: tuple[int, ...]
    steps: tuple[Step, ...]
    measure_written: Callable[["BNF"], Stage]
    memo: Memo = field(default_factory=Memo, init=False, compare=False, repr=False)

    @cached_property
    def stages(self) -> tuple[Stage, ...]:
        """The size after each step, from the source to the written BNF."""
        words = list(map(len, self.source.lexicon.entries_by_profile))
        steps = (
            replace(size, symbols=size.symbols + sum(map(mul, uses, words))) for size, uses in self.steps
        )
        return (*steps, self.measure_written(self))

    @cached_property
    def options(self) -> tuple[tuple[Production, ...], ...]:
        """For each symbol, its productions."""
        grouped: list[list[Production]] = [[] for _ in self.symbols]
        for production in self.productions:
            grouped[production.lhs].append(production)
        return tuple(map(tuple, grouped))

    def entries(self, symbol: int) -> list[Entry]:
        """The listed entries of a word class. Two can have the same word, and a class for guesses none."""
        by_profile = self.source.lexicon.entries_by_profile
        return [entry for profile in self.symbols[symbol].profiles for entry in by_profile[profile]]

    def open_tokens(self, symbol: int) -> list[OpenToken]:
        """The open tokens of a word class."""
        lexicon, profiles = self.source.lexicon, self.symbols[symbol].profiles
        return [token for token in lexicon.open_tokens if lexicon.profile_of(token.entry) in profiles]

    @cached_property
    def _terminals(self) -> dict[int | str, list[int]]:
        found: dict[int | str, list[int]] = {}
        for number, symbol in enumerate(self.symbols):
            keys: tuple[int | str, ...] = (symbol.name,) if symbol.role is Role.LITERAL else symbol.profiles
            for key in keys:
                found.setdefault(key, []).append(number)
        return found

    def terminals(self, word: Word) -> list[int]:
        """The word classes that hold a word's entry; or, if it has none, its literal."""
        return self._terminals.get(
            self.source.lexicon.profile_of(word.entry) if word.entry else word.text, []
        )

    def __repr__(self) -> str:
        size = self.steps[-1].size
        return f"<BNF of {self.source.name}: {size.strings} strings, {size.options} options>"


def source_of(grammar: Grammar | BNF) -> Grammar:
    """The source grammar of a public call's argument."""
    if not isinstance(grammar, Grammar | BNF):
        raise InputError(f"expected a grammar, not {grammar!r:.80}; read one with stringgrammar.load")
    return grammar.source if isinstance(grammar, BNF) else grammar
