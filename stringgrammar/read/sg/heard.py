"""The `skip` and `message` statements of a `.sg` grammar, which are about text as people say it."""

from dataclasses import replace

from stringgrammar.model.grammar import Grammar
from stringgrammar.read.sg.statements import Statements


def with_skips_and_messages(grammar: Grammar, statements: Statements) -> Grammar:
    """A later message for a restriction replaces an earlier one."""
    skips = [word for (words,) in statements.by_kind["skip"] for word in words]
    for word in skips:
        if not word:
            raise word.error("a word cannot be empty")
    names = {each.name for each in grammar.restrictions} | {each.name for each in grammar.orders}
    names |= {before.shape.name for before in grammar.befores}
    messages = {name.among(names, "a restriction"): str(text) for name, text in statements.by_kind["message"]}
    return replace(grammar, skips=tuple(dict.fromkeys(map(str, skips))), messages=tuple(messages.items()))
