"""`stringgrammar diff`."""

import json
from math import inf

import click

from stringgrammar import api
from stringgrammar.cli.common import REJECTED, progress_bar, warn
from stringgrammar.comparison import difference
from stringgrammar.model.errors import aligned


@click.command
@click.argument("old")
@click.argument("new")
@click.option("--max-words", type=click.IntRange(1), default=10, metavar="N", help="The length; default 10.")
@click.option("--max", "n", type=click.IntRange(0), default=10, metavar="N", help="List N; default 10.")
@click.option("--format", "form", type=click.Choice(["text", "count", "json"]), default="text")
@click.option("--start", multiple=True, metavar="NAME", help="Start both from this string; may be repeated.")
@click.option("--encoding", metavar="NAME", help="The encoding of input files, if it is not detected.")
@click.option(
    "--budget",
    type=click.FloatRange(0, 1e12, min_open=True),
    default=1,
    metavar="FACTOR",
    help="Multiply every budget.",
)
def diff(
    old: str,
    new: str,
    max_words: int,
    n: int,
    form: str,
    start: list[str],
    encoding: str | None,
    budget: float,
) -> int:
    """List the shortest sentences whose counts differ in two grammars.

    The exit status is 0 if every sentence up to the length has the same count in both, and 1 if not.
    """
    before, after = (api.load(name, start=start, encoding=encoding) for name in (old, new))
    with progress_bar() as progress:
        found = difference.diff(before, after, max_words, n, budget=budget, progress=progress)
    for note in found.notes:
        warn(note)
    if form == "json":
        record = {name: getattr(found, name) for name in found.__slots__}
        record["differences"] = [
            {"sentence": each.sentence, "change": each.change}
            | {
                side: "inf" if count == inf else count
                for side, count in (("old", each.old), ("new", each.new))
            }
            for each in found.differences
        ]
        click.echo(json.dumps(record, ensure_ascii=False))
    elif form == "count":
        click.echo("".join(f"{d.old}\t{d.new}\t{d.sentence}\n" for d in found.differences), nl=False)
    elif found.same:
        click.echo(f"Every sentence of up to {max_words} words has the same count in both.")
        click.echo(f"The chance of a miss is about {found.chance_of_miss:.0e} at most.")
    else:
        rows = [(d.change, f"{d.old} → {d.new}", d.sentence or "(no words)") for d in found.differences]
        others = "No other sentence" if found.complete else "More sentences" if rows else "Some sentences"
        click.echo(
            f"{aligned(rows)}\n{others} of up to {max_words} words differ{'s' * found.complete}.".lstrip()
        )
    return 0 if found.same else REJECTED
