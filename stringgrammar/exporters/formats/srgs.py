"""The XML form of the W3C's Speech Recognition Grammar Specification 1.0."""

import re
from collections.abc import Iterator

from stringgrammar.cfg.left_corner import without_left_recursion
from stringgrammar.cfg.nesting import embedding_cycle
from stringgrammar.cfg.repetition import recursive_sources, with_repetitions
from stringgrammar.cfg.rules import START, Item, Row, Rules, with_single_tokens, without_blanks
from stringgrammar.cfg.sharing import shared
from stringgrammar.cfg.written import weight_and_rest
from stringgrammar.exporters.formats.layout import comment
from stringgrammar.exporters.formats.naming import Spelling, names_for
from stringgrammar.exporters.request import Request
from stringgrammar.model.errors import ExportError

# Each edition of XML allows other letters in a name; all allow these.
_SPELLING = Spelling(
    illegal="[^A-Za-z0-9_]", first="[A-Za-z]", ascii_only=True, reserved=("NULL", "VOID", "GARBAGE")
)
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_NAMED = 5
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def write(rules: Rules, request: Request) -> str:
    rules, repeated = without_blanks(rules), set[int]()
    if not request.is_weighted:
        rules, repeated = with_repetitions(shared(without_left_recursion(rules, request.budget)))
    rules = with_single_tokens(rules)
    remarks = list(request.remarks)
    if sources := recursive_sources(rules):
        warning = (
            f"the rules for {', '.join(sources[:_MOST_NAMED])}{' and others' * (len(sources) > _MOST_NAMED)} are "
            "recursive, which an SRGS processor need not support"
        )
        if embedding_cycle(rules):
            warning += ". Give --limit N to write the sentences that nest at most N deep"
        request.warn(warning)
        remarks.append(f"{warning[0].upper()}{warning[1:]}.")
    names = names_for(rules, _SPELLING)

    def element(item: Item) -> str:
        return f'<ruleref uri="#{names[item]}"/>' if isinstance(item, int) else _token(item)

    def option(row: Row) -> str:
        weight, row = weight_and_rest(row)
        opening = f'<item weight="{weight}">' if weight else "<item>"
        return opening + (" ".join(map(element, row)) or '<ruleref special="NULL"/>') + "</item>"

    def written(number: int) -> Iterator[str]:
        if rules[number].origin:
            yield from (f"  {line}" for line in _comment(rules[number].origin))
        scope = ' scope="public"' if number == START else ""
        yield f'  <rule id="{names[number]}"{scope}>'
        options = list(map(option, dict.fromkeys(rules[number].options)))
        if len(options) > 1:
            options = ["<one-of>", *(f"  {line}" for line in options), "</one-of>"]
        if number in repeated:
            options = ['<item repeat="0-">', *(f"  {line}" for line in options), "</item>"]
        yield from (f"    {line}" for line in options)
        yield "  </rule>"

    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            *(line for remark in remarks for line in _comment(remark)),
            '<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" mode="voice"',
            f'         xml:lang="{request.language}" root="{names[START]}">',
            *(line for number in range(len(rules)) for line in written(number)),
            "</grammar>\n",
        ]
    )


def _comment(text: str) -> list[str]:
    return [f"{line} -->" for line in comment(re.sub("-(?=-)", "- ", text), "<!--")]


def _token(word: str) -> str:
    if _NOT_XML.search(word):
        raise ExportError(
            f"srgs cannot write the word {word!r}: XML has no way to hold one of its characters. "
            "Respell the word, or leave it out with --vocabulary"
        )
    # In plain text, double quotes would delimit a token.
    return f"<token>{word.translate(_ESCAPES)}</token>" if '"' in word else word.translate(_ESCAPES)
