"""The steps that lead from an eliminated grammar to each target's text."""

from collections.abc import Callable, Iterator, Sequence
from importlib import import_module

from stringgrammar.cfg.left_corner import left_recursive_groups
from stringgrammar.cfg.nesting import bounded, embedding_cycle
from stringgrammar.cfg.rules import Rules
from stringgrammar.cfg.written import rules_of
from stringgrammar.exporters.options import CHARACTER_TARGETS, check_request
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.open_tokens import (
    Languages,
    languages_of,
    tokens_in,
    with_texts_listed,
)
from stringgrammar.lexicon.natural import attachments_of
from stringgrammar.lexicon.open_tokens import placeholder
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import ExportError, some_of
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import OpenToken
from stringgrammar.model.symbols import Role
from stringgrammar.specialisation.vocabulary import cut_to_vocabulary
from stringgrammar.support.collector import paused_collector

_FINITE_STATE = ("jsgf", "fsg")
_WITH_WEIGHTS = (*_FINITE_STATE, "srgs")
_WITHOUT_NUL = ("gbnf", "jsgf", "fsg")  # their readers take it for the end of the text


@paused_collector()
def export(
    eliminated: BNF,
    target: str,
    words: Sequence[str] | None,
    limit: int | None,
    language: str,
    budget: float,
    warn: Callable[[str], object],
    natural: bool = False,
    stage: str | None = None,
    root: str | None = None,
) -> str:
    check_request(target, limit, language, natural, root)
    grammar = eliminated.source
    if not eliminated.starts and not grammar.specialisation:
        causes = "; ".join([f"{grammar.name} has no sentence to export", *_without_words(grammar)])
        raise ExportError(f"{causes}. 'stringgrammar check' shows what is amiss")
    warnings: list[str] = []
    omissions = [*_left_out(grammar), *_without_words(grammar)]
    if words is not None:
        cut = cut_to_vocabulary(eliminated, words, warnings.append, only_listed=True)
        assert isinstance(cut, BNF)
        eliminated, grammar = cut, cut.source
        warnings.insert(0, f"t{str(grammar.specialisation)[1:-1]}")
    if not eliminated.starts:
        raise ExportError("; ".join(["no sentence can be made of the words in the list", *warnings[1:]]))
    if not (rules := rules_of(eliminated, spoken=target in _FINITE_STATE)):
        raise _only_guessed(eliminated)
    remarks = [f"The grammar {grammar.name}, with its restrictions eliminated."]
    if stage:
        remarks.append(f"It is written as {stage} leaves it, without sharing.")
    if grammar.ignored:
        remarks.append(f"This is a superset of its language; left out: {', '.join(grammar.ignored)}.")
    if grammar.specialisation:
        remarks.append(str(grammar.specialisation))
    is_weighted = False
    if _has_weights(grammar):
        if target in _WITH_WEIGHTS and not left_recursive_groups(rules):
            weighted = rules_of(eliminated, weighted=True)
            if not embedding_cycle(weighted) or (target not in _FINITE_STATE and limit is None):
                rules, is_weighted = weighted, True
        if not is_weighted:
            omissions.append(
                f"the weights are left out: only {', '.join(_WITH_WEIGHTS)} keep them, "
                "and not where left recursion or nesting has to be rewritten"
            )
    languages: Languages = {}
    open_tokens = tokens_in(rules, grammar.lexicon.open_tokens)
    if open_tokens and (words is not None or target not in CHARACTER_TARGETS):
        _refuse_open(list(open_tokens.values()), target)
        rules = with_texts_listed(rules, {word: _met(word, grammar) for word in open_tokens})
        if words is None:
            omissions.append(
                "this is a subset: each token has only its texts in the examples and the list of words"
            )
    else:
        languages = languages_of(open_tokens)
        # A token whose texts are all listed words adds nothing.
        rules = with_texts_listed(rules, {word: () for word in languages if not languages[word].arcs})
        if not rules:
            raise ExportError(f"{grammar.name} has no sentence to export: its tokens match only listed words")
    if limit is not None and embedding_cycle(rules):
        rules = _nested_at_most(rules, limit, budget)
        omissions.append(f"this is a subset: the sentences with centre-embedding at most {limit} deep")
    if target in _WITHOUT_NUL:
        _refuse_nul(rules, target)
    if target in _FINITE_STATE and (cycle := embedding_cycle(rules)):
        raise ExportError(
            f"{target} takes no centre-embedding, and {cycle[0]} can hold itself with words on both sides: "
            f"{' → '.join(cycle)}. Give --limit N to write the sentences that nest at most N deep"
        )
    remarks += [f"{omission[0].upper()}{omission[1:]}." for omission in omissions]
    if natural:
        remarks.append("Sentences are in natural spelling, with a first capital and attached words.")
    attachments = attachments_of(grammar) if natural else None
    request = Request(
        grammar.name,
        tuple(remarks),
        language,
        budget,
        warnings.append,
        languages,
        attachments,
        not stage,
        root,
        is_weighted,
    )
    text: str = import_module(f"stringgrammar.exporters.formats.{target}").write(rules, request)
    for warning in omissions + warnings:
        warn(warning)
    return text


