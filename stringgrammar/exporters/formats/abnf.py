"""ABNF (RFC 5234), with the case-sensitive strings of RFC 7405."""

import re

from stringgrammar.cfg.rules import START, Rules
from stringgrammar.cfg.sharing import with_word_sets
from stringgrammar.exporters.formats.expressions import as_abnf
from stringgrammar.exporters.formats.layout import body, comments, spelt, wrapped
from stringgrammar.exporters.formats.naming import Spelling, names_for
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.characters import for_descent
from stringgrammar.exporters.transforms.open_tokens import by_expressions, with_tokens_written
from stringgrammar.exporters.transforms.spaces import SPACE

_CORE_RULES = "ALPHA BIT CHAR CR CRLF CTL DIGIT DQUOTE HEXDIG HTAB LF LWSP OCTET SP VCHAR WSP"
_SPELLING = Spelling(
    illegal="[^A-Za-z0-9-]",
    first="[A-Za-z]",
    separator="-",
    ascii_only=True,
    ignores_case=True,
    reserved=tuple(_CORE_RULES.split()),
)


def write(rules: Rules, request: Request) -> str:
    rules = for_descent(rules, request)
    rules, expressions = with_tokens_written(rules, request.languages, by_expressions, as_abnf)
    rules = with_word_sets(rules, across_categories=True)
    names = names_for(rules, _SPELLING)

    def written(number: int) -> list[str]:
        options = spelt(
            rules[number].options, names, lambda word: expressions.get(word) or _quoted(word), '""'
        )
        return wrapped(f"{names[number]} =", rules[number], options, "/")

    header = comments([*request.remarks, f"The start is the first rule, {names[START]}."], ";")
    text = "\r\n".join([*header, *body(rules, ";", written), ""])
    return text.encode("ascii", "backslashreplace").decode()  # even comments must be ASCII


def _quoted(word: str) -> str:
    if word == SPACE:
        return "SP"
    if re.fullmatch("[ !#-~]+", word):
        return f'"{word}"' if word.lower() == word.upper() else f'%s"{word}"'
    return "%x" + ".".join(f"{ord(character):02X}" for character in word)
