"""From the tokens of hand-written BNF or EBNF to its rules."""

from collections.abc import Mapping

from stringgrammar.model import limits
from stringgrammar.read.decoding import Source
from stringgrammar.read.ebnf.characters import character_class, range_of
from stringgrammar.read.ebnf.dialect import Dialect
from stringgrammar.read.ebnf.tokens import ScannedRule, Token
from stringgrammar.read.expressions import (
    Expression,
    ExtendedRule,
    Group,
    Reference,
    grouped,
    refuse_depth,
    rule_file,
)
from stringgrammar.read.rule_file import RuleFile

EMPTY_NAMES = ("empty", "epsilon", "ε", "ϵ")  # unless a rule has that name
_DEEPEST_NAMES = 12  # in an exception; only a recursion goes deeper
_BRACKETS = {"(": (")", ""), "[": ("]", "?"), "{": ("}", "*")}


def read_ebnf(source: Source) -> RuleFile:
    dialect = Dialect(source)
    defined: dict[str, list[ScannedRule]] = {}
    for rule in dialect.rules:
        defined.setdefault(rule.name, []).append(rule)
    rules = [
        ExtendedRule(rule.name, rule.offset, _RuleParser(rule.tokens, defined, source).rows(None, 0))
        for rule in dialect.rules
    ]
    file = rule_file(rules, source)
    file.start, file.notes = dialect.start, dialect.notes
    return file


class _RuleParser:
    """Recursive descent over the tokens of one rule."""

    def __init__(self, tokens: list[Token], defined: Mapping[str, list[ScannedRule]], source: Source) -> None:
        self._left = [token for token in reversed(tokens) if token.kind != "joiner"]
        self._defined, self._source = defined, source
        self._copies = 1  # of the element in hand, by the counts around it

    def _is_next(self, *kinds: str) -> bool:
        return bool(self._left) and self._left[-1].kind in kinds

    def rows(self, opening: Token | None, depth: int) -> list[list[Expression]]:
        """The options up to the bracket that closes this one, or to the end of the rule."""
        rows: list[list[Expression]] = [[]]
        while self._left and not self._is_next("close"):
            if self._is_next("bar"):
                self._left.pop()
                rows.append([])
            else:
                rows[-1] += self._factors(depth)
        if opening and not (self._left and self._left.pop().text == _BRACKETS[opening.text][0]):
            raise self._source.error(
                f"this '{opening.text}' crosses another bracket; close the inner one first", opening.offset
            )
        return rows

    def _factors(self, depth: int) -> list[Expression]:
        """An element with its signs; or several, for ISO's `3 * x`."""
        times = 1
        if self._is_next("times"):
            count = self._left.pop()
            times = int(count.text[:9])
            if times * self._copies > limits.OPTION_ELEMENTS or not self._left:
                raise self._source.error(
                    "this count is too large, or before nothing; write it out", count.offset
                )
        self._copies *= times or 1
        element = self._element(depth)
        self._copies //= times or 1
        while self._is_next("repeat"):
            sign = self._left.pop()
            element = grouped([[element]], sign.text, self._source, sign.offset)
        while self._is_next("except") and len(self._left) > 1:
            offset = self._left.pop().offset
            words, excepted = (self._words(each, offset, depth) for each in (element, self._element(depth)))
            element = Group([[word] for word in words if word not in excepted], "", offset)
        return [element] * times

    def _words(self, expression: Expression, offset: int, depth: int) -> dict[str, None]:
        """One side of an exception."""
        rows = expression.rows if isinstance(expression, Group) and not expression.sign else [[]]
        if isinstance(expression, str):
            return {expression: None}
        if isinstance(expression, Reference) and expression.name in self._defined and depth < _DEEPEST_NAMES:
            parsers = (
                _RuleParser(each.tokens, self._defined, self._source)
                for each in self._defined[expression.name]
            )
            rows = [row for parser in parsers for row in parser.rows(None, depth + 1)]
        if any(len(row) != 1 for row in rows):
            message = (
                "an exception with '-' can be read only between lists of single words; list what is left"
            )
            raise self._source.error(message, offset)
        return {word: None for (only,) in rows for word in self._words(only, offset, depth + 1)}

    def _element(self, depth: int) -> Expression:
        token = self._left.pop()
        kind, text, offset, _ = token
        if kind == "open":
            refuse_depth(depth + 1, self._source, offset)
            return grouped(self.rows(token, depth + 1), _BRACKETS[text][1], self._source, offset)
        if kind == "name":
            return (
                "" if text.lower() in EMPTY_NAMES and text not in self._defined else Reference(text, offset)
            )
        if kind == "class":
            return character_class(text, self._source.place_at(offset), offset)
        if kind not in ("word", "quoted"):
            raise self._source.error(f"unexpected '{text}'; expected a name or a word", offset)
        if not self._is_next("range"):
            return text
        self._left.pop()
        return range_of(text, self._left.pop().text, self._source.place_at(offset), offset)
