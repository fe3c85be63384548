"""A `.bnf`, `.cfg` or JSGF file that a `.sg` file includes, as the statements that would say the same."""

import re
from pathlib import Path

from stringgrammar.model.errors import Place, located
from stringgrammar.model.grammar import Element, Grammar, Option, String
from stringgrammar.model.lexicon import Entry
from stringgrammar.read.bundled import NOTATIONS
from stringgrammar.read.decoding import Source
from stringgrammar.read.notations import read_other_notation
from stringgrammar.read.repeats import nullable_elements
from stringgrammar.read.sg import tree
from stringgrammar.read.syntax import Text


def is_other_notation(path: Path) -> bool:
    return NOTATIONS.get(path.suffix.lower(), "sg") != "sg"


def _legal(name: str) -> str:
    """`<noun phrase>` is `noun_phrase` to a `.sg` file."""
    return re.sub(r"[^\w\x80-\U0010ffff-]", "_", name)


class IncludedGrammar:
    """`name` is the file's name in the `include` statement."""

    def __init__(self, source: Source, path: Path, name: Text) -> None:
        self._source = source
        self._grammar: Grammar = read_other_notation(source, NOTATIONS[path.suffix.lower()])
        if self._grammar.has_features:
            raise name.error("a grammar with features cannot be included; include a .bnf, .cfg or JSGF file")
        self.start = self._text(self._grammar.starts[0], None)
        self.notes, self.files = self._grammar.notes, dict(self._grammar.files)
        self._nullable = nullable_elements(self._grammar.strings)
        options = (option for string in self._grammar.strings for option in string.options)
        marked: list[Option | Entry] = [*options, *self._grammar.lexicon.entries]
        if any(each.tags or each.weight or each.probability for each in marked):
            self.notes += (located("its tags, weights or probabilities are left out", name.place),)

    def statements(self) -> list[tuple[str, list[object]]]:
        """The kind and the parts of each. A name with no rule is a category, for the `.sg` file to fill."""
        named = [string for string in self._grammar.strings if not self._is_unnamed(string)]
        found: list[tuple[str, list[object]]] = [
            ("category", [self._text(category.name, category.place), None])
            for category in self._grammar.lexicon.categories
        ]
        for token in self._grammar.lexicon.open_tokens:
            category, pattern = self._text(token.entry.category, token.place), str(token)
            found.append(
                (
                    "token",
                    [category, tree.Node([]), self._text(pattern, token.place, quoted=True), None, None],
                )
            )
        for string in named:
            name = self._text(string.name, string.place)
            options = [tree.Option(None, self._row(option), None) for option in string.options]
            found.append(("string", [name, options]) if options else ("category", [name, None]))
        return found

    def words(self) -> list[tuple[str, str]]:
        """Each with its category."""
        return [(entry.word, _legal(entry.category)) for entry in self._grammar.lexicon.entries]

    def _is_unnamed(self, string: String) -> bool:
        holds_itself = (Element(string.name) in option.elements for option in string.options)
        return bool(string.written) and not any(holds_itself)

    def _text(self, name: str, place: Place | None, *, quoted: bool = False) -> Text:
        line, column = (place.line, place.column) if place else (1, 1)
        return Text.at(name if quoted else _legal(name), self._source, line, column, quoted)

    def _row(self, option: Option) -> list[tree.Element]:
        row = [self._element(element, option.place) for element in option.elements]
        return row or [tree.Element(None, self._text("empty", option.place), None)]

    def _element(self, element: Element, place: Place | None) -> tree.Element:
        text = self._text(element.name, place, quoted=element.literal)
        string = None if element.literal else self._grammar.by_name.get(element.name)
        if string is None or not self._is_unnamed(string):
            return tree.Element(None, text, None)
        sign = self._text(string.written[-1], place, quoted=True) if string.written[-1] in "?*+" else None
        if sign == "?" and any(self._nullable.issuperset(each.elements) for each in string.options[:-1]):
            sign = None  # a .sg file allows no '?' here, but does allow a choice with `empty`
        rows = [self._row(option) for option in (string.options[:-1] if sign == "?" else string.options)]
        if len(rows) == len(rows[0]) == 1 and not rows[0][0].sign:
            return rows[0][0]._replace(sign=sign)
        return tree.Element(None, tree.Choice(text, rows), sign)
