"""Lenient joins for a string grammar. "Is this restriction broken?" is one more answer that a join computes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from stringgrammar.diagnosis.evidence import Evidence
from stringgrammar.diagnosis.explanation import Violation
from stringgrammar.diagnosis.relaxed import Phrase
from stringgrammar.eliminate.demand import Demands
from stringgrammar.eliminate.domain import Projection
from stringgrammar.eliminate.draft import Condition, Draft, Rule
from stringgrammar.eliminate.formulas import no
from stringgrammar.eliminate.restriction_domain import PredicateAutomaton, RestrictionDomain
from stringgrammar.eliminate.select import restriction_names
from stringgrammar.eliminate.steps import last_draft
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Entry

Joined = tuple[int, int]


class _Join:
    """The answers from bit `offset` upward are the violations. They leave the state as soon as they are known."""

    def __init__(self, join: PredicateAutomaton, offset: int) -> None:
        self._join, self._offset, self._answers = join, offset, (1 << offset) - 1
        self.start = self._apart(join.start)

    def _apart(self, state: Joined | None) -> tuple[Joined, int] | None:
        return state and ((state[0] & self._answers, state[1]), state[0] >> self._offset)

    def project(self, position: int, signature: int) -> tuple[Projection, int]:
        return self._join.project(position, signature), 0

    def advance(self, state: Joined, position: int, projection: Projection) -> tuple[Joined, int] | None:
        return self._apart(self._join.advance(state, position, projection))

    def finish(self, state: Joined) -> int:
        return self._join.finish(state)


class _Predicates(RestrictionDomain):
    """Its draft has only the conditions that belong to the notation; the restrictions are `soft`."""

    def __init__(self, draft: Draft, soft: dict[Rule, list[Condition]]) -> None:
        super().__init__(draft)
        self._soft = soft
        self._violations: dict[Rule, dict[str, int]] = {}

    def violations(self, rule: Rule) -> dict[str, int]:
        """For each restriction on the rule, when it is broken."""
        if rule not in self._violations:
            failures = defaultdict(list)
            for formula, source in self._soft[rule]:
                assert source
                failures[source.name].append(no(self.simplified(rule, formula)))
            self._violations[rule] = {name: self._formulas.any(found) for name, found in failures.items()}
        return self._violations[rule]

    def demands(self, part: int, rule: Rule, demand: int) -> list[int]:
        asks = list(super().demands(part, rule, demand))
        for formula in self.violations(rule).values():
            for position, mask in self._formulas.asked(formula).items():
                asks[position] |= mask
        return asks

    def join_with(self, part: int, rule: Rule, demand: int, more: dict[int, int]) -> PredicateAutomaton:
        answers = {**self._answers_in(part, rule, demand), **more}
        return PredicateAutomaton(self._formulas, len(rule.rhs), self._condition(part, rule), answers)


class RelaxedRestrictions:
    def __init__(self, grammar: Grammar, budget: float) -> None:
        self.draft = last_draft(grammar, budget, tolerant=True)
        self._soft: dict[Rule, list[Condition]] = {}
        for number, part in enumerate(self.draft.parts):
            self.draft.parts[number] = replace(part, rules=list(map(self._softened, part.rules)))
        self._predicates = _Predicates(self.draft, self._soft)
        demands = Demands(self.draft, self._predicates, overlap=0)
        self._demands = [demands.cover(part, 0) for part in range(len(self.draft.parts))]
        self._offset = len(self.draft.formulas.predicates)
        self._bits = {name: self._offset + number for number, name in enumerate(restriction_names(grammar))}

    def _softened(self, rule: Rule) -> Rule:
        hard = replace(rule, conditions=tuple(each for each in rule.conditions if not each.source))
        self._soft[hard] = [each for each in rule.conditions if each.source]
        return hard

    def join(self, part: int, rule: Rule) -> _Join:
        violations = {
            self._bits[name]: formula for name, formula in self._predicates.violations(rule).items()
        }
        return _Join(self._predicates.join_with(part, rule, self._demands[part], violations), self._offset)

    def signature(self, part: int, entry: Entry | None) -> int:
        return self._predicates.signature(entry, self._demands[part])

    def violations(self, root: Phrase, tokens: Sequence[str]) -> list[Violation]:
        evidence = Evidence(self.draft, tokens)
        broken = (phrase for phrase in root.phrases() if phrase.broken)
        return [
            violation
            for each in broken
            if each.rule
            for violation in evidence.violations(each, self._soft[each.rule])
        ]
