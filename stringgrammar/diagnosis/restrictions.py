"""A string grammar, relaxed. "Is this restriction broken?" is one more answer that a rule automaton computes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from stringgrammar.diagnosis.evidence import Evidence
from stringgrammar.diagnosis.explanation import Violation
from stringgrammar.diagnosis.relaxed import Phrase
from stringgrammar.elimination.constraints.restrictions.automaton import (
    PredicateAutomaton,
    PredicateProjection,
    PredicateState,
)
from stringgrammar.elimination.constraints.restrictions.domain import RestrictionDomain
from stringgrammar.elimination.constraints.restrictions.formulas import no
from stringgrammar.elimination.intermediate import Condition, Rule
from stringgrammar.elimination.pipeline import last_intermediate
from stringgrammar.elimination.selection import restriction_names
from stringgrammar.engines.chart.dotted import Symbols
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.specialisation import EXAMPLES


class _RelaxedAutomaton:
    """The answers from bit `offset` upward are the violations. They leave the state as soon as they are known."""

    def __init__(self, automaton: PredicateAutomaton, offset: int) -> None:
        self._automaton, self._offset, self._answers = automaton, offset, (1 << offset) - 1
        self.start = self._apart(automaton.start)

    def _apart(self, state: PredicateState | None) -> tuple[PredicateState, int] | None:
        if state is None:
            return None
        affirmed, residue = state
        return (affirmed & self._answers, residue), affirmed >> self._offset

    def project(self, position: int, signature: int) -> tuple[PredicateProjection, int]:
        return self._automaton.project(position, signature), 0

    def advance(
        self, state: PredicateState, position: int, projection: PredicateProjection
    ) -> tuple[PredicateState, int] | None:
        return self._apart(self._automaton.advance(state, position, projection))

    def finish(self, state: PredicateState) -> int:
        return self._automaton.finish(state)


class RelaxedRestrictions:
    def __init__(self, grammar: Grammar, budget: float) -> None:
        self.intermediate = last_intermediate(grammar, budget, tolerant=True)
        self._soft: dict[Rule, list[Condition]] = {}
        for number, nonterminal in enumerate(self.intermediate.nonterminals):
            self.intermediate.nonterminals[number] = replace(
                nonterminal, rules=list(map(self._softened, nonterminal.rules))
            )
        self._failures: dict[Rule, dict[str, int]] = {}
        self._domain: RestrictionDomain = RestrictionDomain(
            self.intermediate, lambda rule: self._failing(rule).values()
        )
        self.symbols = Symbols(self.intermediate, self._domain)
        self._offset = len(self.intermediate.formulas.predicates)
        names = [*restriction_names(grammar), EXAMPLES]
        self._bits = {name: self._offset + number for number, name in enumerate(names)}

    def _softened(self, rule: Rule) -> Rule:
        hard = replace(rule, conditions=tuple(each for each in rule.conditions if not each.source))
        self._soft[hard] = [each for each in rule.conditions if each.source]
        return hard

    def _failing(self, rule: Rule) -> dict[str, int]:
        """For each restriction on the rule, the formula for when it is broken."""
        if rule not in self._failures:
            failures = defaultdict(list)
            for formula, source in self._soft[rule]:
                assert source
                failures[source.name].append(no(self._domain.simplified(rule, formula)))
            self._failures[rule] = {
                name: self.intermediate.formulas.any(found) for name, found in failures.items()
            }
        return self._failures[rule]

    def automaton(self, nonterminal: int, rule: Rule) -> _RelaxedAutomaton:
        violations = {self._bits[name]: formula for name, formula in self._failing(rule).items()}
        return _RelaxedAutomaton(
            self._domain.answering(nonterminal, rule, self.symbols.demands[nonterminal], violations),
            self._offset,
        )

    def violations(self, root: Phrase, tokens: Sequence[str]) -> list[Violation]:
        evidence = Evidence(self.intermediate, tokens)
        broken = (phrase for phrase in root.phrases() if phrase.broken)
        return [
            violation
            for each in broken
            if each.rule
            for violation in evidence.violations(each, self._soft[each.rule])
        ]
