"""`stringgrammar affix`."""

from pathlib import Path

import click

from stringgrammar import api
from stringgrammar.cli.common import Job, grammar_command

principles_option = click.option(
    "--principles",
    type=click.Choice(["earliest", "recursion"]),
    help="Place affixes by earliest identification (default), or by recursion alone.",
)
limit_option = click.option(
    "--limit", type=int, metavar="N", help="The repetition that makes the machine collapse (default 3)."
)


@grammar_command
@principles_option
@click.option(
    "--read", "affixed", multiple=True, metavar="STRING", help="Print this affixed string's tree instead."
)
@limit_option
@click.option("-o", "path", type=click.Path(path_type=Path), metavar="FILE", help="Write to this file.")
def affix(
    job: Job, principles: str | None, affixed: tuple[str, ...], limit: int | None, path: Path | None
) -> None:
    """Print the affix grammar, and say whether it and the grammar are self-embedding."""
    grammar = api.affix_grammar(job.bnf(), principles, budget=job.budget)
    trees = "".join(f"{grammar.read(text, limit)}\n" for text in affixed)
    job.write(trees or str(grammar), path)
