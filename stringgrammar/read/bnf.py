"""The `.bnf` notation: what `eliminate` writes, and ordinary BNF. A rule runs until the next one begins.

A written grammar can have a million symbols, so one regular expression scans it, and no tree is built.
"""

import re
from collections import defaultdict

from stringgrammar.model.errors import GrammarError
from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.model.version import BNF_FORMAT
from stringgrammar.read.decoding import Source
from stringgrammar.read.rules import RuleFile, Start, WrittenRule, grammar_of
from stringgrammar.read.syntax import ends_too_soon, unexpected, unquoted

_FORMAT_LINE = re.compile(r"\s*# stringgrammar BNF, format ([0-9]{1,9})")
# Spaces and comments. A semicolon that begins a line begins a comment.
_GAP = r"[^\S\n]*+(?:\#.*)?(?:\n[^\S\n]*+(?:[\#;].*)?)*"
_NAME = r"<[^<>\s][^<>\n|]*+(?<!\s)>"
_BARE = r"""[^\s<"'][^\s|<"\#;]*"""
# Each match is a gap and then a token, whose kind is the name of its group. Some kind always matches.
_TOKEN = re.compile(
    rf"""{_GAP}(?:
      (?P<bar> \| )
    | (?P<head> <[^<>\n]++>\s*+::= )
    | (?P<name> {_NAME} )
    | (?P<quoted> "(?:[^"\\\n]++|\\.)*" | '(?:[^'\\\n]|\\.)*'(?!\w) | "\\" | '\\' )
    | (?P<curly> [“„‘] )
    | (?P<start> %start\b )
    | (?P<semicolon> ;(?=[^\S\n]*[<|"']) )
    | (?P<remark> ;.* )  # a word, a comment or the end of a rule: the whole file tells which
    | (?P<bare> (?!::=){_BARE} | <=?(?!\S) )
    | (?P<end> \Z )
    | (?P<stray> . ))""",
    re.VERBOSE,
)
_CURLY_QUOTED = re.compile(r"(?P<quoted>[“„](?:[^“”\\\n]|\\.)*[“”]|‘.*?’(?!\w))")
_CURLY_BARE = re.compile(f"(?P<bare>{_BARE})")
_REST_OF_LINE = re.compile(".*")
_FIRST_COMMENT = re.compile(r"[^\S\n]*;.*")
_START_NAME = re.compile(rf"(?>{_GAP})(?P<name>{_NAME})(?:(?>{_GAP});.*)?")
_STATEMENTS = ("'%start'", "a definition such as <name> ::= …")
_EPSILONS = ("ε", "ϵ")
_REMARK = Element(";", literal=True)  # stands for a remark until it is known whether remarks are words

_Token = re.Match[str]


def read_bnf(source: Source) -> Grammar:
    written = _FORMAT_LINE.match(source.text)
    if written and int(written[1]) > BNF_FORMAT:
        advice = "upgrade stringgrammar"
        message = f"this file has format {written[1]}, which is newer than this version; {advice}"
        raise GrammarError(message, source.place_at(written.start(1)))
    return grammar_of(_Reader(source).read(), strict=True)


def _name(text: str) -> str:
    return " ".join(text[1 : text.index(">")].split())


