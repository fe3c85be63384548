"""Plain BNF, which `stringgrammar` reads back with the same number of analyses."""

from stringgrammar.cfg.rules import START, Rules, with_distinct_options
from stringgrammar.cfg.sharing import shared
from stringgrammar.exporters.formats.layout import backslashed, body, comments, spelt, wrapped
from stringgrammar.exporters.formats.naming import Spelling, names_for
from stringgrammar.exporters.request import Request
from stringgrammar.model.version import BNF_FORMAT

_SPELLING = Spelling(illegal=r"[<>|]")


def write(rules: Rules, request: Request) -> str:
    rules = with_distinct_options(shared(rules) if request.shares else rules)
    names = [f"<{name}>" for name in names_for(rules, _SPELLING)]

    def written(number: int) -> list[str]:
        options = spelt(rules[number].options, names, backslashed, '""')
        return wrapped(f"{names[number]} ::=", rules[number], options)

    header = comments([f"stringgrammar BNF, format {BNF_FORMAT}", *request.remarks], "#")
    return "\n".join([*header, "", f"%start {names[START]}", *body(rules, "#", written), ""])
