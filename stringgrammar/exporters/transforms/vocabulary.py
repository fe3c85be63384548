"""Cutting a grammar to an application's words."""

from collections.abc import Collection, Iterable

from stringgrammar.cfg.rules import Row, Rules, trimmed
from stringgrammar.model.errors import ExportError, some_of
from stringgrammar.model.grammar import Grammar


def cut(rules: Rules, tokens: Collection[str]) -> Rules:
    """The sentences made of these tokens alone, with all their analyses."""

    def is_listed(row: Row) -> bool:
        return all(token in tokens for item in row if isinstance(item, str) for token in item.split(" "))

    kept = trimmed([definition.having(filter(is_listed, definition.options)) for definition in rules])
    if not kept:
        missing = _tokens_of(rules).difference(tokens)
        raise ExportError(
            "no sentence can be made of the words in the list. "
            f"Add some of the grammar's other words, such as {some_of(missing)}"
        )
    return kept


def warnings_about(grammar: Grammar, rules: Rules, kept: Rules, tokens: Collection[str]) -> list[str]:
    """What the author of the list may not have meant."""
    known = _split(entry.word for entry in grammar.lexicon.entries) | _split(grammar.literals())
    known |= _tokens_of(rules)  # with the texts of open tokens
    literals = _tokens_of([definition for definition in rules if not definition.is_word_class])
    faults = {
        "in the list, but not in the grammar": set(tokens) - known,
        "in the list, but in no sentence that the list allows": known.intersection(tokens) - _tokens_of(kept),
        "in the grammar's rules, but not in the list, so those options are cut": literals.difference(tokens),
    }
    return [f"{fault}: {some_of(words)}" for fault, words in faults.items() if words]


def _split(words: Iterable[str]) -> set[str]:
    return {token for word in words for token in word.split(" ")}


def _tokens_of(rules: Rules) -> set[str]:
    return _split(word for definition in rules for word in definition.words())
