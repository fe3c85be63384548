"""`stringgrammar show`."""

import json
from dataclasses import asdict

import click

from stringgrammar.cli.common import Job, grammar_command, progress_bar


@grammar_command
@click.argument("string")
@click.option("--format", "form", type=click.Choice(["text", "json"]), default="text")
@click.option(
    "--max", "most", type=click.IntRange(0), default=10, metavar="N", help="List the N largest (10)."
)
def show(job: Job, string: str, form: str, most: int) -> None:
    """Show what elimination makes of one string: its copies, and its variants with examples."""
    from stringgrammar.steps import story

    with progress_bar() as progress:
        found = story.show(job.grammar, string, most, budget=job.budget, progress=progress)
    click.echo(json.dumps(asdict(found), ensure_ascii=False, indent=1) if form == "json" else str(found))
