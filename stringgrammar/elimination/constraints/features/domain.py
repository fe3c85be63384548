"""Unification as a kind of type B restriction: a demand names some features, and a signature is their values."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence, Set
from functools import partial

from stringgrammar.algorithms.graphs import mask_of
from stringgrammar.elimination.constraints.domain import (
    Fact,
    Projection,
    RuleAutomaton,
    RuleState,
    abstract_states,
)
from stringgrammar.elimination.constraints.features.automaton import DemandedRule, FeatureAutomaton
from stringgrammar.elimination.constraints.features.duplicates import (
    DuplicateFilter,
    RulePath,
    differences,
    terms_at,
)
from stringgrammar.elimination.constraints.features.opacity import DEEP, UnboundedFeatureError
from stringgrammar.elimination.constraints.features.patterns import (
    FeatureDemand,
    Pattern,
    Patterns,
    default_features,
    union,
)
from stringgrammar.elimination.constraints.features.terms import (
    RIGHT,
    Bindings,
    FeatureTerm,
    Frame,
    OpaqueValueError,
    Terms,
)
from stringgrammar.elimination.intermediate import IntermediateGrammar, Narrowing, Rule
from stringgrammar.model import limits
from stringgrammar.model.errors import Place
from stringgrammar.model.features import LENGTH, SLASH, TYPE, FeatureRule, Logic, Structure, feature_name
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.symbols import Role


class FeatureDomain:
    """The domain for feature grammars. `on_demand` lets values nest deeper, as a sentence bounds them."""

    no_demand: FeatureDemand = ()
    budgets = (limits.UNIFICATIONS, limits.FEATURE_STATES)

    def __init__(
        self,
        intermediate: IntermediateGrammar,
        budget: float,
        on_demand: bool,
        opaque: Set[str] = frozenset(),
    ) -> None:
        grammar = intermediate.grammar
        self._intermediate, self._budget, self._opaque = intermediate, budget, opaque
        self._nesting = limits.PARSED_FEATURE_DEPTH if on_demand else limits.FEATURE_DEPTH
        rules = [_features(rule) for nonterminal in intermediate.nonterminals for rule in nonterminal.rules]
        categories = [category for rule in rules for category in (rule.mother, *rule.daughters)]
        categories += [entry.features for entry in grammar.lexicon.profiles if entry.features]
        ignored = {SLASH if name == feature_name(SLASH) else name for name in grammar.ignored}
        self._terms = Terms(intermediate.memory)
        self.patterns = Patterns(self._terms, default_features(categories), ignored, opaque)
        self._compiled: dict[Rule, Pattern] = {}
        self._words: dict[Structure | None, Pattern] = {}
        self._rivals_by_nonterminal: dict[int, dict[Rule, list[tuple[Rule, list[RulePath]]]]] = {}
        self._written = max(map(_depth, categories), default=0)
        self._deepest = self._written + self._nesting.limit(budget)

    def union(self, demand: FeatureDemand, other: FeatureDemand) -> FeatureDemand:
        return union(demand, other)

    def size(self, demand: FeatureDemand) -> int:
        return len(demand)

    def demands(self, nonterminal: int, rule: Rule, demand: FeatureDemand) -> list[FeatureDemand]:
        asks = self._asks(rule, demand, [])
        for rival, paths in self._rivals(nonterminal, rule):
            for each in (rule, rival):
                asks = list(map(union, asks, self._asks(each, self.no_demand, paths)))
        return asks

    def _asks(self, rule: Rule, demand: FeatureDemand, paths: list[RulePath]) -> list[FeatureDemand]:
        pattern = self.pattern(rule)
        wanted = self.patterns.wanted(pattern, demand, terms_at(self._terms, pattern, paths))
        return [self.patterns.demands(daughter, wanted) for daughter in pattern.daughters]

    def automaton(
        self,
        nonterminal: int,
        rule: Rule,
        demand: FeatureDemand,
        given: Sequence[FeatureDemand],
        order: Sequence[int],
    ) -> RuleAutomaton[Frame, Projection, RuleState]:
        def built(each: Rule, demand: FeatureDemand, paths: list[RulePath]) -> FeatureAutomaton:
            pattern, shape = self.pattern(each), each.shape
            demanded = DemandedRule(
                self.patterns, pattern, demand, given, terms_at(self._terms, pattern, paths)
            )
            return FeatureAutomaton(demanded, order, partial(self._bounded, shape.string), self.place(each))

        own = built(rule, demand, [])
        rivals = [
            (built(rule, (), paths), built(rival, (), paths))
            for rival, paths in self._rivals(nonterminal, rule)
        ]
        return abstract_states(DuplicateFilter(own, rivals)) if rivals else abstract_states(own)

    def place(self, rule: Rule) -> Place | None:
        """Where the rule is written. The start has no place."""
        string, option = self._intermediate.grammar.by_name.get(rule.shape.string), rule.shape.option
        return string.options[option].place if string and option is not None else None

    def signature(self, entry: Entry | None, demand: FeatureDemand) -> Frame:
        features = entry.features if entry else None
        if features not in self._words:
            self._words[features] = self.patterns.compile(FeatureRule(features or Structure(), ()))
        pattern = self._words[features]
        return self._terms.freeze(self.patterns.demanded(pattern.mother, demand), pattern.shared, RIGHT)

    def facts(self, nonterminal: int, demand: FeatureDemand, signatures: Sequence[Frame]) -> list[Fact]:
        holders: defaultdict[tuple[str, ...], defaultdict[Hashable, list[int]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for number, (values, kept) in enumerate(signatures):
            for (name, _), term in zip(demand, values, strict=True):
                for path, value in self._constants((name,), term, dict(kept)):
                    holders[path][value].append(number)
        everything = (1 << len(signatures)) - 1
        positive, negative = [], []
        for path, by_value in sorted(holders.items()):
            causes = tuple(feature_name(name) for name in path if name not in (TYPE, LENGTH))[-1:]
            where, unknown = ".".join(map(feature_name, path)), everything
            for value, numbers in by_value.items():
                label, mask = _label(path, value), mask_of(numbers)
                unknown ^= mask
                shown = value.text if isinstance(value, Logic) else value
                positive.append(Fact(Narrowing(label, f"{where} is {shown}", causes), mask))
                opposite = _label(path, not value) if isinstance(value, bool) else f"not_{label}"
                negative.append(
                    Fact(Narrowing(opposite, f"{where} is not {shown}", causes), everything ^ mask)
                )
            negative.append(
                Fact(Narrowing(f"any_{feature_name(path[-1])}", f"{where} is open", causes), unknown)
            )
        return positive + negative

    def _constants(
        self, path: tuple[str, ...], term: FeatureTerm, kept: Bindings
    ) -> Iterator[tuple[tuple[str, ...], Hashable]]:
        term = kept.get(term, term) if isinstance(term, int) else term
        pairs = self._terms.pairs(term)
        if pairs is not None:
            if path[-1] == SLASH and TYPE not in dict(pairs):
                yield path, True
            for name, inner in pairs:
                if name != SLASH or self._terms.pairs(inner) is not None:
                    yield from self._constants((*path, name), inner, kept)
        elif term:
            yield path, self._terms.constants[term]

    def pattern(self, rule: Rule) -> Pattern:
        if rule not in self._compiled:
            pattern = self.patterns.compile(_features(rule))
            for element, daughter in zip(rule.rhs, pattern.daughters, strict=True):
                if self._intermediate.nonterminals[element].role is Role.LITERAL:
                    daughter.clear()
            self._compiled[rule] = pattern
        return self._compiled[rule]

    def _rivals(self, nonterminal: int, rule: Rule) -> list[tuple[Rule, list[RulePath]]]:
        """The earlier rules that can instantiate like this one."""
        if nonterminal not in self._rivals_by_nonterminal:
            rivals = self._rivals_by_nonterminal[nonterminal] = {}
            ignored = set(self._intermediate.grammar.ignored)
            kept = {
                each: _without(_features(each), ignored)
                for each in self._intermediate.nonterminals[nonterminal].rules
            }
            earlier: defaultdict[tuple[int, ...], list[Rule]] = defaultdict(list)
            for each in self._intermediate.nonterminals[nonterminal].rules:
                compared = ((other, differences(kept[each], kept[other])) for other in earlier[each.rhs])
                rivals[each] = [(other, paths) for other, paths in compared if paths is not None]
                earlier[each.rhs].append(each)
                for step in (step for _, paths in rivals[each] for path in paths for step in path):
                    if step in self._opaque:
                        raise OpaqueValueError(str(step))
        return self._rivals_by_nonterminal[nonterminal].get(rule, [])

    def _bounded(self, string: str, demand: FeatureDemand, signature: Frame) -> Frame:
        values, kept = signature
        if DEEP in self._opaque:
            bindings = {variable: self._cut(term, self._written) for variable, term in kept}
            values, kept = self._terms.freeze(
                [self._cut(term, self._written) for term in values], bindings, RIGHT
            )
        depth = self._terms.depth
        shared = sum(depth(term) for _, term in kept) if kept else 0
        for (name, _), term in zip(demand, values, strict=True):
            has_variables = not isinstance(term, int) or term < 0
            if depth(term) + (shared if has_variables else 0) > self._deepest:
                detail = (
                    f"The feature {feature_name(name)} of {string} grows without end, like a list or a counter, "
                    f"as phrases are built from the words upward. Parse with --engine restricted, "
                    f"or leave it out with --ignore {feature_name(name)}."
                )
                raise UnboundedFeatureError(self._nesting.exceeded(self._budget, detail).message)
        return values, kept

    def _cut(self, term: FeatureTerm, levels: int) -> FeatureTerm:
        pairs = self._terms.pairs(term)
        if pairs is None or self._terms.depth(term) <= levels:
            return term
        if not levels:
            return self._terms.opaque_value(DEEP)
        return self._terms.record((name, self._cut(inner, levels - 1)) for name, inner in pairs)


def _features(rule: Rule) -> FeatureRule:
    return rule.features or FeatureRule(Structure(), (Structure(),) * len(rule.rhs))


def _without(rule: FeatureRule, ignored: set[str]) -> FeatureRule:
    if not ignored:
        return rule
    return FeatureRule(rule.mother.without(ignored), tuple(each.without(ignored) for each in rule.daughters))


def _depth(structure: Structure) -> int:
    return 1 + max(
        (_depth(value) for _, value in structure.features if isinstance(value, Structure)), default=0
    )


def _label(path: tuple[str, ...], value: Hashable) -> str:
    name = feature_name(path[-2] if path[-1] == TYPE and len(path) > 1 else path[-1])
    if path[-1] == SLASH and value is False:
        return ""  # the usual case keeps the plain name
    if isinstance(value, bool):
        return name if value else f"no_{name}"
    if isinstance(value, str):
        return f"{name}_{value}" if path[-1] == TYPE else value
    return f"{name}{value}" if isinstance(value, int) else name
