"""The features of each node of a tree: what its rule and the nodes below it give, as in NLTK's trees."""

from collections.abc import Sequence
from dataclasses import replace

from stringgrammar.model.features import TYPE, Structure, feature_name
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Node, Tree, Word
from stringgrammar.semantics.feature_meanings import written_term
from stringgrammar.semantics.feature_nodes import FeatureNode, Formula, Record, RuleUse, Unifier, dereferenced
from stringgrammar.semantics.meanings import annotated
from stringgrammar.semantics.printing import show
from stringgrammar.semantics.readout import Readout, Written
from stringgrammar.semantics.reduction import normal_form

_Labelled = tuple[Node, FeatureNode]


def with_features(result: Result, grammar: Grammar, budget: float) -> Result:
    """The result with `features` on the nodes of its trees, or a note that says why a tree has none."""

    def labelled(analysis: Analysis, tree: Node) -> tuple[Analysis, Sequence[str]]:
        return replace(analysis, tree=_Labeller(grammar, budget).labelled(tree)), ()

    return annotated(result, labelled, "no features: {}".format)


def _written(formula: Formula) -> Written:
    return written_term(formula.text, formula.rule.origin)


class _Labeller:
    def __init__(self, grammar: Grammar, budget: float) -> None:
        self._grammar, self._budget, self._unifier = grammar, budget, Unifier()

    def labelled(self, root: Node) -> Node:
        node, _ = self._word(root) if isinstance(root, Word) else root.evaluate(self._word, self._tree)
        return node

    def _word(self, word: Word) -> _Labelled:
        category = RuleUse(word.text).category((word.entry and word.entry.features) or Structure())
        return replace(word, features=self._values(category)) if word.entry else word, category

    def _tree(self, tree: Tree, parts: Sequence[_Labelled]) -> _Labelled:
        option = self._grammar.by_name[tree.label].options[tree.option or 0]
        assert option.features
        use = RuleUse(option)
        for daughter, (_, found) in zip(option.features.daughters, parts, strict=True):
            self._unifier.unify(use.category(daughter), found)
        category = use.category(option.features.mother)
        return replace(
            tree, children=tuple(node for node, _ in parts), features=self._values(category)
        ), category

    def _values(self, category: FeatureNode) -> dict[str, str]:
        record, readout = dereferenced(category).content, Readout(_written, self._budget)
        assert isinstance(record, Record)
        return {
            feature_name(name): show(normal_form(readout.term(value), self._budget, pointwise=False))
            for name, value in sorted(record.features.items())
            if name != TYPE
        }
