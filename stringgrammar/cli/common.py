"""What the commands share: the grammar's options, progress, warnings and output."""

import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Any

import click

from stringgrammar import api
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.grammar import Grammar
from stringgrammar.parser import ENGINES, Parser
from stringgrammar.read.bundled import find_bundled
from stringgrammar.sgc import blaming_file
from stringgrammar.specialisation.cut import specialised
from stringgrammar.support.progress import Progress, quiet
from stringgrammar.support.saving import save

Command = Callable[..., int | None]
REJECTED = 1
_NAME_LISTS = ("--ignore", "--only")
_MOST_NOTES = 3
_LISTS = {
    "examples": "Cut the grammar to what the sentences in this file use.",
    "words": "With --examples, add the words that this file lists.",
    "vocabulary": "Keep only the sentences that are made of this file's words, and of marks.",
}


@dataclass(frozen=True)
class Job:
    """The grammar of a command, and the options that go with it. `lists` has the files of `cut_options`."""

    grammar: Grammar
    budget: float
    encoding: str | None
    lists: dict[str, Path]

    def cut(self, ignore_case: bool = False) -> "Job":
        """The job for the grammar as --examples, --words and --vocabulary leave it."""
        examples, words, vocabulary = map(self.lists.get, _LISTS)
        with progress_bar() as progress:
            cut = specialised(
                self.grammar,
                examples,
                words,
                self.budget,
                progress,
                warn,
                self.encoding,
                ignore_case,
                vocabulary,
            )
        return replace(self, grammar=source_of(cut))

    def bnf(self) -> BNF:
        with progress_bar() as progress:
            return api.eliminate(self.grammar, budget=self.budget, progress=progress)

    def parser(self, engine: str | None, **options: Any) -> Parser:
        with progress_bar() as progress:
            parser = Parser(self.grammar, engine, budget=self.budget, progress=progress, **options)
        for note in parser.notes:
            warn(note)
        return parser

    @property
    def inputs(self) -> list[str]:
        return [*(path for path, _ in self.grammar.files), *map(str, self.lists.values())]

    def write(self, text: str, output: Path | None) -> None:
        """To the file, which must not be an input; or else to standard output."""
        if output is None or str(output) == "-":
            if isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(newline="")  # the same bytes as in a file, on Windows too
            sys.stdout.write(text)
        else:
            save(output, text, self.inputs)


class _GrammarCommand(click.Command):
    """Lets --ignore and --only take several names, as in `--ignore CASE NUM`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spread: list[str] = []
        for argument in args:
            is_name = re.fullmatch(r"\w[\w,-]*", argument) and not (
                Path(argument[:200]).is_file() or find_bundled(argument)
            )
            if is_name and len(spread) >= 2 and spread[-2] in _NAME_LISTS and "--" not in spread:
                spread.append(spread[-2])
            spread.append(argument)
        return super().parse_args(ctx, spread)


def grammar_command(function: Command) -> click.Command:
    """Make a command whose first argument is a grammar. The function gets a `Job`, and may return a status."""

    @click.argument("grammar")
    @wraps(function)
    def command(
        grammar: str,
        start: tuple[str, ...],
        ignore: tuple[str, ...],
        only: tuple[str, ...],
        lexicon: tuple[Path, ...],
        budget: float,
        encoding: str | None,
        **options: Any,
    ) -> int | None:
        loaded = api.load(
            grammar,
            start=start,
            ignore=_names(ignore),
            only=_names(only) if only else None,
            encoding=encoding,
            lexicon=lexicon,
        )
        if function.__name__ != "check":
            _warn_of_notes(loaded.notes)
        if loaded.ignored:
            warn(
                f"this is a superset of the language of {loaded.name}; left out: {', '.join(loaded.ignored)}"
            )
        lists = {name: path for name in _LISTS if (path := options.pop(name, None))}
        with blaming_file(loaded):
            return function(Job(loaded, budget, encoding, lists), **options)

    made = click.command(cls=_GrammarCommand)(command)
    made.params += [
        click.Option(
            ["--start"], multiple=True, metavar="NAME", help="Start from this string; may be repeated."
        ),
        click.Option(
            ["--ignore"],
            multiple=True,
            metavar="NAME…",
            help="Leave out these restrictions, preferences or features.",
        ),
        click.Option(
            ["--only"],
            multiple=True,
            metavar="NAME…",
            help="Keep only these restrictions, preferences or features.",
        ),
        click.Option(
            ["--lexicon"],
            multiple=True,
            type=click.Path(path_type=Path),
            metavar="FILE",
            help="Add the words of this table; may be repeated.",
        ),
        click.Option(["--budget"], type=_factor, default=1, metavar="FACTOR", help="Multiply every budget."),
        click.Option(
            ["--encoding"], metavar="NAME", help="The encoding of input files, if it is not detected."
        ),
    ]
    return made


def _factor(text: str) -> float:
    if not 0 < float(text) <= 1e12:
        raise ValueError("give a positive number, such as 4")
    return float(text)


def _names(values: tuple[str, ...]) -> list[str]:
    return [name for value in values for name in value.replace(",", " ").split()]


def _warn_of_notes(notes: tuple[str, ...]) -> None:
    for note in notes[:_MOST_NOTES]:
        warn(note)
    if len(notes) > _MOST_NOTES:
        warn(f"and {len(notes) - _MOST_NOTES} more; 'stringgrammar check' lists them")


def cut_options(function: Command) -> Command:
    """The options that `Job.cut` follows."""
    for name, meaning in reversed(_LISTS.items()):
        option = click.option(f"--{name}", type=click.Path(path_type=Path), metavar="FILE", help=meaning)
        function = option(function)
    return function


def natural_option(function: Command) -> Command:
    meaning = "Spell as normal text: a first capital, and no space before a stop or beside an apostrophe."
    return click.option("--natural", is_flag=True, help=meaning)(function)


def word_options(function: Command) -> Command:
    """How the words of a sentence are looked up."""
    guess = click.option(
        "--guess/--no-guess", default=True, help="Whether to guess unlisted words from their shape."
    )
    ignore_case = click.option("--ignore-case", is_flag=True, help="Match words in any letter case.")
    return guess(ignore_case(function))


def engine_options(function: Command) -> Command:
    """The options of the commands that parse."""
    for option in (
        click.option(
            "--jobs",
            type=click.IntRange(0, 512),
            default=1,
            metavar="N",
            help="Use N processes; 0 for all cores.",
        ),
        word_options,
        click.option(
            "--limit",
            type=click.IntRange(1),
            metavar="N",
            help="The finite-state or incremental engine's limit.",
        ),
        click.option(
            "--engine",
            type=click.Choice(ENGINES),
            help="Default: chart, or restricted if elimination is too large.",
        ),
    ):
        function = option(function)
    return function


def warn(message: str) -> None:
    click.echo(f"warning: {message}", err=True)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Shows long work on a terminal, and nothing elsewhere."""
    if not sys.stderr.isatty():
        yield quiet
        return
    from tqdm import tqdm

    with tqdm(desc="eliminating", unit="", unit_scale=True, delay=0.5, leave=False) as bar:

        def progress(step: str, made: int) -> None:
            if bar.unit != f" {step}":
                bar.unit, bar.n, bar.last_print_n = f" {step}", 0, 0
            bar.update(made)

        yield progress
