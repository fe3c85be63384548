"""A BNF as rules over single tokens, so that it no longer matters how a grammar groups them into words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from operator import itemgetter

from stringgrammar.algorithms.interning import Numbering
from stringgrammar.algorithms.regular.automata import Automaton, TooManyStatesError, difference
from stringgrammar.algorithms.regular.matching import matcher_for
from stringgrammar.algorithms.regular.syntax import first_group
from stringgrammar.generation.samples import entries_by_profile
from stringgrammar.lexicon.open_tokens import language_of
from stringgrammar.lexicon.trie import words_of
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import GrammarError
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import OpenToken
from stringgrammar.model.symbols import Production, Role, Symbol

Rule = tuple[int, tuple[int, ...]]


def vocabulary_of(*grammars: Grammar) -> Numbering[str]:
    """The listed tokens, the samples of open tokens, and a text for each way in which those overlap."""
    texts = [word.text for grammar in grammars for word in words_of(grammar)]
    overlaps: list[Automaton] = []
    for lexicon in (grammar.lexicon for grammar in grammars if grammar.lexicon.open_tokens):
        texts += (entry.word for entries in entries_by_profile(lexicon) for entry in entries)
        for language in map(_language, lexicon.open_tokens):
            outside = [difference(each, language) for each in overlaps]
            parts = [*outside, *map(difference, overlaps, outside), difference(language, *overlaps)]
            overlaps = [part for part in parts if part.arcs]
    listed = set(texts)
    for part in overlaps:
        texts.append(next((text for text in part.texts(2 * len(part.arcs)) if text not in listed), ""))
    return Numbering(dict.fromkeys(token for text in texts for token in text.split(" ") if token))


def _language(token: OpenToken) -> Automaton:
    try:
        return language_of(token)
    except TooManyStatesError:
        raise GrammarError("this token's automaton is too large; simplify it", token.place) from None


def token_rules(bnf: BNF, vocabulary: Numbering[str]) -> list[Rule]:
    """Rules with one derivation for each analysis that has no guess.

    The first symbols are the tokens of the vocabulary, and the next is the start.
    """

    def spelt(text: str) -> tuple[int, ...]:
        return tuple([vocabulary[token] for token in text.split(" ")])

    start, lexicon = len(vocabulary), bnf.source.lexicon
    rows = [
        spelt(symbol.name) if symbol.role is Role.LITERAL else (number,)
        for number, symbol in enumerate(bnf.symbols, start + 1)
    ]
    rules = [(start, rows[each]) for each in bnf.starts]
    rules += [(rows[lhs][0], sum(map(rows.__getitem__, rhs), ())) for lhs, rhs, _ in bnf.productions]
    # The profiles that the same word classes hold become one symbol.
    holders: list[list[int]] = [[] for _ in lexicon.profiles]
    for number, symbol in enumerate(bnf.symbols, start + 1):
        for profile in symbol.profiles:
            holders[profile].append(number)
    first, merged = start + 1 + len(rows), Numbering[tuple[int, ...]]()
    heads = [first + merged[tuple(classes)] for classes in holders]
    for head, classes in enumerate(merged, first):
        row = (head,)
        rules += [(number, row) for number in classes]
    for head, entries in zip(heads, lexicon.entries_by_profile, strict=True):
        rules += [(head, spelt(entry.word)) for entry in entries]
    first += len(merged)
    stated: defaultdict[object, list[Automaton]] = defaultdict(list)
    for token in lexicon.open_tokens:
        # A reading that two tokens state counts once. Without a group, its text decides its meaning.
        has_group = first_group(matcher_for(token.pattern).expression) is not None
        earlier = stated[token.entry, token.decimal_mark, has_group and token.pattern]
        earlier.append(language := difference(_language(token), *earlier))
        rules.append((heads[lexicon.profile_of(token.entry)], (first,)))
        rules += _right_linear(language, vocabulary.by_number, first)
        first += len(language.arcs) + 1
    return rules


def _right_linear(language: Automaton, tokens: Sequence[str], first: int) -> Iterator[Rule]:
    """The rows of tokens that spell a text of the language. Its states are the symbols from `first` on."""
    prefixes, seen = [(0, "")], {0}
    for state, prefix in prefixes:
        for number, token in enumerate(tokens):
            if language.after(prefix + token) in language.finals:
                yield first + state, (number,)
            if (target := language.after(text := f"{prefix}{token} ")) is not None:
                yield first + state, (number, first + target)
                if target not in seen:
                    seen.add(target)
                    prefixes.append((target, text))


def by_token_classes(bnf: BNF) -> tuple[BNF, dict[str, list[str]]]:
    """Tokens that stand in just the same rules form a class, within which a swap changes no count.

    This gives a BNF to list the sentences that use only the first of each class, and the classes by their first.
    """
    vocabulary = vocabulary_of(bnf.source)
    rules, tokens = token_rules(bnf, vocabulary), vocabulary.by_number
    contexts: list[list[tuple[int, ...]]] = [[] for _ in tokens]
    for lhs, rhs in rules:
        for at in (at for at, symbol in enumerate(rhs) if symbol < len(tokens)):
            contexts[rhs[at]].append((lhs, at, *rhs[:at], *rhs[at + 1 :]))
    alike: dict[tuple[tuple[int, ...], ...], list[str]] = {}
    for token, found in zip(tokens, contexts, strict=True):
        alike.setdefault(tuple(sorted(found)), []).append(token)
    classes = {members[0]: members for members in alike.values()}
    symbols = [Symbol("", Role.STRING, "")] * size_of(rules, len(tokens))
    for token in classes:
        symbols[vocabulary[token]] = Symbol(token, Role.LITERAL, token)
    productions = tuple(Production(lhs, rhs, Shape(Fold.OPTION, "")) for lhs, rhs in rules)
    return replace(bnf, symbols=tuple(symbols), productions=productions, starts=(len(tokens),)), classes


def size_of(rules: list[Rule], start: int) -> int:
    """How many symbols there are."""
    return 1 + max(chain([start], map(itemgetter(0), rules), chain.from_iterable(map(itemgetter(1), rules))))
