"""The `.bnf` notation: what `eliminate` writes, and ordinary BNF. A rule runs until the next one begins.

A written grammar can have a million symbols, so one regular expression scans it, and no tree is built. A file with
anything more than `<names>` and quoted words goes to the reader in `ebnf`.
"""

import re

from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.model.version import BNF_FORMAT
from stringgrammar.read.decoding import Source
from stringgrammar.read.ebnf.reader import EMPTY_NAMES, read_ebnf
from stringgrammar.read.ebnf.tokens import ESCAPED_SPACE, NAME, name_of
from stringgrammar.read.rule_file import RuleFile, Start, WrittenRule, grammar_of
from stringgrammar.read.syntax import unquoted

_FORMAT_LINE = re.compile(r"\s*# stringgrammar BNF, format ([0-9]{1,9})")
# Each match is a gap and then a token, whose kind is the name of its group. Some kind always matches.
_TOKEN = re.compile(
    rf"""\s*+ (?: \#(?!x[0-9A-Fa-f]).*+ \s*+ )*+ (?:
      (?P<bar> \| )
    | (?P<head> <[^<>\n]++>\s*+::= )
    | (?P<name> {NAME} )
    | (?P<quoted> "(?:[^"\\\n]++|\\.)*+" )
    | %start \s* (?P<start> {NAME} )
    | (?P<end> \Z )
    | (?P<other> . ))""",
    re.VERBOSE,
)


def read_bnf(source: Source) -> Grammar:
    written = _FORMAT_LINE.match(source.text)
    if written and int(written[1]) > BNF_FORMAT:
        advice = "upgrade stringgrammar"
        message = f"this file has format {written[1]}, which is newer than this version; {advice}"
        raise source.error(message, written.start(1))
    return grammar_of(_read_plain(source) or read_ebnf(source), strict=True)


def _read_plain(source: Source) -> RuleFile | None:
    """The rules, unless the file holds more than `eliminate` would write. It is 8 times as fast as `read_ebnf`."""
    file = RuleFile(source)
    elements: dict[str, Element] = {}  # by spelling, so that each is made once
    options: list[list[Element]] = []
    for token in _TOKEN.finditer(source.text):
        kind = token.lastgroup
        if (kind == "name" or kind == "quoted") and options:
            element = elements.get(token[kind])
            if element is None:
                element = elements[token[kind]] = _new_element(token, kind, file)
            if element.name:
                options[-1].append(element)
        elif kind == "bar" and options:
            options.append([])
        elif kind == "head":
            options = [[]]
            file.rules.append(WrittenRule(name_of(token[kind]), source.place_at(token.start(kind)), options))
        elif kind == "start":
            options = []
            file.start = Start(name_of(token[kind]), source.place_at(token.start(kind)))
        elif kind != "end":
            return None
    undefined = file.first_uses.keys() - {rule.name for rule in file.rules}
    return None if any(name.lower() in EMPTY_NAMES for name in undefined) else file


def _new_element(token: re.Match[str], kind: str, file: RuleFile) -> Element:
    if kind == "quoted":
        is_space = token[kind][1] == "\\" and ESCAPED_SPACE.fullmatch(token[kind])
        return Element("" if is_space else unquoted(token[kind]), literal=True)
    element = Element(name_of(token[kind]))
    file.first_uses.setdefault(element.name, token.start(kind))
    return element
