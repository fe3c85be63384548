"""Choosing a grammar's semantics, and giving meanings to the trees that an engine found."""

from dataclasses import replace
from typing import cast

from stringgrammar.model.errors import BudgetError, MeaningError
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Result
from stringgrammar.semantics.interface import PhraseValue, Semantics
from stringgrammar.support.locks import in_turn

UNINTERPRETABLE = (MeaningError, BudgetError)


def has_meanings(grammar: Grammar) -> bool:
    if grammar.specialisation and grammar.specialisation.has_meanings:
        return True
    if grammar.has_features:
        from stringgrammar.semantics.feature_meanings import meaning_path

        return meaning_path(grammar) is not None
    if any(token.decimal_mark for token in grammar.lexicon.open_tokens):
        return True
    options = (option for string in grammar.strings for option in string.options)
    return any(option.meaning for option in options) or any(each.meaning for each in grammar.lexicon.entries)


def semantics_of(grammar: Grammar, budget: float = 1) -> Semantics[PhraseValue]:
    from stringgrammar.semantics.composition import Composition  # these bring Lark, which is slow to import
    from stringgrammar.semantics.feature_meanings import FeatureMeanings, meaning_path

    path = meaning_path(grammar) if grammar.has_features else None
    semantics = FeatureMeanings(grammar, path, budget) if path else Composition(grammar, budget)
    return cast(Semantics[PhraseValue], semantics)


def no_meaning(error: Exception) -> str:
    """The note for an analysis whose meaning cannot be given."""
    return f"no meaning: {error}"


class MeaningGiver:
    """Gives each tree of a result its meaning and its value, or a note that says why it has none.

    Unless `wanted` says otherwise, it does so only for a grammar that has meanings.
    """

    def __init__(self, grammar: Grammar, wanted: bool | None, budget: float) -> None:
        is_wanted = has_meanings(grammar) if wanted is None else wanted
        self._semantics = semantics_of(grammar, budget) if is_wanted else None

    def __call__(self, result: Result) -> Result:
        if self._semantics is None or not result.analyses:
            return result
        analyses = list(result.analyses)
        notes: list[str] = []
        for at, analysis in enumerate(analyses):
            try:
                if analysis.tree:
                    with in_turn():
                        found = self._semantics.of_tree(analysis.tree)
                    analyses[at] = replace(analysis, meaning=found.meaning, value=found.value)
                    notes += found.notes
            except UNINTERPRETABLE as error:
                notes.append(no_meaning(error))
        return replace(result, analyses=tuple(analyses), notes=(*result.notes, *dict.fromkeys(notes)))
