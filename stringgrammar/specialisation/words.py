"""The lexicon of a cut grammar."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from stringgrammar.engines.scanner import Scanner
from stringgrammar.model.bnf import BNF, Role
from stringgrammar.model.errors import some_of
from stringgrammar.model.lexicon import Entry, Lexicon, OpenToken
from stringgrammar.model.open_tokens import entry_of


def is_made_of(text: str, words: Collection[str]) -> bool:
    return all(token in words for token in text.split(" "))


def kept_lexicon(
    source: Lexicon, scanner: Scanner, used: Collection[Entry], words: Collection[str]
) -> Lexicon:
    """The used entries, the readings of `words` in the same categories, and the other inflected forms of both.

    Nothing is guessed any longer: the guesses that were used are listed. An open token that was used stays open.
    """
    categories = {entry.category for entry in used}
    added = [entry for entry in source.entries if is_made_of(entry.word, words)]
    added += [guess for word in sorted(words) if word not in scanner.tokens for guess in source.guess(word)]
    chosen = dict.fromkeys([*used, *(entry for entry in added if entry.category in categories)])
    paradigms = tuple(paradigm for paradigm in source.paradigms if not chosen.keys().isdisjoint(paradigm))
    kept = {*chosen, *(entry for paradigm in paradigms for entry in paradigm)}
    listed = [entry for entry in source.entries if entry in kept]
    guessed = [replace(entry, guessed=False) for entry in chosen if entry.guessed]
    open_tokens = tuple(_used_tokens(source, used, words))
    return Lexicon(source.categories, (*listed, *guessed), paradigms=paradigms, open_tokens=open_tokens)


def _used_tokens(source: Lexicon, used: Collection[Entry], words: Collection[str]) -> Iterator[OpenToken]:
    for token in source.open_tokens:
        texts = [entry.word for entry in used if entry_of(token, entry.word) == entry]
        if texts:
            added = (word for word in words if entry_of(token, word))
            yield replace(token, met=tuple(sorted({*texts, *added})))


def warnings_about(
    bnf: BNF, scanner: Scanner, used: Collection[Entry], words: Collection[str]
) -> Iterator[str]:
    """The words of the list that were not added, and the guessed words that now have a reading too many."""
    texts = [symbol.name for symbol in bnf.symbols if symbol.role is Role.LITERAL]
    texts += [entry.word for number in range(len(bnf.symbols)) for entry in bnf.entries(number)]
    texts += [text for token in bnf.source.lexicon.open_tokens for text in token.met]
    missing = set(words).difference(token for text in texts for token in text.split(" "))
    unknown = {word for word in missing if word not in scanner.tokens and not scanner.guesses(word)}
    faults = {
        "in the list, but not in the grammar": unknown,
        "in the list, but like no word of the examples": missing - unknown,
        "guessed in an example, and so listed, though the source never guesses them inside a longer entry": {
            entry.word for entry in used if entry.guessed and entry.word in scanner.tokens
        },
    }
    return (f"{fault}: {some_of(found)}" for fault, found in faults.items() if found)
