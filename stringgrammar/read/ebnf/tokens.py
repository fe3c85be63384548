"""The tokens of a hand-written file, rule by rule. What each sign means is left to `dialect`."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from stringgrammar.model.errors import GrammarError
from stringgrammar.read.decoding import Source
from stringgrammar.read.rule_file import Start
from stringgrammar.read.syntax import ends_too_soon, unexpected, unquoted

NAME = r"<[^<>\s][^<>\n|]*+(?<!\s)>"
_LETTER = r"(?:\w|[\u0300-\u036f\u0900-\u0dff])"  # \w alone would leave out combining marks
_WORD = rf"{_LETTER}(?:{_LETTER}|['’]|[.-](?=\w))*+"
_SIGN = r"::=|:==?|::?-?|-?->|→|=>?"
_NUMBERED = r"(?:\[[0-9]+[a-z]?\][^\S\n]*)?"  # as the W3C numbers its rules
_HEAD = re.compile(rf"{_NUMBERED}(?P<name><[^<>\n]++>|{_WORD}(?: {_WORD}){{0,9}})\s*+(?P<sign>{_SIGN})")
_HEAD_IN_LINE = re.compile(rf"(?P<name><[^<>\n]++>|{_WORD})\s*+(?P<sign>::=)")
_BARE_HEADS = re.compile(
    rf"(?:^|[;.])[^\S\n]*+{_NUMBERED}({_WORD})[^:=\n<\"'|;.]*+\n?[^\S\n]*+[:=]", re.MULTILINE
)
# Spaces, and what is a comment in every dialect. A semicolon that begins a line begins a comment.
_GAP = re.compile(
    r"(?:\A[^\S\n]*;.*|\n[^\S\n]*+(?:;.*)?|[^\S\n]+|\#(?!x[0-9A-Fa-f]+\b|[\"']).*"
    r"|\[ ?(?i:wfc|vc):[^\]\n]{0,99}\])*+"
)
_TOKEN = re.compile(
    rf"""(?P<bar> \| )
    | (?P<name> {NAME} )
    | (?P<quoted> (?:"\\"|'\\')(?![^\s|)\]}},;]) | "(?:[^"\\\n]++|\\.)*+" | '(?:[^'\\\n]|\\.)*+'(?!\w)
               | "\n[^\S\n]*" | '\n[^\S\n]*' )
    | (?P<class> \#x[0-9A-Fa-f]+ )
    | (?P<start> %start\b )
    | (?P<semicolon> ;(?=[^\S\n]*[<|"']) )
    | (?P<remark> ;(?=[^\S\n]*(?:\(\*|/\*)) | ;.* )  # a word, a comment or the end of a rule
    | (?P<bare> {_WORD} )
    | (?P<stray> ::= | ["'] | <(?![-<=>]{{0,3}}(?![^\s|])) )
    | (?P<sign> \.\.\.? | . )""",
    re.VERBOSE,
)
ESCAPED_SPACE = re.compile(r"""["'](?:\\[nrt])+["']""")
_CURLY_QUOTED = re.compile(r"[“„](?:[^“”\\\n]|\\.)*[“”]|‘.*?’(?!\w)")
_CLASS = re.compile(r"\[(?:[^\]\\\n]|\\.){1,200}\]|\[[^\]\n]{0,200}\\\]")
_ELEMENT_FIRST = re.compile(rf"""\[[\s(\[{{]*(?:{NAME}|"[^"]+"|'[^']+'|["']\]$|[“„‘]|({_WORD}))""")
_SURELY_CLASS = re.compile(r"\[\^|\[(?:.*\W)?(?:(?:\w-\w)+(?!\w)|\w{0,2}(?:a-z|A-Z|0-9))|.*(?:#x|\\)")
_START_NAME = re.compile(rf"({NAME}|{_WORD})(?:[^\S\n]*;.*)?")
_BEFORE_OPERAND = re.compile(rf"""[^\S\n]*(?:\||$|{NAME}|["'])""", re.MULTILINE)
_BEFORE_BAR = re.compile(r"[^\S\n]*\|")
_BEFORE_NAME = re.compile(rf"[^\S\n]*{NAME}")
_CLOSERS = {"/*": "*/", "(*": "*)"}
_NESTED_COMMENT = re.compile(r"\(\*(?:[^(*]|\((?!\*)|\*(?!\))|" * 4 + "(?!)" + r")*+\*\)" * 4)
_ISO_BRACKETS = {"(/": "[", "/)": "]", "(:": "{", ":)": "}"}
_REGEX = re.compile(r"""(?:re?|[#~])["']|(?<!\S)/[^\s/*"'][^/\n]*/(?!\w\w)""")
_STATEMENTS = ("'%start'", "a definition such as <name> ::= …")


class Token(NamedTuple):
    """If it `touches` the token before, no space stands between them."""

    kind: str
    text: str
    offset: int
    touches: bool = False

    def is_sign(self, *signs: str) -> bool:
        return self.kind == "sign" and self.text in signs


@dataclass
class ScannedRule:
    name: str
    offset: int
    has_angles: bool
    tokens: list[Token] = field(default_factory=list)


def name_of(text: str) -> str:
    return " ".join((text[1 : text.index(">")] if text.startswith("<") else text).split())


class Scan:
    """The `rules` of a file. If `words_are_bare`, what could begin a comment may be a word.

    The first `fault` is kept and the scan goes on, since a scan in the wrong dialect can find false ones.
    """

    def __init__(self, source: Source, *, words_are_bare: bool) -> None:
        self._source, self._text, self._words_are_bare = source, source.text, words_are_bare
        self.rules: list[ScannedRule] = []
        self.start: Start | None = None
        self.fault: GrammarError | None = None
        self.notes: dict[str, int] = {}  # each warning, with its offset
        self._sign = ""
        self._indent = 0  # of the last rule's name
        self._bare_names = set(_BARE_HEADS.findall(self._text))
        self._has_slash_comments = bool(re.search(r"^[^\S\n]*//(?![^\S\n]*\|)", self._text, re.MULTILINE))
        self._unclosed_until = dict.fromkeys(["“", "„", "‘", *_CLOSERS], 0)
        self._scan()

    def _scan(self) -> None:
        text, at, begins_line = self._text, 0, True
        while True:
            gap = _GAP.match(text, at)
            assert gap
            at, begins_line = gap.end(), begins_line or "\n" in gap[0]
            if at == len(text):
                return
            if end := self._comment_end(at, begins_line):
                at = end
            else:
                at = self._head_end(at, begins_line) or self._token_end(at, touches=not gap[0])
                begins_line = False

    @property
    def _has_angles(self) -> bool:
        return bool(self.rules) and self.rules[0].has_angles

    def _refuse(self, message: str, at: int) -> None:
        self.fault = self.fault or self._source.error(message, at)

    def _line_end(self, at: int) -> int:
        end = self._text.find("\n", at)
        return len(self._text) if end < 0 else end

    def _comment_end(self, at: int, begins_line: bool) -> int | None:
        text, opener = self._text, self._text[at : at + 2]
        if not (begins_line or self._words_are_bare or self._has_angles) and _REGEX.match(text, at):
            self._refuse("a regular expression cannot be read; list its words, or write a class", at)
        is_dashes = opener == "--" and not (self._has_angles or (self._words_are_bare and not begins_line))
        if opener in ('#"', "#'") or is_dashes:
            return self._line_end(at)
        if opener not in ("//", *_CLOSERS) or _BEFORE_BAR.match(text, at + 2):
            return None
        may_be_word = self._words_are_bare and not begins_line
        if opener == "//":
            if may_be_word and (_BEFORE_OPERAND.match(text, at + 2) or not text[at - 1].isspace()):
                return None
            if may_be_word and not self._has_slash_comments:
                self._refuse("this '//' could be a word or a comment; quote it, or use # for the comment", at)
            if not begins_line and _BEFORE_NAME.match(text, at + 2):
                self.notes.setdefault("this '//' is read as a comment; quote it if it is a word", at)
            return self._line_end(at)
        end = text.find(_CLOSERS[opener], at + 2) if at >= self._unclosed_until[opener] else -1
        if end < 0:
            self._unclosed_until[opener] = len(text)
            if may_be_word:
                return None
            self._refuse("this comment is never closed", at)
            return self._line_end(at)
        if may_be_word and re.search(NAME, text[at:end]):
            self._refuse(
                f"this '{opener}' could be a word or a comment; quote it, or use # for the comment", at
            )
        nested = _NESTED_COMMENT.match(text, at) if "(*" in text[at + 2 : end] else None
        return nested.end() if nested else end + 2

    def _head_end(self, at: int, begins_line: bool) -> int | None:
        """Begin a rule if its name and sign stand here. The first rule sets the sign."""
        last = self.rules[-1] if self.rules else None
        after_stop = last is None or (bool(last.tokens) and last.tokens[-1].text in (";", "."))
        head = (_HEAD if begins_line or after_stop else _HEAD_IN_LINE).match(self._text, at)
        if head is None:
            return None
        has_angles, sign = head["name"].startswith("<"), head["sign"]
        place = self._source.place_at(at)
        if last and sign != "::=":
            goes_on = place.column > self._indent and (sign != self._sign or self._words_are_bare)
            if (last.has_angles and not has_angles) or (goes_on and not (after_stop and sign == self._sign)):
                return None
        if last and sign != self._sign:
            self._refuse(f"this rule has '{sign}' where the first has '{self._sign}'", head.start("sign"))
        self._sign, self._indent = self._sign or sign, place.column
        self.rules.append(ScannedRule(name_of(head["name"]), head.start("name"), has_angles))
        return head.end()

    def _token_end(self, at: int, touches: bool) -> int:
        kind, written = self._token_at(at)
        if kind == "start":
            return self._start_end(at + len(written))
        if kind == "stray" or not self.rules:
            expected = (*_STATEMENTS, "'|'", "a <name>", "a word") if self.rules else _STATEMENTS
            self.fault = self.fault or unexpected(self._source, at, expected)
            return self._line_end(at)
        text = unquoted(written) if kind == "quoted" else name_of(written) if kind == "name" else written
        text = "" if ESCAPED_SPACE.fullmatch(written) else text
        text = _ISO_BRACKETS.get(written, text)
        tokens = self.rules[-1].tokens
        tokens.append(Token(kind, text, at, touches and bool(tokens)))
        return at + len(written)

    def _token_at(self, at: int) -> tuple[str, str]:
        text, first = self._text, self._text[at]
        if first in "“„‘" and at >= self._unclosed_until[first]:
            if quoted := _CURLY_QUOTED.match(text, at):
                return "quoted", quoted[0]
            self._unclosed_until[first] = self._line_end(at)
        if text[at : at + 2] in _ISO_BRACKETS and self._sign == "=" and not self._words_are_bare:
            return "sign", text[at : at + 2]
        if first == "[" and (found := _CLASS.match(text, at)) and self._is_class(found[0], at):
            return "class", found[0]
        if first == ";" and (after := _GAP.match(text, at + 1)) and "\n" not in after[0]:
            head = _HEAD.match(text, after.end())
            if head and head["sign"] == self._sign:
                return "remark", ";"
        token = _TOKEN.match(text, at)
        assert token
        return token.lastgroup or "", token[0]

    def _is_class(self, written: str, at: int) -> bool:
        """Square brackets hold either some characters, as in `[a-z]`, or an optional part."""
        element = _ELEMENT_FIRST.match(written)
        if element and (not element[1] or element[1] in self._bare_names):
            return False
        if written[1] == " " == written[-2]:
            return False
        if _SURELY_CLASS.match(written):
            return True
        is_w3c = self._sign == "::=" and not self._has_angles
        if self._words_are_bare or (element and not is_w3c):
            return False
        if len(written) > len("[eE]") and written[1:-1].isalpha():
            message = f"{written} is read as any one of these letters, since no rule has that name"
            self.notes.setdefault(message, at)
        return True

    def _start_end(self, after_keyword: int) -> int:
        gap = _GAP.match(self._text, after_keyword)
        assert gap
        if found := _START_NAME.match(self._text, gap.end()):
            self.start = Start(name_of(found[1]), self._source.place_at(found.start()))
            return found.end()
        if gap.end() == len(self._text):
            self.fault = self.fault or ends_too_soon(self._source, after_keyword, ["a <name>"])
        else:
            self.fault = self.fault or unexpected(self._source, gap.end(), ["a <name>"])
        return gap.end()
