"""NLTK's `.cfg` and `.pcfg`: one rule on each line. One regular expression scans it, and no tree is built."""

import re
from collections.abc import Iterator

from stringgrammar.model.errors import GrammarError, located
from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.read.decoding import Source
from stringgrammar.read.rule_file import RuleFile, Start, WrittenRule, grammar_of, nltk_error, nltk_terminal
from stringgrammar.read.syntax import ends_too_soon, unexpected, unquoted

_BEYOND_ASCII = r"[^\x00-\x7f\s“”„‘’→]"  # \w alone would leave out combining marks
# Each match is a gap and then a token, whose kind is the name of its group. Some kind always matches.
_TOKEN = re.compile(
    rf"""[^\S\n]*+ (?: \\[^\S\n]*\n (?:\s*\#.*\n)* [^\S\n]* )* (?:\#.*)? (?:
      (?P<newline> \n )
    | (?P<terminal> "[^"\n]*" | '[^'\n]*' | [“„][^“”\n]*[“”] | [‘’][^\n]*?’(?!\w) )
    | (?P<arrow> -> | → )
    | (?P<name> (?:[\w/]|{_BEYOND_ASCII}) (?:[\w/^<>]++|{_BEYOND_ASCII}|-(?!>\s))* )
    | (?P<bar> \| )
    | \[ (?P<probability> (?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE]-?[0-9]+)? ) \]
    | (?P<start> %[^\S\n]*start\b )
    | (?P<end> \Z )
    | (?P<stray> . ))""",
    re.VERBOSE,
)
# As NLTK prints a grammar: spaces part the tokens, and a name may be any tag of a treebank, such as `PRP$` or `''`.
_PRINTED_TOKEN = re.compile(
    r"""[^\S\n]*+ (?:
      (?P<newline> \n )
    | (?P<start> Grammar\ with\ [0-9]+\ productions\ \(start\ state\ = )
    | (?P<terminal> "(?:[^"\\\n]|\\.)++" | '(?:[^'\\\n]|\\.)++' ) (?!\S)
    | (?P<arrow> -> )
    | \[ (?P<probability> [0-9]++\.?[0-9]*+(?:e-[0-9]+)? ) \]
    | (?P<name> \S+? ) (?: (?!\S) | \)$ )
    | (?P<end> \Z ))""",
    re.VERBOSE | re.MULTILINE,
)
_TOLERANCE = 0.01  # NLTK's, for the sum of a name's probabilities

_Token = re.Match[str]


class _FeaturesFoundError(Exception):
    """The file turns out to be a feature grammar."""


def read_cfg(source: Source) -> Grammar:
    try:
        return grammar_of(_Reader(source, _TOKEN).read(), strict=False)
    except _FeaturesFoundError:
        from stringgrammar.read.fcfg.reader import read_fcfg

        return read_fcfg(source)
    except GrammarError as error:
        is_printed = source.text.lstrip().startswith("Grammar with ")
        if not is_printed and error.place and "\\" in error.place.text:
            raise
        try:
            return grammar_of(_Reader(source, _PRINTED_TOKEN).read(), strict=True)
        except GrammarError as printed:
            raise printed if is_printed else error from None


class _Reader:
    def __init__(self, source: Source, pattern: re.Pattern[str]) -> None:
        self._source, self._file = source, RuleFile(source)
        self._tokens: Iterator[_Token] = pattern.finditer(source.text + "\n")
        self._probabilities: dict[tuple[int, int], float] = {}  # by the numbers of the rule and the option
        self._elements: dict[str, Element] = {}  # by spelling, so that each is made once

    def read(self) -> RuleFile:
        while token := next(self._tokens, None):
            if token.lastgroup == "name":
                place = self._source.place_at(token.start("name"))
                self._file.rules.append(WrittenRule(self._head(token), place, self._options()))
            elif token.lastgroup == "start":
                name = self._expect("name", "a name")
                self._file.start = Start(name["name"], self._source.place_at(name.start("name")))
                self._expect("newline", "a new line")
            elif token.lastgroup not in ("newline", "end"):
                raise self._error(token, "'%start'", "a name", "a new line")
        if self._probabilities:
            self._assign_probabilities()
        return self._file

    def _head(self, name: _Token) -> str:
        """The name before the arrow. A name may hold `->`, so that is the arrow only if no other follows."""
        following = next(self._tokens)
        if following.lastgroup == "arrow":
            return name["name"]
        head, arrow, _ = name["name"].partition("->")
        if not arrow:
            raise self._error(following, "'->'")
        self._tokens = name.re.finditer(name.string, name.start("name") + len(head + arrow))
        return head

    def _assign_probabilities(self) -> None:
        """Of an option that is written twice, the likelier counts, as it does in the Viterbi algorithm."""
        given, totals = self._file.probabilities, dict.fromkeys((rule.name for rule in self._file.rules), 0.0)
        for number, (name, place, options, *_) in enumerate(self._file.rules):
            for at, option in enumerate(options):
                probability = self._probabilities.get((number, at))
                if probability is None or probability > 1:
                    message = f"option {at + 1} of this rule needs a probability from 0 to 1, such as [0.5]"
                    raise GrammarError(message, place)
                given[name, tuple(option)] = max(probability, given.get((name, tuple(option)), 0))
                totals[name] += probability
        for name, place, *_ in self._file.rules:
            if abs((total := totals.pop(name, 1)) - 1) > _TOLERANCE:
                self._file.notes.append(
                    located(f"the probabilities of {name} add up to {total:g}, not 1", place)
                )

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
            elif kind == "probability":
                self._probabilities[len(self._file.rules), len(options) - 1] = float(token[kind])
            elif kind == "newline":
                break
            else:
                raise self._error(token, "'|'", "a name", "a new line", "a quoted word")
        return options

    def _new_element(self, token: _Token, kind: str) -> Element:
        text = token[kind]
        if kind == "name":
            self._file.first_uses[text] = token.start(kind)
        self._elements[text] = Element(text) if kind == "name" else nltk_terminal(text)
        if kind != "name" and token.re is _PRINTED_TOKEN:
            self._elements[text] = Element(unquoted(text), literal=True)
        return self._elements[text]

    def _error(self, token: _Token, *expected: str) -> GrammarError:
        offset = token.start(token.lastgroup or 0)
        if token.lastgroup in ("newline", "end"):
            error = ends_too_soon(self._source, offset if token["newline"] else token.start(), expected)
        elif token.lastgroup == "stray" and token["stray"] == "[":
            raise _FeaturesFoundError
        else:
            error = unexpected(self._source, offset, expected)
        return nltk_error(error)
