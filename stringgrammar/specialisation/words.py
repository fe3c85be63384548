"""The lexicon of a cut grammar."""

import glob
from collections.abc import Collection, Iterator
from dataclasses import replace

from stringgrammar.lexicon.open_tokens import entry_of
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import some_of
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Entry, Guess, Lexicon, OpenToken, tokens_of
from stringgrammar.model.specialisation import Specialisation
from stringgrammar.model.symbols import Role
from stringgrammar.model.tree import Word
from stringgrammar.semantics.feature_meanings import meaning_path
from stringgrammar.semantics.meanings import has_meanings


def specialisation_of(source: Grammar) -> Specialisation:
    """What a further cut starts from."""
    path = meaning_path(source) if source.has_features else None
    return source.specialisation or Specialisation(has_meanings=has_meanings(source), meaning_path=path)


def is_made_of(text: str, words: Collection[str]) -> bool:
    return all(token in words for token in text.split(" "))


def kept_lexicon(
    source: Lexicon, scanner: Scanner, used: Collection[Entry], words: Collection[str]
) -> Lexicon:
    """The used entries, the readings of `words` in the same categories, and the other inflected forms of both.

    The guesses that were used are listed, and an open token that was used stays open. But no word is guessed
    inside a longer entry. Where the kept words could spell one, that entry is kept and the word stays a guess.
    """
    categories = {entry.category for entry in used}
    added = [entry for entry in source.entries if is_made_of(entry.word, words)]
    unlisted = (word for word in sorted(words) if word not in scanner.tokens)
    found = (match.word.entry for word in unlisted for match in scanner.scan([word])[0])
    added += [entry for entry in found if entry and entry.guessed]
    chosen = dict.fromkeys([*used, *(entry for entry in added if entry.category in categories)])
    paradigms = tuple(paradigm for paradigm in source.paradigms if not chosen.keys().isdisjoint(paradigm))
    kept = {*chosen, *(entry for paradigm in paradigms for entry in paradigm)}
    longer = _around_guesses(scanner, kept)
    inside = {token for word in longer for token in word.text.split(" ")}
    kept.update(word.entry for word in longer if word.entry)
    listed = [entry for entry in source.entries if entry in kept]
    guessed_words = dict.fromkeys(entry.word for entry in chosen if entry.guessed)
    guessed = [entry for word in guessed_words for entry in source.guess(word) if entry in chosen]
    listed += [replace(entry, guessed=False) for entry in guessed if entry.word not in inside]
    guesses = tuple(guess_of(entry) for entry in guessed if entry.word in inside)
    open_tokens = tuple(_used_tokens(source, used, words))
    return Lexicon(source.categories, tuple(listed), guesses, paradigms, source.shapes, open_tokens)


def _around_guesses(scanner: Scanner, kept: Collection[Entry]) -> list[Word]:
    """The words of several tokens that hold a guessed one, and whose other tokens the cut may have too."""
    guessed = {entry.word for entry in kept if entry.guessed}
    texts = [*(entry.word for entry in kept), *scanner.grammar.literals()]
    tokens = {token for text in texts for token in text.split(" ")}
    longer = (word for begun, words in scanner.begun.items() if len(begun) == 1 for word in words)
    return [
        word
        for word in longer
        if not guessed.isdisjoint(pieces := word.text.split(" "))
        and all(piece in tokens or scanner.may_open(piece) for piece in pieces)
    ]


def guess_of(entry: Entry) -> Guess:
    """Its pattern fits just this word. The class keeps a word such as "capital" from naming a shape."""
    first, rest = entry.word[0], entry.word[1:]
    pattern = f"[{first}]{glob.escape(rest)}" if first.isalpha() else glob.escape(entry.word)
    return Guess(pattern, replace(entry, word="", guessed=False))


def _used_tokens(source: Lexicon, used: Collection[Entry], words: Collection[str]) -> Iterator[OpenToken]:
    for token in source.open_tokens:
        texts = [entry.word for entry in used if entry_of(token, entry.word) == entry]
        if texts:
            added = (word for word in words if entry_of(token, word))
            yield replace(token, met=tuple(sorted({*texts, *added})))


def tokens_in(bnf: BNF) -> set[str]:
    """The tokens of the literals and listed words that some sentence has, and of the texts that were met."""
    texts = [symbol.name for symbol in bnf.symbols if symbol.role is Role.LITERAL]
    for number in (number for number, symbol in enumerate(bnf.symbols) if symbol.profiles):
        texts += [entry.word for entry in bnf.entries(number)]
        texts += [text for token in bnf.open_tokens(number) for text in token.met]
    return set(tokens_of(set(texts)))


def warnings_about(
    bnf: BNF, scanner: Scanner, used: Collection[Entry], words: Collection[str]
) -> Iterator[str]:
    """The words of the list that were not added, and the guessed words that could not be listed."""
    still_guessed = {entry.word for entry in used if entry.guessed and bnf.source.lexicon.guess(entry.word)}
    missing = set(words) - tokens_in(bnf) - still_guessed
    unknown = {word for word in missing if word not in scanner.tokens and not scanner.guesses(word)}
    faults = {
        "in the list, but not in the grammar": unknown,
        "in the list, but like no word of the examples": missing - unknown,
        "guessed in an example and part of a longer entry, so still guessed and not exported": still_guessed,
    }
    return (f"{fault}: {some_of(found)}" for fault, found in faults.items() if found)
