"""Plain BNF, which `stringgrammar` reads back with the same number of analyses."""

from stringgrammar.export.layout import body, comments, wrapped
from stringgrammar.export.naming import Spelling, names_for
from stringgrammar.export.request import Request
from stringgrammar.export.rules import START, Row, Rules, with_distinct_options

FORMAT = 1
_SPELLING = Spelling(illegal=r"[<>|]")


def write(rules: Rules, request: Request) -> str:
    rules = with_distinct_options(rules)
    names = [f"<{name}>" for name in names_for(rules, _SPELLING)]

    def option(row: Row) -> str:
        return " ".join(names[item] if isinstance(item, int) else _quoted(item) for item in row) or '""'

    def written(number: int) -> list[str]:
        return wrapped(f"{names[number]} ::=", rules[number], list(map(option, rules[number].options)))

    header = comments([f"stringgrammar BNF, format {FORMAT}", *request.remarks], "#")
    return "\n".join([*header, "", f"%start {names[START]}", *body(rules, "#", written), ""])


def _quoted(word: str) -> str:
    return '"' + word.replace("\\", "\\\\").replace('"', '\\"') + '"'
