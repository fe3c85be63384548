"""Cutting a grammar to an application's words."""

from collections.abc import Collection, Iterable

from stringgrammar.model.errors import ExportError
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.rules import Row, Rules, trimmed

_MOST_NAMED = 12


def cut(rules: Rules, tokens: Collection[str]) -> Rules:
    """The sentences made of these tokens alone, with all their analyses."""

    def is_listed(row: Row) -> bool:
        return all(token in tokens for item in row if isinstance(item, str) for token in item.split(" "))

    kept = trimmed([definition.having(filter(is_listed, definition.options)) for definition in rules])
    if not kept:
        missing = _tokens_of(rules).difference(tokens)
        raise ExportError(
            "no sentence can be made of the words in the list. "
            f"Add some of the grammar's other words, such as {_some(missing)}"
        )
    return kept


def warnings_about(grammar: Grammar, rules: Rules, kept: Rules, tokens: Collection[str]) -> list[str]:
    """What the author of the list may not have meant."""
    known = _split(entry.word for entry in grammar.lexicon.entries) | _split(grammar.literals())
    literals = _tokens_of([definition for definition in rules if not definition.is_word_class])
    faults = {
        "in the list, but not in the grammar": set(tokens) - known,
        "in the list, but in no sentence that the list allows": known.intersection(tokens) - _tokens_of(kept),
        "in the grammar's rules, but not in the list, so those options are cut": literals.difference(tokens),
    }
    return [f"{fault}: {_some(words)}" for fault, words in faults.items() if words]


def _split(words: Iterable[str]) -> set[str]:
    return {token for word in words for token in word.split(" ")}


def _tokens_of(rules: Rules) -> set[str]:
    return _split(word for definition in rules for word in definition.words())


def _some(words: Collection[str]) -> str:
    shown = ", ".join(f"'{word}'" for word in sorted(words)[:_MOST_NAMED])
    return f"{shown} and {len(words) - _MOST_NAMED:,} more" if len(words) > _MOST_NAMED else shown
