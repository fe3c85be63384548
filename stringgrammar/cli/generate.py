"""`stringgrammar generate`."""

import json
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import click

from stringgrammar import api
from stringgrammar.cli.common import Job, cut_options, grammar_command, natural_option, progress_bar, warn
from stringgrammar.cli.say import read_value
from stringgrammar.elimination.selection import without_restriction
from stringgrammar.generation.counts import Counts, counts_like
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF
from stringgrammar.model.values import Json
from stringgrammar.parser import Parser

_USUAL_NUMBER = 10


@grammar_command
@click.option(
    "-n", "number", type=click.IntRange(0), metavar="N", help="How many (default 10; with --all, all)."
)
@click.option(
    "--seed", type=int, default=0, metavar="N", help="Another seed gives other sentences (default 0)."
)
@click.option("--max-words", type=click.IntRange(0), metavar="N", help="The longest sentence.")
@click.option(
    "--like",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Draw options and words as often as these sentences use them.",
)
@click.option("--all", "every", is_flag=True, help="List every sentence, shortest first.")
@click.option("--violate", metavar="NAME", help="Give minimal pairs for this restriction or feature.")
@click.option("--value", metavar="JSON", help="Give the sentences that have this value, best first.")
@click.option("--format", "form", type=click.Choice(["text", "json"]), default="text")
@natural_option
@cut_options
def generate(
    job: Job,
    number: int | None,
    seed: int,
    max_words: int | None,
    like: Path | None,
    every: bool,
    violate: str | None,
    value: str | None,
    form: str,
    natural: bool,
) -> None:
    """Write random sentences, all sentences, or minimal pairs."""
    job = job.cut()
    if number is None and not every:
        number = _USUAL_NUMBER
    wanted = None if value is None else read_value(value)
    if violate is None:
        bnf = job.bnf()
        sentences = api.generate(
            bnf,
            number,
            seed=seed,
            max_words=max_words,
            every=every,
            natural=natural,
            value=wanted,
            like=_counts(job, bnf, like),
            budget=job.budget,
        )
        if every and value is None and bnf.source.lexicon.open_tokens:
            warn(f"each open token gives {limits.TOKEN_SAMPLES} sample texts at most")
        for line in _json_lines(sentences, bnf, job.budget, wanted) if form == "json" else sentences:
            click.echo(line)
        return
    if every or number is None or value is not None:
        raise click.UsageError(
            "--violate draws its pairs at random; leave out --all and --value, and give -n"
        )
    without_restriction(job.grammar, violate)  # a misspelt name should not wait for elimination
    bnf = job.bnf()
    counts = _counts(job, bnf, like)
    with progress_bar() as progress:
        pairs = api.minimal_pairs(
            bnf,
            violate,
            number,
            seed=seed,
            max_words=max_words,
            natural=natural,
            like=counts,
            budget=job.budget,
            progress=progress,
        )
    for good, bad in pairs:
        record = {"sentence_good": good, "sentence_bad": bad, "UID": violate}
        click.echo(json.dumps(record, ensure_ascii=False) if form == "json" else f"{good}\n* {bad}")
    if len(pairs) < number:
        warn(f"found only {len(pairs)} of {number} pairs; to search further, raise --max-words or --budget")


def _counts(job: Job, bnf: BNF, like: Path | None) -> Counts | None:
    if like is None:
        return None
    parser = Parser(bnf, meanings=False, budget=job.budget)
    return counts_like(like, partial(parser.parse_all, max_analyses=1), warn, job.encoding)


def _json_lines(sentences: Iterable[str], bnf: BNF, budget: float, value: Json) -> Iterator[str]:
    """Each sentence with the given value; or else with that of its first analysis, which a suite would check."""
    from stringgrammar.semantics.meanings import has_meanings

    parser = Parser(bnf, budget=budget) if value is None and has_meanings(bnf.source) else None
    warned: set[str] = set()
    for sentence in sentences:
        record: dict[str, Json] = {"sentence": sentence}
        if value is not None:
            record["value"] = value
        for result in parser.parse_all([sentence], 1) if parser else ():
            if result.analyses and result.analyses[0].value is not None:
                record["value"] = result.analyses[0].value
            for note in (*result.notes, result.error):
                if note and note not in warned:
                    warned.add(note)
                    warn(note)
        yield json.dumps(record, ensure_ascii=False)
