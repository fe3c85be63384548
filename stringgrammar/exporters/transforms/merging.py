"""Making a grammar smaller when only its sentences matter, and not how many analyses each has."""

from collections import defaultdict

from stringgrammar.algorithms.graphs import components
from stringgrammar.model.rules import START, Item, Row, Rules, substituted, trimmed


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
    """Partition refinement. Only the users of a string that changed its block are looked at again."""
    users: list[set[int]] = [set() for _ in rules]
    for number, definition in enumerate(rules):
        for used in definition.references():
            users[used].add(number)
    blocks = [0] + [1] * (len(rules) - 1)  # the start stays apart: no space may come before it
    block_of: dict[Item, Item] = dict(enumerate(blocks))
    sizes = [1, len(rules) - 1]
    unsettled = set(range(len(rules)))
    while unsettled:
        parts: defaultdict[int, dict[frozenset[Row], list[int]]] = defaultdict(dict)
        for number in unsettled:
            if sizes[blocks[number]] > 1:
                options = frozenset([substituted(row, block_of) for row in rules[number].options])
                parts[blocks[number]].setdefault(options, []).append(number)
        unsettled = set()
        for block, by_options in parts.items():
            groups = sorted(by_options.values(), key=len)
            if sum(map(len, groups)) == sizes[block]:
                groups.pop()
            for group in groups:
                for number in group:
                    block_of[number] = blocks[number] = len(sizes)
                    unsettled |= users[number]
                sizes[block] -= len(group)
                sizes.append(len(group))
    firsts: dict[int, int] = {}
    return _replaced(rules, {number: firsts.setdefault(block, number) for number, block in enumerate(blocks)})


def _replaced(rules: Rules, aliases: dict[Item, Item]) -> Rules:
    return trimmed(
        [each.having(dict.fromkeys([substituted(row, aliases) for row in each.options])) for each in rules]
    )
