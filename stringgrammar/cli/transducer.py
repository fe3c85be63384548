"""`stringgrammar transducer`."""

from pathlib import Path

import click

from stringgrammar import api
from stringgrammar.cli.affix import limit_option, principles_option
from stringgrammar.cli.common import Job, cut_options, grammar_command, warn
from stringgrammar.support.saving import refuse_inputs

_TABLE_ENDINGS = (".isyms", ".osyms")


@grammar_command
@click.option(
    "--output",
    type=click.Choice(["dominance", "affix"]),
    default="dominance",
    help="What the machine writes: dominance statements (default) or affixed strings.",
)
@limit_option
@principles_option
@click.option(
    "--to",
    type=click.Choice(["att", "dot"], case_sensitive=False),
    help="OpenFst text or Graphviz. Default: dot for a .dot or .gv file, or else att.",
)
@click.option(
    "-o",
    "path",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write to this file; for att, the symbol tables go to FILE.isyms and FILE.osyms.",
)
@cut_options
def transducer(
    job: Job,
    output: str,
    limit: int | None,
    principles: str | None,
    to: str | None,
    path: Path | None,
) -> None:
    """Write the whole finite-state transducer, for OpenFst or Graphviz."""
    job = job.cut()
    to = to or ("dot" if path and path.suffix.lower() in (".dot", ".gv") else "att")
    is_file = path is not None and str(path) != "-" and (path.is_file() or not path.exists())
    tables = [Path(f"{path}{ending}") for ending in _TABLE_ENDINGS] if is_file and to == "att" else []
    for each in filter(None, [path, *tables]):
        refuse_inputs(each, job.inputs)
    machine = api.transducer(
        job.bnf(), to, output=output, limit=limit, principles=principles, budget=job.budget
    )
    if not machine.states:
        warn("the machine accepts nothing; raise --limit, or see what 'stringgrammar check' says")
    if to == "att" and job.grammar.specialisation:
        warn("the machine accepts a subset of the language, though OpenFst's text has no place to say so")
    job.write(machine.text, path)
    for table, symbols in zip(tables, (machine.input_symbols, machine.output_symbols), strict=False):
        job.write(symbols or "", table)
    if to == "att" and not tables:
        warn("no symbol tables were written; with -o FILE they go to FILE.isyms and FILE.osyms")
