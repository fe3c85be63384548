"""The library calls behind the commands. Heavy packages are imported only by the calls that need them."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar, cast

from stringgrammar.algorithms.interning import remembered
from stringgrammar.elimination.cache import compiled_rules, eliminate_cached
from stringgrammar.elimination.selection import relaxed, starting_at
from stringgrammar.lexicon.natural import attachments_of
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.errors import InputError
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Result
from stringgrammar.model.values import Json
from stringgrammar.parser import Parser
from stringgrammar.read.bundled import GRAMMAR_ENDINGS
from stringgrammar.sgc import is_sgc, read_sgc, write_sgc
from stringgrammar.specialisation.cut import Examples, Warn, Words, lines_of, python_warning, specialised
from stringgrammar.support.arguments import checked
from stringgrammar.support.progress import Progress, quiet

if TYPE_CHECKING:
    from stringgrammar.diagnosis.explanation import Explanation
    from stringgrammar.engines.affix.grammar import AffixGrammar
    from stringgrammar.engines.chart.completion import Completion
    from stringgrammar.engines.transducer.formats import Transducer
    from stringgrammar.generation.counts import Counts
    from stringgrammar.growth.report import Report
    from stringgrammar.suites.scoring import Scores

OneOrMore = str | Sequence[str]
GrammarOrBNF = TypeVar("GrammarOrBNF", Grammar, BNF)


@checked
def load(
    grammar: str | PathLike[str],
    *,
    start: OneOrMore = (),
    ignore: OneOrMore = (),
    only: OneOrMore | None = None,
    encoding: str | None = None,
    lexicon: str | PathLike[str] | Sequence[str | PathLike[str]] = (),
    examples: Examples | None = None,
    words: Iterable[str] | None = None,
    budget: float = 1,
) -> Grammar:
    """Read a grammar from a path or by its bundled name.

    `start` replaces its start string. `ignore` leaves out restrictions or features, and `only` keeps just
    those; the language is then a superset. `lexicon` names tables whose words are added.
    `examples` and `words` are the older way to `cut` it, in every call.
    """
    from stringgrammar.read.load import load as read
    from stringgrammar.read.load import locate

    path = locate(grammar, GRAMMAR_ENDINGS, "grammar")
    selected = _selected(read_sgc(path) if is_sgc(path) else read(path, encoding), start, ignore, only)
    for table in [lexicon] if isinstance(lexicon, str | PathLike) else lexicon:
        from stringgrammar.later_words import with_words

        selected = with_words(selected, table, encoding=encoding)
    return source_of(specialised(selected, examples, words, budget, encoding=encoding))


@checked
def loads(
    text: str,
    notation: str = "sg",
    *,
    start: OneOrMore = (),
    ignore: OneOrMore = (),
    only: OneOrMore | None = None,
    examples: Examples | None = None,
    words: Iterable[str] | None = None,
    budget: float = 1,
) -> Grammar:
    """Read a grammar from text in the notation `sg`, `fcfg`, `cfg`, `pcfg`, `bnf`, `jsgf` or `dcg`."""
    from stringgrammar.read.load import loads as read

    selected = _selected(read(text, notation), start, ignore, only)
    return source_of(specialised(selected, examples, words, budget))


def _selected(grammar: Grammar, start: OneOrMore, ignore: OneOrMore, only: OneOrMore | None) -> Grammar:
    def listed(names: OneOrMore) -> Sequence[str]:
        return [names] if isinstance(names, str) else names

    return relaxed(
        starting_at(grammar, listed(start)), listed(ignore), None if only is None else listed(only)
    )


@checked
def cut(
    grammar: GrammarOrBNF,
    examples: Examples | None = None,
    add: Words | None = None,
    vocabulary: Words | None = None,
    *,
    budget: float = 1,
    progress: Progress = quiet,
    warn: Warn | None = None,
    encoding: str | None = None,
    ignore_case: bool = False,
) -> GrammarOrBNF:
    """The grammar, cut to a subset of its language.

    `examples`, the path of a suite or some sentences, keeps what their analyses use, and `add` adds words to that.
    `vocabulary` keeps only the sentences that are made of its words and of marks.
    """
    source_of(grammar)
    made = specialised(grammar, examples, add, budget, progress, warn, encoding, ignore_case, vocabulary)
    return cast(BNF, made) if isinstance(grammar, BNF) else source_of(made)


@checked
def eliminate(
    grammar: Grammar | BNF,
    *,
    examples: Examples | None = None,
    words: Iterable[str] | None = None,
    budget: float = 1,
    progress: Progress = quiet,
) -> BNF:
    """The restrictionless grammar with exactly the same analyses. It is cached if the grammar is from a file."""
    grammar = specialised(grammar, examples, words, budget, progress)
    return grammar if isinstance(grammar, BNF) else eliminate_cached(source_of(grammar), budget, progress)


@checked
def save(
    grammar: Grammar | BNF, path: str | PathLike[str], *, budget: float = 1, progress: Progress = quiet
) -> None:
    """Write the grammar and its compiled rules as one `.sgc` file, which `load` reads with no other file."""
    write_sgc(source_of(grammar), compiled_rules(grammar, budget, progress), Path(path))


@checked
def export(
    grammar: Grammar | BNF,
    target: str = "bnf",
    *,
    examples: Examples | None = None,
    words: Iterable[str] | None = None,
    limit: int | None = None,
    language: str = "en-US",
    budget: float = 1,
    warn: Warn | None = None,
    natural: bool = False,
    root: str | None = None,
) -> str:
    """The text of an eliminated grammar as bnf, nltk, lark, gbnf, llguidance, jsgf, fsg, srgs or abnf.

    `limit` keeps only the sentences with centre-embedding at most that deep. `language` is the tag that srgs needs.
    `warn` is told of whatever the text leaves out. `natural` is for lark, gbnf, llguidance and abnf:
    they then accept each sentence with a first capital and with its attached words, and in no other spelling.
    `root` names the start rule of gbnf, lark or llguidance, and begins the names of all other rules.
    """
    if examples is not None:
        grammar, words = specialised(grammar, examples, words, budget, warn=warn), None
    warn, lines = warn or (lambda message: None), None if words is None else lines_of(words)
    from stringgrammar.exporters.targets import export as write_for

    return write_for(
        eliminate(grammar, budget=budget), target, lines, limit, language, budget, warn, natural, root=root
    )


@checked
def check(grammar: Grammar | BNF, *, budget: float = 1) -> list[str]:
    """Warnings: strings that are unreachable or produce nothing, idle or impossible restrictions, cycles,
    and terms that are malformed or misspell an element."""
    from stringgrammar.diagnosis.meanings import meaning_warnings
    from stringgrammar.elimination.check import warnings_for

    source = source_of(grammar)
    return [*warnings_for(source, budget), *meaning_warnings(source)]


@checked
def report(
    grammar: Grammar | BNF,
    *,
    examples: Examples | None = None,
    words: Iterable[str] | None = None,
    budget: float = 1,
    progress: Progress = quiet,
    command: str | None = None,
    savings: int = 10,
) -> "Report":
    """How the grammar grows, as pandas frames that can be shown or saved. Its pages quote `command`."""
    from stringgrammar.growth.report import Report

    bnf = eliminate(grammar, examples=examples, words=words, budget=budget, progress=progress)
    return Report(bnf, budget, progress, command, savings)


@checked
def explain(
    grammar: Grammar | BNF,
    sentence: str | Iterable[str],
    *,
    guess: bool = True,
    ignore_case: bool = False,
    budget: float = 1,
    progress: Progress = quiet,
) -> "Explanation":
    """Why a sentence is rejected: unknown words, the fewest restrictions that block it, or where it goes wrong."""
    from stringgrammar.diagnosis.explainer import Explainer

    return remembered(Explainer, source_of(grammar), guess, budget, ignore_case).explain(sentence, progress)


@checked
def complete(
    grammar: Grammar | BNF,
    prefix: str | Iterable[str] = "",
    *,
    guess: bool = True,
    ignore_case: bool = False,
    natural: bool = False,
    budget: float = 1,
) -> "Completion":
    """The words that can follow a prefix and still lead to a sentence. Later calls reuse the first one's work."""
    from stringgrammar.engines.chart.completion import Completer

    source_of(grammar)
    return remembered(Completer, grammar, guess, budget, ignore_case).complete(prefix, natural)


