"""The steps that the targets which read characters have in common."""

from stringgrammar.cfg.empty_removal import without_leading_empties
from stringgrammar.cfg.factoring import factored
from stringgrammar.cfg.left_corner import without_left_recursion
from stringgrammar.cfg.merging import merged
from stringgrammar.cfg.rules import Rules
from stringgrammar.cfg.sharing import with_shared_options
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.natural import naturally_spaced
from stringgrammar.exporters.transforms.spaces import spaced


def with_spaces(rules: Rules, request: Request) -> Rules:
    """The rules with their spaces written out. No empty string may lead."""
    attachments = request.attachments
    return naturally_spaced(rules, attachments, request.languages) if attachments else spaced(rules)


def for_descent(rules: Rules, request: Request) -> Rules:
    """The same sentences, with explicit spaces, no left recursion and few options to try at each word."""
    rules = without_left_recursion(merged(without_leading_empties(merged(rules))), request.budget)
    return with_shared_options(
        with_spaces(merged(without_leading_empties(factored(rules))), request), keep_factored=True
    )
