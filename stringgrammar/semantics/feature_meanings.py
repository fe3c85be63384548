"""Meanings from the `SEM` feature of a `.fcfg` grammar."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager

from stringgrammar.model.errors import MeaningError
from stringgrammar.model.features import SLASH, FeatureRule, Logic, Structure, Value
from stringgrammar.model.grammar import Grammar, Option, String
from stringgrammar.model.tree import Word
from stringgrammar.semantics.feature_nodes import (
    Default,
    FeatureNode,
    Formula,
    Known,
    Open,
    RuleUse,
    Unifier,
    record_with,
)
from stringgrammar.semantics.interface import Semantics
from stringgrammar.semantics.reading import read_term
from stringgrammar.semantics.readout import Readout, Written
from stringgrammar.semantics.terms import Contextual, Term, free_names, word_constant

FeaturePath = tuple[str, ...]
_NAMES = ("sem", "semantics", "meaning", "lf")


def meaning_path(grammar: Grammar) -> FeaturePath | None:
    """Where categories keep their meaning: in SEM at any depth, or else in a feature that holds terms."""
    if grammar.specialisation:
        return grammar.specialisation.meaning_path
    mothers = [
        (string.name in grammar.starts, option.features.mother)
        for string in grammar.strings
        for option in string.options
        if option.features
    ]
    mothers += [(False, entry.features) for entry in grammar.lexicon.profiles if entry.features]
    uses: Counter[tuple[int, bool, FeaturePath]] = Counter()
    for is_start, mother in mothers:
        for path, value in _values(mother, ()):
            name = path[-1].casefold()
            if name in _NAMES or isinstance(value, Logic):
                uses[_NAMES.index(name) if name in _NAMES else len(_NAMES), not is_start, path] += 1
    best = min(uses, key=lambda use: (use[0], use[1], len(use[2]), -uses[use], use[2]), default=None)
    return best[2] if best else None


def _values(structure: Structure, above: FeaturePath) -> Iterator[tuple[FeaturePath, Value]]:
    for name, value in structure.features:
        if name != SLASH:
            yield (*above, name), value
            if isinstance(value, Structure):
                yield from _values(value, (*above, name))


def written_term(text: str, origin: Option | str) -> Written:
    """Read a `<term>` of an option, or of the entry for a word."""
    try:
        term = read_term(text, None if isinstance(origin, str) else origin.place)
    except MeaningError as error:
        if isinstance(origin, str):
            raise MeaningError(f"in the entry for '{origin}': {error.message}") from None
        raise
    return Written(term, tuple(name.text for name in free_names(term) if name.text[0] in "?@"))


class FeatureMeanings(Semantics[FeatureNode]):
    """A phrase's value is its whole category, since any feature may end up in a meaning."""

    pointwise = False  # NLTK leaves (P & Q)(a) as it is

    def __init__(self, grammar: Grammar, path: FeaturePath, budget: float) -> None:
        super().__init__(grammar, budget)
        self._path = path
        self._unifier = Unifier()
        self._terms: dict[str, Written] = {}

    def word(self, word: Word) -> FeatureNode:
        features = (word.entry and word.entry.features) or Structure()
        category = RuleUse(word.text).category(features)
        return self._completed(category, features, Known(word_constant(word.text), is_default=True))

    def option(self, string: String, number: int, elements: Sequence[FeatureNode]) -> FeatureNode:
        option = string.options[number]
        rule = option.features or FeatureRule(Structure(), (Structure(),) * len(elements))
        use = RuleUse(option)
        for daughter, element in zip(rule.daughters, elements, strict=True):
            self._unifier.unify(use.category(daughter), element)
        default = Default(string, option, tuple(map(self._meaning, elements)))
        return self._completed(use.category(rule.mother), rule.mother, default)

    def opaque(self, term: Term) -> FeatureNode:
        return record_with(self._path, FeatureNode(Known(term)))

    def term(self, value: FeatureNode) -> Term:
        return Readout(self._written, self.budget).term(self._meaning(value))

    def normal_forms(self, value: FeatureNode) -> tuple[Term, Term]:
        term = self.term(value)
        printed = self._reduced(term)
        return printed, self._reduced(term, in_record=True) if isinstance(term, Contextual) else printed

    def trial(self) -> AbstractContextManager[None]:
        return self._unifier.trial()

    def _completed(self, category: FeatureNode, written: Structure, default: Default | Known) -> FeatureNode:
        """The category, with the default for its meaning unless it states one."""
        value: Value = written
        for feature in self._path:
            value = value.get(feature) if isinstance(value, Structure) else value
        if value is None:
            self._unifier.unify(record_with(self._path, FeatureNode(default)), category)
        return category

    def _meaning(self, category: FeatureNode) -> FeatureNode:
        meaning = FeatureNode(Open(f"?{self._path[-1].lower()}"))
        self._unifier.unify(record_with(self._path, meaning), category)
        return meaning

    def _written(self, formula: Formula) -> Written:
        if formula.text not in self._terms:
            self._terms[formula.text] = written_term(formula.text, formula.rule.origin)
        return self._terms[formula.text]