@checked
def generate(
    grammar: Grammar | BNF,
    n: int | None = 10,
    *,
    seed: int = 0,
    max_words: int | None = None,
    every: bool = False,
    natural: bool = False,
    value: Json = None,
    like: "Examples | Counts | None" = None,
    examples: Examples | None = None,
    words: Iterable[str] | None = None,
    budget: float = 1,
) -> Iterator[str]:
    """Random sentences of listed words; or, with `every`, all of them, shortest first. `n=None` sets no limit.

    An open token gives sample texts. `natural` writes a first capital, and no space beside an attached word.
    With a `value`, they are the sentences that have it, best first. Random ones use options and words as often as
    the sentences of `like` do, which is the path of a suite or its lines.
    """
    from stringgrammar.generation.listing import all_sentences
    from stringgrammar.generation.sampling import USUAL_WORDS, random_sentences, word_limit
    from stringgrammar.generation.yields import YieldTable

    grammar = specialised(grammar, examples, words, budget)
    if like is not None and (every or value is not None):
        raise InputError(
            "only random sentences are drawn like a sample; leave out --all and --value, or --like"
        )
    if value is not None:
        most = limits.SENTENCE_WORDS if every and max_words is None else max_words
        return _wordings(_bnf(grammar, budget), value, _number(n), natural, budget, most)
    yields = remembered(YieldTable, _bnf(grammar, budget))
    if every:
        sentences = all_sentences(yields, word_limit(yields, max_words, limits.SENTENCE_WORDS))
    else:
        counts = _counts(yields.bnf, like, budget)
        most = word_limit(yields, max_words, max(USUAL_WORDS, 2 * counts.longest))
        sentences = random_sentences(yields, seed, most, counts)
    spelt = attachments_of(yields.bnf.source).sentence if natural else " ".join
    wanted = islice(sentences, _number(n))
    return map(spelt, chain(list(islice(wanted, 1)), wanted))  # so that a wrong argument fails in this call


