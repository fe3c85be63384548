"""The targets, and the steps that lead from an eliminated grammar to each one's text."""

from collections.abc import Callable, Iterable

from stringgrammar.export import bnf as bnf_format
from stringgrammar.export import nltk
from stringgrammar.export.source import rules_of
from stringgrammar.export.vocabulary import cut, warnings_about
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import ExportError

_WRITERS = {"bnf": bnf_format.write, "nltk": nltk.write}


def export(bnf: BNF, target: str, words: Iterable[str] | None, warn: Callable[[str], object]) -> str:
    grammar = bnf.source
    rules = rules_of(bnf)
    if not rules:
        raise ExportError(f"{grammar.name} has no sentence; 'stringgrammar check' says why")
    remarks = [f"The grammar {grammar.name}, with its restrictions eliminated."]
    if grammar.ignored:
        remarks.append(f"This is a superset of its language; left out: {', '.join(grammar.ignored)}.")
    if grammar.lexicon.guesses:
        remarks.append("Listed words only: the grammar's guesses for other words are not exported.")
        warn(remarks[-1])
    if words is not None:
        tokens = {token for word in words for token in word.split()}
        kept = cut(rules, tokens)
        remarks.append("This is a subset of its language.")
        for warning in (remarks[-1], *warnings_about(grammar, rules, kept, tokens)):
            warn(warning)
        rules = kept
    return _WRITERS[target](rules, remarks)
