"""`stringgrammar test`."""

import click

from stringgrammar import api
from stringgrammar.cli.common import REJECTED, Job, engine_options, grammar_command, warn

_MOST_WARNINGS = 10


@grammar_command
@click.argument("suites", nargs=-1, required=True, metavar="SUITE…")
@click.option(
    "--update", is_flag=True, help="Write today's counts, trees and values into the lines that state any."
)
@click.option(
    "--coverage", is_flag=True, help="Name the options and the restrictions that no sentence tests."
)
@engine_options
def test(
    job: Job,
    suites: tuple[str, ...],
    update: bool,
    coverage: bool,
    engine: str | None,
    limit: int | None,
    guess: bool,
    ignore_case: bool,
    jobs: int,
) -> int:
    """Score suites of judgements, counts or minimal pairs.

    A suite has one sentence a line, with '* ' before a bad one or 'N : ' before one that has N analyses; or it
    holds minimal pairs as JSON Lines, with sentence_good and sentence_bad. A line {"sentence": …} may state a
    "count", and the "value" or the "tree" of the first analysis.
    """
    from tabulate import tabulate

    from stringgrammar.suites.scoring import Scores

    parser = job.parser(engine, limit=limit, guess=guess, ignore_case=ignore_case)
    runs = [api.run_suite(parser, suite, jobs=jobs, encoding=job.encoding, update=update) for suite in suites]
    for suite, run in zip(suites, runs, strict=True) if update else ():
        click.echo(f"{suite}: updated {run.updated} of {run.total} lines", err=True)
    scores = Scores(tuple(outcome for run in runs for outcome in run.outcomes))
    for outcome in scores.outcomes:
        for fault in outcome.faults:
            click.echo(f"{outcome.case.place.file}:{outcome.case.place.line}: {fault}")
    warnings = scores.warnings
    for warning in warnings[:_MOST_WARNINGS]:
        warn(warning)
    if len(warnings) > _MOST_WARNINGS:
        warn(f"and {len(warnings) - _MOST_WARNINGS:,} more bad sentences have an unknown word")
    if coverage:
        from stringgrammar.suites.coverage import coverage as coverage_of

        click.echo(coverage_of(job.grammar, scores, guess=guess, ignore_case=ignore_case, budget=job.budget))
    groups = list(scores.by_group().items())
    rows = [
        (
            name,
            _share(each.passed, each.total),
            *(_share(*each.sentences(good=good)) for good in (True, False)),
        )
        for name, each in groups + [("all", scores)] * (len(groups) > 1)
    ]
    click.echo(tabulate(rows, ["suite", "passed", "good accepted", "bad rejected"], disable_numparse=True))
    return 0 if scores.passed == scores.total else REJECTED


def _share(part: int, whole: int) -> str:
    return f"{part} of {whole} ({part * 1000 // whole / 10:g}%)" if whole else ""
