"""Choosing a grammar's semantics, and giving meanings to the trees that an engine found."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, cast

from stringgrammar.model.errors import BudgetError, MeaningError
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Node
from stringgrammar.support.locks import in_turn

if TYPE_CHECKING:
    from stringgrammar.semantics.interface import PhraseValue, Semantics

UNINTERPRETABLE = (MeaningError, BudgetError)


def has_meanings(grammar: Grammar) -> bool:
    if grammar.has_tags or (grammar.specialisation and grammar.specialisation.has_meanings):
        return True
    if grammar.has_features:
        from stringgrammar.semantics.feature_meanings import meaning_path

        return meaning_path(grammar) is not None
    if any(token.decimal_mark for token in grammar.lexicon.open_tokens):
        return True
    options = (option for string in grammar.strings for option in string.options)
    return any(option.meaning for option in options) or any(each.meaning for each in grammar.lexicon.entries)


def semantics_of(grammar: Grammar, budget: float = 1) -> "Semantics[PhraseValue]":
    if grammar.has_tags:
        from stringgrammar.semantics.tags import TagMeanings

        return cast("Semantics[PhraseValue]", TagMeanings(grammar, budget))
    if grammar.has_features:
        from stringgrammar.semantics.feature_meanings import FeatureMeanings, meaning_path

        if path := meaning_path(grammar):
            return cast("Semantics[PhraseValue]", FeatureMeanings(grammar, path, budget))
    from stringgrammar.semantics.composition import Composition

    return cast("Semantics[PhraseValue]", Composition(grammar, budget))


def no_meaning(error: Exception) -> str:
    """The note for an analysis whose meaning cannot be given."""
    return f"no meaning: {error}"


def annotated(
    result: Result,
    annotate: Callable[[Analysis, Node], tuple[Analysis, Sequence[str]]],
    note_for: Callable[[Exception], str],
) -> Result:
    """The result with each tree's analysis as `annotate` gives it, and with its notes or a note of its error."""
    analyses = list(result.analyses)
    notes: list[str] = []
    for at, analysis in enumerate(analyses):
        try:
            if analysis.tree:
                with in_turn():
                    analyses[at], found = annotate(analysis, analysis.tree)
                notes += found
        except UNINTERPRETABLE as error:
            notes.append(note_for(error))
    return result.with_analyses(tuple(analyses), tuple(dict.fromkeys(notes)))


class SemanticInterpreter:
    """Gives each tree of a result its meaning and its value, or a note that says why it has none.

    Unless `wanted` says otherwise, it does so only for a grammar that has meanings. It looks at the grammar
    when the first tree comes.
    """

    def __init__(self, grammar: Grammar, wanted: bool | None, budget: float) -> None:
        self._grammar, self._wanted, self._budget = grammar, wanted, budget

    @cached_property
    def _semantics(self) -> "Semantics[PhraseValue] | None":
        is_wanted = has_meanings(self._grammar) if self._wanted is None else self._wanted
        return semantics_of(self._grammar, self._budget) if is_wanted else None

    def __call__(self, result: Result) -> Result:
        if not result.analyses or (semantics := self._semantics) is None:
            return result

        def interpreted(analysis: Analysis, tree: Node) -> tuple[Analysis, Sequence[str]]:
            meaning, value, notes = semantics.of_tree(tree)
            return analysis.with_meaning(meaning, value), notes

        return annotated(result, interpreted, no_meaning)
