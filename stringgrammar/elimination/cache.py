"""Eliminating rules once. The result is kept with the grammar, and on disk if that came from a file."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from hashlib import sha256
from typing import NamedTuple

from stringgrammar.algorithms.interning import Derived
from stringgrammar.cfg.packed import PackedBNF, packed
from stringgrammar.elimination.compiled import CompiledRules
from stringgrammar.elimination.plain import is_plain
from stringgrammar.elimination.profiles import in_order, open_profiles, rules_alone, seen_profiles
from stringgrammar.model.bnf import BNF, Stage, source_of
from stringgrammar.model.errors import BudgetError
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Profile
from stringgrammar.model.values import Json
from stringgrammar.support.archive import Members, json_bytes, json_in
from stringgrammar.support.cache import entry_for, recall, store
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.columns import from_columns, to_columns
from stringgrammar.support.progress import Progress, quiet

# These leave no trace in the compiled rules.
_IDLE_FIELDS = ("place", "meaning", "probability", "statement", "weight", "tags", "has_tags")
_MOST_KEPT = 4


class Compiled(NamedTuple):
    """The rules for some profiles, in order, and the least budget that is known to be enough for them."""

    rules: CompiledRules
    profiles: tuple[Profile, ...]
    budget: float

    def numbers(self, grammar: Grammar) -> list[int]:
        """For each profile of the grammar's lexicon, its number in the rules."""
        numbers = {profile: number for number, profile in enumerate(self.profiles)}
        return list(map(numbers.__getitem__, _seen(grammar)))


class Compilation:
    """What is compiled of some rules. Grammars that differ only in their words share one, and so may threads."""

    def __init__(self, grammar: Grammar) -> None:
        self._rules = rules_alone(grammar)
        self._is_worth_storing = bool(grammar.files) and not (grammar.variants or is_plain(grammar))
        self._kept: list[Compiled] = []
        self.open_profiles = set(open_profiles(grammar))

    def keep(self, compiled: Compiled) -> None:
        """The first stays for good, since it may have come with a file."""
        self._kept = [*self._kept[:1], *self._kept[1:][2 - _MOST_KEPT :], compiled]

    def compiled(self, grammar: Grammar, budget: float, progress: Progress) -> Compiled:
        listed = set(_seen(grammar))
        if self.open_profiles:
            with suppress(BudgetError):
                return self._for(listed | self.open_profiles, grammar, budget, progress)
            self.open_profiles = set()
        return self._for(listed, grammar, budget, progress)

    def _for(self, wanted: set[Profile], grammar: Grammar, budget: float, progress: Progress) -> Compiled:
        for kept in self._kept:
            if (
                kept.budget <= budget
                and len(wanted) == len(kept.profiles)
                and wanted.issuperset(kept.profiles)
            ):
                return kept
        # The variants of a cut hold the lexicon's own numbers.
        profiles = tuple(_seen(grammar)) if grammar.variants else in_order(wanted, grammar.lexicon)
        self.keep(found := Compiled(self._recalled(profiles, budget, progress), profiles, budget))
        return found

    @cached_property
    def _digest(self) -> str:
        costs: list[Json] = [each.weight for each in self._rules.preferences]  # these weights are not idle
        return sha256(
            json_bytes([to_columns(replace(self._rules, name=""), _IDLE_FIELDS), costs])
        ).hexdigest()

    @paused_collector()
    def _recalled(self, profiles: tuple[Profile, ...], budget: float, progress: Progress) -> CompiledRules:
        """That the rules passed their budget is stored too."""
        if not self._is_worth_storing:
            return self._eliminated(profiles, budget, progress)
        entry = entry_for("rules", self._digest, repr(profiles), float(budget))
        if rules := recall(entry, partial(stored_rules, profiles=len(profiles))):
            return rules
        try:
            rules = self._eliminated(profiles, budget, progress)
        except BudgetError as error:
            store(entry, {"refusal": error.message.encode()})
            raise
        store(entry, rules.members())
        return rules

    def _eliminated(self, profiles: tuple[Profile, ...], budget: float, progress: Progress) -> CompiledRules:
        from stringgrammar.elimination.pipeline import eliminate

        return CompiledRules(eliminate(rules_alone(self._rules, profiles), budget, progress), len(profiles))

    @paused_collector()
    def substituted_size(self, grammar: Grammar, budget: float, progress: Progress) -> Stage:
        """The size after substitution, without the words. The later steps are not run."""
        from stringgrammar.elimination.pipeline import through_substitution

        profiles = in_order({*_seen(grammar), *self.open_profiles}, grammar.lexicon)
        entry = entry_for("size", self._digest, repr(profiles), float(budget))
        if size := recall(entry, lambda members: from_columns(json_in(members, "size.json"), Stage)):
            return size
        with through_substitution(rules_alone(self._rules, profiles), budget, progress) as (steps, *_):
            if self._is_worth_storing:
                store(entry, {"size.json": json_bytes(to_columns(steps[-1].size))})
            return steps[-1].size


def stored_rules(members: Members, profiles: int) -> CompiledRules:
    """A `ValueError` says what is wrong with the tables."""
    if "refusal" in members:
        raise BudgetError(members["refusal"].decode())
    rules = CompiledRules(members, profiles)
    if not all(0 <= key < profiles for key in rules.tables.terminals if isinstance(key, int)):
        raise ValueError("a word class holds a profile that there is not")
    return rules


@Derived
def _seen(grammar: Grammar) -> list[Profile]:
    return list(grammar.lexicon.profile_numbers) if grammar.variants else seen_profiles(grammar)


compilation_of = Derived(Compilation)


@Derived
def _behind(bnf: BNF) -> Compiled | None:
    """The rules that a BNF was made from; None once any part of it is replaced."""
    return None


def compiled_rules(grammar: Grammar | BNF, budget: float = 1, progress: Progress = quiet) -> Compiled:
    known = _behind(grammar) if isinstance(grammar, BNF) else None
    return known or compilation_of(source_of(grammar)).compiled(source_of(grammar), budget, progress)


def eliminate_cached(grammar: Grammar, budget: float = 1, progress: Progress = quiet) -> BNF:
    compiled = compiled_rules(grammar, budget, progress)
    bnf = compiled.rules.bnf_for(grammar, compiled.numbers(grammar))
    _behind.give(bnf, compiled)
    return bnf


def packed_cached(grammar: Grammar | BNF, budget: float = 1, progress: Progress = quiet) -> PackedBNF:
    """The chart parser's tables. From a grammar they come far sooner than the BNF would."""
    if isinstance(grammar, BNF) and not _behind(grammar):
        return packed(grammar)
    compiled = compiled_rules(grammar, budget, progress)
    return compiled.rules.tables_for(compiled.numbers(source_of(grammar)))
