"""The `.bnf` notation: what `eliminate` writes, and ordinary BNF."""

import re
from typing import Any

from lark import Token, Transformer

from stringgrammar.model.errors import GrammarError
from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.model.version import BNF_FORMAT
from stringgrammar.read import syntax
from stringgrammar.read.rules import Item, grammar_of
from stringgrammar.read.syntax import Misread
from stringgrammar.read.text import Source

_TERMS = {
    "DEFINED": "a definition such as <name> ::= …",
    "NAME": "a <name>",
    **dict.fromkeys(("QUOTED", "BARE", "SEMICOLON", "REMARK"), "a word"),
    "_START": "'%start'",
}
_NOTHING = ("ε", "ϵ")
_FORMAT_LINE = re.compile(r"\s*# stringgrammar BNF, format ([0-9]{1,9})")

Definition = tuple[Token, list[list[Token]]]


def read_bnf(source: Source) -> Grammar:
    if (written := _FORMAT_LINE.match(source.text)) and int(written[1]) > BNF_FORMAT:
        message = (
            f"this file has format {written[1]}, which is newer than this version; upgrade stringgrammar"
        )
        raise GrammarError(message, source.place_at(written.start(1)))
    rules, start = syntax.parse("bnf", source, _TERMS, "start", _Reader)
    return grammar_of(source, rules, start, strict=True)


def _item(token: Token) -> Item:
    if token.type in ("NAME", "DEFINED"):
        element = Element(" ".join(token[1 : token.index(">")].split()))
    else:
        element = Element(syntax.unquoted(token) if token.type == "QUOTED" else token.value, literal=True)
    return Item(element, token.line or 1, token.column or 1)


class _Style:
    """What bare signs mean depends on the whole file: textbooks leave words bare, and tools quote them."""

    def __init__(self, definitions: list[Definition]) -> None:
        kinds = {token.type for _, options in definitions for option in options for token in option}
        self._quotes, self._bare = "QUOTED" in kinds, "BARE" in kinds
        self._terminated = all(options[-1] and options[-1][-1].type == "REMARK" for _, options in definitions)

    def items(self, tokens: list[Token]) -> list[Item]:
        self._refuse_ebnf(tokens)
        items = []
        for token in tokens:
            if token.type in ("SEMICOLON", "REMARK"):
                items += [_item(token.update(value=";"))] if self._is_word(token) else []
            elif token not in _NOTHING:
                items.append(_item(token))
        return [item for item in items if item.element.name]

    def _is_word(self, semicolon: Token) -> bool:
        if semicolon.type == "REMARK" and (self._terminated or (self._quotes and not self._bare)):
            return False
        if self._quotes or semicolon[1:].partition("#")[0].strip():
            raise Misread(
                "this ';' could be a word or a comment; quote it, or use # for the comment", semicolon
            )
        return True

    def _refuse_ebnf(self, tokens: list[Token]) -> None:
        bare = "".join(token for token in tokens if token.type == "BARE")
        groups_options = self._quotes and bare.count("(") != bare.count(")")
        for before, token in zip([None, *tokens], tokens, strict=False):
            attached = before is not None and before.end_pos == token.start_pos
            if token.type == "BARE" and (
                token[0] in "[]{}"
                or (attached and token[0] in "*+?")
                or token[:2] in (")*", ")+", ")?")
                or (groups_options and token[0] in "()")
            ):
                message = f"'{token}' looks like EBNF. Write it out as rules, or quote it if it is a word"
                raise Misread(message, token)


class _Reader(Transformer[Token, Any]):
    def start(self, statements: list[Any]) -> tuple[list[tuple[Item, list[Item]]], Item | None]:
        starts = [statement for statement in statements if isinstance(statement, Item)]
        definitions = [statement for statement in statements if not isinstance(statement, Item)]
        style = _Style(definitions)
        rules = [(_item(name), style.items(option)) for name, options in definitions for option in options]
        return rules, starts[-1] if starts else None

    def start_at(self, children: list[Token]) -> Item:
        return _item(children[0])

    def definition(self, children: list[Any]) -> Definition:
        return children[0], children[1:]

    def option(self, tokens: list[Token]) -> list[Token]:
        return tokens
