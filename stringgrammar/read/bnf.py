"""The `.bnf` notation: what `eliminate` writes, and ordinary BNF."""

from typing import Any

from lark import Token, Transformer

from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.read import syntax
from stringgrammar.read.rules import Item, Rule, grammar_of
from stringgrammar.read.text import Source

_TERMS = {
    "DEFINED": "a definition such as <name> ::= …",
    "NAME": "a <name>",
    "QUOTED": "a word",
    "BARE": "a word",
    "_START": "'%start'",
}
_NOTHING = ("ε", "ϵ")


def read_bnf(source: Source) -> Grammar:
    statements = syntax.parse("bnf", source, _TERMS, "start", _Reader)
    starts = [statement for statement in statements if isinstance(statement, Item)]
    rules = [rule for statement in statements if not isinstance(statement, Item) for rule in statement]
    return grammar_of(source, rules, starts[-1] if starts else None, strict=True)


def _item(token: Token) -> Item:
    if token.type in ("NAME", "DEFINED"):
        element = Element(" ".join(token[1 : token.index(">")].split()))
    else:
        element = Element(syntax.unquoted(token) if token.type == "QUOTED" else token.value, literal=True)
    return Item(element, token.line or 1, token.column or 1)


class _Reader(Transformer[Token, Any]):
    def start(self, statements: list[Any]) -> list[Any]:
        return statements

    def start_at(self, children: list[Token]) -> Item:
        return _item(children[0])

    def definition(self, children: list[Any]) -> list[Rule]:
        return [(_item(children[0]), option) for option in children[1:]]

    def option(self, tokens: list[Token]) -> list[Item]:
        for before, token in zip([None, *tokens], tokens, strict=False):
            attached = before is not None and before.end_pos == token.start_pos
            if token.type == "BARE" and (
                token[0] in "[]{}" or (attached and token[0] in "*+?") or token[:2] in (")*", ")+", ")?")
            ):
                message = f"'{token}' looks like EBNF. Write it out as rules, or quote it if it is a word"
                raise syntax.Misread(message, token)
        items = (_item(token) for token in tokens if token not in _NOTHING)
        return [item for item in items if item.element.name]
