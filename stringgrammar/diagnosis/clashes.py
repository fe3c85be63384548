"""Telling a user about a clash of two feature values."""

from stringgrammar.elimination.constraints.features.terms import (
    Bindings,
    FeaturePath,
    FeatureTerm,
    Terms,
    resolved,
)
from stringgrammar.model.features import LENGTH, SLASH, TYPE, Collection, Logic, feature_name


def blamed(path: FeaturePath) -> str:
    """The innermost feature that has a name: a type, a length or an item belongs to the feature that holds it."""
    named = [name for name in path if name not in (TYPE, LENGTH) and not name.isdigit()]
    return feature_name((named or path)[-1])


def value_at(terms: Terms, term: FeatureTerm, path: FeaturePath, bindings: Bindings) -> FeatureTerm:
    for feature in path:
        term = dict(terms.pairs(term) or ()).get(feature, 0)
        if isinstance(term, int) and term < 0:
            _, term = resolved(term, bindings)
    return term


def shown(terms: Terms, term: FeatureTerm) -> str:
    """A value much as NLTK writes it, with the inside of a structure left out."""
    pairs = terms.pairs(term)
    if pairs is not None:
        kind = terms.constants.get(dict(pairs).get(TYPE, 0), "")
        says_more = any(name not in (TYPE, SLASH, LENGTH) for name, _ in pairs)
        return f"{kind}[…]" if says_more or not kind else str(kind)
    return _constant(terms.constants[term])


def _constant(value: object) -> str:
    if isinstance(value, Collection):
        items = ", ".join(map(_constant, value.items))
        return f"{{{items}}}" if value.is_set else f"({items})"
    return f"<{value.text}>" if isinstance(value, Logic) else str(value)
