"""`stringgrammar check`."""

import click

from stringgrammar import api
from stringgrammar.cli.common import REJECTED, Job, grammar_command, progress_bar, warn
from stringgrammar.elimination.selection import restriction_names
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Node, Tree


@grammar_command
@click.option("--ambiguity", is_flag=True, help="List the shortest sentences with more than one analysis.")
@click.option("--values", is_flag=True, help="List only those with more than one value or meaning.")
@click.option(
    "--max-words", type=click.IntRange(1), default=10, metavar="N", help="Up to N words; default 10."
)
@click.option("--max", "n", type=click.IntRange(1), default=10, metavar="N", help="List N; default 10.")
def check(job: Job, ambiguity: bool, values: bool, max_words: int, n: int) -> int:
    """Find mistakes, unused strings, idle restrictions and cycles; and ambiguous sentences, if asked."""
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
    return _list_ambiguities(job, values, max_words, n) if ambiguity or values else 0


def _list_ambiguities(job: Job, values: bool, max_words: int, n: int) -> int:
    from stringgrammar.comparison.ambiguity import ambiguities

    with progress_bar() as progress:
        result = ambiguities(job.grammar, max_words, n, values=values, budget=job.budget, progress=progress)
    for each in result.found:
        click.echo(f"\n{each.count} analyses: {each.sentence or '(no words)'}")
        for phrase in each.phrases:
            click.echo(f"  {phrase}{_origin(phrase, job.grammar)}")
        for meaning in each.meanings:
            click.echo(f"  means {meaning}")
    stop = f", and stopped there at {'--max' if len(result.found) == n else '--budget'}" * (
        not result.complete
    )
    click.echo(f"\nFound {len(result.found)}. The search was complete up to {result.searched} words{stop}.")
    return REJECTED if result.found else 0


def _origin(phrase: Node, grammar: Grammar) -> str:
    """The line of a phrase's option, or the subcategories of a word."""
    if not isinstance(phrase, Tree):
        return "".join(f" {name}" for name in phrase.entry.subcategories) if phrase.entry else ""
    string = grammar.by_name[phrase.label]
    place = string.place if phrase.option is None else string.options[phrase.option].place
    return f"  at {place}" if place else ""
