"""Lark's notation, for its default Earley parser. llguidance reads a dialect of it."""

import json
from collections.abc import Mapping
from dataclasses import replace

from stringgrammar.cfg.empty_removal import without_leading_empties
from stringgrammar.cfg.rules import START, Rules, reachable_only, with_distinct_options, with_single_tokens
from stringgrammar.cfg.sharing import shared
from stringgrammar.exporters.formats.expressions import as_regex
from stringgrammar.exporters.formats.layout import body, comments, spelt, wrapped
from stringgrammar.exporters.formats.naming import Spelling, names_for
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.characters import with_spaces
from stringgrammar.exporters.transforms.lexemes import with_words_cut
from stringgrammar.exporters.transforms.open_tokens import by_characters, with_tokens_written

_SPELLING = Spelling(illegal="[^a-z0-9_]", first="[a-z]", ascii_only=True, entry="start", case=str.lower)
_FOR_LARK = "This file is for Lark. llguidance can lose its sentences, and needs --to llguidance."


def write(rules: Rules, request: Request) -> str:
    rules = with_distinct_options(with_single_tokens(without_leading_empties(shared(rules))))
    rules = with_spaces(rules, request)
    if request.attachments:
        rules = with_words_cut(rules, request.languages)
    # Lark tries only one match of an expression, found by backtracking, so it gets single characters.
    rules, expressions = with_tokens_written(rules, request.languages, by_characters, as_regex)
    request = replace(request, remarks=(*request.remarks, _FOR_LARK))
    return notation(with_pure_word_classes(rules), request, expressions)


def with_pure_word_classes(rules: Rules) -> Rules:
    """A word class that holds anything but single words becomes a string, with a class of its words beside it.

    A lexer takes a terminal's longest match. That is the right one only if no terminal holds a space.
    """
    result = list(rules)
    for number, definition in enumerate(rules):
        if definition.is_word_class:
            words = [row for row in definition.options if len(row) == 1 and isinstance(row[0], str)]
            others = [row for row in definition.options if len(row) > 1 or isinstance(row[0], int)]
            if others or number == START:
                options = [(len(result),), *others] if words else others
                result[number] = replace(definition, options=tuple(options), is_word_class=False)
                result.append(definition.piece("words", "", words))
    return reachable_only(result)


def notation(rules: Rules, request: Request, expressions: Mapping[str, str]) -> str:
    """Each word class is one terminal, which lexers handle far better than many literals."""
    names = [
        name.upper() if definition.is_word_class else name
        for name, definition in zip(names_for(rules, _SPELLING, request.root), rules, strict=True)
    ]

    def written(number: int) -> list[str]:
        options = spelt(rules[number].options, names, lambda word: expressions.get(word) or _quoted(word))
        return wrapped(f"{names[number]}:", rules[number], options)

    return "\n".join([*comments(request.remarks, "//"), *body(rules, "//", written), ""])


def _quoted(word: str) -> str:
    return json.dumps(word, ensure_ascii=False).replace("\x7f", "\\u007f")  # llguidance refuses a raw DEL
