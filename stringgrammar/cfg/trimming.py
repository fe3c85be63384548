"""Removing the useless symbols of a BNF (Hopcroft & Ullman 1979), once some of its words are gone."""

from collections.abc import Container

from stringgrammar.algorithms.graphs import derivable, reachable
from stringgrammar.model.specialisation import Variants
from stringgrammar.model.symbols import Production, Role


def trimmed(whole: Variants, lost_literals: Container[str] = ()) -> Variants:
    """What is productive and reachable. A word class with no profile is not productive."""
    symbols = whole.symbols
    terminals = (
        number
        for number, symbol in enumerate(symbols)
        if symbol.profiles or (symbol.role is Role.LITERAL and symbol.name not in lost_literals)
    )
    productive = derivable(((lhs, rhs) for lhs, rhs, _ in whole.productions), terminals)
    productions = [each for each in whole.productions if productive.issuperset(each.rhs)]
    elements: list[set[int]] = [set() for _ in symbols]
    for lhs, rhs, _ in productions:
        elements[lhs].update(rhs)
    starts = [start for start in whole.starts if start in productive]
    kept = {old: new for new, old in enumerate(sorted(reachable(starts, elements.__getitem__)))}
    return Variants(
        tuple(symbols[old] for old in kept),
        tuple(
            Production(kept[lhs], tuple(kept[each] for each in rhs), shape)
            for lhs, rhs, shape in productions
            if lhs in kept
        ),
        tuple(kept[start] for start in starts),
    )
