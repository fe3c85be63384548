"""The JSpeech Grammar Format. Each public rule is a start."""

import re
from dataclasses import replace
from typing import NamedTuple

from stringgrammar.model.grammar import Grammar
from stringgrammar.read.decoding import Source
from stringgrammar.read.expressions import (
    Expression,
    ExtendedRule,
    Group,
    Reference,
    Tag,
    grouped,
    refuse_depth,
    rule_file,
)
from stringgrammar.read.rule_file import Start, grammar_of
from stringgrammar.read.syntax import ends_too_soon, unexpected, unquoted

_TOKEN = re.compile(
    r"""(?: \s+ | //.* | /\*[\s\S]*?\*/ | \#JSGF[^;\n]*;? )*+ (?:
      (?P<name> <[^<>\s]+> )
    | (?P<quoted> "(?:[^"\\\n]|\\.)*+" )
    | (?P<tag> \{(?:[^}\\]|\\[\s\S])*+\} )
    | /\s*(?P<weight> (?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]+)? )[fF]?\s*/
    | (?P<word> [^\s;=|*+<>()\[\]{}/"]+ )
    | (?P<end> \Z )
    | (?P<sign> /\* | . ))""",
    re.VERBOSE,
)
_BRACKETS = {"(": (")", ""), "[": ("]", "?")}
_FAULTS = {
    "/*": "this comment is never closed",
    "{": "this tag is never closed",
    '"': "this quotation is never closed",
    "<": "this name lacks its '>', or has a space in it",
}
_RHASSPY = re.compile(r"\$[^\W\d].*|.*(?<![0-9]):.*")


class _Token(NamedTuple):
    kind: str  # a sign is its own kind
    text: str
    offset: int


def read_jsgf(source: Source) -> Grammar:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source, self._found = source, _TOKEN.finditer(source.text)
        self._next = self._scanned()
        self._grammar_name = ""
        self._has_imports = self._has_tags = False
        self._notes: list[str] = []

    def _scanned(self) -> _Token:
        found = next(self._found, None)
        if found is None:
            return self._next
        kind = found.lastgroup or ""
        token = _Token(found[kind] if kind == "sign" else kind, found[kind], found.start(kind))
        if token.kind in _FAULTS:
            raise self._source.error(_FAULTS[token.kind], token.offset)
        return token

    def _take(self) -> _Token:
        token, self._next = self._next, self._scanned()
        return token

    def _expect(self, kind: str, *descriptions: str) -> _Token:
        if self._next.kind != kind:
            error = ends_too_soon if self._next.kind == "end" else unexpected
            raise error(self._source, self._next.offset, descriptions or [f"'{kind}'"])
        return self._take()

    def _takes_keyword(self, keyword: str) -> bool:
        return self._next[:2] == ("word", keyword) and bool(self._take())

    def read(self) -> Grammar:
        rules: dict[str, ExtendedRule] = {}
        public = []
        while self._next.kind != "end":
            if self._takes_keyword("grammar"):
                self._grammar_name = self._expect("word", "the grammar's name").text
            elif self._takes_keyword("import"):
                self._has_imports = bool(self._expect("name", "a <name>"))
            else:
                is_public, rule = self._takes_keyword("public"), self._rule()
                if rules.setdefault(rule.name, rule) is not rule:
                    raise self._source.error(
                        f"<{rule.name}> is already defined; join the two with '|'", rule.offset
                    )
                public += [rule] * is_public
            self._expect(";")
        file = rule_file(list(rules.values()), self._source)
        for name, offset in file.first_uses.items() if self._has_imports else ():
            if name not in rules:
                raise self._source.error(
                    f"<{name}> has no rule here, and imports are not followed; copy it in", offset
                )
        file.notes = self._notes[:1]
        if public:
            file.start = Start(public[0].name, self._source.place_at(public[0].offset))
        grammar = grammar_of(file, strict=True)
        starts = tuple(rule.name for rule in public) or grammar.starts
        return replace(grammar, starts=starts, has_tags=self._has_tags)

    def _rule(self) -> ExtendedRule:
        _, name, offset = self._expect("name", "'grammar'", "'import'", "'public'", "a <name>")
        self._expect("=")
        return ExtendedRule(name[1:-1], offset, self._rows(0))

    def _rows(self, depth: int) -> list[list[Expression]]:
        rows = []
        while True:
            row: list[Expression] = [float(self._take().text)] if self._next.kind == "weight" else []
            row += self._element(depth)
            while self._next.kind in ("name", "word", "quoted", *_BRACKETS):
                row += self._element(depth)
            if self._next.kind == "=":
                raise self._source.error(
                    "a new rule seems to begin here; end the one before with ';'", self._next.offset
                )
            if row[0] != 0:  # the standard says that an option of weight zero can never be spoken
                rows.append(row)
            if self._next.kind != "|":
                return rows
            self._take()

    def _element(self, depth: int) -> list[Expression]:
        """An element with its signs, and then its tags."""
        kind, text, offset = self._next
        element: Expression
        if kind in _BRACKETS:
            refuse_depth(depth + 1, self._source, self._take().offset)
            closer, sign = _BRACKETS[kind]
            element = grouped(self._rows(depth + 1), sign, self._source, offset)
            self._expect(closer)
        elif kind == "name":
            element = self._named(self._take().text[1:-1], offset)
        elif kind == "quoted":
            element = unquoted(self._take().text)
        else:
            element = self._expect("word", "a word", "a <name>", "'('", "'['").text
            if _RHASSPY.fullmatch(text):
                message = (
                    f"'{text}' looks like Rhasspy's notation, but is read as a word; quote it if it is one"
                )
                self._notes.append(self._source.note(message, offset))
        row = [element]
        while self._next.kind in ("*", "+", "tag"):
            if (after := self._take()).kind == "tag":
                self._has_tags = True
                row.append(Tag(re.sub(r"\\([\\{}])", r"\1", after.text[1:-1]).strip()))
            else:
                row = [grouped([row], after.kind, self._source, after.offset)]
        return row

    def _named(self, name: str, offset: int) -> Expression:
        if name in ("NULL", "VOID"):
            return "" if name == "NULL" else Group([], "", offset)
        owner, _, rule = name.rpartition(".")
        is_own = owner in (self._grammar_name, self._grammar_name.rpartition(".")[2])
        return Reference(rule if is_own else name, offset)
