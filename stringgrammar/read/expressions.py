"""Rules with groups, optional parts and repetition, as EBNF and JSGF have them, and their plain form."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from stringgrammar.algorithms.graphs import derivable
from stringgrammar.cfg.names import Names
from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError, Place
from stringgrammar.model.grammar import Element, Option, String
from stringgrammar.model.lexicon import Entry, OpenToken
from stringgrammar.read.decoding import Source
from stringgrammar.read.repeats import TransparentStrings, nullable_elements
from stringgrammar.read.rule_file import TOO_LONG, RuleFile, WrittenRule


class Reference(NamedTuple):
    name: str
    offset: int


class OpenClass(NamedTuple):
    """Any one character that fits the regular expression."""

    pattern: str
    offset: int


class Group(NamedTuple):
    """A choice of rows under the sign `?`, `*` or `+`, or under none. With no row, it matches nothing."""

    rows: Sequence[Sequence[Expression]]
    sign: str
    offset: int
    depth: int = 1


class Tag(NamedTuple):
    text: str


# A str is the text of a word, or empty. A float can only begin a row, and is its weight.
Expression = str | float | Reference | OpenClass | Group | Tag
Row = tuple[Element | Tag, ...]


class ExtendedRule(NamedTuple):
    name: str
    offset: int
    rows: Sequence[Sequence[Expression]]


def refuse_depth(depth: int, source: Source, offset: int) -> None:
    if depth > limits.NESTING:
        message = f"this rule nests more than {limits.NESTING} deep; give a part of it a name"
        raise source.error(message, offset)


def grouped(rows: Sequence[Sequence[Expression]], sign: str, source: Source, offset: int) -> Group:
    if len(rows) == 1 and len(rows[0]) == 1 and isinstance(only := rows[0][0], Group) and not only.sign:
        return only._replace(sign=sign)
    depth = 1 + max((each.depth for row in rows for each in row if isinstance(each, Group)), default=0)
    refuse_depth(depth, source, offset)
    return Group(rows, sign, offset, depth)


def rule_file(rules: Sequence[ExtendedRule], source: Source) -> RuleFile:
    """The plain rules, with a transparent string for each group."""
    return _Lowering(rules, source).file


def leaves(rows: Sequence[Sequence[Expression]]) -> Iterator[Expression]:
    for row in rows:
        for each in row:
            yield from leaves(each.rows) if isinstance(each, Group) else [each]


class _Lowering:
    def __init__(self, rules: Sequence[ExtendedRule], source: Source) -> None:
        self.file = RuleFile(source)
        uses: list[tuple[str, list[str]]] = []
        for rule in rules:
            for leaf in leaves(rule.rows):
                if isinstance(leaf, Reference):
                    self.file.first_uses.setdefault(leaf.name, leaf.offset)
                    uses.append((rule.name, [leaf.name]))
                elif leaf and isinstance(leaf, str | OpenClass):
                    uses.append((rule.name, []))
        defined = {rule.name for rule in rules}
        self._blank = set(map(Element, defined - derivable(uses)))  # such as a rule for white space
        self._names = Names([*defined, *self.file.first_uses])
        self._made = TransparentStrings([*defined, *self.file.first_uses])
        for name, offset, rows in rules:
            place = source.place_at(offset)
            self.file.rules.append(WrittenRule(name, place, []))  # it is defined even if no row is left
            for each in (_option(row, place, weight) for row, weight in self._rows(rows).items()):
                self.file.rules += [WrittenRule(name, place, [each.elements], None, each.weight, each.tags)]
        self.file.transparent = self._without_empty_members()

    def _rows(self, rows: Sequence[Sequence[Expression]]) -> dict[Row, float | None]:
        """Each distinct row, with its weight if any has one.

        A row that holds only a choice and its tags gives way to the rows of that, which share its weight.
        """
        found: dict[Row, float] = {}
        is_weighted = any(isinstance(row[0], float) for row in rows if row)
        for written in rows:
            weight, row = (
                (written[0], written[1:]) if written and isinstance(written[0], float) else (1.0, written)
            )
            tags = [each for each in row if isinstance(each, Tag)]
            shares: dict[Row, float | None] = {}
            if len(row) == len(tags) + 1 and isinstance(row[0], Group) and not row[0].sign:
                shares = {(*inner, *tags): share for inner, share in self._rows(row[0].rows).items()}
            elif all(each.rows or each.sign in ("?", "*") for each in row if isinstance(each, Group)):
                shares = {tuple(element for each in row for element in self._elements(each)): None}
            is_weighted |= any(shares.values())
            scale = weight / sum(share or 1 for share in shares.values()) if shares and len(rows) > 1 else 1.0
            for inner, share in shares.items():
                found[inner] = found.get(inner, 0) + scale * (share or 1)
        return {row: weight if is_weighted else None for row, weight in found.items()}

    def _elements(self, expression: Expression) -> Row:
        if isinstance(expression, Tag | float):
            return (expression,) if isinstance(expression, Tag) else ()
        if isinstance(expression, str):
            return (Element(expression, literal=True),) if expression else ()
        if isinstance(expression, Reference):
            return (Element(expression.name),)
        if isinstance(expression, OpenClass):
            return (Element(self._open_token(expression).entry.category),)
        rows, sign = self._rows(expression.rows), expression.sign
        if sign and () in rows:
            del rows[()]
            sign = "*" if sign == "+" else sign
        if not rows and sign in ("?", "*"):
            return ()
        if all(isinstance(each, Element) and each in self._blank for row in rows for each in row):
            sign = ""
        if len(rows) == 1 and not sign:
            return next(iter(rows))
        place = self.file.source.place_at(expression.offset)
        return (self._made.element([_option(row, place, rows[row]) for row in rows], sign, place),)

    def _open_token(self, written: OpenClass) -> OpenToken:
        tokens = self.file.open_tokens
        if written.pattern not in tokens:
            stem = "character"
            name = stem if self._names.claim(stem) else self._names.numbered(stem, stem)
            place = self.file.source.place_at(written.offset)
            tokens[written.pattern] = OpenToken(written.pattern, Entry("", name), place)
        return tokens[written.pattern]

    def _without_empty_members(self) -> list[String]:
        """A set cannot hold an empty member, so such a repetition becomes a recursion, with endless analyses."""
        strings = list(self._made.strings.values())
        rules = [(rule.name, row) for rule in self.file.rules for row in rule.options]
        nullable = nullable_elements(strings, rules)
        for at, string in enumerate(strings):
            if string.is_set and any(nullable.issuperset(option.elements) for option in string.options):
                itself = Element(string.name)
                longer = [
                    replace(each, elements=(*each.elements, itself), core=None) for each in string.options
                ]
                options = (Option((), place=string.place), *longer)
                strings[at] = replace(string, options=options, is_set=False, written=f"({string.written})")
        return strings


def _option(row: Row, place: Place | None, weight: float | None) -> Option:
    elements = tuple(each for each in row if isinstance(each, Element))
    if len(elements) > limits.OPTION_ELEMENTS:
        raise GrammarError(TOO_LONG, place)
    found = [(at, each.text) for at, each in enumerate(row) if isinstance(each, Tag)]
    tags = tuple((at - earlier, text) for earlier, (at, text) in enumerate(found))
    return Option(elements, core=0 if len(elements) == 1 else None, place=place, weight=weight, tags=tags)
