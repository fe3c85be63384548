"""NLTK's `.cfg` notation: one rule on each line. One regular expression scans it, and no tree is built."""

import re
from collections.abc import Iterator

from stringgrammar.model.errors import GrammarError
from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.read.decoding import Source
from stringgrammar.read.rules import RuleFile, Start, WrittenRule, grammar_of
from stringgrammar.read.syntax import ends_too_soon, unexpected

_BEYOND_ASCII = r"[^\x00-\x7f\s“”„‘’→]"  # \w alone would leave out combining marks
# Each match is a gap and then a token, whose kind is the name of its group. Some kind always matches.
_TOKEN = re.compile(
    rf"""[^\S\n]*+ (?: \\[^\S\n]*\n (?:\s*\#.*\n)* [^\S\n]* )* (?:\#.*)? (?:
      (?P<newline> \n )
    | (?P<terminal> "[^"\n]*" | '[^'\n]*' | [“„][^“”\n]*[“”] | [‘’][^\n]*?’(?!\w) )
    | (?P<arrow> -> | → )
    | (?P<name> (?:[\w/]|{_BEYOND_ASCII}) (?:[\w/^<>]++|{_BEYOND_ASCII}|-(?!>\s))* )
    | (?P<bar> \| )
    | (?P<start> %[^\S\n]*start\b )
    | (?P<end> \Z )
    | (?P<stray> . ))""",
    re.VERBOSE,
)
_PROBABILITY = re.compile(r"\s\[[01]?\.[0-9]+\]")

_Token = re.Match[str]


def read_cfg(source: Source) -> Grammar:
    return grammar_of(_Reader(source).read(), strict=False)


def terminal_of(text: str) -> Element:
    """NLTK's terminals have no escapes."""
    return Element(" ".join(text[1:-1].split()), literal=True)


def probability_error(error: GrammarError) -> GrammarError | None:
    """A clearer error, if the line at fault is from a probabilistic grammar."""
    if error.place and _PROBABILITY.search(error.place.text):
        return GrammarError("probabilities are not read; remove them", error.place)
    return None


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source, self._file = source, RuleFile(source)
        self._tokens: Iterator[_Token] = _TOKEN.finditer(source.text + "\n")
        self._elements: dict[str, Element] = {}  # by spelling, so that each is made once

    def read(self) -> RuleFile:
        for token in self._tokens:
            if token.lastgroup == "name":
                self._expect("arrow", "'->'")
                place = self._source.place_at(token.start("name"))
                self._file.rules.append(WrittenRule(token["name"], place, self._options()))
            elif token.lastgroup == "start":
                name = self._expect("name", "a name")
                self._file.start = Start(name["name"], self._source.place_at(name.start("name")))
                self._expect("newline", "a new line")
            elif token.lastgroup not in ("newline", "end"):
                raise self._error(token, "'%start'", "a name", "a new line")
        return self._file

    def _expect(self, kind: str, description: str) -> _Token:
        token = next(self._tokens)
        if token.lastgroup != kind:
            raise self._error(token, description)
        return token

    def _options(self) -> list[list[Element]]:
        """The options from here to the end of the line."""
        options: list[list[Element]] = [[]]
        noted = 0  # an option gets one note at most
        for token in self._tokens:
            kind = token.lastgroup
            if kind == "name" or kind == "terminal":
                element = self._elements.get(token[kind]) or self._new_element(token, kind)
                if not element.name and noted < len(options):
                    noted = len(options)
                    self._file.note_empty_terminal(token.start(kind))
                options[-1].append(element)
            elif kind == "bar":
                options.append([])
            elif kind == "newline":
                break
            else:
                raise self._error(token, "'|'", "a name", "a new line", "a quoted word")
        return options

    def _new_element(self, token: _Token, kind: str) -> Element:
        text = token[kind]
        if kind == "name":
            self._file.first_uses[text] = token.start(kind)
        self._elements[text] = Element(text) if kind == "name" else terminal_of(text)
        return self._elements[text]

    def _error(self, token: _Token, *expected: str) -> GrammarError:
        offset = token.start(token.lastgroup or 0)
        if token.lastgroup in ("newline", "end"):
            error = ends_too_soon(self._source, offset if token["newline"] else token.start(), expected)
        elif token["stray"] == "[":
            message = "a .cfg grammar has no features; save this one as .fcfg"
            error = GrammarError(message, self._source.place_at(offset))
        else:
            error = unexpected(self._source, offset, expected)
        return probability_error(error) or error
