"""Compiled rules: the result of elimination with no words in it, and the way to give it those of a grammar."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from stringgrammar.cfg.names import Names, typical_words
from stringgrammar.cfg.packed import PackedBNF, TerminalKey, packed, packed_from, packed_members
from stringgrammar.cfg.trimming import trimmed
from stringgrammar.model.bnf import BNF, Stage, Step
from stringgrammar.model.errors import InputError
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.specialisation import Variants
from stringgrammar.model.symbols import Production, Role, Symbol
from stringgrammar.support.archive import Members, json_bytes, json_in
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.columns import from_columns, to_columns

_WORDS_TRIED = 20  # of each profile, for the name of a word class


@dataclass(frozen=True)
class Descriptions:
    """What the chart parser does not need, and so loads only on demand."""

    symbols: tuple[Symbol, ...]
    steps: tuple[Step, ...]


class CompiledRules:
    """Its word classes hold numbers among a count of `profiles`. Those that words must name have no name yet.

    It comes from elimination or from stored tables, and makes the other form when that is asked for.
    """

    def __init__(self, origin: BNF | Members, profiles: int) -> None:
        self._origin, self.profiles = origin, profiles

    @cached_property
    def tables(self) -> PackedBNF:
        return packed(self._origin) if isinstance(self._origin, BNF) else packed_from(self._origin)

    def members(self) -> Members:
        if not isinstance(self._origin, BNF):
            return self._origin
        return {**packed_members(self.tables), "symbols.json": json_bytes(to_columns(self._descriptions))}

    @cached_property
    def _descriptions(self) -> Descriptions:
        if isinstance(self._origin, BNF):
            return Descriptions(self._origin.symbols, self._origin.steps)
        try:
            found = from_columns(json_in(self._origin, "symbols.json"), Descriptions)
            held = {0, *chain.from_iterable(symbol.profiles for symbol in found.symbols)}
            fits = (
                min(held) == 0
                and max(held) < max(self.profiles, 1)
                and len(found.symbols) == self.tables.start
            )
            if not (fits and {len(step.uses) for step in found.steps} == {self.profiles}):
                raise ValueError("the symbols do not fit the productions")
        except ValueError as error:
            raise InputError(f"the compiled grammar is damaged: {error}. Compile it again") from None
        return found

    @cached_property
    def _productions(self) -> tuple[tuple[Production, ...], tuple[int, ...]]:
        """With the starts."""
        if isinstance(self._origin, BNF):
            return self._origin.productions, self._origin.starts
        return self.tables.unpacked()

    def tables_for(self, numbers: Sequence[int]) -> PackedBNF:
        """`numbers` has, for each profile of a lexicon, its number here."""
        terminals = self.tables.terminals
        own: dict[TerminalKey, array[int]]
        own = {key: symbols for key, symbols in terminals.items() if isinstance(key, str)}
        own.update((profile, terminals.get(number, array("i"))) for profile, number in enumerate(numbers))
        return replace(self.tables, terminals=own)

    @paused_collector()
    def bnf_for(self, grammar: Grammar, numbers: Sequence[int]) -> BNF:
        own: list[list[int]] = [[] for _ in range(self.profiles)]
        for profile, number in enumerate(numbers):
            own[number].append(profile)
        symbols = list(self._descriptions.symbols)
        entries = grammar.lexicon.entries_by_profile
        categories = (category.name for category in grammar.lexicon.categories)
        names = Names([*grammar.by_name, *categories, *(each.name for each in symbols)])
        for at, symbol in enumerate(symbols):
            if symbol.profiles:
                profiles = tuple(sorted(chain.from_iterable(map(own.__getitem__, symbol.profiles))))
                words = (entry.word for profile in profiles for entry in entries[profile][:_WORDS_TRIED])
                name = symbol.name or names.like(symbol.source, typical_words(words))
                symbols[at] = replace(symbol, name=name, profiles=profiles)
        steps = (
            step._replace(uses=tuple(map(step.uses.__getitem__, numbers)))
            for step in self._descriptions.steps
        )
        kept = Variants(tuple(symbols), *self._productions)
        if all(symbol.profiles for symbol in symbols if symbol.role is Role.WORD_CLASS):
            return BNF(grammar, *kept, tuple(steps), _written_stage)
        from stringgrammar.elimination.pipeline import measured

        # The empty classes wait for the words of an open category.
        return measured(BNF(grammar, *trimmed(kept), tuple(steps), _written_stage), "open categories")


def _written_stage(bnf: BNF) -> Stage:
    from stringgrammar.cfg.written import written_stage

    return written_stage(bnf)
