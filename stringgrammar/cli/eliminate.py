"""`stringgrammar eliminate`."""

from pathlib import Path

import click

from stringgrammar import api
from stringgrammar.cli.common import Job, grammar_command, warn


@grammar_command
@click.option("--to", "target", type=click.Choice(["bnf", "nltk"]), default="bnf", help="The format.")
@click.option("-o", "--output", type=click.Path(path_type=Path), metavar="FILE", help="Write to this file.")
def eliminate(job: Job, target: str, output: Path | None) -> None:
    """Write the grammar without restrictions, as BNF or for another program."""
    job.write(api.export(job.bnf(), target, warn=warn), output)
