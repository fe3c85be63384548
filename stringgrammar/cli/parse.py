"""`stringgrammar parse`."""

import json
import sys
from collections.abc import Iterator
from io import BufferedIOBase
from math import inf
from pathlib import Path
from typing import Any, cast

import click

from stringgrammar.cli.common import REJECTED, Job, cut_options, engine_options, grammar_command, warn
from stringgrammar.engines.decomposition import decomposition
from stringgrammar.model.errors import InputError
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Kind, Node, Tree, Word

_GAVE_UP = 2


@grammar_command
@click.argument("sentences", nargs=-1, metavar="[SENTENCE…]")
@click.option(
    "--input", "path", type=click.Path(path_type=Path), metavar="FILE", help="Read one sentence a line."
)
@click.option("--format", "form", type=click.Choice(["strings", "tree", "count", "json"]), default="strings")
@click.option(
    "--max", "most", type=click.IntRange(0), default=10, metavar="N", help="Show N analyses (default 10)."
)
@click.option("--partial", is_flag=True, help="Give pieces for a rejected sentence (transducer).")
@click.option("--trace", is_flag=True, help="Show each step (transducer, affix, incremental).")
@click.option(
    "--clear",
    type=click.Choice(["load", "eager"]),
    help="Clear only under load (default), or as early as possible (incremental).",
)
@click.option(
    "--principles",
    type=click.Choice(["earliest", "recursion"]),
    help="Place affixes by earliest identification (default), or by recursion alone (affix).",
)
@click.option(
    "--meanings/--no-meanings", default=None, help="Give trees a meaning. Default: if the grammar has any."
)
@click.option("--features", is_flag=True, help="Show each node's features or subcategories in the trees.")
@click.option("--spans", is_flag=True, help="In JSON, give each node's offsets and core word.")
@cut_options
@engine_options
def parse(
    job: Job,
    sentences: tuple[str, ...],
    path: Path | None,
    form: str,
    most: int,
    engine: str | None,
    jobs: int,
    spans: bool,
    **options: Any,
) -> int:
    """Find the analyses of sentences, given here, in a file or on standard input."""
    if spans and form != "json":
        warn("--spans has no effect without --format json")
    if form == "tree":
        options["meanings"] = False  # this format shows none beside a tree
    parser = job.cut(options["ignore_case"]).parser(engine, **options)
    status = 0
    for result in parser.parse_all(
        _sentences(sentences, path, job.encoding), 0 if form == "count" else most, jobs
    ):
        _warn_about(result, form)
        if text := _json(result, spans) if form == "json" else _FORMATS[form](result):
            click.echo(text)
        status = max(status, _GAVE_UP if result.error else 0 if result.accepted else REJECTED)
    return status


def _sentences(given: tuple[str, ...], path: Path | None, encoding: str | None) -> Iterator[str]:
    from stringgrammar.read.decoding import tidy
    from stringgrammar.read.sentences import read_lines

    yield from (" ".join(tidy(sentence).split()) for sentence in given)
    if path and str(path) != "-":
        try:
            file = path.open("rb")
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}. Check the path after --input") from None
        with file:
            yield from read_lines(file, str(path), encoding)
    elif path or not given:
        if sys.stdin.isatty():
            click.echo("Type one sentence a line, and Ctrl-D to end.", err=True)
        yield from read_lines(cast(BufferedIOBase, sys.stdin.buffer), "standard input", encoding)


def _warn_about(result: Result, form: str) -> None:
    sentence = result.sentence if len(result.sentence) <= 200 else f"{result.sentence[:200]}…"
    if result.error:
        click.echo(f"error: {sentence}: {result.error}", err=True)
    if result.unknown:
        warn(f"unknown word {', '.join(map(repr, result.unknown))} in: {sentence}")
    if result.guessed and form in ("tree", "count"):
        warn(f"guessed {', '.join(map(repr, result.guessed))} in: {sentence}")
    for note in result.notes:
        warn(note)
    if not (result.accepted or result.unknown or result.error) and form == "tree":
        warn(f"no analysis of: {sentence}")


def _count(result: Result) -> str:
    return f"{'?' if result.error else result.count}\t{result.sentence}"


def _nodes(analysis: Analysis) -> tuple[Node, ...]:
    return analysis.pieces or ((analysis.tree,) if analysis.tree else ())


def _trees(result: Result) -> str:
    lines = [result.trace]
    for analysis in result.analyses:
        lines += [analysis.trace, " ".join(map(str, _nodes(analysis))) or analysis.meaning]
    return "\n".join(filter(None, lines))


def _strings(result: Result) -> str:
    blocks = [result.sentence, result.trace]
    if not result.accepted and not result.error:
        blocks.append("No analysis." if result.unknown else "No analysis; 'stringgrammar explain' says why.")
    total = "endlessly many" if result.count == inf else f"{result.count:,}"
    if result.accepted and not result.analyses:
        blocks.append(f"Analyses: {total}")
    for number, analysis in enumerate(result.analyses, 1):
        blocks.append(
            f"\nPartial analysis {number}" if analysis.pieces else f"\nAnalysis {number} of {total}"
        )
        blocks += [analysis.trace, *map(decomposition, _nodes(analysis))]
        details = {
            "statements": " ".join(analysis.statements or ()),
            "affixed": analysis.affixed,
            "meaning": analysis.meaning,
            "probability": None if analysis.probability is None else f"{analysis.probability:.6g}",
        }
        blocks += [f"{name}: {text}" for name, text in details.items() if text]
    if result.guessed:
        blocks.append(f"\nGuessed (marked ?): {', '.join(result.guessed)}")
    if result.skipped:
        blocks.append(f"\nSkipped: {', '.join(map(repr, result.skipped))}")
    return "\n".join(filter(None, blocks)) + "\n"


def _spans(analysis: Analysis) -> Iterator[dict[str, object]]:
    """The nodes that cover some text, each before its children. A literal has no label."""
    for root in _nodes(analysis):
        for node in root.nodes() if isinstance(root, Tree) else [root]:
            if node.span and isinstance(node, Word):
                yield {"label": node.entry and node.entry.category, "span": node.span, "word": node.text}
            elif node.span and isinstance(node, Tree) and node.kind is not Kind.MEMBER:
                head = node.head and {"word": node.head.text, "span": node.head.span}
                yield {"label": node.label, "span": node.span, "head": head}


def _json(result: Result, spans: bool) -> str:
    def described(analysis: Analysis) -> dict[str, Any]:
        fields = {
            "tree": analysis.tree and str(analysis.tree),
            "pieces": analysis.pieces and list(map(str, analysis.pieces)),
            "nodes": list(_spans(analysis)) if spans else None,
            **{
                name: getattr(analysis, name)
                for name in ("statements", "states", "affixed", "meaning", "probability", "trace", "value")
            },
        }
        return {name: value for name, value in fields.items() if value is not None}

    extras = {
        name: getattr(result, name) for name in ("unknown", "guessed", "skipped", "notes", "trace", "error")
    }
    record = {
        "sentence": result.sentence,
        "count": None if result.error else "inf" if result.count == inf else result.count,
        "analyses": list(map(described, result.analyses)),
        **{name: value for name, value in extras.items() if value},
    }
    return json.dumps(record, ensure_ascii=False)


_FORMATS = {"strings": _strings, "tree": _trees, "count": _count}
