"""From an eliminated grammar to the rules that are exported, in the source's order and with their origins."""

from collections.abc import Iterable

from stringgrammar.model.bnf import BNF, Role, Symbol
from stringgrammar.model.rules import Definition, Item, Row, Rules, substituted, trimmed


def rules_of(bnf: BNF) -> Rules:
    """One option for each production and each listed entry, so the analyses are all there."""
    grammar = bnf.source
    sources = [each.name for each in grammar.strings] + [each.name for each in grammar.lexicon.categories]
    ranks = {name: rank for rank, name in enumerate(sources)}

    def place(number: int) -> tuple[bool, bool, str]:
        symbol = bnf.symbols[number]
        return bnf.starts != (number,), symbol.helper, symbol.name

    named = sorted((n for n, symbol in enumerate(bnf.symbols) if symbol.role is not Role.LITERAL), key=place)
    needs_start = len(bnf.starts) != 1
    items: dict[Item, Item] = {number: symbol.name for number, symbol in enumerate(bnf.symbols)}
    items.update((number, at) for at, number in enumerate(named, needs_start))

    rules = []
    if needs_start:
        name = grammar.starts[0] if len(grammar.starts) == 1 else "START"
        taken = any(bnf.symbols[number].name == name for number in named)
        starts = tuple((items[start],) for start in bnf.starts)
        rules.append(
            Definition(f"{name}_any" if taken else name, starts, name, "any one of the start strings")
        )
    for number in named:
        symbol = bnf.symbols[number]
        is_class = symbol.role is Role.WORD_CLASS
        rows: Iterable[Row] = (substituted(production.rhs, items) for production in bnf.options[number])
        if is_class:
            rows = sorted((entry.word,) for entry in bnf.entries(number))
        rank = ranks.get(symbol.source, len(ranks))
        rules.append(Definition(symbol.name, tuple(rows), symbol.source, _origin(symbol), rank, is_class))
    return trimmed(rules)


def _origin(symbol: Symbol) -> str:
    if symbol.name == symbol.source and not symbol.narrowing:
        return ""
    origin = f"{'part of' if symbol.helper else 'from'} {symbol.source}"
    origin += f": {symbol.narrowing}" if symbol.narrowing else ""
    return f"{origin} [{', '.join(symbol.restrictions)}]" if symbol.restrictions else origin
