"""The library calls behind the commands. Heavy packages are imported only by the calls that need them."""

from collections.abc import Callable, Iterable, Sequence
from os import PathLike

from stringgrammar.diagnosis.explanation import Explanation
from stringgrammar.eliminate.cache import eliminate_cached
from stringgrammar.eliminate.check import warnings_for
from stringgrammar.eliminate.select import relaxed, starting_at
from stringgrammar.eliminate.steps import Progress, quiet
from stringgrammar.export.targets import export as write_for
from stringgrammar.model.bnf import BNF
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.memo import remembered
from stringgrammar.parse.completion import Completer, Completion
from stringgrammar.parser import Parser
from stringgrammar.scoring import Scores, score

Names = str | Sequence[str]


def load(
    grammar: str | PathLike[str],
    *,
    start: Names = (),
    ignore: Names = (),
    only: Names | None = None,
    encoding: str | None = None,
) -> Grammar:
    """Read a grammar from a path or by its bundled name.

    `start` replaces its start string. `ignore` leaves out restrictions or features, and `only` keeps just
    those; the language is then a superset.
    """
    from stringgrammar.read.load import load as read

    return _selected(read(grammar, encoding), start, ignore, only)


def loads(
    text: str, notation: str = "sg", *, start: Names = (), ignore: Names = (), only: Names | None = None
) -> Grammar:
    """Read a grammar from text in the notation `sg`, `fcfg`, `cfg` or `bnf`."""
    from stringgrammar.read.load import loads as read

    return _selected(read(text, notation), start, ignore, only)


def _selected(grammar: Grammar, start: Names, ignore: Names, only: Names | None) -> Grammar:
    def listed(names: Names) -> Sequence[str]:
        return [names] if isinstance(names, str) else names

    return relaxed(
        starting_at(grammar, listed(start)), listed(ignore), None if only is None else listed(only)
    )


def eliminate(grammar: Grammar, *, budget: float = 1, progress: Progress = quiet) -> BNF:
    """The restrictionless grammar with exactly the same analyses. It is cached if the grammar is from a file."""
    return eliminate_cached(grammar, budget, progress)


def export(
    bnf: BNF,
    target: str = "bnf",
    *,
    words: Iterable[str] | None = None,
    warn: Callable[[str], object] = lambda message: None,
) -> str:
    """The text of an eliminated grammar for a target."""
    return write_for(bnf, target, words, warn)


def check(grammar: Grammar, *, budget: float = 1) -> list[str]:
    """Warnings: strings that are unreachable or produce nothing, idle or impossible restrictions, cycles."""
    return warnings_for(grammar, budget)


def explain(
    grammar: Grammar | BNF,
    sentence: str | Iterable[str],
    *,
    guess: bool = True,
    budget: float = 1,
    progress: Progress = quiet,
) -> Explanation:
    """Why a sentence is rejected: unknown words, the fewest restrictions that block it, or where it goes wrong."""
    from stringgrammar.diagnosis.explainer import Explainer

    source = grammar.source if isinstance(grammar, BNF) else grammar
    return remembered(Explainer, source, guess, budget).explain(sentence, progress)


def complete(
    grammar: Grammar | BNF, prefix: str | Iterable[str] = "", *, guess: bool = True, budget: float = 1
) -> Completion:
    """The words that can follow a prefix and still lead to a sentence. Later calls reuse the first one's work."""
    return remembered(_completer, grammar, guess, budget).complete(prefix)


def _completer(grammar: Grammar | BNF, guess: bool, budget: float) -> Completer:
    return Completer(_eliminated(grammar, budget), guess, budget)


def _eliminated(grammar: Grammar | BNF, budget: float) -> BNF:
    return grammar if isinstance(grammar, BNF) else eliminate(grammar, budget=budget)


def run_suite(
    parser: Parser, suite: str | PathLike[str], *, jobs: int = 1, encoding: str | None = None
) -> Scores:
    """Score a suite of starred judgements, `N : sentence` counts, or minimal pairs in JSON Lines."""
    from stringgrammar.read.sentences import read_suite

    return score(parser, read_suite(suite, encoding), jobs)
