"""The targets, and the steps that lead from an eliminated grammar to each one's text."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from stringgrammar.elimination.reduction.sharing.source import rules_of
from stringgrammar.exporters.formats import abnf, bnf, fsg, gbnf, jsgf, lark, llguidance, nltk, srgs
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.embedding import bounded, embedding_cycle
from stringgrammar.exporters.transforms.vocabulary import cut, warnings_about
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import ExportError, InputError, did_you_mean
from stringgrammar.model.lexicon import tokens_of
from stringgrammar.model.rules import Rules
from stringgrammar.support.collector import paused_collector

_WRITERS: dict[str, Callable[[Rules, Request], str]] = {
    "bnf": bnf.write,
    "nltk": nltk.write,
    "lark": lark.write,
    "gbnf": gbnf.write,
    "llguidance": llguidance.write,
    "jsgf": jsgf.write,
    "fsg": fsg.write,
    "srgs": srgs.write,
    "abnf": abnf.write,
}
ENDINGS = {
    "bnf": (".bnf",),
    "nltk": (".cfg", ".fcfg", ".nltk"),
    "lark": (".lark",),
    "gbnf": (".gbnf",),
    "llguidance": (".llg", ".llguidance"),
    "jsgf": (".jsgf", ".gram"),
    "fsg": (".fsg",),
    "srgs": (".grxml", ".srgs", ".xml"),
    "abnf": (".abnf",),
}
_COUNTING_TARGETS = ("bnf", "nltk")
_WITHOUT_NUL = ("gbnf", "jsgf", "fsg")  # their readers take it for the end of the text


def target_for(path: Path) -> str | None:
    return next((target for target, endings in ENDINGS.items() if path.suffix.lower() in endings), None)


@paused_collector()
def export(
    eliminated: BNF,
    target: str,
    words: Iterable[str] | None,
    limit: int | None,
    language: str,
    budget: float,
    warn: Callable[[str], object],
) -> str:
    check_request(target, limit, language)
    grammar = eliminated.source
    rules = rules_of(eliminated)
    if not rules:
        reason = "of listed words, and guesses are not exported" if eliminated.starts else "to export"
        raise ExportError(
            f"{grammar.name} has no sentence {reason}. 'stringgrammar check' shows what is amiss"
        )
    remarks = [f"The grammar {grammar.name}, with its restrictions eliminated."]
    if grammar.ignored:
        remarks.append(f"This is a superset of its language; left out: {', '.join(grammar.ignored)}.")
    if grammar.specialisation:
        remarks.append(str(grammar.specialisation))
    omissions = []
    if grammar.lexicon.guesses:
        omissions.append("listed words only: the grammar's guesses for other words are not exported")
    warnings = []
    if words is not None:
        tokens = set(tokens_of(words))
        whole, rules = rules, cut(rules, tokens)
        omissions.append(f"this is a subset: the sentences made of a list of {len(tokens):,} words")
        warnings = warnings_about(grammar, whole, rules, tokens)
    if limit is not None and embedding_cycle(rules):
        rules = _nested_at_most(rules, limit, budget)
        omissions.append(f"this is a subset: the sentences with centre-embedding at most {limit} deep")
    if target in _WITHOUT_NUL:
        _refuse_nul(rules, target)
    remarks += [f"{omission[0].upper()}{omission[1:]}." for omission in omissions]
    request = Request(grammar.name, tuple(remarks), language, budget, warnings.append)
    text = _WRITERS[target](rules, request)
    for warning in omissions + warnings:
        warn(warning)
    return text


def check_request(target: str, limit: int | None, language: str) -> None:
    if target not in ENDINGS:
        hint = did_you_mean(str(target), ENDINGS) or f"; choose from {', '.join(ENDINGS)}"
        raise InputError(f"unknown target '{target}'{hint}")
    if limit is not None and limit < 0:
        raise InputError(f"the limit is a depth of nesting, and cannot be {limit}; give 0 or more")
    if limit is not None and target in _COUNTING_TARGETS:
        raise InputError(f"{target} keeps every analysis at any depth; leave out --limit, or give --to jsgf")
    if not re.fullmatch("[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*", language):
        raise InputError(f"'{language}' is no language tag; give one such as en-GB or de")


def _nested_at_most(rules: Rules, limit: int, budget: float) -> Rules:
    kept = bounded(rules, limit, budget)
    if not kept:
        raise ExportError(f"every sentence nests more than {limit} deep; raise --limit")
    return kept


def _refuse_nul(rules: Rules, target: str) -> None:
    for word in (word for definition in rules for word in definition.words() if "\0" in word):
        raise ExportError(
            f"{target} cannot write the word {word!r}: its readers take a NUL for the end of the text. "
            "Respell the word, or leave it out with --words"
        )
