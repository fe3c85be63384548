"""Lark's notation, for its default Earley parser. llguidance reads a dialect of it."""

import json

from stringgrammar.export.anchoring import anchored, spaced
from stringgrammar.export.layout import body, comments, spelt, wrapped
from stringgrammar.export.naming import Spelling, names_for
from stringgrammar.export.request import Request
from stringgrammar.model.rules import START, Rules, with_distinct_options, with_single_tokens

_SPELLING = Spelling(illegal="[^a-z0-9_]", first="[a-z]", ascii_only=True, entry="start", case=str.lower)


def write(rules: Rules, request: Request) -> str:
    return notation(spaced(with_distinct_options(with_single_tokens(anchored(rules)))), request)


def notation(rules: Rules, request: Request) -> str:
    """Each word class is one terminal, which lexers handle far better than many literals.

    A lexer takes a terminal's longest match. That is the right one, since no terminal holds a space: entries
    of several words stay in a rule beside it.
    """
    names = names_for(rules, _SPELLING)
    words = [
        [row for row in each.options if each.is_word_class and len(row) == 1 and isinstance(row[0], str)]
        for each in rules
    ]
    for number, definition in enumerate(rules):
        if len(words[number]) == len(definition.options) and number != START:
            names[number] = names[number].upper()

    def written(number: int) -> list[str]:
        name, definition = names[number], rules[number]
        if not words[number]:
            return wrapped(f"{name}:", definition, spelt(definition.options, names, _quoted))
        terminal = wrapped(f"{name.upper()}:", definition, spelt(words[number], names, _quoted))
        if name.isupper():
            return terminal
        others = [row for row in definition.options if len(row) > 1 or isinstance(row[0], int)]
        return wrapped(f"{name}:", definition, [name.upper(), *spelt(others, names, _quoted)]) + terminal

    return "\n".join([*comments(request.remarks, "//"), *body(rules, "//", written), ""])


def _quoted(word: str) -> str:
    return json.dumps(word, ensure_ascii=False).replace("\x7f", "\\u007f")  # llguidance refuses a raw DEL
