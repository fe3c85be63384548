"""The statements of a `.sg` file and of the files that it includes."""

from __future__ import annotations

import re
import textwrap
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lark import Token

from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError, Place, did_you_mean
from stringgrammar.read import lalr
from stringgrammar.read.bundled import find_bundled
from stringgrammar.read.syntax import unquoted
from stringgrammar.read.text import Source, read_source

_TERMINAL_NAMES = {
    "NAME": "a name",
    "NUMBER": "a number",
    "WORD": "a word",
    "QUOTED": "quoted text",
    "SINGLE_QUOTED": "quoted text",
    "MEANING": "a {meaning}",
    "QUANTIFIER": "'every'",
    "_END": "a new line",
}
_KEYWORDS = re.compile(
    "start|category|words|adjuncts|restriction|include|lexicon|group|subcategory|assign|barrier|conjoin|form|"
    "inflection|guess|clear"
)

# A node of Lark's tree: `data` names its rule in sg.lark, and `children` holds nodes, Texts and Nones.
Syntax = Any


class Text(str):
    """A name or a word that knows where it stands. Quotes are already removed."""

    __slots__ = ("_column", "_line", "_source", "quoted")
    _source: Source
    _line: int
    _column: int
    quoted: bool

    @classmethod
    def at(cls, text: str, source: Source, line: int, column: int, quoted: bool = False) -> Text:
        made = cls(text)
        made._source, made._line, made._column, made.quoted = source, line, column, quoted
        return made

    @property
    def place(self) -> Place:
        return self._source.place(self._line, self._column)

    def names(self) -> list[Text]:
        """The pieces between spaces, commas and semicolons."""
        found = re.finditer(r"[^\s,;]+", self)
        return [Text.at(name[0], self._source, self._line, self._column + name.start()) for name in found]

    def error(self, message: str) -> GrammarError:
        return GrammarError(message, self.place)

    def among(self, known: Collection[str], what: str) -> str:
        """The plain name, which must be one of the known ones."""
        if self not in known:
            raise self.error(f"'{self}' is not {what}{did_you_mean(self, known)}")
        return str(self)


@dataclass
class Statements:
    """The children of each statement, by kind. `start` is the outermost file's that has one."""

    encoding: str | None
    by_kind: defaultdict[str, list[list[Any]]] = field(default_factory=lambda: defaultdict(list))
    tables: list[Source] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)
    start: Text | None = None

    def read(self, source: Source, path: Path | None, including: tuple[Path, ...] = ()) -> None:
        if path:
            including = (*including, path.resolve())
            self.files[str(including[-1])] = source.digest
        statements = _parse(source)
        starts = [statement.children[0] for statement in statements if statement.data == "start_at"]
        if other := next((start for start in starts if start != starts[0]), None):
            raise other.error(f"the start is already {starts[0]}; keep one 'start' in a file")
        self.start = self.start or next(iter(starts), None)
        for statement in statements:
            if statement.data in ("include", "lexicon"):
                self._read_named(statement, path.parent if path else Path(), including)
            else:
                self.by_kind[statement.data].append(statement.children)

    def _read_named(self, statement: Syntax, folder: Path, including: tuple[Path, ...]) -> None:
        name: Text = statement.children[0]
        path = _locate(name, folder)
        if path.resolve() in including:
            cycle = " includes ".join(each.name for each in including[including.index(path.resolve()) :])
            raise name.error(f"a file includes itself: {cycle} includes {path.name}. Remove one of these")
        if len(including) > limits.INCLUDE_DEPTH:
            raise name.error(
                f"includes nest more than {limits.INCLUDE_DEPTH} deep; include from the top file"
            )
        if str(path.resolve()) not in self.files:
            source = read_source(path, self.encoding, name.place)
            if statement.data == "include":
                self.read(source, path, including)
            else:
                self.files[str(path.resolve())] = source.digest
                self.tables.append(source)


def _locate(name: Text, folder: Path) -> Path:
    path = folder / name.replace("\\", "/")
    try:
        if found := path if path.is_file() else find_bundled(name):
            return found
        beside = [other.name for other in path.parent.iterdir()]
    except (OSError, ValueError):
        beside = []
    raise name.error(f"there is no file {path}{did_you_mean(path.name, beside)}")


def _parse(source: Source) -> list[Syntax]:
    source = replace(source, text=textwrap.dedent(source.text))
    try:
        tree = lalr.parse("sg", source, _TERMINAL_NAMES)
    except GrammarError as error:
        raise _with_hint(error) from None
    stack = [(tree, 0)]
    while stack:
        node, depth = stack.pop()
        for at, child in enumerate(node.children):
            if isinstance(child, Token):
                quoted = child.type.endswith("QUOTED")
                text = unquoted(child) if quoted else child.value
                node.children[at] = Text.at(text, source, child.line or 1, child.column or 1, quoted)
                if depth > limits.NESTING:
                    raise node.children[at].error(
                        f"this test nests more than {limits.NESTING} deep; split it"
                    )
            elif child is not None:
                stack.append((child, depth + 1))
    return list(tree.children)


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