def _offset(token: _Token) -> int:
    return token.start(token.lastgroup or 0)


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source, self._file = source, RuleFile(source)
        self._elements: dict[str, Element] = {}  # by spelling, so that each is made once
        self._has_quotes = False
        self._unclosed_until = dict.fromkeys("“„‘", 0)
        self._every_rule_ends_in_remark = True
        # The bare words and semicolons of each option that has any, under the offset where it begins.
        self._unquoted: defaultdict[int, list[_Token]] = defaultdict(list)

    def read(self) -> RuleFile:
        comment = _FIRST_COMMENT.match(self._source.text)
        token = self._token_at(comment.end() if comment else 0)
        while token.lastgroup in ("head", "start"):
            token = self._rule(token) if token.lastgroup == "head" else self._start(token)
        if token.lastgroup != "end":
            raise unexpected(self._source, _offset(token), _STATEMENTS)
        if self._unquoted:
            self._settle_unquoted()
        return self._file

    def _token_at(self, offset: int, pattern: re.Pattern[str] = _TOKEN) -> _Token:
        return next(pattern.finditer(self._source.text, offset))

    def _curly(self, quote: str, offset: int) -> _Token:
        """A quoted word; or a bare one, if the line never closes this quote. That is found out only once."""
        if offset >= self._unclosed_until[quote]:
            if quoted := _CURLY_QUOTED.match(self._source.text, offset):
                return quoted
            self._unclosed_until[quote] = self._token_at(offset, _REST_OF_LINE).end()
        return self._token_at(offset, _CURLY_BARE)

    def _start(self, keyword: _Token) -> _Token:
        """Read the name after `%start`, and return the next token."""
        found = _START_NAME.match(self._source.text, keyword.end())
        if not found:
            token = self._token_at(keyword.end())
            if token.lastgroup == "end":
                raise ends_too_soon(self._source, keyword.end(), ["a <name>"])
            raise unexpected(self._source, _offset(token), ["a <name>"])
        self._file.start = Start(_name(found["name"]), self._source.place_at(found.start("name")))
        return self._token_at(found.end())

    def _rule(self, head: _Token) -> _Token:
        """Read the options after `<name> ::=`, and return the next token."""
        text, elements = self._source.text, self._elements
        option: list[Element] = []
        options, opening, last = [option], head, head
        while token := _TOKEN.match(text, last.end()):
            if token.lastgroup == "curly":
                token = self._curly(token["curly"], token.start("curly"))
            kind = token.lastgroup
            if kind == "bar":
                option, opening = [], token
                options.append(option)
            elif kind == "name" or kind == "quoted":
                element = elements.get(token[kind]) or self._new_element(token, kind)
                if element.name:
                    option.append(element)
            elif kind in ("bare", "semicolon", "remark"):
                self._unquoted[opening.end()].append(token)
                if token[kind] not in _EPSILONS:
                    option.append(_REMARK if kind == "remark" else Element(token[kind], literal=True))
            elif kind == "stray":
                raise unexpected(self._source, _offset(token), (*_STATEMENTS, "'|'", "a <name>", "a word"))
            else:
                break
            last = token
        self._every_rule_ends_in_remark &= last.lastgroup == "remark"
        self._file.rules.append(
            WrittenRule(_name(head["head"]), self._source.place_at(head.start("head")), options)
        )
        return self._token_at(last.end())

    def _new_element(self, token: _Token, kind: str) -> Element:
        if kind == "quoted":
            element = Element(unquoted(token[kind]), literal=True)
            self._has_quotes = True
        else:
            element = Element(_name(token[kind]))
            self._file.first_uses.setdefault(element.name, token.start(kind))
        self._elements[token[kind]] = element
        return element

    def _settle_unquoted(self) -> None:
        """What bare signs mean depends on the whole file: textbooks leave words bare, and tools quote them."""
        has_bare = any(token.lastgroup == "bare" for tokens in self._unquoted.values() for token in tokens)
        remarks_are_comments = self._every_rule_ends_in_remark or (self._has_quotes and not has_bare)
        for opening, tokens in self._unquoted.items():
            self._refuse_ebnf([token for token in tokens if token.lastgroup == "bare"], opening)
            for token in tokens:
                if token.lastgroup == "semicolon" or (
                    token.lastgroup == "remark" and not remarks_are_comments
                ):
                    self._refuse_doubtful_semicolon(token)
        if remarks_are_comments:
            for at, rule in enumerate(self._file.rules):
                options = [[each for each in option if each is not _REMARK] for option in rule.options]
                self._file.rules[at] = rule._replace(options=options)

    def _refuse_doubtful_semicolon(self, token: _Token) -> None:
        words_after = (token["remark"] or ";")[1:].partition("#")[0].strip()
        if self._has_quotes or words_after:
            message = "this ';' could be a word or a comment; quote it, or use # for the comment"
            raise GrammarError(message, self._source.place_at(_offset(token)))

    def _refuse_ebnf(self, bare: list[_Token], opening: int) -> None:
        signs = "".join(token["bare"] for token in bare)
        groups_options = self._has_quotes and signs.count("(") != signs.count(")")
        for token in bare:
            word, offset = token["bare"], _offset(token)
            touches_element = opening < offset == token.start()
            if (
                word.startswith(("[", "]", "{", "}", ")*", ")+", ")?"))
                or (touches_element and word[0] in "*+?")
                or (groups_options and word[0] in "()")
            ):
                message = f"'{word}' looks like EBNF. Write it out as rules, or quote it if it is a word"
                raise GrammarError(message, self._source.place_at(offset))