def _counts(bnf: BNF, like: "Examples | Counts | None", budget: float) -> "Counts":
    from stringgrammar.generation.counts import Counts, bundled_counts, counts_like

    def parse(sentences: list[str]) -> Iterator[Result]:
        return Parser(bnf, meanings=False, budget=budget).parse_all(sentences, 1)

    if like is not None:
        return like if isinstance(like, Counts) else counts_like(like, parse, python_warning)
    if bundled_counts not in bnf.memo:
        bnf.memo[bundled_counts] = bundled_counts(bnf.source, parse)
    return cast(Counts, bnf.memo[bundled_counts])


@checked
def say(grammar: Grammar | BNF, value: Json, *, budget: float = 1) -> str:
    """The best sentence that has this value, in natural spelling. A `MeaningError` names what cannot be said."""
    return next(_wordings(_bnf(grammar, budget), value, 1, True, budget, None))


def _wordings(
    bnf: BNF, value: Json, n: int | None, natural: bool, budget: float, most: int | None
) -> Iterator[str]:
    from stringgrammar.generation.saying import wordings

    return wordings(
        bnf, value, n, natural, budget, most, lambda text: Parser(bnf, budget=budget).parse(text, 100)
    )


@checked
def minimal_pairs(
    grammar: Grammar | BNF,
    violate: str,
    n: int = 10,
    *,
    seed: int = 0,
    max_words: int | None = None,
    natural: bool = False,
    like: "Examples | Counts | None" = None,
    examples: Examples | None = None,
    words: Iterable[str] | None = None,
    budget: float = 1,
    progress: Progress = quiet,
) -> list[tuple[str, str]]:
    """Up to `n` good sentences, each with a near twin that only the named restriction or feature rules out."""
    from stringgrammar.generation.pairs import Pair, PairFinder
    from stringgrammar.generation.yields import YieldTable

    grammar = specialised(grammar, examples, words, budget, progress)
    yields = remembered(YieldTable, _bnf(grammar, budget))
    finder = PairFinder(yields, violate, seed, max_words, budget, progress, _counts(yields.bnf, like, budget))
    pairs = islice(finder.pairs(), _number(n))
    if not natural:
        return list(pairs)
    spelt = attachments_of(yields.bnf.source).sentence
    return [Pair(spelt(good.split(" ")), spelt(bad.split(" "))) for good, bad in pairs]


@checked
def transducer(
    grammar: Grammar | BNF,
    to: str = "att",
    *,
    output: str = "dominance",
    limit: int | None = None,
    principles: str | None = None,
    examples: Examples | None = None,
    words: Iterable[str] | None = None,
    budget: float = 1,
) -> "Transducer":
    """The whole finite-state machine as OpenFst text with symbol tables ("att"), or as Graphviz ("dot").

    Its `output` is "dominance" statements, or "affix" strings placed by the `principles`.
    """
    from stringgrammar.engines.transducer.formats import write_transducer

    bnf = eliminate(grammar, examples=examples, words=words, budget=budget)
    return write_transducer(bnf, to, output, limit, principles, budget)


@checked
def affix_grammar(
    grammar: Grammar | BNF, principles: str | None = None, *, budget: float = 1
) -> "AffixGrammar":
    """The affix grammar by the principles "earliest" (the default) or "recursion"."""
    from stringgrammar.engines.affix.grammar import AffixGrammar

    return AffixGrammar(_bnf(grammar, budget), principles, budget)


def _number(n: int | None) -> int | None:
    if n is not None and n < 0:
        raise InputError(f"cannot make {n} sentences; give a number from 0 up")
    return n if n is None else min(n, sys.maxsize)


def _bnf(grammar: Grammar | BNF, budget: float) -> BNF:
    """The same one for each call, so that what is built for it is kept."""
    return grammar if isinstance(grammar, BNF) else remembered(eliminate_cached, source_of(grammar), budget)


@checked
def run_suite(
    parser: Parser | Grammar | BNF,
    suite: str | PathLike[str],
    *,
    jobs: int = 1,
    encoding: str | None = None,
    update: bool = False,
) -> "Scores":
    """Score a suite of starred judgements, `N : sentence` counts, or minimal pairs in JSON Lines.

    `update` first writes today's counts, trees and values into the lines that state others.
    """
    from stringgrammar.read.sentences import read_suite
    from stringgrammar.suites.scoring import score
    from stringgrammar.suites.updating import update_suite

    parser = parser if isinstance(parser, Parser) else Parser(parser)
    scores = score(parser, read_suite(suite, encoding), jobs)
    if update and (changed := update_suite(scores)):
        return replace(score(parser, read_suite(suite, encoding), jobs), updated=changed)
    return scores
