"""The definitions that sharing adds: what one costs, and what it is called."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from stringgrammar.cfg.names import Names, typical_words
from stringgrammar.cfg.rules import Definition, Item, Row, Rules, size

# A definition's name and comment take about as much room as this many symbols.
DEFINITION_COST = 2
# A source whose variants come to no more symbols than this reads best as the paper would write it.
SHORT_SOURCE = 40


def long_sources(rules: Rules) -> set[str]:
    sizes: Counter[str] = Counter()
    for definition in rules:
        if sizes[definition.source] <= SHORT_SOURCE:
            sizes[definition.source] += size(definition.options)
    return {source for source, symbols in sizes.items() if symbols > SHORT_SOURCE}


def unnamed_piece(owner: Definition, options: Iterable[Row]) -> Definition:
    """It gets its name last, so that no name is spent on a piece that is inlined again."""
    return Definition("", tuple(options), owner.source, "", owner.rank, owner.is_word_class)


def with_named_pieces(rules: Rules) -> Rules:
    names = Names(definition.name for definition in rules)
    return [each if each.name else _named(each, rules, names) for each in rules]


def _named(piece: Definition, rules: Rules, names: Names) -> Definition:
    origin = f"part of {piece.source}"
    if piece.is_word_class:
        return replace(piece, name=names.like(piece.source, _some_words(piece, rules)), origin=origin)
    firsts, lasts = (_edge_sources(piece, rules, edge) for edge in (0, -1))
    if len(firsts) > 1 or len(lasts) > 1 or not firsts or not lasts:
        stem = f"{piece.source}_options"
    elif firsts == lasts:
        stem = f"{firsts[0]}_choice"
    else:
        stem = f"{firsts[0]}_to_{lasts[0]}"
    return replace(piece, name=names.numbered(stem, piece.source), origin=origin)


def _some_words(piece: Definition, rules: Rules) -> Sequence[str]:
    """Typical words of a set; of a union of sets, those of its first few members."""
    level = [piece]
    while not (words := [word for each in level for word in each.words()]):
        level = [rules[number] for each in level for number in each.references()][:3]
    return typical_words(words)


def _edge_sources(piece: Definition, rules: Rules, edge: int) -> list[str]:
    """The sources of the elements with which a piece begins or ends, looking into other pieces."""
    sources: dict[str, None] = {}
    seen: set[Item] = set()
    waiting = [piece]
    for each in waiting:
        for item in [row[edge] if row else "" for row in each.options]:
            if isinstance(item, str):
                return []
            if rules[item].name:
                sources[rules[item].source] = None
            elif item not in seen:
                seen.add(item)
                waiting.append(rules[item])
    return list(sources)
