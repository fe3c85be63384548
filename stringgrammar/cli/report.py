"""`stringgrammar report`."""

import shlex
from pathlib import Path

import click

from stringgrammar.cli.common import Job, cut_options, grammar_command, progress_bar


@grammar_command
@click.option("--format", "form", type=click.Choice(["table", "markdown", "csv", "json"]), default="table")
@click.option("--max", "rows", type=click.IntRange(0), metavar="N", help="Show N rows a table (table: 20).")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Also write CSV, Markdown and HTML here.",
)
@click.option(
    "--savings",
    type=click.IntRange(0),
    default=10,
    metavar="N",
    help="Eliminate again without each of the N costliest restrictions. Default: 10; 0 skips it.",
)
@cut_options
def report(job: Job, form: str, rows: int | None, output: Path | None, savings: int) -> None:
    """Show how the grammar grows: by step, by restriction and by string."""
    from stringgrammar.growth.report import Report

    job = job.cut()
    bnf = job.bnf()
    with progress_bar() as progress:
        growth = Report(bnf, job.budget, progress, _command(job), savings)
        text = growth.render(form, rows)
    if output is not None:
        click.echo(f"wrote {', '.join(path.name for path in growth.save(output))} in {output}", err=True)
    job.write(text, None)


def _command(job: Job) -> str:
    """This command, with the options that decide the figures."""
    given = click.get_current_context().params
    words = ["stringgrammar", "report", given["grammar"]]
    for name in ("start", "ignore", "only"):
        words += [word for value in given[name] for word in (f"--{name}", value)]
    words += [word for name, path in job.lists.items() for word in (f"--{name}", str(path))]
    words += ["--budget", f"{given['budget']:g}"] if given["budget"] != 1 else []
    words += ["--savings", str(given["savings"])] if given["savings"] != 10 else []
    return shlex.join([*words, "--encoding", given["encoding"]] if given["encoding"] else words)
