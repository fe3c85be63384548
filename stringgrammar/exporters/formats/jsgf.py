"""JSGF, with recursion only at the end of a rule, which is all that speech recognisers take."""

import re

from stringgrammar.cfg.copies import copied_words, with_few_copies
from stringgrammar.cfg.left_corner import without_left_recursion
from stringgrammar.cfg.merging import merged
from stringgrammar.cfg.rules import START, Rules, without_blanks
from stringgrammar.cfg.sharing import with_word_sets
from stringgrammar.cfg.written import weight_and_rest
from stringgrammar.exporters.formats.layout import body, comments, spelt, wrapped
from stringgrammar.exporters.formats.naming import Spelling, legal, names_for
from stringgrammar.exporters.request import Request
from stringgrammar.model.errors import ExportError

_SPELLING = Spelling(illegal=r"[^\w-]", first=r"\w", ignores_case=True, reserved=("NULL", "VOID"))
_GRAMMAR_NAME = Spelling(illegal=r"\W", first="[A-Za-z]", ascii_only=True)
_NEEDS_QUOTES = re.compile(r'[;=|*+<>()\[\]{}/"]')
_MANY_COPIES = 50_000


def write(rules: Rules, request: Request) -> str:
    _refuse_signs(rules)
    rules = without_blanks(rules)
    if not request.is_weighted:
        rules = with_few_copies(without_left_recursion(merged(rules), request.budget))
    if copied_words(rules) > _MANY_COPIES:
        request.warn(
            f"pocketsphinx copies a rule wherever it is used, which makes over {_MANY_COPIES:,} words of this "
            "grammar; it may not load. Give --to fsg, which it does not copy, or lower --limit"
        )
    rules = rules if request.is_weighted else with_word_sets(rules, across_categories=True)
    names = [f"<{name}>" for name in names_for(rules, _SPELLING)]

    def written(number: int) -> list[str]:
        weights, rows = zip(*map(weight_and_rest, rules[number].options), strict=True)
        texts = spelt(rows, names, str, "<NULL>")
        options = [f"/{each}/ {text}" if each else text for each, text in zip(weights, texts, strict=True)]
        head = f"{'public ' if number == START else ''}{names[number]} ="
        *lines, last = wrapped(head, rules[number], options)
        return [*lines, f"{last};"]

    header = ["#JSGF V1.0 UTF-8;", *comments(request.remarks, "//")]
    grammar = f"grammar {legal(request.name, _GRAMMAR_NAME)};"
    return "\n".join([*header, "", grammar, *body(rules, "//", written), ""])


def _refuse_signs(rules: Rules) -> None:
    words = dict.fromkeys(word for each in rules for word in each.words() if _NEEDS_QUOTES.search(word))
    if words:
        raise ExportError(
            f"jsgf cannot write the word{'s' * (len(words) > 1)} {'  '.join(list(words)[:20])} : JSGF would need "
            "quotes, which pocketsphinx takes as part of the word. Spell each as it is spoken, or leave it out "
            "with --vocabulary"
        )
