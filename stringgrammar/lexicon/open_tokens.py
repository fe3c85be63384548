"""What an open token matches, and what each of its texts means."""

import re
from functools import lru_cache
from json.encoder import encode_basestring

from stringgrammar.algorithms.regular.automata import (
    PADDED,
    Automaton,
    automaton_of,
    automaton_of_words,
    difference,
)
from stringgrammar.algorithms.regular.matching import matcher_for
from stringgrammar.model.lexicon import Entry, Meaning, OpenToken

# How numbers are written with each decimal mark.
NUMBER_PATTERNS = {
    ".": r"[-+−]?(?:(?:[0-9]+|[0-9]{1,3}(?:[, ][0-9]{3})+)(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?",
    ",": r"[-+−]?(?:(?:[0-9]+|[0-9]{1,3}(?:[. ][0-9]{3})+)(?:,[0-9]*)?|,[0-9]+)(?:[eE][-+]?[0-9]+)?",
}


@lru_cache(64)
def language_of(token: OpenToken) -> Automaton:
    """The texts that the token gives an entry to. The spaces around a word are no part of it."""
    texts = difference(automaton_of(matcher_for(token.pattern)), PADDED, automaton_of_words(token.excepted))
    if token.vocabulary is None:
        return texts
    return difference(texts, difference(texts, automaton_of_words(token.vocabulary, repeated=True)))


def placeholder(token: OpenToken) -> str:
    """The made-up word for a token among the rules of an export. It has a tab, which no real word has."""
    return f"{token.entry.category}\t{token}".replace(" ", "\\x20")


def category_of(placeholder: str) -> str:
    return placeholder.partition("\t")[0]


def entry_of(token: OpenToken, text: str) -> Entry | None:
    """The entry that the token gives to this text, if any."""
    matcher = matcher_for(token.pattern)
    if (
        text != text.strip()
        or text in token.excepted_words
        or not (token.allows(text) and matcher.matches(text))
    ):
        return None
    return entry_with(token, text, matcher.groups(text, 0, [len(text)])[len(text)])


def entry_with(token: OpenToken, text: str, group: str) -> Entry:
    """The entry for a text that is known to match."""
    number = token.decimal_mark and _number(group, token.decimal_mark)
    meaning = Meaning(number or encode_basestring(group), token.place)
    return Entry(
        text, token.entry.category, token.entry.subcategories, token.entry.features, meaning, open=True
    )


def _number(text: str, decimal_mark: str) -> str | None:
    """The number as JSON writes it."""
    if not matcher_for(NUMBER_PATTERNS[decimal_mark]).matches(text):
        return None
    digits, _, exponent = text.lower().partition("e")
    whole, _, fraction = digits.partition(decimal_mark)
    whole = re.sub("[^0-9]", "", whole).lstrip("0") or "0"
    sign = "-" if text[0] in "-−" else ""
    return f"{sign}{whole}{fraction and '.'}{fraction}{exponent and 'e'}{exponent}"
