"""The `skip`, `wildcard` and `message` statements of a `.sg` grammar, which are about text as people say it."""

from dataclasses import replace

from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Entry, Lexicon, OpenToken
from stringgrammar.read.sg.statements import Statements
from stringgrammar.read.words import without_listed

_ANY_WORDS = r"\S+(?: \S+)*"


def with_skips_and_messages(grammar: Grammar, statements: Statements) -> Grammar:
    """A later message for a restriction replaces an earlier one."""
    skips = [word for (words,) in statements.by_kind["skip"] for word in words]
    for word in skips:
        if not word:
            raise word.error("a word cannot be empty")
    names = {each.name for each in grammar.restrictions} | {each.name for each in grammar.orders}
    names |= {before.shape.name for before in grammar.befores}
    messages = {name.among(names, "a restriction"): str(text) for name, text in statements.by_kind["message"]}
    return replace(
        grammar,
        lexicon=_with_wildcards(_with_spoken_numbers(grammar.lexicon, statements), statements),
        skips=tuple(dict.fromkeys(map(str, skips))),
        messages=tuple(messages.items()),
    )


def _with_wildcards(lexicon: Lexicon, statements: Statements) -> Lexicon:
    declared = [category.name for category in lexicon.categories]
    places = {
        name.among(declared, "a declared category"): name.place
        for names in statements.by_kind["wildcard"]
        for name in names
    }
    tokens = [OpenToken(_ANY_WORDS, Entry("", name), at, is_wildcard=True) for name, at in places.items()]
    added = (without_listed(token, lexicon.entries) for token in tokens)
    return replace(lexicon, open_tokens=(*lexicon.open_tokens, *added)) if tokens else lexicon


def _with_spoken_numbers(lexicon: Lexicon, statements: Statements) -> Lexicon:
    """A spelling that the category lists already is not heard a second time."""
    spelt = {first.place for *_, first, _, language, _ in statements.by_kind["numbers"] if language}
    listed = {(entry.word, entry.category) for entry in lexicon.entries} if spelt else set()

    def heard(entry: Entry) -> Entry:
        if "-" not in entry.word or not (entry.meaning and entry.meaning.place in spelt):
            return entry
        spoken = " ".join(entry.word.replace("-", " ").split())
        return entry if (spoken, entry.category) in listed else replace(entry, spoken=spoken)

    return replace(lexicon, entries=tuple(map(heard, lexicon.entries))) if spelt else lexicon
