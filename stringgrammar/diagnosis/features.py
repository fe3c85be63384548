"""A feature grammar, relaxed: where two values clash, the feature is noted and the first value stays."""

from collections.abc import Iterator, Sequence

from stringgrammar.algorithms.interning import Numbering
from stringgrammar.diagnosis.clashes import blamed, shown, value_at
from stringgrammar.diagnosis.explanation import Violation
from stringgrammar.diagnosis.relaxed import Phrase, spoken
from stringgrammar.elimination.constraints.features.automaton import DemandedRule
from stringgrammar.elimination.constraints.features.domain import FeatureDomain
from stringgrammar.elimination.constraints.features.terms import (
    BUILT,
    CYCLE_ERRORS,
    LEFT,
    RIGHT,
    Bindings,
    Clash,
    FeaturePath,
    FeatureTerm,
    Frame,
    bindings_of,
)
from stringgrammar.elimination.intermediate import Rule
from stringgrammar.elimination.pipeline import last_intermediate
from stringgrammar.engines.chart.completion import quoted
from stringgrammar.engines.chart.dotted import Symbols
from stringgrammar.model.features import TYPE, feature_name
from stringgrammar.model.grammar import Grammar


class _RelaxedAutomaton:
    """A state holds the values of the variables that later elements or the demand still need.

    Unlike the eliminator's automaton it unifies feature by feature, so that each clash has a path to blame.
    """

    def __init__(self, rule: DemandedRule, names: Numbering[str]) -> None:
        self._rule, self._terms, self._names = rule, rule.patterns.terms, names
        constants = self._terms.constants
        self._constants = [[test for test in tests if test.term in constants] for tests in rule.tests]
        self._others = [[test for test in tests if test.term not in constants] for tests in rule.tests]
        self._live: list[list[int]] = []
        for position in range(len(rule.tests) + 1):
            later = [test.term for tests in self._others[position:] for test in tests]
            self._live.append(sorted(rule.variables([*rule.mother, *later])))
        self.start = self._terms.freeze(self._live[0], rule.pattern.shared, LEFT), 0

    def project(self, position: int, signature: Frame) -> tuple[Frame, int]:
        clashes: list[Clash] = []
        return self._project(position, signature, clashes), self._mask(clashes)

    def _project(self, position: int, signature: Frame, clashes: list[Clash]) -> Frame:
        """A constant of the rule can be checked at once, unless the value is a variable."""
        values, kept = signature
        bindings = dict(kept)
        for column, feature, constant in self._constants[position]:
            value = values[column]
            if value and (value != constant or value == BUILT):
                self._terms.unify(constant, value, bindings, clashes, (feature,))
        roots = [values[test.column] for test in self._others[position]]
        return self._terms.freeze(roots, bindings, RIGHT) if kept else (tuple(roots), ())

    def advance(self, state: Frame, position: int, projection: Frame) -> tuple[Frame, int] | None:
        clashes: list[Clash] = []
        after = self._advance(state, position, projection, clashes)
        return after and (after, self._mask(clashes))

    def _advance(self, state: Frame, position: int, projection: Frame, clashes: list[Clash]) -> Frame | None:
        values, kept = projection
        bindings = bindings_of(self._live[position], state)
        bindings.update(kept)
        try:
            for (_, feature, term), value in zip(self._others[position], values, strict=True):
                if value:
                    self._terms.unify(term, value, bindings, clashes, (feature,))
            return self._terms.freeze(self._live[position + 1], bindings, LEFT)
        except CYCLE_ERRORS:  # a structure that contains itself
            return None

    def finish(self, state: Frame) -> Frame | None:
        try:
            return self._rule.signature(bindings_of(self._live[-1], state))
        except CYCLE_ERRORS:
            return None

    def _mask(self, clashes: list[Clash]) -> int:
        return sum({1 << self._names[blamed(clash.path)] for clash in clashes}) if clashes else 0

    def clashes(self, signatures: Sequence[Frame]) -> Iterator[tuple[int, Clash]]:
        """The same steps once more, giving each clash with the position of its element."""
        state: Frame | None = self.start[0]
        for position, signature in enumerate(signatures):
            assert state
            found: list[Clash] = []
            state = self._advance(state, position, self._project(position, signature, found), found)
            yield from ((position, clash) for clash in found)


