"""The rules of an affix grammar: the eliminated grammar's own, with labels before or after them.

Only nodes of the source's tree get an affix. A helper string is one symbol for each use that it has in a node.
"""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.engines.transducer.principles import Affix, Principles
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.symbols import Production


class Use(Enum):
    NODE = auto()
    IN_SET = auto()  # more members of the same adjunct set, or the elements of a transparent string
    IN_ROW = auto()  # one or more conjuncts of the same row
    PREFIXED = auto()  # the same, but the first is under way and has had its prefix
    UNPREFIXED = auto()  # the same, but the first is under way and will have a postfix


class AffixSymbol(NamedTuple):
    """A symbol of the eliminated grammar, with one use for each node that it gives."""

    symbol: int
    uses: tuple[Use, ...] = (Use.NODE,)


class AffixRule(NamedTuple):
    """`predicted` is None, unless the rule holds only where the left sister does, or does not, predict it."""

    prefixes: tuple[str, ...]
    body: tuple[AffixSymbol, ...]
    postfixes: tuple[str, ...]
    predicted: bool | None
    begins_node: bool  # so that its first element has no left sister


def affix_rules(automaton: ItemAutomaton, principles: Principles) -> dict[AffixSymbol, list[AffixRule]]:
    """The rules of each part that the starts lead to. What covers no word is left out."""
    widths, first = automaton.widths, automaton.first_follow.first

    def body(symbols: Sequence[int], uses: Sequence[Use]) -> tuple[AffixSymbol, ...]:
        parts, at = [], 0
        for symbol in symbols:
            width = widths.get(symbol, 1)
            if first[symbol] and symbol in automaton.transparent and symbol not in widths:
                parts.append(AffixSymbol(symbol, (Use.IN_SET,)))
            elif first[symbol]:
                parts.append(AffixSymbol(symbol, tuple(uses[at : at + width])))
            at += width
        return tuple(parts)

    def rules(production: Production, uses: tuple[Use, ...]) -> Iterator[AffixRule]:
        _, rhs, shape = production
        nodes = automaton.width(rhs)
        carries_on = shape.fold is Fold.SPLICE or (uses[0] is Use.IN_ROW and shape.fold is Fold.JOIN)
        begins_node = not carries_on and uses[0] in (Use.NODE, Use.IN_ROW)
        for prefixes, inner, postfixes, predicted in _placements(shape, uses, nodes, principles):
            if parts := body(rhs, inner):
                yield AffixRule(prefixes, parts, postfixes, predicted, begins_node)

    found: dict[AffixSymbol, list[AffixRule]] = {}

    def elements(part: AffixSymbol) -> list[AffixSymbol]:
        symbol, uses = part
        found[part] = [
            rule for production in automaton.bnf.options[symbol] for rule in rules(production, uses)
        ]
        return [element for rule in found[part] for element in rule.body]

    reachable((part for start in automaton.bnf.starts for part in body([start], [Use.NODE])), elements)
    return found


def _placements(
    shape: Shape, uses: tuple[Use, ...], nodes: int, principles: Principles
) -> Iterator[tuple[tuple[str, ...], Sequence[Use], tuple[str, ...], bool | None]]:
    """The prefixes, the uses of the nodes, the postfixes, and where that holds."""
    use, label = uses[0], (shape.string,)
    row_end = label if use is Use.NODE and shape.fold in (Fold.JOIN, Fold.SHARE) else ()
    own = nodes if shape.fold is Fold.OPTION else shape.size
    if shape.fold is Fold.SPLICE:
        yield (), uses, (), None
    elif shape.fold is Fold.JOIN:
        yield (), [Use.IN_ROW if row_end else use, Use.NODE, Use.IN_ROW], row_end, None
    elif use is Use.IN_SET:
        yield (), [*[Use.NODE] * own, *[Use.IN_SET] * (nodes - own)], (), None
    else:
        begun = {Use.PREFIXED: Affix.PREFIX, Use.UNPREFIXED: Affix.POSTFIX}
        affix = begun.get(use) or principles.affix(shape)
        # The first conjunct of a row has no left sister.
        for predicted in (True, False) if affix is Affix.BY_SISTER and not row_end else (None,):
            is_prefix = affix.beside(bool(predicted)) is Affix.PREFIX
            goes_on = shape.fold is Fold.SHARE
            rest = (Use.PREFIXED if is_prefix else Use.UNPREFIXED) if goes_on else Use.IN_SET
            yield (
                label if is_prefix and use not in begun else (),
                [*[Use.NODE] * own, *[rest] * (nodes - own)],
                row_end if is_prefix or goes_on else label,
                predicted,
            )
