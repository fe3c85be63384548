"""Whether two grammars give every sentence up to a length the same count, and if not, where they differ."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice, takewhile, zip_longest
from typing import Literal

from stringgrammar import api
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.errors import BudgetError, GrammarError, InputError
from stringgrammar.model.grammar import Grammar
from stringgrammar.parser import Parser
from stringgrammar.support.arguments import checked
from stringgrammar.support.progress import Progress, quiet

_VARIETY = 400_000_000  # the products to spend on looking for other kinds of change


@dataclass(frozen=True, slots=True)
class Difference:
    """A sentence, as its tokens with spaces between, and its count in the old grammar and in the new one."""

    sentence: str
    old: int | float
    new: int | float

    @property
    def change(self) -> Literal["gained", "lost", "changed"]:
        return "changed" if self.old and self.new else "gained" if self.new else "lost"


@dataclass(frozen=True, slots=True)
class Comparison:
    """Whether all sentences of up to `max_words` have the `same` counts, and some `differences`, shortest first.

    It is `complete` if those are all. `chance_of_miss` bounds the chance that `same` is wrongly true, and `notes`
    says what was not compared.
    """

    same: bool
    max_words: int
    differences: tuple[Difference, ...]
    complete: bool
    chance_of_miss: float
    notes: tuple[str, ...]


@checked
def diff(
    old: Grammar | BNF,
    new: Grammar | BNF,
    max_words: int = 10,
    n: int = 10,
    *,
    budget: float = 1,
    progress: Progress = quiet,
) -> Comparison:
    """Compare the counts of all sentences of up to `max_words` tokens, and list up to `n` that differ."""
    from stringgrammar.comparison.search import Search

    check_sizes(max_words, n)
    bnfs = eliminated(old, budget, progress), eliminated(new, budget, progress)
    search = Search(*bnfs, int(max_words), budget, progress)
    parsers = cache(lambda: list(map(strict_parser, bnfs)))
    infinite: set[tuple[str, ...]] = set()  # the search cannot tell that two infinite counts are equal
    most = limits.INFINITE_COUNTS.limit(budget)

    def confirmed(sentences: Iterable[tuple[str, ...]]) -> Iterator[Difference]:
        for tokens in takewhile(lambda _: len(infinite) <= most, sentences):
            before, after = (parser.parse(tokens, 0).count for parser in parsers())
            if before != after:
                yield Difference(" ".join(tokens), before, after)
            else:
                infinite.add(tokens)

    found = list(islice(confirmed(search.every()), n + 1))
    if len(found) > n:
        varied, stop = found[:1], search.spent + _VARIETY * budget

        def has_time(_: object) -> bool:
            return search.spent < stop

        for wordings in takewhile(has_time, islice(search.varied(), 4 * n)):
            varied += {each.change: each for each in reversed(list(confirmed(wordings)))}.values()
        frames = confirmed(takewhile(has_time, islice(search.every(one_a_frame=True), n)))
        found = list(dict.fromkeys([*_in_turns(varied), *frames, *found]))
    elif not found and len(infinite) > most:
        detail = "A cycle hides whether the grammars differ; 'stringgrammar check' names it."
        raise limits.INFINITE_COUNTS.exceeded(budget, detail)
    listed = tuple(sorted(found[:n], key=lambda each: len(each.sentence.split())))
    complete, notes = len(found) <= n and len(infinite) <= most, _notes(bnfs[0].source, bnfs[1].source)
    return Comparison(not found, max_words, listed, complete, max_words / 2**31, tuple(notes))


def _in_turns(differences: list[Difference]) -> Iterator[Difference]:
    """One of each change and length, and then a second of each. Every change comes before any comes again."""
    groups: dict[tuple[str, int], list[Difference]] = {}
    for each in differences:
        groups.setdefault((each.change, len(each.sentence.split())), []).append(each)
    yield from (next(d for d in differences if d.change == change) for change, _ in groups)
    yield from (each for turn in zip_longest(*groups.values()) for each in turn if each)


def check_sizes(max_words: int, n: int) -> None:
    if max_words < 0 or n < 0:
        raise InputError(f"max_words and n cannot be negative, as {min(max_words, n)} is")


def eliminated(grammar: Grammar | BNF, budget: float, progress: Progress) -> BNF:
    try:
        return api.eliminate(grammar, budget=budget, progress=progress)
    except (BudgetError, GrammarError) as error:
        why = f"{source_of(grammar).name} cannot be eliminated, so its sentences cannot be searched"
        raise type(error)(f"{why}: {error.message}", error.place) from None


def strict_parser(bnf: BNF) -> Parser:
    """One that neither guesses nor skips a word."""
    return Parser(
        replace(bnf, source=replace(bnf.source, skips=())) if bnf.source.skips else bnf, guess=False
    )


def _notes(old: Grammar, new: Grammar) -> Iterator[str]:
    if old.lexicon.guesses or new.lexicon.guesses:
        differ = "; the guesses differ" * (old.lexicon.guesses != new.lexicon.guesses)
        yield f"no word was guessed, as with --no-guess{differ}"
    if old.lexicon.open_tokens or new.lexicon.open_tokens:
        yield "open tokens were tried on the listed words and on sample texts"
    if set(old.skips) != set(new.skips):
        yield "the skip words differ, and are in no count"
