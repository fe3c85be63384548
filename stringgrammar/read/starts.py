"""A start that asks for features: `NP[NUM=pl]` in NLTK's notation, or `np(plural, _)` in Prolog's."""

from stringgrammar.model.errors import GrammarError, InputError
from stringgrammar.model.features import Structure
from stringgrammar.model.grammar import Grammar
from stringgrammar.read.decoding import Source


def start_with_features(text: str, grammar: Grammar) -> tuple[str, Structure]:
    """The name and the features."""
    from stringgrammar.read.dcg.reader import read_call
    from stringgrammar.read.fcfg.reader import read_category

    try:
        if text.endswith(")"):
            return read_call(Source("start", f"{text} ."), grammar)
        return read_category(Source("start", f"% start {text}"))
    except GrammarError as error:
        raise InputError(f"cannot read the start '{text}': {error.message}") from None