def _left_out(grammar: Grammar) -> Iterator[str]:
    """What the parser has, and no target does."""
    if grammar.lexicon.guesses:
        yield "listed words only: the grammar's guesses for other words are not exported"
    if grammar.skips:
        yield f"the skip words are left out: {some_of(grammar.skips)}"
    if grammar.has_tags:
        yield "the tags are left out; parse the text with the source grammar to get them"


def _without_words(grammar: Grammar) -> Iterator[str]:
    lexicon = grammar.lexicon
    entries = (*lexicon.entries, *(token.entry for token in lexicon.open_tokens))
    if empty := {each.name for each in lexicon.categories if each.is_open} - {
        each.category for each in entries
    }:
        yield f"no words have been given for {some_of(empty)}, so the sentences that need them are left out"


def _has_weights(grammar: Grammar) -> bool:
    options = (option for string in grammar.strings for option in string.options)
    return any(each.weight for each in options) or any(each.weight for each in grammar.lexicon.entries)


def _named(token: OpenToken) -> str:
    category = token.entry.category
    return f"the wildcard {category}" if token.is_wildcard else f"the token {category} {token}"


def _met(word: str, grammar: Grammar) -> list[str]:
    alike = (token for token in grammar.lexicon.open_tokens if placeholder(token) == word)
    return sorted({text for token in alike for text in token.met})


def _refuse_open(tokens: list[OpenToken], target: str) -> None:
    if unmet := [token for token in tokens if not token.met]:
        raise ExportError(
            f"{target} has only listed words, and cannot express {' or '.join(map(_named, unmet))}. "
            "List the texts in the grammar, with 'numbers' or 'words'; or give --vocabulary with every word "
            f"to keep, these texts among them; or give --to with one of {', '.join(CHARACTER_TARGETS)}",
            unmet[0].place,
        )


def _only_guessed(eliminated: BNF) -> ExportError:
    classes = (n for n, symbol in enumerate(eliminated.symbols) if symbol.role is Role.WORD_CLASS)
    empty = {
        eliminated.symbols[n].source
        for n in classes
        if not eliminated.entries(n) and not eliminated.open_tokens(n)
    }
    return ExportError(
        f"{eliminated.source.name} has no sentence of listed words: each needs a guessed word, and guesses "
        f"are not exported. Give {some_of(empty)} a 'token', 'numbers' or 'words' statement, or list "
        "the guessed words of some sentences with --examples and --words"
    )


def _nested_at_most(rules: Rules, limit: int, budget: float) -> Rules:
    kept = bounded(rules, limit, budget)
    if not kept:
        raise ExportError(f"every sentence nests more than {limit} deep; raise --limit")
    return kept


def _refuse_nul(rules: Rules, target: str) -> None:
    for word in (word for definition in rules for word in definition.words() if "\0" in word):
        raise ExportError(
            f"{target} cannot write the word {word!r}: its readers take a NUL for the end of the text. "
            "Respell the word, or leave it out with --vocabulary"
        )
