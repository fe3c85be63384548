"""Unification as a kind of type B restriction: a view is a mask of features, and an atom is their values."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence, Set
from functools import partial

from stringgrammar.algorithms.graphs import mask_of
from stringgrammar.eliminate.draft import Draft, Narrowing, Rule
from stringgrammar.eliminate.feature_join import FeatureJoin
from stringgrammar.eliminate.method import Fact, Join
from stringgrammar.eliminate.patterns import LENGTH, Mask, Pattern, Patterns, default_features, union
from stringgrammar.eliminate.sealing import DEEP, Unbounded
from stringgrammar.eliminate.terms import RIGHT, Bindings, Frame, SealBroken, Term, Terms
from stringgrammar.eliminate.twins import Path, TwinJoin, differences, terms_at
from stringgrammar.model import limits
from stringgrammar.model.bnf import Role
from stringgrammar.model.features import SLASH, TYPE, FeatureRule, Logic, Structure, feature_name
from stringgrammar.model.lexicon import Entry


class Unification:
    """The method for feature grammars. `on_demand` lets values nest deeper, as a sentence bounds them."""

    blind: Mask = ()
    budgets = (limits.UNIFICATIONS, limits.FEATURE_STATES)

    def __init__(self, draft: Draft, budget: float, on_demand: bool, sealed: Set[str] = frozenset()) -> None:
        grammar = draft.grammar
        self._draft, self._budget, self._sealed = draft, budget, sealed
        self._nesting = limits.PARSED_FEATURE_DEPTH if on_demand else limits.FEATURE_DEPTH
        rules = [_features(rule) for part in draft.parts for rule in part.rules]
        categories = [category for rule in rules for category in (rule.mother, *rule.daughters)]
        categories += [entry.features for entry in grammar.lexicon.profiles if entry.features]
        ignored = {SLASH if name == feature_name(SLASH) else name for name in grammar.ignored}
        self._terms = Terms()
        self._patterns = Patterns(self._terms, default_features(categories), ignored, sealed)
        self._compiled: dict[Rule, Pattern] = {}
        self._words: dict[Structure | None, Pattern] = {}
        self._twins: dict[int, dict[Rule, list[tuple[Rule, list[Path]]]]] = {}
        self._written = max(map(_depth, categories), default=0)
        self._deepest = self._written + self._nesting.limit(budget)

    def union(self, view: Mask, other: Mask) -> Mask:
        return union(view, other)

    def size(self, view: Mask) -> int:
        return len(view)

    def asks(self, part: int, rule: Rule, view: Mask) -> list[Mask]:
        asks = self._asks(rule, view, [])
        for rival, paths in self._rivals(part, rule):
            for each in (rule, rival):
                asks = list(map(union, asks, self._asks(each, self.blind, paths)))
        return asks

    def _asks(self, rule: Rule, view: Mask, paths: list[Path]) -> list[Mask]:
        pattern = self._pattern(rule)
        wanted = self._patterns.wanted(pattern, view, terms_at(self._terms, pattern, paths))
        return [self._patterns.asks(daughter, wanted) for daughter in pattern.daughters]

    def join(self, part: int, rule: Rule, view: Mask, given: Sequence[Mask], order: Sequence[int]) -> Join:
        def join(each: Rule, view: Mask, paths: list[Path]) -> FeatureJoin:
            pattern, shape = self._pattern(each), each.shape
            string = self._draft.grammar.by_name.get(shape.string)
            place = string.options[shape.option].place if string and shape.option is not None else None
            bounded, watched = partial(self._bounded, shape.string), terms_at(self._terms, pattern, paths)
            return FeatureJoin(self._patterns, pattern, view, given, order, bounded, place, watched)

        own = join(rule, view, [])
        rivals = [
            (join(rule, (), paths), join(rival, (), paths)) for rival, paths in self._rivals(part, rule)
        ]
        return TwinJoin(own, rivals) if rivals else own

    def atom(self, entry: Entry | None, view: Mask) -> Frame:
        features = entry.features if entry else None
        if features not in self._words:
            self._words[features] = self._patterns.compile(FeatureRule(features or Structure(), ()))
        pattern = self._words[features]
        roots = [self._patterns.cut(pattern.mother.get(name, 0), mask) for name, mask in view]
        return self._terms.freeze(roots, pattern.shared, RIGHT)

    def facts(self, part: int, view: Mask, atoms: Sequence[Frame]) -> list[Fact]:
        holders: defaultdict[tuple[str, ...], defaultdict[Hashable, list[int]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for number, (values, kept) in enumerate(atoms):
            for (name, _), term in zip(view, values, strict=True):
                for path, value in self._constants((name,), term, dict(kept)):
                    holders[path][value].append(number)
        everything = (1 << len(atoms)) - 1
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
        self, path: tuple[str, ...], term: Term, kept: Bindings
    ) -> Iterator[tuple[tuple[str, ...], Hashable]]:
        term = kept.get(term, term) if type(term) is int else term
        pairs = self._terms.pairs(term)
        if pairs is not None:
            if path[-1] == SLASH and TYPE not in dict(pairs):
                yield path, True
            for name, inner in pairs:
                if name != SLASH or self._terms.pairs(inner) is not None:
                    yield from self._constants((*path, name), inner, kept)
        elif term:
            yield path, self._terms.constants[term]

    def _pattern(self, rule: Rule) -> Pattern:
        if rule not in self._compiled:
            pattern = self._patterns.compile(_features(rule))
            for element, daughter in zip(rule.rhs, pattern.daughters, strict=True):
                if self._draft.parts[element].role is Role.LITERAL:
                    daughter.clear()
            self._compiled[rule] = pattern
        return self._compiled[rule]

    def _rivals(self, part: int, rule: Rule) -> list[tuple[Rule, list[Path]]]:
        """The earlier rules that can instantiate like this one."""
        if part not in self._twins:
            twins = self._twins[part] = {}
            ignored = set(self._draft.grammar.ignored)
            kept = {each: _without(_features(each), ignored) for each in self._draft.parts[part].rules}
            earlier: defaultdict[tuple[int, ...], list[Rule]] = defaultdict(list)
            for each in self._draft.parts[part].rules:
                compared = ((other, differences(kept[each], kept[other])) for other in earlier[each.rhs])
                twins[each] = [(other, paths) for other, paths in compared if paths is not None]
                earlier[each.rhs].append(each)
                for step in (step for _, paths in twins[each] for path in paths for step in path):
                    if step in self._sealed:
                        raise SealBroken(str(step))
        return self._twins[part].get(rule, [])

    def _bounded(self, string: str, view: Mask, atom: Frame) -> Frame:
        if DEEP in self._sealed:
            bindings = {variable: self._cut(term, self._written) for variable, term in atom[1]}
            atom = self._terms.freeze([self._cut(term, self._written) for term in atom[0]], bindings, RIGHT)
        depth = self._terms.depth
        shared = sum(depth(term) for _, term in atom[1]) if atom[1] else 0
        for (name, _), term in zip(view, atom[0], strict=True):
            if depth(term) + (shared if type(term) is tuple or term < 0 else 0) > self._deepest:
                detail = (
                    f"The feature {feature_name(name)} of {string} grows without end, like a list or a counter, "
                    f"as phrases are built from the words upward. Parse with --engine restricted, "
                    f"or leave it out with --ignore {feature_name(name)}."
                )
                raise Unbounded(self._nesting.exceeded(self._budget, detail).message)
        return atom

    def _cut(self, term: Term, levels: int) -> Term:
        pairs = self._terms.pairs(term)
        if pairs is None or self._terms.depth(term) <= levels:
            return term
        if not levels:
            return self._terms.seal(DEEP)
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
