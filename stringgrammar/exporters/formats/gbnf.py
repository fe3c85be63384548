"""GBNF, in the part of it that llama.cpp and xgrammar read alike."""

from stringgrammar.algorithms.graphs import components
from stringgrammar.exporters.formats.layout import backslashed, body, comments, spelt
from stringgrammar.exporters.formats.naming import Spelling, names_for
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.descent import for_descent
from stringgrammar.exporters.transforms.left_recursion import left_corners
from stringgrammar.model.rules import Rules

_SPELLING = Spelling(
    illegal="[^a-z0-9-]",
    first="[a-z]",
    separator="-",
    ascii_only=True,
    reserved=("true", "false"),
    entry="root",
    case=str.lower,
)
_LONGEST_CHAIN = 256


def write(rules: Rules, request: Request) -> str:
    rules = for_descent(rules, request.budget)
    if (chain := _longest_chain(rules)) > _LONGEST_CHAIN:
        request.warn(
            f"{chain:,} rules begin with each other in a chain, and llama.cpp takes {_LONGEST_CHAIN}. "
            "Use xgrammar, or --to llguidance"
        )
    names = names_for(rules, _SPELLING)

    def written(number: int) -> list[str]:
        options = spelt(rules[number].options, names, backslashed, '""')
        return [f"{names[number]} ::= {' | '.join(options)}"]

    return "\n".join([*comments(request.remarks, "#"), *body(rules, "#", written), ""])


def _longest_chain(rules: Rules) -> int:
    corners = left_corners(rules)
    lengths = [0] * len(rules)
    for (number,) in components(range(len(rules)), corners.__getitem__):
        lengths[number] = 1 + max((lengths[corner] for corner in corners[number]), default=0)
    return max(lengths)
