"""Small plain grammars that are hard on an exporter, and a judge of how deep their sentences nest."""

from functools import cache
from itertools import product
from math import inf
from random import Random

import stringgrammar as sg
from stringgrammar.model.symbols import Role

TOKENS = ("a", "ab", "b")  # one begins another
ROWS = [" ".join(row) for size in range(5) for row in product(TOKENS, repeat=size)]
_NO_SIDE = (False, False)


def as_bnf(rules):
    def option(row):
        return " ".join(f"<{item}>" if item in rules else f'"{item}"' for item in row) or '""'

    return "\n".join(f"<{name}> ::= {' | '.join(map(option, rows))}" for name, rows in rules.items())


def doubling_paths(levels):
    """A short grammar whose leftmost paths double at each level. It has `a` or `b`, and then a word a level."""
    rules = {}
    for n in range(levels):
        rules[f"A{n}"] = [(f"A{n + 1}", "x"), (f"B{n + 1}", "y")]
        rules[f"B{n}"] = [(f"A{n + 1}", "z"), (f"B{n + 1}", "w")]
    return as_bnf(rules | {f"A{levels}": [("a",)], f"B{levels}": [("b",)]})


@cache
def tangled(seed):
    """A grammar full of empty options, cycles, and recursion on every side."""
    random = Random(seed)
    while True:
        names = "SABCD"[: random.randint(2, 5)]
        items = [*names, *names, *TOKENS, "a b"]
        sizes = (0, 1, 1, 2, 2, 2, 3, 3, 7)
        rules = {
            name: [tuple(random.choices(items, k=random.choice(sizes))) for _ in range(random.randint(1, 3))]
            for name in names
        }
        bnf = sg.eliminate(sg.loads(as_bnf(rules), "bnf"))
        parser = sg.Parser(bnf)
        if 3 <= sum(parser.parse(row.split(), max_analyses=0).accepted for row in ROWS) < 100:
            return bnf


def plain_rules(bnf):
    """Rows of symbol numbers and words, by symbol number. `None` is the start."""
    rules = {None: [(start,) for start in bnf.starts]}
    for number, symbol in enumerate(bnf.symbols):
        words = (
            [symbol.name] if symbol.role is Role.LITERAL else [entry.word for entry in bnf.entries(number)]
        )
        rules[number] = [production.rhs for production in bnf.options[number]] + [(word,) for word in words]
    return rules


def fits_depth(rules, sentence, limit):
    """Whether some analysis nests at most this deep, as `docs/exports.md` defines it. It searches all spans."""
    tokens = sentence.split()
    below = {name: {item for row in rows for item in row if item in rules} for name, rows in rules.items()}
    for middle, name in product(rules, rules):
        if middle in below[name]:
            below[name] |= below[middle]
    # The least depth inside a phrase, given the sides that have had words since the last step down.
    depths = {}

    def cuts(row, start, end):
        if not row:
            yield from [[]] * (start == end)
            return
        for middle in range(start, end + 1):
            if (row[0], start, middle, _NO_SIDE) in depths or tokens[start:middle] == str(row[0]).split():
                yield from ([(row[0], start, middle), *rest] for rest in cuts(row[1:], middle, end))

    def depth(name, span, sides, child):
        item, start, end = child
        if item not in rules or start == end:
            return 0
        if name not in below[item]:
            return 0 if depths[item, start, end, _NO_SIDE] <= limit else inf
        sides = (sides[0] or start > span[0], sides[1] or end < span[1])
        return all(sides) + depths.get((item, start, end, _NO_SIDE if all(sides) else sides), inf)

    for size, start in product(range(len(tokens) + 1), repeat=2):
        span, before = (start, start + size), None
        while span[1] <= len(tokens) and before != depths:
            before = dict(depths)
            for name, rows in reversed(rules.items()):
                ways = [cut for row in rows for cut in cuts(row, *span)]
                for sides in [_NO_SIDE, (True, False), (False, True)] if ways else []:
                    depths[name, *span, sides] = min(
                        max((depth(name, span, sides, child) for child in cut), default=0) for cut in ways
                    )
    return depths.get((None, 0, len(tokens), _NO_SIDE), inf) <= limit
