"""NLTK's `.cfg` notation, with the same number of analyses."""

from stringgrammar.cfg.rules import START, Rules, with_distinct_options, with_single_tokens
from stringgrammar.cfg.sharing import shared
from stringgrammar.exporters.formats.layout import body, comments, packed, spelt
from stringgrammar.exporters.formats.naming import Spelling, names_for
from stringgrammar.exporters.request import Request
from stringgrammar.model.errors import ExportError

_SPELLING = Spelling(illegal=r"[^\w/-]|/(?!\w)", first=r"\w")  # what a .cfg and a .fcfg both allow


def write(rules: Rules, request: Request) -> str:
    rules = with_distinct_options(with_single_tokens(shared(rules)))
    names = names_for(rules, _SPELLING)

    def written(number: int) -> list[str]:
        head, definition = f"{names[number]} ->", rules[number]
        options = spelt(filter(None, definition.options), names, _quoted)
        lines = packed(definition, options, "|", len(head) + 1) if options else []
        return [f"{head} {line}" for line in lines] + [head] * (() in definition.options)

    return "\n".join(
        [*comments(request.remarks, "#"), "", f"%start {names[START]}", *body(rules, "#", written), ""]
    )


def _quoted(token: str) -> str:
    if '"' in token and "'" in token:
        raise ExportError(
            f"nltk cannot write the word {token}: its notation has no way to hold both kinds of quote. "
            "Respell the word, leave it out with --vocabulary, or choose another target"
        )
    return f"'{token}'" if '"' in token else f'"{token}"'