class RelaxedFeatures:
    def __init__(self, grammar: Grammar, budget: float) -> None:
        self.intermediate = last_intermediate(grammar, budget)
        self._domain = FeatureDomain(self.intermediate, budget, on_demand=True)
        self._terms = self._domain.patterns.terms
        self.symbols = Symbols(self.intermediate, self._domain)
        self._names: Numbering[str] = Numbering()

    def automaton(self, nonterminal: int, rule: Rule) -> _RelaxedAutomaton:
        domain, demand, given = self._domain, self.symbols.demands[nonterminal], self.symbols.given(rule)
        return _RelaxedAutomaton(
            DemandedRule(domain.patterns, domain.pattern(rule), demand, given), self._names
        )

    def violations(self, root: Phrase, tokens: Sequence[str]) -> list[Violation]:
        found = []
        for phrase in root.phrases():
            if phrase.rule and phrase.broken:
                signatures = [self.symbols.signatures[child.symbol] for child in phrase.children]
                for position, clash in self.automaton(phrase.nonterminal, phrase.rule).clashes(signatures):
                    found.append(self._violation(phrase, position, clash, tokens))
        return found

    def _violation(self, phrase: Phrase, position: int, clash: Clash, tokens: Sequence[str]) -> Violation:
        assert phrase.rule
        shape, pattern = phrase.rule.shape, self._domain.pattern(phrase.rule)
        place = self._domain.place(phrase.rule)
        sides = [(phrase.children[position], clash.path, clash.found)]
        if source := self._source(phrase, pattern.daughters[position], clash.path, clash.wanted, position):
            sides.insert(0, (*source, clash.wanted))
        facts, origins = [], []
        for element, path, value in sides:
            origin = self._origin(element, path, value)
            origins.append(origin if origin.start < origin.end else element)
            said = "".join(map(quoted, spoken([element], tokens))) or "(no words)"
            facts.append(
                f"{self.intermediate.nonterminals[element.nonterminal].source} {said} "
                f"has {self._equation(path, value)}"
            )
        if not source:
            asker = "rule" if place else "start"
            facts.append(f"the {asker} needs {self._equation(clash.path, clash.wanted)}")
        words = spoken(origins, tokens) or spoken([phrase], tokens)
        return Violation(blamed(clash.path), shape.string, place, words, tuple(facts))

    def _equation(self, path: FeaturePath, value: FeatureTerm) -> str:
        names = [feature_name(name) for name in path if name != TYPE]
        return f"{'.'.join(names)}={shown(self._terms, value)}"

    def _source(
        self,
        phrase: Phrase,
        category: dict[str, FeatureTerm],
        path: FeaturePath,
        value: FeatureTerm,
        but: int | None = None,
    ) -> tuple[Phrase, FeaturePath] | None:
        """The element that gives a category of the rule this value through a variable, and where it has it."""
        assert phrase.rule
        pattern = self._domain.pattern(phrase.rule)
        for variable, start in _variables(tuple(category.items()), pattern.shared):
            for position, child in enumerate(phrase.children if path[: len(start)] == start else ()):
                for other, there in _variables(tuple(pattern.daughters[position].items()), pattern.shared):
                    where = (*there, *path[len(start) :])
                    if (
                        other == variable
                        and (position, where) != (but, path)
                        and self._has(child, where, value)
                    ):
                        return child, where
        return None

    def _has(self, phrase: Phrase, path: FeaturePath, value: FeatureTerm) -> bool:
        values, kept = self.symbols.signatures[phrase.symbol]
        features = tuple(
            zip((name for name, _ in self.symbols.demands[phrase.nonterminal]), values, strict=True)
        )
        held = value_at(self._terms, features, path, dict(kept))
        return bool(
            held == value or (self._terms.pairs(held) is not None and self._terms.pairs(value) is not None)
        )

    def _origin(self, phrase: Phrase, path: FeaturePath, value: FeatureTerm) -> Phrase:
        """The word, or else the lowest phrase, from which a value was passed up."""
        while phrase.rule and (
            found := self._source(phrase, self._domain.pattern(phrase.rule).mother, path, value)
        ):
            phrase, path = found
        return phrase


def _variables(
    term: FeatureTerm, shared: Bindings, path: FeaturePath = ()
) -> Iterator[tuple[int, FeaturePath]]:
    if not isinstance(term, int):
        for feature, inner in term:
            yield from _variables(inner, shared, (*path, feature))
    elif term < 0:
        yield term, path
        yield from _variables(shared.get(term, 0), shared, path)
