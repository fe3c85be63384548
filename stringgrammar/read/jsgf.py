"""The JSpeech Grammar Format. Each public rule is a start."""

import re
from dataclasses import replace
from typing import NamedTuple

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.model.grammar import Grammar
from stringgrammar.read.decoding import Source
from stringgrammar.read.expressions import (
    Expression,
    ExtendedRule,
    Group,
    Reference,
    Tag,
    grouped,
    leaves,
    refuse_depth,
    rule_file,
)
from stringgrammar.read.linked import LinkedSource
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
    linked, notes, readers = LinkedSource.of(source), list[str](), list[_Reader]()
    main = _Reader(linked, 0, source, readers, notes)
    rules = {rule.name: rule for reader in readers for rule in reader.rules()}  # an import adds a reader
    used = {name: list(leaves(rule.rows)) for name, rule in rules.items()}
    kept = set(
        reachable(
            main.is_public,
            lambda name: [each.name for each in used.get(name, ()) if isinstance(each, Reference)],
        )
    )
    file = rule_file([rule for name, rule in rules.items() if name in kept], linked)
    file.notes, starts = notes[:1], tuple(name for name, is_public in main.is_public.items() if is_public)
    if starts:
        file.start = Start(starts[0], source.place_at(rules[starts[0]].offset))
    grammar = grammar_of(file, strict=True)
    has_tags = any(isinstance(each, Tag) for name in kept for each in used[name])
    return replace(grammar, starts=starts or grammar.starts, has_tags=has_tags)


class _Reader:
    """Reads one of the linked files, and joins the `readers`. An imported rule is called `grammar.rule`."""

    def __init__(
        self, linked: LinkedSource, base: int, source: Source, readers: "list[_Reader]", notes: list[str]
    ) -> None:
        self._linked, self._base, self._source, self._readers, self._notes = (
            linked,
            base,
            source,
            readers,
            notes,
        )
        self._left = tokens = [self._token(found) for found in _TOKEN.finditer(source.text)]
        self.is_public = {  # known before any rule is read, since two files may import each other
            token.text[1:-1]: tokens[at - 1].text == "public"
            for at, token in enumerate(tokens[:-1])
            if token.kind == "name" and tokens[at + 1].kind == "="
        }
        self._left.reverse()
        self._grammar_name = self._prefix = ""
        self._imports: list[tuple[str, str]] = []
        readers.append(self)

    def _token(self, found: re.Match[str]) -> _Token:
        kind = found.lastgroup or ""
        token = _Token(found[kind] if kind == "sign" else kind, found[kind], found.start(kind))
        if token.kind in _FAULTS:
            raise self._source.error(_FAULTS[token.kind], token.offset)
        return token

    @property
    def _next(self) -> _Token:
        return self._left[-1]

    def _take(self) -> _Token:
        return self._left.pop()

    def _expect(self, kind: str, *descriptions: str) -> _Token:
        if self._next.kind != kind:
            error = ends_too_soon if self._next.kind == "end" else unexpected
            raise error(self._source, self._next.offset, descriptions or [f"'{kind}'"])
        return self._take()

    def _takes_keyword(self, keyword: str) -> bool:
        return self._next[:2] == ("word", keyword) and bool(self._take())

    def rules(self) -> list[ExtendedRule]:
        rules: dict[str, ExtendedRule] = {}
        while self._next.kind != "end":
            if self._takes_keyword("grammar"):
                self._grammar_name = self._expect("word", "the grammar's name").text
            elif self._takes_keyword("import"):
                self._imports.append(self._expect("name", "a <name>").text[1:-1].rpartition(".")[::2])
            else:
                self._takes_keyword("public")
                _, name, offset = self._expect("name", "'grammar'", "'import'", "'public'", "a <name>")
                self._expect("=")
                if name in rules:
                    raise self._source.error(f"{name} is already defined; join the two with '|'", offset)
                rules[name] = ExtendedRule(self._prefix + name[1:-1], self._base + offset, self._rows(0))
            self._expect(";")
        return list(rules.values())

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
        kind, text, offset = self._next.kind, self._next.text, self._base + self._next.offset
        element: Expression
        if kind in _BRACKETS:
            refuse_depth(depth + 1, self._source, self._take().offset)
            closer, sign = _BRACKETS[kind]
            element = grouped(self._rows(depth + 1), sign, self._linked, offset)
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
                self._notes.append(self._linked.note(message, offset))
        row = [element]
        while self._next.kind in ("*", "+", "tag"):
            if (after := self._take()).kind == "tag":
                row.append(Tag(re.sub(r"\\([\\{}])", r"\1", after.text[1:-1]).strip()))
            else:
                row = [grouped([row], after.kind, self._linked, self._base + after.offset)]
        return row

    def _named(self, name: str, offset: int) -> Expression:
        if name in ("NULL", "VOID"):
            return "" if name == "NULL" else Group([], "", offset)
        owner, _, rule = ("", "", name) if name in self.is_public else name.rpartition(".")
        if owner:
            owners = [self._grammar_name, *(each for each, _ in self._imports)]
            owners = [each for each in owners if owner in (each, each.rpartition(".")[2])][:1] or [owner]
        else:
            owners = [each for each, imported in self._imports if imported in (rule, "*")]
        if not owners or owners == [self._grammar_name] or name in self.is_public:
            return Reference(self._prefix + rule, offset)
        readers = {each: self._imported(each, offset) for each in owners}
        found = {each._prefix + rule for each in readers.values() if each and each.is_public.get(rule)}
        if len(found) == 1:
            return Reference(found.pop(), offset)
        message = f"<{name}> has no rule here, and is no public rule of {' or '.join(readers)}"
        if found:
            message = f"<{name}> is imported from several grammars; write <{min(found)}> or <{max(found)}>"
        elif missing := [each for each, reader in readers.items() if not reader]:
            message = f"<{name}> has no rule here, and there is no file {missing[0]}.gram to import it from"
        raise self._linked.error(message, offset)

    def _imported(self, grammar: str, offset: int) -> "_Reader | None":
        """The file of a grammar lies under the root of the packages, or beside this one."""
        folders, root = grammar.replace(".", "/"), "../" * self._grammar_name.count(".")
        stems = (root + folders, folders, grammar, grammar.rpartition(".")[2])
        found = self._linked.load([stem + ending for stem in stems for ending in (".gram", ".jsgf")], offset)
        if found and all(each._base != found[0] for each in self._readers):
            _Reader(self._linked, *found, self._readers, self._notes)._prefix = f"{grammar}."
        return found and next(each for each in self._readers if each._base == found[0])
