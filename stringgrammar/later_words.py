"""Adding words to a grammar that is already read, and perhaps compiled."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import repeat
from os import PathLike
from pathlib import Path
from typing import TypeVar, cast

from stringgrammar.elimination.cache import compilation_of, compiled_rules, eliminate_cached
from stringgrammar.engines.chart.probable import has_probabilities
from stringgrammar.lexicon.trie import trie_of
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.errors import GrammarError, InputError, Place
from stringgrammar.model.features import Structure
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Meaning
from stringgrammar.model.tree import Word
from stringgrammar.model.values import Json, meaning_text
from stringgrammar.read.decoding import tidy
from stringgrammar.read.starts import start_with_features
from stringgrammar.read.tables.files import read_table_file
from stringgrammar.read.words import WordReader
from stringgrammar.support.arguments import checked
from stringgrammar.support.collector import paused_collector

Words = Iterable[Mapping[str, object]] | str | PathLike[str]
_Kind = TypeVar("_Kind", Grammar, BNF)
_KEYS = frozenset(("word", "category", "subcategories", "inflection", "forms", "value"))
_COLLECTIONS = (list, tuple, set, frozenset)


@checked
@paused_collector()
def with_words(grammar: _Kind, words: Words, *, encoding: str | None = None) -> _Kind:
    """A new grammar or BNF that has these words too, as if `words` lines listed them at the end of its file.

    Each is a mapping with a `word` and a `category`, and perhaps `subcategories`, an `inflection`, irregular
    `forms`, and a JSON `value` as its meaning. `words` may also be the path of a lexicon table.
    The old grammar stays as it is, and the two share their compiled rules.
    """
    old: Grammar = source_of(grammar)
    if has_probabilities(old):
        raise InputError("a grammar with probabilities takes no later words, since they would have none")
    reader: WordReader = WordReader(old.lexicon, old.befores, trie_of(old))
    files: tuple[tuple[str, str], ...] = old.files
    if isinstance(words, str | PathLike):
        table = read_table_file(Path(words), None, None, None, encoding)
        if old.has_features:
            raise InputError("a table has no features; give a feature grammar its words as entries")
        reader.add_table(table, old.tested_subcategories)
        files = (*files, (str(Path(words).resolve()), table.digest))
    elif isinstance(words, Iterable) and not isinstance(words, Mapping):
        for number, entry in enumerate(words, 1):
            _add(reader, entry, number, old)
    else:
        raise InputError(f"expected a list of entries or the path of a table, not {words!r:.80}")
    new = replace(old, lexicon=reader.lexicon(), files=files, notes=(*old.notes, *reader.notes))
    if old.variants and (unknown := new.lexicon.profiles[len(old.lexicon.profiles) :]):
        word = next(each.word for each in reader.entries.values() if each.category == unknown[0].category)
        raise InputError(f"the cut grammar has no word like '{word}'; add the words first, and then cut")
    trie_of.give(new, trie_of(old).with_words(Word(entry.word, entry) for entry in reader.entries.values()))
    compilation_of.give(new, compilation_of(old))
    return eliminate_cached(new, compiled_rules(grammar).budget or 1) if isinstance(grammar, BNF) else new


def _add(reader: WordReader, entry: object, number: int, grammar: Grammar) -> None:
    try:
        if not (type(entry) is dict or isinstance(entry, Mapping)):
            raise InputError("an entry is a mapping, such as {'word': 'lamp', 'category': 'N'}")
        if not _KEYS.issuperset(entry):
            key = str(next(key for key in entry if key not in _KEYS))
            raise InputError(f"unknown key '{key}'; the keys are {', '.join(sorted(_KEYS))}")
        if grammar.has_features and "value" in entry:
            raise InputError("a feature grammar has its meanings in features; write them in the category")
        category, features = _category(_text(entry, "category"), grammar)
        reader.add(
            _text(entry, "word"),
            category,
            _names(entry.get("subcategories")),
            None if entry.get("inflection") is None else _text(entry, "inflection"),
            _meaning(entry["value"], number) if "value" in entry else None,
            _forms(entry["forms"]) if "forms" in entry else None,
            features,
        )
    except (GrammarError, InputError) as error:
        named = entry.get("word", entry) if isinstance(entry, Mapping) else entry
        raise InputError(f"entry {number} ({named!r:.80}): {error.message}") from None


def _text(entry: Mapping[str, object], key: str) -> str:
    """Tidied as the text of a file is."""
    text = entry.get(key)
    if not isinstance(text, str):
        raise InputError(f"it needs a {key}" if text is None else f"its {key} must be text, not {text!r:.80}")
    if text.isascii() and text.isalnum():
        return text
    if not (text.isascii() and text.isprintable()):
        text = " ".join(tidy(text).split())
        if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
            raise InputError(f"its {key} has a control character")
    if not (text := " ".join(text.split())):
        raise InputError(f"its {key} is empty")
    return text


def _names(names: object) -> Sequence[str]:
    if isinstance(names, _COLLECTIONS) and all(map(isinstance, names, repeat(str))):
        return tuple(names)
    if names is None or isinstance(names, str):
        return names.split() if names else ()
    raise InputError(f"its subcategories must be a list of names, not {names!r:.80}")


def _meaning(value: object, number: int) -> Meaning:
    return Meaning(meaning_text(cast(Json, value)), Place("entries", number))


def _forms(forms: object) -> dict[str, str]:
    if not isinstance(forms, Mapping):
        raise InputError(f"its forms must be a mapping such as {{'plural': 'mice'}}, not {forms!r:.80}")
    return {name: _text(forms, name) for name in forms}


def _category(written: str, grammar: Grammar) -> tuple[str, Structure | None]:
    """In a feature grammar it may have features, as in `N[NUM=sg]` or `noun(singular)`."""
    if not grammar.has_features:
        return written, None
    return start_with_features(written, grammar) if written.endswith(("]", ")")) else (written, Structure())
