"""A feature grammar, relaxed: where two values clash, the feature is noted and the first value stays."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from stringgrammar.diagnosis.clashes import blamed, shown, value_at
from stringgrammar.diagnosis.explanation import Violation
from stringgrammar.diagnosis.relaxed import Phrase, spoken
from stringgrammar.eliminate.draft import Rule
from stringgrammar.eliminate.feature_domain import FeatureDomain
from stringgrammar.eliminate.feature_terms import (
    BUILT,
    CYCLE_ERRORS,
    LEFT,
    RIGHT,
    Bindings,
    Clash,
    FeaturePath,
    Frame,
    Term,
)
from stringgrammar.eliminate.patterns import FeatureDemand, Pattern, Patterns
from stringgrammar.eliminate.steps import last_draft
from stringgrammar.model.features import TYPE, feature_name
from stringgrammar.model.grammar import Grammar
from stringgrammar.parse.completion import quoted
from stringgrammar.parse.dotted import Symbols

_APART = -1_000_000  # moves a rule's variables clear of a state's and a signature's


class _Test(NamedTuple):
    column: int
    feature: str
    term: Term


class _Names(dict[str, int]):
    """The bit of each feature."""

    def __missing__(self, name: str) -> int:
        return self.setdefault(name, 1 << len(self))


class _RelaxedAutomaton:
    """A state holds the values of the variables that later elements or the demand still need."""

    def __init__(
        self,
        patterns: Patterns,
        pattern: Pattern,
        demand: FeatureDemand,
        given: Sequence[FeatureDemand],
        names: _Names,
    ) -> None:
        self._patterns, self._terms, self._demand, self._names = patterns, patterns.terms, demand, names
        wanted = patterns.wanted(pattern, demand, ())
        self._constants: list[list[_Test]] = []
        self._others: list[list[_Test]] = []
        for daughter, mask in zip(pattern.daughters, given, strict=True):
            columns = {name: column for column, (name, _) in enumerate(mask)}
            asked = patterns.demands(daughter, wanted)
            tests = [_Test(columns[name], name, _apart(daughter[name])) for name, _ in asked]
            self._constants.append([test for test in tests if test.term in self._terms.constants])
            self._others.append([test for test in tests if test.term not in self._terms.constants])
        self._mother = [_apart(patterns.cut(pattern.mother.get(name, 0), mask)) for name, mask in demand]
        shared = {variable + _APART: _apart(term) for variable, term in pattern.shared.items()}
        self._live: list[list[int]] = []
        for at in range(len(given) + 1):
            later = [*self._mother, *(test.term for tests in self._others[at:] for test in tests)]
            self._live.append(sorted({v for term in later for v, _ in patterns.occurrences(term, shared)}))
        self.start = self._terms.freeze(self._live[0], shared, LEFT), 0

    def project(self, position: int, signature: Frame) -> tuple[Frame, int]:
        """A constant of the rule can be checked at once, unless the value is a variable."""
        values, kept = signature
        broken, bindings = 0, dict(kept)
        for column, feature, constant in self._constants[position]:
            value = values[column]
            if value and (value != constant or value == BUILT):
                clashes: list[Clash] = []
                self._terms.unify(constant, value, bindings, clashes, (feature,))
                broken |= self._mask(clashes)
        roots = [values[test.column] for test in self._others[position]]
        return self._terms.freeze(roots, bindings, RIGHT) if kept else (tuple(roots), ()), broken

    def advance(self, state: Frame, position: int, projection: Frame) -> tuple[Frame, int] | None:
        clashes: list[Clash] = []
        after = self._advance(state, position, projection, clashes)
        return after and (after, self._mask(clashes))

    def _advance(self, state: Frame, position: int, projection: Frame, clashes: list[Clash]) -> Frame | None:
        bindings = {**self._bindings(state, position), **dict(projection[1])}
        try:
            for (_, feature, term), value in zip(self._others[position], projection[0], strict=True):
                if value:
                    self._terms.unify(term, value, bindings, clashes, (feature,))
            return self._terms.freeze(self._live[position + 1], bindings, LEFT)
        except CYCLE_ERRORS:  # a structure that contains itself
            return None

    def finish(self, state: Frame) -> Frame | None:
        try:
            values, kept = self._terms.freeze(self._mother, self._bindings(state, -1), RIGHT)
            cut = [
                self._patterns.cut(term, mask) for term, (_, mask) in zip(values, self._demand, strict=True)
            ]
            return self._terms.freeze(cut, dict(kept), RIGHT)
        except CYCLE_ERRORS:
            return None

    def _bindings(self, state: Frame, position: int) -> Bindings:
        return {**dict(state[1]), **dict(zip(self._live[position], state[0], strict=True))}

    def _mask(self, clashes: list[Clash]) -> int:
        return sum({self._names[blamed(clash.path)] for clash in clashes}) if clashes else 0

    def clashes(self, signatures: Sequence[Frame]) -> Iterator[tuple[int, Clash]]:
        """The same steps once more, giving each clash with the position of its element."""
        state: Frame | None = self.start[0]
        for position, signature in enumerate(signatures):
            assert state
            found: list[Clash] = []
            bindings = dict(signature[1])
            for column, feature, constant in self._constants[position]:
                self._terms.unify(constant, signature[0][column], bindings, found, (feature,))
            state = self._advance(state, position, self.project(position, signature)[0], found)
            yield from ((position, clash) for clash in found)


def _apart(term: Term) -> Term:
    if not isinstance(term, int):
        return tuple((feature, _apart(inner)) for feature, inner in term)
    return term + _APART if term < 0 else term


class _Unification(FeatureDomain):
    @property
    def patterns(self) -> Patterns:
        return self._patterns

    def pattern(self, rule: Rule) -> Pattern:
        return self._pattern(rule)


class RelaxedFeatures:
    def __init__(self, grammar: Grammar, budget: float) -> None:
        self.draft = last_draft(grammar, budget)
        self._domain = _Unification(self.draft, budget, on_demand=True)
        self._terms = self._domain.patterns.terms
        self.symbols = Symbols(self.draft, self._domain)
        self._names = _Names()

    def automaton(self, part: int, rule: Rule) -> _RelaxedAutomaton:
        given = self.symbols.given(rule)
        return _RelaxedAutomaton(
            self._domain.patterns, self._domain.pattern(rule), self.symbols.demands[part], given, self._names
        )

    def violations(self, root: Phrase, tokens: Sequence[str]) -> list[Violation]:
        found = []
        for phrase in root.phrases():
            if phrase.rule and phrase.broken:
                signatures = [self.symbols.signatures[child.symbol] for child in phrase.children]
                for position, clash in self.automaton(phrase.part, phrase.rule).clashes(signatures):
                    found.append(self._violation(phrase, position, clash, tokens))
        return found

    def _violation(self, phrase: Phrase, position: int, clash: Clash, tokens: Sequence[str]) -> Violation:
        assert phrase.rule
        shape, pattern = phrase.rule.shape, self._domain.pattern(phrase.rule)
        place = (
            None
            if shape.option is None
            else self.draft.grammar.by_name[shape.string].options[shape.option].place
        )
        sides = [(phrase.children[position], clash.path, clash.found)]
        if source := self._source(phrase, pattern.daughters[position], clash.path, clash.wanted, position):
            sides.insert(0, (*source, clash.wanted))
        facts, origins = [], []
        for element, path, value in sides:
            origin = self._origin(element, path, value)
            origins.append(origin if origin.start < origin.end else element)
            said = "".join(map(quoted, spoken([element], tokens))) or "(no words)"
            facts.append(f"{self.draft.parts[element.part].source} {said} has {self._equation(path, value)}")
        if not source:
            asker = "rule" if place else "start"
            facts.append(f"the {asker} needs {self._equation(clash.path, clash.wanted)}")
        words = spoken(origins, tokens) or spoken([phrase], tokens)
        return Violation(blamed(clash.path), shape.string, place, words, tuple(facts))

    def _equation(self, path: FeaturePath, value: Term) -> str:
        names = [feature_name(name) for name in path if name != TYPE]
        return f"{'.'.join(names)}={shown(self._terms, value)}"

    def _source(
        self,
        phrase: Phrase,
        category: dict[str, Term],
        path: FeaturePath,
        value: Term,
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

    def _has(self, phrase: Phrase, path: FeaturePath, value: Term) -> bool:
        values, kept = self.symbols.signatures[phrase.symbol]
        features = tuple(zip((name for name, _ in self.symbols.demands[phrase.part]), values, strict=True))
        held = value_at(self._terms, features, path, dict(kept))
        return bool(
            held == value or (self._terms.pairs(held) is not None and self._terms.pairs(value) is not None)
        )

    def _origin(self, phrase: Phrase, path: FeaturePath, value: Term) -> Phrase:
        """The word, or else the lowest phrase, from which a value was passed up."""
        while phrase.rule and (
            found := self._source(phrase, self._domain.pattern(phrase.rule).mother, path, value)
        ):
            phrase, path = found
        return phrase


def _variables(term: Term, shared: Bindings, path: FeaturePath = ()) -> Iterator[tuple[int, FeaturePath]]:
    if not isinstance(term, int):
        for feature, inner in term:
            yield from _variables(inner, shared, (*path, feature))
    elif term < 0:
        yield term, path
        yield from _variables(shared.get(term, 0), shared, path)
