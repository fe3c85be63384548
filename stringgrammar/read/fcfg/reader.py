"""From the rules of a `.fcfg` file, with their feature structures, to a grammar."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, cast

from lark import ParseTree, Token, Transformer, v_args

from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError
from stringgrammar.model.features import (
    SLASH,
    TYPE,
    Collection,
    FeatureRule,
    Structure,
    Value,
    Variable,
)
from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.read import lalr
from stringgrammar.read.decoding import Source
from stringgrammar.read.fcfg.logic import logic_value
from stringgrammar.read.lalr import TokenError
from stringgrammar.read.rule_file import RuleFile, Start, WrittenRule, grammar_of, nltk_error, nltk_terminal
from stringgrammar.read.syntax import unquoted

_TERMINAL_NAMES = {
    "TYPE": "a name",
    **dict.fromkeys(("SIMPLE_FEATURES", "FEATURE_IS", "FEATURE_AT"), "a feature"),
    **dict.fromkeys(("ATOM", "STRING", "LOGIC", "COLLECTION", "OPEN", "REFERENCE"), "a value"),
    "TERMINAL": "a quoted word",
    "_ARROW": "'->'",
    "_START": "'%start'",
    "_NEWLINE": "a new line",
}
_APPLICATION = re.compile(r"<app\((\?[a-z]+)\s*,\s*(\?[a-z]+)\)>")  # NLTK's older spelling of <?f(?x)>
_CONSTANTS: dict[str, Value] = {"True": True, "False": False, "None": None}
_PROBABILITY = re.compile(r"\s\[[01]?\.[0-9]+\]")
_NAME_AND_SPACE = re.compile(r"\w\s+$")
_TOO_DEEP = f"features nest more than {limits.NESTING} deep; flatten them"


class _ParsedValue(NamedTuple):
    """A value as read. If `linked`, it holds a `->(n)`, kept as a negative tag until the category is complete."""

    value: Value
    token: Token
    depth: int = 0
    linked: bool = False


class _ParsedFeature(NamedTuple):
    name: str
    parsed: _ParsedValue


class _ParsedElement(NamedTuple):
    """A category or a terminal, and where it stands in the file."""

    element: Element
    offset: int
    features: Structure = Structure()


class _ParsedRule(NamedTuple):
    mother: _ParsedElement
    options: Sequence[Sequence[_ParsedElement]]


def _statements(source: Source) -> list[_ParsedRule | _ParsedElement]:
    try:
        tree = lalr.parse(Path(__file__).with_name("fcfg.lark"), source, _TERMINAL_NAMES, _Reader)
    except GrammarError as error:
        raise _with_cause(error) from None
    return cast(list[_ParsedRule | _ParsedElement], tree.children)


def _with_cause(error: GrammarError) -> GrammarError:
    place = error.place
    if place and (found := _PROBABILITY.search(place.text)):
        message = "a grammar cannot have both features and probabilities; remove one kind"
        return GrammarError(message, replace(place, column=found.start() + 2))
    if (
        place
        and place.text.startswith("[", place.column - 1)
        and _NAME_AND_SPACE.search(place.text[: place.column - 1])
    ):
        return GrammarError("a space parts these features from their name; remove it", place)
    return nltk_error(error)


def read_category(source: Source) -> tuple[str, Structure]:
    """The name and the features in a `% start` line."""
    statement = _statements(source)[0]
    assert isinstance(statement, _ParsedElement)
    return statement.element.name, statement.features


def read_fcfg(source: Source) -> Grammar:
    file = RuleFile(source)
    for statement in _statements(source):
        if isinstance(statement, _ParsedRule):
            for daughters in statement.options:
                _add_rule(file, statement.mother, daughters)
        else:
            file.start = Start(statement.element.name, source.place_at(statement.offset), statement.features)
    return grammar_of(file, strict=False)


def _add_rule(file: RuleFile, mother: _ParsedElement, daughters: Sequence[_ParsedElement]) -> None:
    for element, offset, _ in daughters:
        if not element.literal:
            file.first_uses.setdefault(element.name, offset)
    if empty := [daughter for daughter in daughters if not daughter.element.name]:
        file.note_empty_terminal(empty[0].offset)
    elements = [daughter.element for daughter in daughters]
    features = FeatureRule(mother.features, tuple(daughter.features for daughter in daughters))
    file.rules.append(
        WrittenRule(mother.element.name, file.source.place_at(mother.offset), [elements], features)
    )


@lru_cache(maxsize=4096)
def _atom(text: str) -> Value:
    if text.startswith("?"):
        return Variable(text)
    return int(text) if re.fullmatch(r"-?[0-9]{1,100}", text) else _CONSTANTS.get(text, text)


@lru_cache(maxsize=4096)
def _simple_feature(text: str) -> tuple[str, Value]:
    name, is_assigned, value = text.partition("=")
    return (name, _atom(value)) if is_assigned else (text[1:], text[0] == "+")


def _nested(value: Value, token: Token, parts: Sequence[_ParsedValue]) -> _ParsedValue:
    depth = 1 + max((part.depth for part in parts), default=0)
    if depth > limits.NESTING:
        raise TokenError(_TOO_DEEP, token)
    return _ParsedValue(value, token, depth, any(part.linked for part in parts))


@v_args(inline=True)
class _Reader(Transformer[Token, ParseTree]):
    """Each method makes the value of the rule that has its name in fcfg.lark."""

    def start_at(self, category: _ParsedElement) -> _ParsedElement:
        return category

    def rule(self, mother: _ParsedElement, *options: Sequence[_ParsedElement]) -> _ParsedRule:
        return _ParsedRule(mother, options)

    def option(self, *daughters: _ParsedElement) -> Sequence[_ParsedElement]:
        return daughters

    def terminal(self, token: Token) -> _ParsedElement:
        return _ParsedElement(nltk_terminal(token), token.start_pos or 0)

    def category(self, parsed: _ParsedValue) -> _ParsedElement:
        structure, token = parsed.value, parsed.token
        assert isinstance(structure, Structure)
        name = structure.get(TYPE)
        if not isinstance(name, str):
            message = "a category needs a fixed name directly before its '['; write one rule for each name"
            raise TokenError(message, token)
        if parsed.linked:
            structure = _linked(structure, token)
        features = tuple(pair for pair in structure.features if pair[0] != TYPE)
        return _ParsedElement(Element(name), token.start_pos or 0, Structure(features))

    def structure(self, token: Token, *entries: Token | _ParsedFeature | _ParsedValue | None) -> _ParsedValue:
        """The token is the `(tag) Name[` that opens it. The last entry is what follows a slash, if any."""
        tag, _, name = token.rstrip("[").rpartition(")")
        name = name.lstrip(" ")
        pairs: list[tuple[str, Value]] = [(TYPE, Variable(name) if name[0] == "?" else name)] if name else []
        *contents, slash = entries
        if isinstance(slash, _ParsedValue):
            contents.append(_ParsedFeature(SLASH, slash))
        values, items = [], []
        for entry in contents:
            if isinstance(entry, Token):
                pairs += map(_simple_feature, entry.replace(",", " ").split())
            elif isinstance(entry, _ParsedFeature):
                pairs.append((entry.name, entry.parsed.value))
                values.append(entry.parsed)
            elif entry:
                items.append(entry)
        if items and pairs:
            raise TokenError("a feature needs a value: write NAME=value, +NAME or -NAME", items[0].token)
        features = dict(pairs) or {str(at): item.value for at, item in enumerate(items)}
        if len(features) < len(pairs):
            names = [name for name, _ in pairs]
            raise TokenError(f"the feature {max(names, key=names.count)} is given twice; keep one", token)
        structure = Structure(tuple(sorted(features.items())), _tag(tag) if tag else 0, is_list=bool(items))
        return _nested(structure, token, values + items)

    bare = structure

    def feature(self, name: Token, parsed: _ParsedValue) -> _ParsedFeature:
        return _ParsedFeature(name.rstrip("=").strip(), parsed)

    def reference(self, token: Token) -> _ParsedValue:
        return _ParsedValue(Structure(tag=-_tag(token)), token, linked=True)

    def atom(self, token: Token) -> _ParsedValue:
        if token.type == "STRING":
            quoted = token.lstrip("uUrR")
            is_triple = quoted.startswith(("'''", '"""'))
            return _ParsedValue(unquoted(quoted[2:-2] if is_triple else quoted), token)
        if token.type == "ATOM":
            return _ParsedValue(_atom(token.value), token)
        applied = _APPLICATION.fullmatch(token)
        return _ParsedValue(
            logic_value(f"{applied[1]}({applied[2]})" if applied else token[1:-1].strip()), token
        )

    def collection(self, bracket: Token, *contents: Token | _ParsedValue) -> _ParsedValue:
        parts = [part for part in contents if isinstance(part, _ParsedValue)]
        items = tuple(part.value for part in parts)
        return _nested(Collection(items, is_set=bracket == "{", joined="+" in contents), bracket, parts)


def _tag(text: str) -> int:
    """One more than the number in the text, since the tag 0 means none."""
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
            message = f"no structure in this category is marked ({-structure.tag - 1}); add that mark"
            raise TokenError(message, token)
        structure = tagged.get(abs(structure.tag), structure)
        if structure.tag and structure.tag in above:
            raise TokenError("this feature structure contains itself; remove the link back", token)
        if len(above) > limits.NESTING or visits > limits.NESTING**2:
            raise TokenError(_TOO_DEEP, token)
        features = tuple(
            (name, resolved(value, (*above, structure.tag)) if isinstance(value, Structure) else value)
            for name, value in structure.features
        )
        return replace(structure, features=features)

    return resolved(category, ())
