"""Cutting a grammar to a vocabulary. A sentence that is made of its words keeps all its analyses."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from stringgrammar.algorithms.regular.automata import TooManyStatesError
from stringgrammar.algorithms.regular.characters import holds
from stringgrammar.algorithms.regular.matching import matcher_for
from stringgrammar.cfg.trimming import trimmed
from stringgrammar.lexicon.letter_case import Spellings
from stringgrammar.lexicon.open_texts import open_entries
from stringgrammar.lexicon.open_tokens import language_of
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.errors import some_of
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Lexicon, OpenToken, tokens_of
from stringgrammar.model.specialisation import Variants
from stringgrammar.model.symbols import Role
from stringgrammar.specialisation.words import guess_of, is_made_of, specialisation_of, tokens_in
from stringgrammar.support.collector import paused_collector


@paused_collector()
def cut_to_vocabulary(
    grammar: Grammar | BNF,
    lines: Sequence[str],
    warn: Callable[[str], object],
    ignore_case: bool = False,
    only_listed: bool = False,
) -> Grammar | BNF:
    """The grammar without the words that the lines lack. A BNF is trimmed, and not eliminated again.

    Marks stay, and a word of the list may still be guessed, unless the cut is to `only_listed` words.
    """
    source, listed = source_of(grammar), set(tokens_of(lines))
    known = set(tokens_of([*(entry.word for entry in source.lexicon.entries), *source.literals()]))
    words = listed if only_listed else listed.union(filter(_is_mark, known))
    if ignore_case:
        spelt = Spellings(sorted(known))
        spellings = set(map(spelt, listed))
        words |= {token for token in known if spelt(token) in spellings}
        listed = {word for word in listed if spelt(word) not in known} | (known & spellings)
    lexicon = _kept_lexicon(source.lexicon, lines, words, only_listed)
    lost = {text for text in source.literals() if not is_made_of(text, words)}
    earlier = specialisation_of(source)
    specialisation = replace(
        earlier,
        variants=earlier.variants and _trimmed(earlier.variants, source.lexicon, lexicon, lost),
        vocabulary=len(listed),
        lost_literals=tuple(sorted(lost.union(earlier.lost_literals))),
    )
    cut: Grammar | BNF = replace(source, lexicon=lexicon, specialisation=specialisation)
    known.update(tokens_of(text for token in lexicon.open_tokens for text in token.met))
    known.update(filter(lexicon.guess, listed - known))
    unused: set[str] = set()
    if isinstance(grammar, BNF):
        from stringgrammar.elimination.pipeline import measured

        whole = Variants(grammar.symbols, grammar.productions, grammar.starts)
        symbols, productions, starts = _trimmed(whole, source.lexicon, lexicon, lost)
        cut = replace(grammar, source=source_of(cut), symbols=symbols, productions=productions, starts=starts)
        cut = measured(cut, "vocabulary")
        unused = {word for word in (listed & known) - tokens_in(cut) if not lexicon.guess(word)}
        lost &= {symbol.name for symbol in grammar.symbols if symbol.role is Role.LITERAL}
    lacking = set(tokens_of(lost)) - words
    faults = {
        "in the list, but not in the grammar": listed - known,
        "in the list, but in no sentence that the list allows": unused,
        "in the grammar's rules, but not in the list, so those options are cut": lacking,
    }
    for fault, found in faults.items():
        if found:
            warn(f"{fault}: {some_of(found)}")
    kept = {token.pattern for token in lexicon.open_tokens}
    for token in source.lexicon.open_tokens:
        if token.pattern not in kept:
            warn(f"the list has no text for the token {token.entry.category} {token}, so it is left out")
    return cut


def _is_mark(token: str) -> bool:
    return all(unicodedata.category(character)[0] in "PS" for character in token)


def _kept_lexicon(source: Lexicon, lines: Sequence[str], words: set[str], only_listed: bool) -> Lexicon:
    """A guess is narrowed to the words of the list that it fits."""
    entries = tuple(entry for entry in source.entries if is_made_of(entry.word, words))
    unlisted = [] if only_listed else sorted(words.difference(entry.word for entry in entries))
    paradigms = (tuple(form for form in forms if is_made_of(form.word, words)) for forms in source.paradigms)
    return replace(
        source,
        entries=entries,
        guesses=tuple(guess_of(entry) for word in unlisted for entry in source.guess(word)),
        paradigms=tuple(filter(None, paradigms)),
        open_tokens=tuple(_kept_tokens(source, lines, words, only_listed)),
    )


def _kept_tokens(
    source: Lexicon, lines: Sequence[str], words: set[str], only_listed: bool
) -> Iterator[OpenToken]:
    """The open tokens that still have a text. Each has met the texts that stand on one line of the list."""
    for token in source.open_tokens:
        found = (entry for line in lines for _, _, entry in open_entries([token], list(tokens_of(line))))
        met = {entry.word for entry in found} | {text for text in token.met if is_made_of(text, words)}
        matcher = matcher_for(token.pattern)
        has_spaces = any(holds(ranges, ord(" ")) for ranges in matcher.characters)
        allowed = (word for word in words if token.allows(word) and (has_spaces or matcher.matches(word)))
        kept = replace(token, met=tuple(sorted(met)), vocabulary=tuple(sorted(allowed)))
        if met or (not only_listed and _has_text(kept)):
            yield kept


def _has_text(token: OpenToken) -> bool:
    with suppress(TooManyStatesError):
        return bool(language_of(token).arcs)
    return True


def _trimmed(whole: Variants, source: Lexicon, lexicon: Lexicon, lost: set[str]) -> Variants:
    """What is still productive and reachable, with the profiles of the smaller lexicon."""
    numbers = {profile: number for number, profile in enumerate(lexicon.profiles)}
    moved = {old: numbers[profile] for old, profile in enumerate(source.profiles) if profile in numbers}
    symbols = [
        replace(symbol, profiles=tuple(sorted(moved[each] for each in symbol.profiles if each in moved)))
        for symbol in whole.symbols
    ]
    return trimmed(Variants(tuple(symbols), whole.productions, whole.starts), lost)
