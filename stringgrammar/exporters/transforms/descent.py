"""The shape that suits consumers which read characters from the top down."""

from stringgrammar.cfg.rules import Rules
from stringgrammar.cfg.sharing import with_shared_options
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.empty_removal import without_leading_empties
from stringgrammar.exporters.transforms.factoring import factored
from stringgrammar.exporters.transforms.left_recursion import without_left_recursion
from stringgrammar.exporters.transforms.merging import merged


def for_descent(rules: Rules, request: Request) -> Rules:
    """The same sentences, with explicit spaces, no left recursion and few options to try at each word."""
    rules = without_left_recursion(merged(without_leading_empties(merged(rules))), request.budget)
    return with_shared_options(
        request.spaced(merged(without_leading_empties(factored(rules)))), keep_factored=True
    )
