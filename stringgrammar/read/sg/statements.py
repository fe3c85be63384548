"""The statements of a `.sg` file and of the files that it includes."""

import re
import textwrap
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import cast

from stringgrammar.model import limits
from stringgrammar.model.errors import Place, did_you_mean
from stringgrammar.model.values import Json
from stringgrammar.read.bundled import COMPILED_ENDING, DATA, find_bundled
from stringgrammar.read.decoding import Source, read_source
from stringgrammar.read.sg.included import IncludedGrammar, is_other_notation
from stringgrammar.read.sg.named_tests import NamedTests
from stringgrammar.read.sg.shadowing import Statement, rename_shadowed_labels, with_shadowed_strings_renamed
from stringgrammar.read.sg.tree import ByKind, TableSetting, node_of
from stringgrammar.read.syntax import Text
from stringgrammar.read.tables.files import TableFile, read_table_file
from stringgrammar.support.archive import json_bytes, json_in
from stringgrammar.support.cache import entry_for, recall, store

_NAMES_FILE = re.compile(r"^\s*(include|lexicon)\b", re.MULTILINE)
_AT_MARGIN = re.compile(r"[^\s#]")


class Statements:
    """The statements of all files, by kind. `start` is that of the outermost file that has one.

    `kinds` gives their order. It has "lexicon" for each of the `tables`, and "include" for each that is `included`.
    """

    def __init__(self, source: Source, path: Path | None, encoding: str | None, iff_is_name: bool) -> None:
        self._encoding, self._iff_is_name = encoding, iff_is_name
        self._statements: list[Statement] = []
        self._sources: dict[str, Source] = {}
        self._is_bundled: dict[str, bool] = {}
        self.kinds: list[str] = []
        self.tables: list[TableFile] = []
        self.files: dict[str, str] = {}
        self.start: Text | None = None
        self.included: list[IncludedGrammar] = []  # those in other notations
        self._read(source, path)
        statements, self.notes = with_shadowed_strings_renamed(self._statements)
        self._new_labels, notes = rename_shadowed_labels(statements)
        tests = NamedTests(statements)
        self.notes += notes + tests.notes
        parts: defaultdict[str, list[list[object]]] = defaultdict(list)
        for statement in map(tests.expanded, statements):
            parts[statement.kind].append(statement.parts)
        self.by_kind = cast(ByKind, parts)  # sg.lark gives each kind its shape

    def option_meant(self, string: str, name: Text) -> Text:
        """A bundled file means its own option by a label that the user has shadowed."""
        new_label = self._new_labels.get((string, name))
        return name.respelt(new_label) if new_label and self._is_bundled[name.place.file] else name

    def text_at(self, place: Place) -> str:
        """The whole statement that stands here, without the lines that are blank or only a comment."""
        lines, first, end = self._sources[place.file].lines, place.line - 1, place.line
        while first and not _AT_MARGIN.match(lines[first]):
            first -= 1
        while end < len(lines) and not _AT_MARGIN.match(lines[end]):
            end += 1
        return "\n".join(line.rstrip() for line in lines[first:end] if _AT_MARGIN.match(line.lstrip()))

    def _read(self, source: Source, path: Path | None, including: tuple[Path, ...] = ()) -> None:
        is_bundled = path is not None and path.resolve().is_relative_to(DATA.resolve())
        self._is_bundled[source.name] = is_bundled
        if path:
            including = (*including, path.resolve())
            self._note_file(path, source.digest)
        folder = path.parent if path else Path()
        source = self._sources[source.name] = replace(source, text=textwrap.dedent(source.text))
        is_cached = bool(path and (len(including) > 1 or _NAMES_FILE.search(source.text)))
        statements = _parse(source, is_cached, self._iff_is_name and not is_bundled and "iff" in source.text)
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
                self.kinds.append(kind)

    def _note_file(self, path: Path, digest: str) -> None:
        """A link counts too, since an editor may put a new file in its place."""
        self.files[str(path.resolve())] = digest
        if path.is_symlink():
            self.files[str(path.parent.resolve() / path.name)] = digest

    def _include(self, name: Text, folder: Path, including: tuple[Path, ...]) -> None:
        path = _locate(name, folder)
        if path.suffix.lower() == COMPILED_ENDING:
            raise name.error(
                "a compiled grammar cannot be included; include its sources, or add words with --lexicon"
            )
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
        self._note_file(path, source.digest)
        self.included.append(grammar := IncludedGrammar(source, path, name))
        self.files |= grammar.files
        self.kinds.append("include")
        self.start = self.start or grammar.start
        self._statements += [Statement(kind, parts, is_bundled=False) for kind, parts in grammar.statements()]

    def _read_table(self, name: Text, listed: list[TableSetting], folder: Path) -> None:
        settings: dict[str, Text] = {}
        for keyword, value in (setting.children for setting in listed):
            if keyword in settings:
                raise keyword.error(f"'{keyword}' stands twice in this statement; keep one")
            settings[keyword] = value
        path, category = _locate(name, folder), settings.get("as")
        table = read_table_file(path, name.place, category, settings.get("encoding"), self._encoding)
        self._note_file(path, table.digest)
        if all((table.digest, category) != (other.digest, other.category) for other in self.tables):
            self.tables.append(table)
            self.kinds.append("lexicon")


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


def _parse(source: Source, is_cached: bool, iff_is_name: bool) -> list[tuple[str, list[object]]]:
    """The kind and the parts of each statement. The cache spares the files that did not change."""

    def converted(child: Json) -> object:
        if isinstance(child, list):
            text, line, column, quoted = cast("tuple[str, int, int, bool]", child)
            return Text.at(text, source, line, column, quoted)
        return None if child is None else node_of(*rule(child))

    def rule(node: Json) -> tuple[str, list[object]]:
        ((name, children),) = cast("dict[str, list[Json]]", node).items()
        return name, list(map(converted, children))

    entry = entry_for("statements", source.digest, str(iff_is_name)) if is_cached else None
    if (tree := entry and recall(entry, lambda members: json_in(members, "tree"))) is None:
        from stringgrammar.read.sg.parsing import parsed

        tree = parsed(source, iff_is_name)
        if entry:
            store(entry, {"tree": json_bytes(tree)})
    return list(map(rule, cast(list[Json], tree)))
