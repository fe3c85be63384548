"""`stringgrammar eliminate`."""

from dataclasses import replace
from pathlib import Path

import click

from stringgrammar import api
from stringgrammar.cli.common import Job, cut_options, grammar_command, natural_option, progress_bar, warn
from stringgrammar.exporters.options import ENDINGS, STAGES, check_request, target_for
from stringgrammar.model.errors import InputError
from stringgrammar.read.bundled import COMPILED_ENDING
from stringgrammar.specialisation.cut import lines_of
from stringgrammar.support.saving import refuse_inputs


@grammar_command
@click.option(
    "--to",
    "target",
    type=click.Choice(list(ENDINGS), case_sensitive=False),
    help="The format. Default: by the ending of the output file, or else bnf.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write to this file; G.sgc is compiled.",
)
@click.option("--stage", type=click.Choice(STAGES), help="Write the grammar as it stands after this step.")
@cut_options
@click.option(
    "--limit",
    type=click.IntRange(0),
    metavar="N",
    help="Keep only sentences with centre-embedding at most N deep, as jsgf needs.",
)
@click.option("--language", default="en-US", metavar="TAG", help="The xml:lang of srgs. Default: en-US.")
@click.option("--root", metavar="NAME", help="Name the start rule, to put the file inside a larger grammar.")
@natural_option
def eliminate(
    job: Job,
    target: str | None,
    output: Path | None,
    stage: str | None,
    limit: int | None,
    language: str,
    root: str | None,
    natural: bool,
) -> None:
    """Write the grammar without restrictions: as BNF, for another program, or as a compiled .sgc file."""
    if output:
        refuse_inputs(output, job.inputs)
    is_compiled = output and output.suffix.lower() == COMPILED_ENDING
    if stage:
        from stringgrammar.steps.listing import show_stage

        if (
            is_compiled
            or natural
            or root
            or limit is not None
            or (target or (output and target_for(output)) or "bnf") != "bnf"
        ):
            raise InputError(
                "--stage writes a listing or plain BNF; it takes no other format, --limit, --root or --natural"
            )
        with progress_bar() as progress:
            text = show_stage(job.cut().grammar, stage, budget=job.budget, progress=progress)
        job.write(text, output)
        return
    if output and is_compiled:
        if target or natural or root or limit is not None:
            raise InputError(
                f"{output} is a compiled grammar, not text; leave out --to, --limit, --root and --natural"
            )
        api.save(job.cut().bnf(), output)
        return
    target = target or _inferred(output)
    check_request(target, limit, language, natural, root)
    # Without --examples, --words is the older way to give a vocabulary.
    lists = dict(job.lists)
    words = None if "examples" in lists else lists.pop("words", None)
    text = api.export(
        replace(job, lists=lists).cut().bnf(),
        target,
        words=lines_of(words, job.encoding) if words else None,
        limit=limit,
        language=language,
        budget=job.budget,
        warn=warn,
        natural=natural,
        root=root,
    )
    job.write(text, output)


def _inferred(output: Path | None) -> str:
    target = target_for(output) if output else None
    if output and not target and output.suffix not in ("", ".txt"):
        warn(f"no target has the ending {output.suffix}, so this is bnf; choose another with --to")
    return target or "bnf"
