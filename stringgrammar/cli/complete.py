"""`stringgrammar complete`."""

import json
from dataclasses import asdict

import click

from stringgrammar import api
from stringgrammar.cli.common import (
    REJECTED,
    Job,
    grammar_command,
    natural_option,
    progress_bar,
    warn,
    word_options,
)


@grammar_command
@click.argument("prefix", nargs=-1, metavar="[PREFIX]")
@click.option("--format", "form", type=click.Choice(["text", "json"]), default="text")
@click.option(
    "--max", "most", type=click.IntRange(1), metavar="N", help="Show N words of each category (text)."
)
@natural_option
@word_options
def complete(
    job: Job,
    prefix: tuple[str, ...],
    form: str,
    most: int | None,
    natural: bool,
    guess: bool,
    ignore_case: bool,
) -> int:
    """List the words that can follow a prefix, and say whether it may end there."""
    from stringgrammar.elimination.cache import compiled_rules
    from stringgrammar.engines.chart.completion import listing
    from stringgrammar.read.decoding import tidy

    text = " ".join(tidy(" ".join(prefix)).split())
    with progress_bar() as progress:
        compiled_rules(job.grammar, job.budget, progress)
    completion = api.complete(
        job.grammar, text, guess=guess, ignore_case=ignore_case, natural=natural, budget=job.budget
    )
    if completion.unknown:
        warn(f"unknown word {', '.join(map(repr, completion.unknown))} in: {text}")
    elif not completion.viable:
        warn(f"no sentence begins with '{text}'; 'stringgrammar explain' says why")
    if form == "json":
        fields = {name: value for name, value in asdict(completion).items() if natural or name != "attached"}
        click.echo(json.dumps({"prefix": text, **fields}, ensure_ascii=False))
    elif completion.viable:
        ending = f"The sentence {'may' if completion.can_end else 'cannot'} end here."
        click.echo("\n".join([*listing(completion, most), ending]))
    return 0 if completion.viable else REJECTED
