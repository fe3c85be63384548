"""Stack entries: the states of the item automaton, each at one place in an option of the source.

Elimination turns one option into many productions. An entry holds all those that still fit, so the interpreter
never guesses a variant: it has one run for each analysis of the source. Helper strings are written out inside
the entry. So they take no room on the stack, and a long set or row is iteration rather than recursion.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NewType

from stringgrammar.algorithms.graphs import bits, mask_of, union
from stringgrammar.algorithms.interning import memoised
from stringgrammar.engines.incremental.steps import (
    Actions,
    Member,
    Operator,
    RunOutcome,
    Signal,
    StackRule,
    Step,
)
from stringgrammar.engines.items import ItemAutomaton, ItemSet, Suffix, add_item
from stringgrammar.model import limits
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.symbols import Production
from stringgrammar.model.tree import Kind

# A complete phrase is the mask of all the symbols that derive it.
PhraseMask = NewType("PhraseMask", int)
NO_PHRASE = PhraseMask(0)


class EntryState:
    """An entry without its meaning. `final` masks the strings that are complete here, and `lhs` all of them."""

    __slots__ = ("final", "heads", "items", "lhs", "members", "rule")

    def __init__(self, rule: StackRule, items: ItemSet) -> None:
        self.rule, self.items = rule, items
        self.final = PhraseMask(items.get((), 0))
        self.lhs = PhraseMask(union(items.values()))
        self.heads: dict[int, list[Suffix]] = {}
        self.members: dict[int, ItemSet] = {}


class EntryStates:
    """Makes each state once. `initial` has one for each option, set and conjoined string of the source."""

    def __init__(self, automaton: ItemAutomaton, budget: float) -> None:
        bnf = automaton.bnf
        self.grammar, self._automaton, self._budget = bnf.source, automaton, budget
        self._states: dict[tuple[StackRule, frozenset[tuple[Suffix, int]]], EntryState] = {}
        self.size = 0
        grouped: defaultdict[StackRule, ItemSet] = defaultdict(dict)
        for symbol, productions in enumerate(bnf.options):
            bit = 1 << symbol
            for production in productions:
                if rule := self._first_rule(production):
                    suffix = (symbol,) if rule.kind is Kind.SET else production.rhs
                    add_item(grouped[rule], suffix, bit)
        self.initial = [self.state(rule, items) for rule, items in grouped.items()]
        self.empties: dict[PhraseMask, RunOutcome] = {}
        self._empties_of: defaultdict[int, list[PhraseMask]] = defaultdict(list)
        self._find_empties(mask_of(automaton.first_follow.nullable))

    @memoised
    def symbols(self, mask: int) -> list[int]:
        return bits(mask)

    def _first_rule(self, production: Production) -> StackRule | None:
        rule = self._rule_of(production.shape)
        if rule and rule.kind is Kind.STRING and self.grammar.by_name[rule.string].conjunction:
            return StackRule(Kind.STRING, rule.string, rule.option, self._automaton.zeroed(production))
        return rule

    @memoised
    def _rule_of(self, shape: Shape) -> StackRule | None:
        if shape.fold in (Fold.MEMBER, Fold.SLOTS):
            return StackRule(Kind.SET, shape.string, None, 0)
        if shape.fold is Fold.JOIN:
            return StackRule(Kind.CONJOINED, shape.string, None, 0)
        return None if shape.fold is Fold.SPLICE else StackRule(Kind.STRING, shape.string, shape.option, 0)

    def state(self, rule: StackRule, items: ItemSet) -> EntryState:
        is_between_members = rule.kind is Kind.SET and rule.option is None
        if not is_between_members:
            items = self._automaton.elements(items, opens_rows=rule.kind is Kind.CONJOINED and not rule.dot)
        key = rule, frozenset(items.items())
        if key not in self._states:
            state = self._states[key] = EntryState(rule, items)
            self.size += len(items) + 1
            if is_between_members:
                members = self._automaton.members(items)
                state.final = PhraseMask(members.get(None, {}).get((), 0))
                state.members = {option: found for option, found in members.items() if option is not None}
            else:
                for suffix in filter(None, items):
                    state.heads.setdefault(suffix[0], []).append(suffix)
        return self._states[key]

    def advanced(self, state: EntryState, phrase: PhraseMask) -> EntryState | None:
        """The state after its next element, which is any of the symbols in the mask `phrase`."""
        items: ItemSet = {}
        for symbol in self.symbols(phrase):
            for suffix in state.heads.get(symbol, ()):
                add_item(items, suffix[1:], state.items[suffix])
        return self.state(state.rule.next(self.grammar), items) if items else None

    def restricted(self, state: EntryState, allowed: int) -> EntryState | None:
        """The state with only the strings in the mask `allowed`."""
        kept = state.lhs & allowed
        if kept in (0, state.lhs):
            return state if kept else None
        items = {suffix: common for suffix, mask in state.items.items() if (common := mask & kept)}
        return self.state(state.rule, items)

    @memoised
    def epsilon_paths(self, state: EntryState) -> list[tuple[Actions, EntryState]]:
        """The state itself and all that it becomes without a word, each with the actions that lead there.

        The chart's `EpsilonClosure` packs the paths to one state. Here they stay apart, since each is a step of
        its own, which a trace shows and Clear may put off.
        """
        return self._without_words(state)

    def _without_words(self, start: EntryState) -> list[tuple[Actions, EntryState]]:
        found: list[tuple[Actions, EntryState]] = [((), start)]
        for actions, state in found:
            for option, items in sorted(state.members.items()):
                member = self.state(state.rule._replace(option=option), items)
                found.append(((*actions, Member(option)), member))
            phrases = [phrase for head in state.heads for phrase in self._empties_of.get(head, ())]
            for phrase in dict.fromkeys(phrases):
                if after := self.advanced(state, phrase):
                    found.append(((*actions, self.empties[phrase], Signal.TAKE), after))
            if len(found) > limits.EMPTY_CHOICES.limit(self._budget):
                raise limits.EMPTY_CHOICES.exceeded(
                    self._budget, f"They are in {start.rule.string}; --engine chart has no such limit."
                )
        return found

    def _find_empties(self, nullable: int) -> None:
        """Sort the analyses of no words into classes, by the mask of the symbols that derive them."""
        starts = [state for each in self.initial if (state := self.restricted(each, nullable))]
        seen: set[Actions] = set()
        waiting: Iterable[EntryState] = starts
        users: defaultdict[int, dict[EntryState, None]] = defaultdict(dict)
        while waiting:
            again: dict[EntryState, None] = {}
            for start in waiting:
                for actions, state in self._without_words(start):
                    for head in state.heads:
                        users[head][start] = None
                    whole = (start.rule, *actions, Signal.CLOSE)
                    if state.final and whole not in seen:
                        seen.add(whole)
                        for symbol in self._add_empty(state.final, whole):
                            again |= users[symbol]
            waiting = again

    def _add_empty(self, phrase: PhraseMask, actions: Actions) -> list[int]:
        """Record one empty analysis. Gives its symbols if they are a new class."""
        symbols = [] if phrase in self.empties else self.symbols(phrase)
        self.empties.setdefault(phrase, RunOutcome()).ways.append((None, Step(Operator.NONE, actions)))
        for symbol in symbols:
            self._empties_of[symbol].append(phrase)
        return symbols
