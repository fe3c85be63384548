"""Making a grammar smaller when only its sentences matter, and not how many analyses each has."""

from stringgrammar.algorithms.graphs import components
from stringgrammar.algorithms.partition import coarsest_partition
from stringgrammar.cfg.rules import START, Item, Row, Rules, substituted, trimmed


def merged(rules: Rules) -> Rules:
    """No option twice, no string that only renames another, and no two strings with the same options."""
    return _without_equivalents(_without_renamings(rules))


def _without_renamings(rules: Rules) -> Rules:
    """Strings that lead to each other by options of one element have the same sentences, and become one."""

    def units(number: int) -> list[int]:
        return [row[0] for row in rules[number].options if len(row) == 1 and isinstance(row[0], int)]

    result = list(rules)
    aliases: dict[Item, Item] = {}
    for component in components(range(len(rules)), units):
        kept = min(component)
        aliases.update(dict.fromkeys(component, kept))
        rows = (row for number in sorted(component) for row in rules[number].options)
        options = dict.fromkeys(substituted(row, aliases) if len(row) == 1 else row for row in rows)
        options.pop((kept,), None)
        result[kept] = rules[kept].having(options)
        only, *others = options
        if not others and len(only) == 1 and isinstance(only[0], int) and kept != START:
            aliases.update(dict.fromkeys(component, only[0]))
    return _replaced(result, aliases)


def _without_equivalents(rules: Rules) -> Rules:
    def behaviour(number: int, blocks: list[int]) -> frozenset[Row]:
        rows = rules[number].options
        return frozenset(
            [tuple([each if isinstance(each, str) else blocks[each] for each in row]) for row in rows]
        )

    kinds = [number == START for number in range(len(rules))]  # no space may come before the start
    blocks = coarsest_partition(kinds, lambda number: rules[number].references(), behaviour)
    firsts: dict[int, int] = {}
    return _replaced(rules, {number: firsts.setdefault(block, number) for number, block in enumerate(blocks)})


def _replaced(rules: Rules, aliases: dict[Item, Item]) -> Rules:
    return trimmed(
        [each.having(dict.fromkeys([substituted(row, aliases) for row in each.options])) for each in rules]
    )
