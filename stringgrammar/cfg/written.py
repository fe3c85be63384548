"""From an eliminated grammar to the rules that are exported, in the source's order and with their origins."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain

from stringgrammar.algorithms.interning import Derived
from stringgrammar.cfg.rules import (
    Definition,
    Item,
    Row,
    Rules,
    size,
    substituted,
    trimmed,
    with_distinct_options,
)
from stringgrammar.cfg.sharing import shared
from stringgrammar.lexicon.open_tokens import placeholder
from stringgrammar.model.bnf import BNF, Stage
from stringgrammar.model.symbols import Role, Symbol
from stringgrammar.support.collector import paused_collector

WEIGHT = "\t"  # no real word has a tab
_MOST_NAMED = 4


def rules_of(bnf: BNF, spoken: bool = False, weighted: bool = False) -> Rules:
    """One option for each production and each listed entry or open token, so the analyses are all there.

    Numbers are spelt as they are `spoken`, if that is asked for. In `weighted` rules, each option of a choice
    begins with a made-up word: `WEIGHT` and the figure.
    """
    grammar = bnf.source
    sources = [each.name for each in grammar.strings] + [each.name for each in grammar.lexicon.categories]
    ranks = {name: rank for rank, name in enumerate(sources)}

    def place(number: int) -> tuple[bool, int, bool, str]:
        symbol = bnf.symbols[number]
        return bnf.starts != (number,), ranks.get(symbol.source, len(ranks)), symbol.helper, symbol.name

    named = sorted((n for n, symbol in enumerate(bnf.symbols) if symbol.role is not Role.LITERAL), key=place)
    needs_start = len(bnf.starts) != 1
    items: dict[Item, Item] = {number: symbol.name for number, symbol in enumerate(bnf.symbols)}
    items.update((number, at) for at, number in enumerate(named, needs_start))

    causes = Counter(chain.from_iterable(symbol.restrictions for symbol in bnf.symbols))
    words = _words_by_class(bnf, spoken)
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
        rows = [substituted(production.rhs, items) for production in bnf.options[number]]
        if is_class:
            rows = words[number] + [(placeholder(token),) for token in bnf.open_tokens(number)]
        if weighted:
            rows = _with_weights(bnf, number, rows)
        rank = ranks.get(symbol.source, len(ranks))
        rules.append(
            Definition(symbol.name, tuple(rows), symbol.source, _origin(symbol, causes), rank, is_class)
        )
    return trimmed(rules)


def _with_weights(bnf: BNF, number: int, rows: list[Row]) -> list[Row]:
    """An option that has no weight, such as the end of a repetition, gets the mean of the others."""
    weights = [entry.weight for entry in sorted(bnf.entries(number), key=lambda entry: entry.word)]
    for shape in (production.shape for production in bnf.options[number]):
        options = bnf.source.by_name[shape.string].options
        weights.append(None if shape.option is None else options[shape.option].weight)
    if len(set(rows)) < 2:
        return rows
    given = list(filter(None, weights)) or [1]
    totals, usual = dict.fromkeys(rows, 0.0), sum(given) / len(given)
    for row, weight in zip(rows, weights, strict=True):
        totals[row] += weight or usual
    return [(f"{WEIGHT}{Decimal(f'{total:g}'):f}", *row) for row, total in totals.items()]


def weight_and_rest(row: Row) -> tuple[str, Row]:
    """The figure is empty if the option has no weight."""
    is_weighted = row and isinstance(row[0], str) and row[0].startswith(WEIGHT)
    return (str(row[0]).removeprefix(WEIGHT), row[1:]) if is_weighted else ("", row)


def _words_by_class(bnf: BNF, spoken: bool) -> list[list[Row]]:
    """For each symbol, its listed words in alphabetical order. All words are sorted once, since classes overlap."""
    by_profile = bnf.source.lexicon.entries_by_profile
    words: list[list[Row]] = [[] for _ in bnf.symbols]
    holders: list[list[list[Row]]] = [[] for _ in by_profile]
    for symbol, held in zip(bnf.symbols, words, strict=True):
        for profile in symbol.profiles:
            holders[profile].append(held)
    for row, profile in sorted(
        (((spoken and entry.spoken) or entry.word,), n)
        for n, entries in enumerate(by_profile)
        for entry in entries
    ):
        for held in holders[profile]:
            held.append(row)
    return words


@Derived
def written_rules(bnf: BNF) -> Rules:
    """Just what the `.bnf` file defines."""
    with paused_collector():
        return with_distinct_options(shared(rules_of(bnf)))


def written_stage(bnf: BNF) -> Stage:
    rules = written_rules(bnf)
    strings = [definition for definition in rules if not definition.is_word_class]
    options = sum(len(string.options) for string in strings)
    symbols = sum(size(definition.options) for definition in rules)
    return Stage("sharing", len(strings), options, len(rules) - len(strings), symbols)


def _origin(symbol: Symbol, causes: Counter[str]) -> str:
    if symbol.name == symbol.source and not symbol.narrowing:
        return ""
    origin = f"{'part of' if symbol.helper else 'from'} {symbol.source}"
    origin += f": {symbol.narrowing}" if symbol.narrowing else ""
    return f"{origin} [{_named(symbol.restrictions, causes)}]" if symbol.restrictions else origin


def _named(restrictions: Sequence[str], causes: Counter[str]) -> str:
    """Of a long list, those that split the fewest symbols say the most about this one."""
    if len(restrictions) <= _MOST_NAMED + 1:
        return ", ".join(restrictions)
    rarest = sorted(sorted(restrictions, key=causes.__getitem__)[:_MOST_NAMED])
    return f"{', '.join(rarest)} and {len(restrictions) - _MOST_NAMED} more"
