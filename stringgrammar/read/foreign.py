"""Telling files in notations that have no reader, so that none is read as something else."""

import re
from collections.abc import Callable
from pathlib import Path

from stringgrammar.model.errors import GrammarError
from stringgrammar.model.grammar import Grammar
from stringgrammar.read.bundled import NOTATIONS
from stringgrammar.read.decoding import Source

_GBNF = "GBNF, a grammar of characters that starts at 'root'"
# The endings of each notation, and a sign of it in a text. The signs count only if there is an error or a warning.
_FOREIGN = {
    "XML": (".xml", r"\A\s*<(\?xml|grammar\s+\w+[:=])"),
    "SRGS": (".grxml .srgs", r"\A\s*#ABNF"),
    "JSON": (".json", r'\A\s*\{\s*"'),
    _GBNF: (".gbnf", "(?!)"),
    "ANTLR's notation": (".g4", r"^(lexer |parser )?grammar \w+ *;[^<]*?^[\w@]+\s*[:{](?![:=])"),
    "Yacc's notation": (".y .yy", r"^%%[ \t]*$"),
    "Lark's notation": (".lark", r"^(%(import|ignore|declare) |\?\w+ *:(?!:))"),
    "a parsing expression grammar": (".peg .pegjs .peggy .pest .ohm", r"^\w+ *(<-|←|= *[_@$]?\{ *\S+ ~ )"),
    "ABNF": (".abnf", r"^ *[\w-]+ *=(/|[^\"'\n;]*(%x[0-9A-F]{2}|[ (\[]1\*[0-9]*[A-Za-z(\"]))"),
    "nearley's notation": (".ne", r"\{%.*%\}"),
    "Rhasspy's format": ("", r"\A(\s*+[#;].*+)*+\s*\[\w+\][ \t]*$"),
    "Grammatical Framework": (".gf", r"^(abstract|concrete) \w+.* = .*\{"),
    "TDL": (".tdl", "(?!)"),
}
_ROOT = re.compile(r"^ *root\s*::=", re.MULTILINE)
_QUOTED = re.compile(r""""(?:[^"\\\n]|\\.)*+"|'[^'\n]*'|\[(?:[^\]\\\n]|\\.){0,200}\]|#.*""")
_CONFLICT = re.compile(r"^<{7} (?=[\s\S]*^={7}$)", re.MULTILINE)
_ODD_PROBABILITY = re.compile(r"^([0-9.]+\s+\S+\s.*|[^#\n]*[\s;(<][01]?\.[0-9]+[)>]? *)$", re.MULTILINE)


def read_unless_foreign(source: Source, notation: str, read: Callable[[], Grammar]) -> Grammar:
    _refuse_foreign(source)
    try:
        grammar = read()
    except GrammarError as error:
        raise _foreign_cause(source) or _odd_probability(source, notation) or error from None
    if grammar.notes and notation == "bnf" and (cause := _foreign_cause(source)):
        raise cause
    return grammar


def _refuse_foreign(source: Source) -> None:
    """Refuse what the ending or the text gives away, even if some reader could make rules of it."""
    text, ending = source.text, Path(source.name).suffix.lower()
    if "<<<<<<< " in text and (found := _CONFLICT.search(text)):
        raise source.error("this is the conflict marker of a merge; keep one version", found.start())
    named = [name for name, (endings, _) in _FOREIGN.items() if ending and ending in endings.split()]
    if named and not re.search(r"^(<.+> *::=|#JSGF|start \w+$)", text, re.MULTILINE):
        raise _refusal(named[0], source, 0)
    root = "root" in text and _ROOT.search(text)
    if root and (ending not in (*NOTATIONS, "") or _is_gbnf(text, root.start())):
        raise _refusal(_GBNF, source, root.start())


def _is_gbnf(text: str, root: int) -> bool:
    """Whether spaces are spelt out, or `root` is the start though it is not first."""
    has_spaces = any(re.match(r'" .|".* "$', each) for each in _QUOTED.findall(text))
    bare = _QUOTED.sub("", text)
    is_later = "::=" in _QUOTED.sub("", text[:root]) and re.findall(r"[\w-]+", bare).count("root") == 1
    return has_spaces or is_later or bool(re.search(r"^\w+ *::= *\[ \\[tn]", text, re.MULTILINE))


def _foreign_cause(source: Source) -> GrammarError | None:
    """The real cause of an error or a warning, if the file is in another notation."""
    if re.search(r"^start\s+\w+\s*(#|$)", source.text, re.MULTILINE):
        return None
    for name, (_, sign) in _FOREIGN.items():
        if found := re.search(sign, source.text, re.MULTILINE):
            return _refusal(name, source, found.start())
    return None


def _odd_probability(source: Source, notation: str) -> GrammarError | None:
    is_nltk = notation not in ("cfg", "pcfg") or re.search(r"\[[0-9.]+\]", source.text)
    if not is_nltk and (found := _ODD_PROBABILITY.search(source.text)):
        message = "this is not NLTK's notation for probabilities; write each rule as in N -> 'bell' [0.5]"
        return source.error(message, found.start())
    return None


def _refusal(name: str, source: Source, offset: int) -> GrammarError:
    known = ".sg, BNF and EBNF, NLTK's .cfg, .pcfg and .fcfg, JSGF and Prolog's DCGs"
    return source.error(f"this is {name}, which is not read; the formats are {known}", offset)
