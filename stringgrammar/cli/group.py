"""The group of subcommands, and the exit status of a run."""

import io
import os
import sys
from collections.abc import Sequence

import click

from stringgrammar.cli import (
    affix,
    check,
    complete,
    diff,
    eliminate,
    explain,
    generate,
    parse,
    report,
    say,
    serve,
    show,
    test,
    transducer,
)
from stringgrammar.cli.status import INTERRUPTED, PIPE_CLOSED, WRONG_INPUT
from stringgrammar.kernel import is_compiled
from stringgrammar.model.errors import StringGrammarError
from stringgrammar.model.version import __version__


def _show_version(context: click.Context, _: click.Parameter, is_asked: bool) -> None:
    if is_asked:
        click.echo(
            f"stringgrammar, version {__version__} ({'compiled kernel' if is_compiled() else 'pure Python'})"
        )
        context.exit()


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "--version",
    is_flag=True,
    expose_value=False,
    is_eager=True,
    callback=_show_version,
    help="Show the version, and whether the compiled kernel is in use.",
)
def commands() -> None:
    """Compile a grammar with restrictions into plain BNF with exactly the same analyses.

    GRAMMAR is the name of a bundled grammar, such as salkoff or english, or a file: our own notation (.sg), a
    compiled grammar (.sgc), NLTK's (.cfg, .pcfg, .fcfg), BNF or EBNF (.bnf, .ebnf), JSGF (.gram, .jsgf) or a
    Prolog DCG (.pl, .dcg).

    Exit status: 0 success, 1 a sentence was rejected or a test failed, 2 the input or the call is wrong.
    """


commands.add_command(check.check)
commands.add_command(eliminate.eliminate)
commands.add_command(diff.diff)
commands.add_command(complete.complete)
commands.add_command(explain.explain)
commands.add_command(generate.generate)
commands.add_command(say.say)
commands.add_command(parse.parse)
commands.add_command(report.report)
commands.add_command(show.show)
commands.add_command(test.test)
commands.add_command(transducer.transducer)
commands.add_command(affix.affix)
commands.add_command(serve.serve)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    if isinstance(raw := getattr(sys.stdout, "buffer", None), io.FileIO):
        # With PYTHONUNBUFFERED, Python would drop the rest of a write that the system cut short.
        sys.stdout = open(raw.fileno(), "w", closefd=False)  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.set_int_max_str_digits(0)  # a count of analyses can have thousands of digits
    try:
        with commands.make_context(
            "stringgrammar", list(sys.argv[1:] if arguments is None else arguments)
        ) as context:
            status = commands.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        return WRONG_INPUT
    except StringGrammarError as error:
        return _failed(str(error))
    except KeyboardInterrupt:
        return INTERRUPTED
    except MemoryError:
        return _failed("out of memory. Lower --budget, or leave out some restrictions with --ignore")
    except OSError as error:
        # Python would try the same write again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED if isinstance(error, BrokenPipeError) else _failed(str(error))
    return status or 0


def _failed(message: str) -> int:
    click.echo(f"error: {message}", err=True)
    return WRONG_INPUT
