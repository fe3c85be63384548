"""`stringgrammar explain`."""

import click

from stringgrammar import api
from stringgrammar.cli.common import REJECTED, Job, grammar_command, progress_bar, word_options


@grammar_command
@click.argument("sentences", nargs=-1, required=True, metavar="SENTENCE…")
@word_options
def explain(job: Job, sentences: tuple[str, ...], guess: bool, ignore_case: bool) -> int:
    """Say why a sentence is rejected: the fewest restrictions that block it."""
    from stringgrammar.read.decoding import tidy

    status = 0
    for number, sentence in enumerate(sentences):
        text = " ".join(tidy(sentence).split())
        with progress_bar() as progress:
            explanation = api.explain(
                job.grammar, text, guess=guess, ignore_case=ignore_case, budget=job.budget, progress=progress
            )
        click.echo(f"\n{explanation}" if number else str(explanation))
        status = max(status, 0 if explanation.accepted else REJECTED)
    return status
