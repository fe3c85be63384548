"""`stringgrammar serve`."""

from inspect import unwrap
from pathlib import Path

import click

from stringgrammar.cli.common import cut_options, grammar_command, natural_option
from stringgrammar.exporters.options import ENDINGS


@grammar_command
@click.option(
    "--port", type=click.IntRange(0, 65535), metavar="N", help="Default: 8967, or else any free port."
)
@click.option("--no-browser", is_flag=True, help="Print the address, and open no browser.")
@click.option(
    "--suite",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="The suite to run. Default: the grammar's name with .txt or .jsonl, beside it.",
)
@cut_options
@click.option(
    "--to", "target", type=click.Choice([*ENDINGS, "sgc"]), help="The target that Export starts with."
)
@click.option("--limit", type=click.IntRange(0), metavar="N", help="The limit that Export starts with.")
@click.option("--language", metavar="TAG", help="The language that Export starts with.")
@natural_option
def serve(
    grammar: str,
    port: int | None,
    no_browser: bool,
    suite: Path | None,
    start: tuple[str, ...],
    ignore: tuple[str, ...],
    only: tuple[str, ...],
    lexicon: tuple[Path, ...],
    budget: float,
    encoding: str | None,
    examples: Path | None,
    words: Path | None,
    vocabulary: Path | None,
    **preset: object,
) -> None:
    """Open a workbench in the browser, which follows each save of the grammar."""
    from stringgrammar import workbench

    lists = {"examples": examples, "words": words, "vocabulary": vocabulary}
    workbench.serve(
        grammar,
        port=port,
        browser=not no_browser,
        suite=suite,
        start=start,
        ignore=" ".join(ignore).replace(",", " ").split(),
        only=" ".join(only).replace(",", " ").split() if only else None,
        lexicon=lexicon,
        lists={name: path for name, path in lists.items() if path},
        preset={name: value for name, value in preset.items() if value is not None},
        budget=budget,
        encoding=encoding,
        tell=lambda message: click.echo(message, err=True),
    )


# This command takes the usual options, but reads the grammar itself: a broken one must not stop it.
serve.callback = serve.callback and unwrap(serve.callback)
