"""llguidance's dialect of Lark, shaped to keep the rows of its Earley parser short."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.elimination.reduction.sharing import with_shared_options, with_word_sets
from stringgrammar.exporters.formats.lark import notation, with_pure_word_classes
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.empty_removal import SPACE, spaced, without_leading_empties
from stringgrammar.exporters.transforms.factoring import factored
from stringgrammar.exporters.transforms.left_recursion import left_corners
from stringgrammar.exporters.transforms.merging import merged
from stringgrammar.model.rules import START, Item, Row, Rules, trimmed, with_single_tokens

_MANY_USES = 6
_MOST_SYMBOLS = 65_000  # llguidance numbers each rule and each alternative in 16 bits
_MOST_WORDS = 110_000  # found by trial; their length does not matter
_LONGEST_ROW = 2_000


def write(rules: Rules, request: Request) -> str:
    rules = merged(without_leading_empties(factored(merged(without_leading_empties(merged(rules))))))
    rules = _with_shared_spaces(spaced(with_single_tokens(rules)))
    rules = with_shared_options(rules, keep_factored=True)
    for excess in _excesses(rules):
        request.warn(f"{excess}. Cut the grammar with --words, or leave out restrictions with --ignore")
    rules = with_word_sets(with_pure_word_classes(rules), across_categories=True)
    return notation(rules, request)


def _excesses(rules: Rules) -> Iterator[str]:
    """The default limits that the grammar passes. Later rows depend on the text, so only the first is sized."""
    symbols = sum(1 if each.is_word_class else 1 + len(each.options) for each in rules)
    if symbols > _MOST_SYMBOLS:
        yield f"the export has {symbols:,} rules and options, and llguidance loads about {_MOST_SYMBOLS:,}"
    words = sum(len(each.options) for each in rules if each.is_word_class)
    if words > _MOST_WORDS:
        yield (
            f"the word classes hold {words:,} words, and llguidance loads about {_MOST_WORDS:,} "
            "unless its initial_lexer_fuel is raised"
        )
    predicted = (rules[number] for number in reachable([START], left_corners(rules).__getitem__))
    items = sum(len(row) > 1 or not each.is_word_class for each in predicted for row in each.options)
    if items > _LONGEST_ROW:
        yield (
            f"{items:,} options can begin a sentence, and llguidance takes {_LONGEST_ROW:,} "
            "unless its max_items_in_row is raised"
        )


def _with_shared_spaces(rules: Rules) -> Rules:
    """A string that begins many options gets one rule for itself and the space after it.

    For each token mask, llguidance builds a row for every word that may come next, but only one for the space.
    This moves the work of advancing those options from the many rows to the one.
    """
    uses = Counter(row[0] for each in rules for row in each.options if row[1:2] == (SPACE,))
    shared = [first for first, count in uses.items() if isinstance(first, int) and count >= _MANY_USES]
    numbers: dict[Item, int] = {first: number for number, first in enumerate(shared, len(rules))}

    def shortened(row: Row) -> Row:
        return (numbers[row[0]], *row[2:]) if row[1:2] == (SPACE,) and row[0] in numbers else row

    pieces = [replace(rules[n].piece("space", "", [(n, SPACE)]), is_word_class=False) for n in shared]
    return trimmed([each.having(map(shortened, each.options)) for each in rules] + pieces)
