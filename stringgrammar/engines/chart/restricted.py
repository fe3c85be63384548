"""The automaton of a grammar that still has its restrictions: elimination on demand.

A symbol is a nonterminal of the intermediate grammar with one signature, and a state is a dotted rule with the
state of its rule automaton. These are the eliminator's own steps, taken only for the phrases that a sentence
brings, and remembered for the next.
"""

from dataclasses import dataclass, field
from typing import cast

from stringgrammar.algorithms.first_follow import FirstFollow
from stringgrammar.elimination.allowance import RULE_BYTES
from stringgrammar.elimination.constraints.domain import (
    AbstractAutomaton,
    AbstractDomain,
    RuleState,
    Signature,
)
from stringgrammar.elimination.intermediate import ROOT, IntermediateGrammar
from stringgrammar.engines.chart.dotted import DottedRule, Symbols
from stringgrammar.engines.chart.forest import Leaf
from stringgrammar.engines.chart.left_corner import Automaton, Reduction, Shift, State
from stringgrammar.model.tree import Word

_UNUSABLE = -1  # in place of the number of a projection


@dataclass(slots=True, eq=False)
class _Dot(DottedRule[AbstractAutomaton]):
    states: dict[RuleState, State] = field(default_factory=dict)
    by_symbol: dict[int, int] = field(default_factory=dict)

    def state(self, joined: RuleState) -> State:
        state = self.states.get(joined)
        if state is None:
            state = self.states[joined] = State((self, joined))
        return state


class _Table(dict[int, State | None]):
    """Where a state goes with each symbol, worked out on first use."""

    __slots__ = ("_by_projection", "_dot", "_joined", "_signatures")

    def __init__(self, dot: _Dot, joined: RuleState, signatures: list[Signature]) -> None:
        self._dot, self._joined, self._signatures = dot, joined, signatures
        self._by_projection: dict[int, State | None] = {_UNUSABLE: None}

    def __missing__(self, symbol: int) -> State | None:
        dot = self._dot
        number = dot.by_symbol.get(symbol)
        if number is None:
            projection = dot.automaton.project(dot.position, self._signatures[symbol])
            number = dot.by_symbol[symbol] = _UNUSABLE if projection is None else dot.projections[projection]
        if number in self._by_projection:
            state = self._by_projection[number]
        else:
            joined = dot.automaton.advance(self._joined, dot.position, dot.projections.by_number[number])
            state = None if joined is None or dot.following is None else dot.following.state(joined)
            self._by_projection[number] = state
        self[symbol] = state
        return state


class RestrictedAutomaton(Automaton):
    def __init__(self, intermediate: IntermediateGrammar, domain: AbstractDomain) -> None:
        self._formulas, self._starts = intermediate.formulas, intermediate.grammar.starts
        self._symbols = symbols = Symbols(intermediate, domain)
        self.roots = []
        rules = []
        for number, nonterminal in enumerate(intermediate.nonterminals):
            for rule in nonterminal.rules:
                demand, order = symbols.demands[number], range(len(rule.rhs))
                automaton = domain.automaton(number, rule, demand, symbols.given(rule), order)
                if automaton.start is not None:
                    self.roots.append(_Dot.first(number, rule, automaton).state(automaton.start))
                    rules.append((number, rule.rhs))
        self.first_follow = FirstFollow(
            len(intermediate.nonterminals), rules, symbols.terminals.values(), [ROOT]
        )

    def begin_sentence(self) -> None:
        self._formulas.renew_budgets()

    def expand(self, state: State) -> tuple[list[Reduction], list[Shift]]:
        dot, joined = cast(tuple[_Dot, RuleState], state.content)
        self._formulas.memory.spend(2 * RULE_BYTES + dot.automaton.state_bytes)  # with its table and plans
        if dot.following:
            table = _Table(dot, joined, self._symbols.signatures)
            return [], [Shift(dot.rule.rhs[dot.position], 1 << dot.nonterminal, table)]
        signature = dot.automaton.finish(joined)
        if signature is None:
            return [], []
        symbol = self._symbols.of_phrase(dot.nonterminal, signature)
        shape = dot.rule.shape
        if dot.nonterminal == ROOT:  # the starts are its options
            shape = shape._replace(option=self._starts.index(shape.string))
        return [Reduction(symbol, dot.nonterminal, 1 << dot.nonterminal, Leaf(shape))], []

    def terminals(self, word: Word) -> list[tuple[int, int]]:
        symbol = self._symbols.of_word(word)
        return [] if symbol is None else [(symbol, self._symbols.nonterminals[symbol])]
