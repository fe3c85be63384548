"""Keeping a long option linear in size, once restrictions have split it into cases.

Under a concord, any one of forty optional elements can be the first to settle the number. That makes forty cases of
forty elements each. Left factoring, with equal endings made once, makes them a minimal automaton.
"""

from dataclasses import replace

from stringgrammar.algorithms.interning import Numbering
from stringgrammar.cfg.names import Names, joined
from stringgrammar.cfg.rules import by_first
from stringgrammar.model.bnf import BNF
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.symbols import Production, Role, Symbol

LONG = 12  # symbols in a row
_MOST_COPIED = 8  # symbols in the endings that are written where they stand

_Rows = tuple[tuple[int, ...], ...]


def factored(bnf: BNF) -> BNF:
    """The same grammar, in which the cases of each long option share their beginnings and their endings."""
    if all(len(rhs) <= LONG for _, rhs, _ in bnf.productions):
        return bnf
    cases: dict[tuple[int, Shape], list[tuple[int, ...]]] = {}
    for lhs, rhs, shape in bnf.productions:
        cases.setdefault((lhs, shape), []).append(rhs)
    endings: Numbering[tuple[str, _Rows]] = Numbering()
    causes: dict[str, set[str]] = {}

    def productions(lhs: int, shape: Shape, rows: _Rows) -> list[Production]:
        found = []
        for first, rests in by_first(rows).items():
            if sum(map(len, rests)) > _MOST_COPIED and max(map(len, rests)) > 1:
                rests = [(len(bnf.symbols) + endings[shape.string, tuple(sorted(rests))],)]
            found += [Production(lhs, (first, *rest), shape) for rest in rests]
        return found

    made = []
    for (lhs, shape), rows in cases.items():
        if len(rows) > 1 and shape.fold in (Fold.OPTION, Fold.SPLICE) and max(map(len, rows)) > LONG:
            made += productions(lhs, shape, tuple(rows))
            elements = (bnf.symbols[element] for element in set().union(*rows))
            causes.setdefault(shape.string, set()).update(*(each.restrictions for each in elements))
        else:
            made += [Production(lhs, row, shape) for row in rows]
    if not endings:
        return bnf
    symbols = list(bnf.symbols)
    names = Names([*bnf.source.by_name, *(symbol.name for symbol in symbols)])
    for string, ending in endings.by_number:
        made += productions(len(symbols), Shape(Fold.SPLICE, string), ending)
        first = symbols[ending[0][0]].source
        name = names.numbered(joined(string, "from", first), string)
        text = f"the elements from {first} on, shared by several options"
        symbols.append(Symbol(name, Role.STRING, string, text, tuple(sorted(causes[string])), helper=True))
    return replace(bnf, symbols=tuple(symbols), productions=tuple(made))
