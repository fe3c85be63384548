"""The programs that read each export, with default settings. A loader gives a judge of sentences."""

import re
import tempfile
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import abnf
import lark
import llguidance
import nltk
import pocketsphinx

import stringgrammar as sg

SRGS = "{http://www.w3.org/2001/06/grammar}"


def load_bnf(text):
    parser = sg.Parser(sg.loads(text, "bnf"))
    return lambda sentence: parser.parse(sentence.split(), max_analyses=0).accepted


def nltk_recogniser(grammar):
    terminals = {symbol for rule in grammar.productions() for symbol in rule.rhs() if isinstance(symbol, str)}
    parser = nltk.BottomUpLeftCornerChartParser(grammar, max_time=None)

    def accepts(sentence):
        tokens = sentence.split()
        if not terminals.issuperset(tokens):
            return False
        edges = parser.chart_parse(tokens).select(start=0, end=len(tokens), lhs=grammar.start())
        return any(edge.is_complete() for edge in edges)

    return accepts


def load_nltk(text):
    return nltk_recogniser(nltk.CFG.fromstring(text))


def load_lark(text):
    parser = lark.Lark(text)

    def accepts(sentence):
        try:
            parser.parse(sentence)
        except lark.UnexpectedInput:
            return False
        return True

    return accepts


@cache
def _byte_tokenizer():
    return llguidance.LLTokenizer("byte")


def stated_limits(text):
    """The limits that the head of a file for llguidance asks for, if any."""
    head = text.partition("\n\n")[0]
    settings = {name: int(value) for name, value in re.findall(r"(\w+)=([\d_]+)", head)}
    return llguidance.LLParserLimits(**settings) if settings else None


def load_llguidance(text, tokenizer=None, limits=None):
    """Decodes as a model would: each token must be in the mask. Passing a limit is a failure, not a verdict."""
    tokenizer = tokenizer or _byte_tokenizer()
    fresh = llguidance.LLMatcher(tokenizer, text, log_level=0, limits=limits)
    assert not fresh.is_error(), fresh.get_error()[:200]

    def accepts(sentence):
        matcher = fresh.deep_copy()
        for token in tokenizer.tokenize_str(sentence):
            mask = matcher.compute_bitmask()
            assert not matcher.is_error(), matcher.get_error()[:200]
            # Where the text is forced, the mask holds one spelling of it only.
            if not mask[token // 8] >> token % 8 & 1 and not matcher.validate_tokens([token]):
                return False
            assert matcher.consume_token(token), matcher.get_error()[:200]
        return matcher.is_accepting()

    return accepts


def load_jsgf(text):
    pocketsphinx.set_loglevel("FATAL")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "grammar.jsgf")
        path.write_text(text, encoding="utf-8")
        return pocketsphinx.FsgModel.jsgf_read_file(str(path), pocketsphinx.LogMath(), 1.0).accept


def load_fsg(text):
    pocketsphinx.set_loglevel("FATAL")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "grammar.fsg")
        path.write_text(text, encoding="utf-8")
        return pocketsphinx.FsgModel.readfile(str(path), pocketsphinx.LogMath(), 1.0).accept


def load_abnf(text):
    class Grammar(abnf.Rule):
        pass

    Grammar.load_grammar(text)
    start = Grammar(next(line for line in text.splitlines() if line[:1].isalpha()).split()[0])

    def accepts(sentence):
        try:
            start.parse_all(sentence)
        except abnf.ParseError:
            return False
        return True

    return accepts


def load_srgs(text):
    return nltk_recogniser(srgs_grammar(text))


def srgs_grammar(text):
    """Checks the XML against the specification's rules, and reads it back into NLTK."""
    root = ElementTree.fromstring(text.encode())
    assert root.tag == f"{SRGS}grammar"
    assert root.get("version") == "1.0"
    assert root.get("{http://www.w3.org/XML/1998/namespace}lang")
    ids = [rule.get("id") for rule in root]
    assert len(set(ids)) == len(ids)
    assert all(name.isidentifier() and name not in ("NULL", "VOID", "GARBAGE") for name in ids)
    assert root.get("root") in ids

    def tokens(characters):
        assert '"' not in (characters or "")
        return (characters or "").split()

    def row(item):
        assert item.tag == f"{SRGS}item"
        assert not item.attrib
        assert len(item) or tokens(item.text)
        symbols = tokens(item.text)
        for child in item:
            if child.tag == f"{SRGS}token":
                symbols.append(child.text)
            elif child.attrib != {"special": "NULL"}:
                assert child.tag == f"{SRGS}ruleref"
                assert child.get("uri")[0] == "#"
                assert child.get("uri")[1:] in ids
                symbols.append(nltk.Nonterminal(child.get("uri")[1:]))
            symbols += tokens(child.tail)
        return symbols

    productions = []
    for rule in root:
        name, again = nltk.Nonterminal(rule.get("id")), []
        (expansion,) = rule
        if "repeat" in expansion.attrib:
            assert expansion.get("repeat") == "0-"
            productions.append(nltk.Production(name, []))
            (expansion,), again = expansion, [name]
        for item in expansion if expansion.tag == f"{SRGS}one-of" else [expansion]:
            productions.append(nltk.Production(name, row(item) + again))
    return nltk.CFG(nltk.Nonterminal(root.get("root")), productions, calculate_leftcorners=False)


@cache
def _byte_compiler():
    import xgrammar

    vocabulary = [*(bytes([byte]) for byte in range(256)), b"</s>"]
    return xgrammar.GrammarCompiler(xgrammar.TokenizerInfo(vocabulary, stop_token_ids=[256]), max_threads=1)


def load_gbnf(text):
    import xgrammar  # it brings torch, so only tests/heavy uses it

    compiled = _byte_compiler().compile_grammar(text)

    def accepts(sentence):
        matcher = xgrammar.GrammarMatcher(compiled)
        return all(map(matcher.accept_token, [*sentence.encode(), 256]))

    return accepts


LOADERS = {
    "bnf": load_bnf,
    "nltk": load_nltk,
    "lark": load_lark,
    "llguidance": load_llguidance,
    "jsgf": load_jsgf,
    "fsg": load_fsg,
    "srgs": load_srgs,
    "abnf": load_abnf,
    "gbnf": load_gbnf,
}
LIGHT_TARGETS = [target for target in LOADERS if target != "gbnf"]
