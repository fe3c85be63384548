"""Unification that never fails: it lists the places where two values clash, and keeps the first value there."""

from typing import NamedTuple

from stringgrammar.eliminate.feature_terms import BUILT, Bindings, Term, Terms
from stringgrammar.eliminate.patterns import LENGTH
from stringgrammar.model.features import SLASH, TYPE, Collection, Logic, feature_name

FeaturePath = tuple[str, ...]


class Clash(NamedTuple):
    path: FeaturePath
    wanted: Term
    found: Term


def blamed(path: FeaturePath) -> str:
    """The innermost feature that has a name: a type, a length or an item belongs to the feature that holds it."""
    named = [name for name in path if name not in (TYPE, LENGTH) and not name.isdigit()]
    return feature_name((named or path)[-1])


def unify(
    terms: Terms, one: Term, other: Term, bindings: Bindings, path: FeaturePath, clashes: list[Clash]
) -> Term:
    if not one or not other:
        return one or other
    left, first = _resolved(one, bindings)
    right, second = _resolved(other, bindings)
    if left and left == right:
        return left
    known = len(clashes)
    merged = _merged(terms, first, second, bindings, path, clashes)
    if len(clashes) > known and clashes[-1].path in (path, (*path, TYPE), (*path, LENGTH)):
        return one
    if not (variable := left or right):
        return merged
    bindings[variable] = merged
    if left and right:
        bindings[right] = left
    return variable


def _merged(
    terms: Terms, one: Term, other: Term, bindings: Bindings, path: FeaturePath, clashes: list[Clash]
) -> Term:
    if not one or not other or (isinstance(one, int) and one == other != BUILT):
        return one or other
    first, second = terms.pairs(one), terms.pairs(other)
    if first is None or second is None:
        clashes.append(Clash(path, one, other))
        return one
    merged, known = dict(first), len(clashes)
    # Structures of different kinds are one clash, however much else differs in them.
    for feature, term in sorted(second, key=lambda pair: pair[0] not in (TYPE, LENGTH)):
        merged[feature] = unify(terms, merged.get(feature, 0), term, bindings, (*path, feature), clashes)
        if feature in (TYPE, LENGTH) and len(clashes) > known:
            return one
    return terms.record(sorted(merged.items()))


def _resolved(term: Term, bindings: Bindings) -> tuple[int, Term]:
    """The last variable of a chain, or 0 if the term is none; and the value."""
    variable = 0
    while isinstance(term, int) and term < 0:
        variable, term = term, bindings.get(term, 0)
    return variable, term


def value_at(terms: Terms, term: Term, path: FeaturePath, bindings: Bindings) -> Term:
    for feature in path:
        term = _resolved(dict(terms.pairs(term) or ()).get(feature, 0), bindings)[1]
    return term


def shown(terms: Terms, term: Term) -> str:
    """A value much as NLTK writes it, with the inside of a structure left out."""
    pairs = terms.pairs(term)
    if pairs is not None:
        kind = terms.constants.get(dict(pairs).get(TYPE, 0), "")
        return f"{kind}{'[…]' if not kind or any(name not in (TYPE, SLASH, LENGTH) for name, _ in pairs) else ''}"
    return _constant(terms.constants[term])


def _constant(value: object) -> str:
    if isinstance(value, Collection):
        items = ", ".join(map(_constant, value.items))
        return f"{{{items}}}" if value.is_set else f"({items})"
    return f"<{value.text}>" if isinstance(value, Logic) else str(value)
