"""Brute force over plain grammars, for the tests of `generate` and `complete`. It uses no parser."""

from random import Random

from stringgrammar.model.bnf import BNF
from stringgrammar.model.symbols import Role

_WORDS = ('"a"', '"b"', '"c"', '"a b"', '"b c a"', '"d d"')


def random_bnf(seed: int) -> str:
    """Any mixture of cycles, empty options, useless strings and words of several tokens."""
    random = Random(seed)
    names = [f"<{name}>" for name in "SXYZ"]
    lines = []
    for name in names:
        rows = [random.choices([*names, *_WORDS], k=random.choice((0, 1, 1, 2, 2, 3))) for _ in range(3)]
        lines.append(f"{name} ::= " + " | ".join(" ".join(row) or '""' for row in rows))
    return "\n".join(lines) + "\n"


def beginnings(bnf: BNF, size: int) -> set[tuple[str, ...]]:
    """Every sentence, cut to its first `size` tokens. Those that come out shorter are whole."""
    found = []
    for number, symbol in enumerate(bnf.symbols):
        words = (
            [symbol.name] if symbol.role is Role.LITERAL else [entry.word for entry in bnf.entries(number)]
        )
        found.append({tuple(word.split()[:size]) for word in words})
    grew = True
    while grew:
        grew = False
        for lhs, rhs, _ in bnf.productions:
            rows = {()}
            for element in rhs:
                cuts = [{more[:room] for more in found[element]} for room in range(size + 1)]
                rows = {row + more for row in rows for more in cuts[size - len(row)]}
            grew |= not rows <= found[lhs]
            found[lhs] |= rows
    return {row for start in bnf.starts for row in found[start]}
