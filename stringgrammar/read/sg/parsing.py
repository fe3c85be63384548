"""From the text of one `.sg` file to its parse tree, as plain data that the cache can keep."""

import re
from dataclasses import replace
from pathlib import Path

from lark import ParseTree, Token, Tree

from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError, did_you_mean
from stringgrammar.model.values import Json
from stringgrammar.read import lalr
from stringgrammar.read.decoding import Source
from stringgrammar.read.syntax import unquoted

_TERMINAL_NAMES = {
    "NAME": "a name",
    "NUMBER": "a number",
    "WEIGHT": "a weight",
    "WORD": "a word",
    "QUOTED": "quoted text",
    "SINGLE_QUOTED": "quoted text",
    "TIGHTLY_QUOTED": "quoted text",
    "PATTERN": "an expression between two slashes",
    "_SPELLED": "'spelled'",
    "REPEAT": "'?'",
    "MEANING": "a {meaning}",
    "QUANTIFIER": "'every'",
    "_END": "a new line",
}
_KEYWORDS = re.compile(
    "start|category|words|adjuncts|restriction|include|lexicon|group|subcategory|assign|barrier|conjoin|form|"
    "inflection|guess|clear|concord|coreless|shape|before|token|numbers|attach|avoid|open|skip|wildcard|message|"
    "test"
)


def parsed(source: Source, iff_is_name: bool) -> Json:
    """A rule maps its name to its children. A token is its text, line and column, and whether it is quoted."""

    def plain(child: ParseTree | Token | None) -> Json:
        if (
            isinstance(child, Tree)
            and child.data == "prefix"
            and isinstance(text := child.children[0], Token)
        ):
            return [
                unquoted(text) + " " * text[-2].isspace(),
                text.line,
                text.column,
                True,
            ]  # "to " is a word
        if isinstance(child, Tree):
            return {str(child.data): [plain(each) for each in child.children]}
        if child is None:
            return None
        quoted = child.type.endswith("QUOTED")
        return [unquoted(child) if quoted else child.value, child.line or 1, child.column or 1, quoted]

    try:
        demoted = "_IFF" if iff_is_name else None
        tree = lalr.parse(Path(__file__).with_name("sg.lark"), source, _TERMINAL_NAMES, demoted=demoted)
    except GrammarError as error:
        raise _with_hint(error) from None
    _refuse_deep_nesting(tree, source)
    return [plain(statement) for statement in tree.children]


def _refuse_deep_nesting(tree: ParseTree, source: Source) -> None:
    stack = [(tree, 0)]
    while stack:
        node, depth = stack.pop()
        for child in node.children:
            if isinstance(child, Tree):
                stack.append((child, depth + 1))
            elif child is not None and depth > limits.NESTING:
                message = f"this statement nests more than {limits.NESTING} deep; split it"
                raise GrammarError(message, source.place_at(child.start_pos or 0))


def _with_hint(error: GrammarError) -> GrammarError:
    """The commonest slips show only at the token after them."""
    place = error.place
    first = re.match(r"(\w+)\s+", place.text) if place else None
    if place and first and first.end() + 1 == place.column and not _KEYWORDS.fullmatch(first[1]):
        if place.text.startswith(("->", "::="), first.end()):
            return GrammarError(
                "in a .sg file, write NAME = option / option; or save it as .cfg or .bnf", place
            )
        hint = did_you_mean(first[1], _KEYWORDS.pattern.split("|"))
        hint = hint or "; write NAME = … to define a string, or indent the line to continue the one above"
        return GrammarError(f"no statement begins with '{first[1]}'{hint}", replace(place, column=1))
    if place and place.text[:1].isspace() and "=" in place.text:
        return GrammarError(f"{error.message}. An indented line continues the statement above it", place)
    return error
