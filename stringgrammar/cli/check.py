"""`stringgrammar check`."""

import click

from stringgrammar import api
from stringgrammar.cli.common import Job, grammar_command, warn
from stringgrammar.elimination.selection import restriction_names


@grammar_command
def check(job: Job) -> None:
    """Find mistakes, unused strings, idle restrictions and cycles."""
    grammar = job.grammar
    warnings = api.check(grammar, budget=job.budget)
    for warning in warnings:
        warn(warning)
    restrictions = len(restriction_names(grammar))
    sizes = {
        "string": len(grammar.strings) - len(grammar.transparent),
        "feature" if grammar.has_features else "restriction": restrictions,
        "word": len({entry.word for entry in grammar.lexicon.entries}),
        "warning": len(warnings),
    }
    counted = (f"{size:,} {what}{'' if size == 1 else 's'}" for what, size in sizes.items())
    click.echo(f"{grammar.name}: {', '.join(counted)}")
