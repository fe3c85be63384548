"""The statements of a `.sg` file and of the files that it includes."""

import re
import textwrap
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import cast

from lark import ParseTree, Token, Tree

from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError, did_you_mean
from stringgrammar.read import lalr
from stringgrammar.read.bundled import DATA, find_bundled
from stringgrammar.read.decoding import Source, read_source
from stringgrammar.read.sg.included import IncludedGrammar, is_other_notation
from stringgrammar.read.sg.shadowing import Statement, with_shadowed_strings_renamed
from stringgrammar.read.sg.tree import ByKind, TableSetting, node_of
from stringgrammar.read.syntax import Text, unquoted
from stringgrammar.read.tables.files import TableFile, read_table_file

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
    "inflection|guess|clear|concord|coreless|shape|before|token|numbers|attach|avoid"
)


class Statements:
    """The statements of all files, by kind. `start` is that of the outermost file that has one."""

    def __init__(self, source: Source, path: Path | None, encoding: str | None) -> None:
        self._encoding = encoding
        self._statements: list[Statement] = []
        self.tables: list[TableFile] = []
        self.files: dict[str, str] = {}
        self.start: Text | None = None
        self.included: list[IncludedGrammar] = []  # those in other notations
        self._read(source, path)
        statements, self.notes = with_shadowed_strings_renamed(self._statements)
        parts: defaultdict[str, list[list[object]]] = defaultdict(list)
        for statement in statements:
            parts[statement.kind].append(statement.parts)
        self.by_kind = cast(ByKind, parts)  # sg.lark gives each kind its shape

    def _read(self, source: Source, path: Path | None, including: tuple[Path, ...] = ()) -> None:
        is_bundled = path is not None and path.resolve().is_relative_to(DATA.resolve())
        if path:
            including = (*including, path.resolve())
            self.files[str(including[-1])] = source.digest
        folder = path.parent if path else Path()
        statements = _parse(source)
        starts = [cast(Text, parts[0]) for kind, parts in statements if kind == "start_at"]
        for start in starts:
            if start != starts[0]:
                raise start.error(f"the start is already {starts[0]}; keep one 'start' in a file")
            self.start = self.start or start
        for kind, parts in statements:
            if kind == "include":
                self._include(cast(Text, parts[0]), folder, including)
            elif kind == "lexicon":
                self._read_table(cast(Text, parts[0]), cast(list[TableSetting], parts[1:]), folder)
            else:
                self._statements.append(Statement(kind, parts, is_bundled))

    def _include(self, name: Text, folder: Path, including: tuple[Path, ...]) -> None:
        path = _locate(name, folder)
        if path.resolve() in including:
            cycle = " includes ".join(each.name for each in including[including.index(path.resolve()) :])
            raise name.error(f"a file includes itself: {cycle} includes {path.name}. Remove one of these")
        if len(including) > limits.INCLUDE_DEPTH:
            raise name.error(
                f"includes nest more than {limits.INCLUDE_DEPTH} deep; include from the top file"
            )
        if str(path.resolve()) in self.files:
            return
        source = read_source(path, self._encoding, name.place)
        if not is_other_notation(path):
            self._read(source, path, including)
            return
        self.files[str(path.resolve())] = source.digest
        self.included.append(grammar := IncludedGrammar(source, path, name))
        self.start = self.start or grammar.start
        self._statements += [Statement(kind, parts, is_bundled=False) for kind, parts in grammar.statements()]

    def _read_table(self, name: Text, listed: list[TableSetting], folder: Path) -> None:
        settings: dict[str, Text] = {}
        for keyword, value in (setting.children for setting in listed):
            if keyword in settings:
                raise keyword.error(f"'{keyword}' stands twice in this statement; keep one")
            settings[keyword] = value
        path, category = _locate(name, folder), settings.get("as")
        table = read_table_file(path, name, category, settings.get("encoding"), self._encoding)
        self.files[str(path.resolve())] = table.digest
        if all((table.digest, category) != (other.digest, other.category) for other in self.tables):
            self.tables.append(table)


def _locate(name: Text, folder: Path) -> Path:
    path = folder / name.replace("\\", "/")
    try:
        if path.is_file():
            return path
        if bundled := find_bundled(name):
            return bundled
        beside = [other.name for other in path.parent.iterdir()]
    except (OSError, ValueError):
        beside = []
    raise name.error(f"there is no file {path}{did_you_mean(path.name, beside)}")


def _parse(source: Source) -> list[tuple[str, list[object]]]:
    """The kind and the parts of each statement."""
    source = replace(source, text=textwrap.dedent(source.text))
    try:
        tree = lalr.parse(Path(__file__).with_name("sg.lark"), source, _TERMINAL_NAMES)
    except GrammarError as error:
        raise _with_hint(error) from None
    _refuse_deep_nesting(tree, source)

    def converted(child: ParseTree | Token | None) -> object:
        if isinstance(child, Tree):
            return node_of(child.data, [converted(each) for each in child.children])
        if child is None:
            return None
        quoted = child.type.endswith("QUOTED")
        text = unquoted(child) if quoted else child.value
        return Text.at(text, source, child.line or 1, child.column or 1, quoted)

    statements = cast(list[ParseTree], tree.children)
    return [(statement.data, [converted(part) for part in statement.children]) for statement in statements]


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
