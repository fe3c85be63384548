"""NLTK's `.cfg` and `.fcfg` notations."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from lark import Token, Transformer

from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError
from stringgrammar.model.features import SLASH, TYPE, Collection, Logic, Structure, Value, Variable
from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.read import syntax
from stringgrammar.read.rules import Item, Rule, grammar_of
from stringgrammar.read.syntax import Misread
from stringgrammar.read.text import Source

_TERMS = {
    **dict.fromkeys(("NAME", "TYPE"), "a name"),
    **dict.fromkeys(("SIMPLE_FEATURES", "FEATURE_IS", "FEATURE_AT"), "a feature"),
    **dict.fromkeys(("ATOM", "STRING", "LOGIC", "COLLECTION", "OPEN", "REFERENCE"), "a value"),
    "TERMINAL": "a quoted word",
    "_ARROW": "'->'",
    "_START": "'%start'",
    "_NEWLINE": "a new line",
}
_PREFIX = re.compile(r"(?:\((\d+)\) *)?([^\[]*)")
_APPLICATION = re.compile(r"<app\((\?[a-z]+)\s*,\s*(\?[a-z]+)\)>")  # NLTK's older spelling of <?f(?x)>
_PROBABILITY = re.compile(r"\s\[[01]?\.[0-9]+\]")
_CONSTANTS: dict[str, Value] = {"True": True, "False": False, "None": None}


@dataclass(frozen=True, slots=True)
class _Read:
    """A value as read. If `linked`, it holds a `->(n)`, kept as a negative tag until the category is complete."""

    value: Value
    token: Token
    depth: int = 0
    linked: bool = False


def read_nltk(source: Source, notation: str) -> Grammar:
    try:
        statements = syntax.parse("nltk", source, _TERMS, notation, _Reader)
    except GrammarError as error:
        raise _with_hint(error, notation) from None
    starts = [statement for statement in statements if isinstance(statement, Item)]
    rules = [rule for statement in statements if not isinstance(statement, Item) for rule in statement]
    return grammar_of(source, rules, starts[-1] if starts else None, strict=False)


def _with_hint(error: GrammarError, notation: str) -> GrammarError:
    place = error.place
    if place and _PROBABILITY.search(place.text):
        return GrammarError("probabilities are not read; remove them", place)
    if place and notation == "cfg" and place.text[place.column - 1 :].startswith("["):
        return GrammarError("a .cfg grammar has no features; save this one as .fcfg", place)
    return error


@lru_cache(maxsize=4096)
def _atom(text: str) -> Value:
    if text.startswith("?"):
        return Variable(text)
    return int(text) if re.fullmatch(r"-?[0-9]{1,100}", text) else _CONSTANTS.get(text, text)


@lru_cache(maxsize=4096)
def _simple_feature(text: str) -> tuple[str, Value]:
    name, is_assigned, value = text.partition("=")
    return (name, _atom(value)) if is_assigned else (text[1:], text[0] == "+")


def _item(element: Element, token: Token, features: Structure | None = None) -> Item:
    return Item(element, token.line or 1, token.column or 1, features)


def _nested(value: Value, token: Token, parts: list[_Read]) -> _Read:
    depth = 1 + max((part.depth for part in parts), default=0)
    if depth > limits.NESTING:
        raise Misread(f"features nest more than {limits.NESTING} deep; flatten them", token)
    return _Read(value, token, depth, any(part.linked for part in parts))


class _Reader(Transformer[Token, Any]):
    def cfg(self, statements: list[Any]) -> list[Any]:
        return statements

    fcfg = cfg
    option = cfg

    def start_at(self, children: list[Item]) -> Item:
        return children[0]

    def rule(self, children: list[Any]) -> list[Rule]:
        return [(children[0], option) for option in children[1:]]

    def terminal(self, children: list[Token]) -> Item:
        return _item(Element(" ".join(children[0][1:-1].split()), literal=True), children[0])

    def name(self, children: list[Token]) -> Item:
        return _item(Element(children[0].value), children[0])

    def category(self, children: list[_Read]) -> Item:
        structure, token = children[0].value, children[0].token
        assert isinstance(structure, Structure)
        name = structure.get(TYPE)
        if not isinstance(name, str):
            raise Misread(
                "a category needs a fixed name directly before its '['; write one rule for each name", token
            )
        if children[0].linked:
            structure = _linked(structure, token)
        return _item(
            Element(name), token, Structure(tuple(pair for pair in structure.features if pair[0] != TYPE))
        )

    def bare(self, children: list[Any]) -> _Read:
        return self.structure(children)

    def structure(self, children: list[Any]) -> _Read:
        token, *entries, slash = children
        tag, name = _PREFIX.match(token).groups()  # type: ignore[union-attr]
        pairs: list[tuple[str, Value]] = [(TYPE, Variable(name) if name[0] == "?" else name)] if name else []
        parts, items = [], []
        for entry in (*entries, *([(SLASH, slash)] if slash else ())):
            if isinstance(entry, Token):
                pairs += map(_simple_feature, entry.replace(",", " ").split())
            elif isinstance(entry, _Read):
                items.append(entry)
            else:
                pairs.append((entry[0], entry[1].value))
                parts.append(entry[1])
        if items and pairs:
            raise Misread("a feature needs a value: write NAME=value, +NAME or -NAME", items[0].token)
        features = dict(pairs) or {str(at): item.value for at, item in enumerate(items)}
        if len(features) < len(pairs):
            names = [name for name, _ in pairs]
            raise Misread(f"the feature {max(names, key=names.count)} is given twice; keep one", token)
        structure = Structure(tuple(sorted(features.items())), _tag(tag) if tag else 0, bool(items))
        return _nested(structure, token, parts + items)

    def feature(self, children: list[Any]) -> tuple[str, _Read]:
        return children[0].rstrip("=").strip(), children[1]

    def reference(self, children: list[Token]) -> _Read:
        return _Read(Structure(tag=-_tag(children[0])), children[0], linked=True)

    def atom(self, children: list[Token]) -> _Read:
        token = children[0]
        if token.type == "STRING":
            return _Read(syntax.unquoted(token.lstrip("uUrR")), token)
        if applied := _APPLICATION.fullmatch(token):
            return _Read(Logic(f"{applied[1]}({applied[2]})"), token)
        return _Read(Logic(token[1:-1].strip()) if token.type == "LOGIC" else _atom(token.value), token)

    def collection(self, children: list[Any]) -> _Read:
        token, parts = children[0], [child for child in children if isinstance(child, _Read)]
        collection = Collection(tuple(part.value for part in parts), token == "{", "+" in children)
        return _nested(collection, token, parts)


def _tag(text: str) -> int:
    return 1 + int(re.sub(r"\D", "", text)[-9:])


def _linked(category: Structure, token: Token) -> Structure:
    """The category with each `->(n)` replaced by the structure that has that tag."""
    tagged: dict[int, Structure] = {}
    stack = [category]
    while stack:
        structure = stack.pop()
        if structure.tag > 0:
            tagged[structure.tag] = structure
        stack += [value for _, value in structure.features if isinstance(value, Structure)]
    visits = 0

    def resolved(structure: Structure, above: tuple[int, ...]) -> Structure:
        nonlocal visits
        visits += 1
        if structure.tag < 0 and -structure.tag not in tagged:
            raise Misread(
                f"no structure in this category is marked ({-structure.tag - 1}); add that mark", token
            )
        structure = tagged.get(abs(structure.tag), structure)
        if structure.tag and structure.tag in above:
            raise Misread("this feature structure contains itself; remove the link back", token)
        if len(above) > limits.NESTING or visits > limits.NESTING**2:
            raise Misread(f"features nest more than {limits.NESTING} deep; flatten them", token)
        features = tuple(
            (name, resolved(value, (*above, structure.tag)) if isinstance(value, Structure) else value)
            for name, value in structure.features
        )
        return replace(structure, features=features)

    return resolved(category, ())
