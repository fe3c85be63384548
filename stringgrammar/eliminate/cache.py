"""Eliminated grammars kept per user, as JSON. The cache is disposable: any trouble with it only costs time."""

import json
import os
from contextlib import suppress
from dataclasses import astuple
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from stringgrammar.eliminate.steps import Progress, eliminate, quiet
from stringgrammar.model.bnf import BNF, Production, Role, Stage, Symbol
from stringgrammar.model.collector import paused_collector
from stringgrammar.model.errors import BudgetError
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.version import __version__
from stringgrammar.saving import replace_file

_MOST_ENTRIES = 100


def eliminate_cached(grammar: Grammar, budget: float = 1, progress: Progress = quiet) -> BNF:
    """Eliminate, or recall the result. That a grammar passed its budget is remembered too."""
    if not grammar.files:
        return eliminate(grammar, budget, progress)
    folder = Path(os.environ.get("STRINGGRAMMAR_CACHE") or user_cache_path("stringgrammar"))
    path = folder / f"{_key(grammar, budget)}.json"
    if bnf := _recall(path, grammar):
        return bnf
    try:
        bnf = eliminate(grammar, budget, progress)
    except BudgetError as error:
        _store(path, {"refusal": error.message})
        raise
    _store(path, _as_data(bnf))
    return bnf


@cache
def _code_digest() -> str:
    """The version alone would leave stale entries in a checkout that is being worked on."""
    package = Path(__file__).parent.parent
    files = (path for name in ("model", "read", "eliminate") for path in sorted((package / name).glob("*.*")))
    return sha256(
        b"".join(path.read_bytes() for path in files if path.suffix in (".py", ".lark"))
    ).hexdigest()


def _key(grammar: Grammar, budget: float) -> str:
    digests = [digest for _, digest in grammar.files]
    key = [__version__, _code_digest(), digests, grammar.starts, grammar.ignored, float(budget)]
    return sha256(json.dumps(key).encode()).hexdigest()


@paused_collector()
def _recall(path: Path, grammar: Grammar) -> BNF | None:
    try:
        head, _, rest = path.read_bytes().partition(b"\n")
        content = rest[:-1]
        if head != _head(path, content):
            return None
        data = json.loads(content)
        if "refusal" in data:
            raise BudgetError(data["refusal"])
        return _from_data(data, grammar)
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return None


def _head(path: Path, content: bytes) -> bytes:
    """An entry is the JSON list [checksum, content], with the checksum alone on its first line."""
    return b'["%s",' % sha256(path.name.encode() + content).hexdigest().encode()


def _store(path: Path, data: dict[str, Any]) -> None:
    content = json.dumps(data, separators=(",", ":")).encode()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_file(path, _head(path, content) + b"\n" + content + b"]")
        entries = sorted(path.parent.glob("[0-9a-f]" * 64 + ".json"), key=lambda entry: entry.stat().st_mtime)
        for entry in entries[:-_MOST_ENTRIES]:
            entry.unlink()


def _as_data(bnf: BNF) -> dict[str, Any]:
    shapes: dict[Shape, int] = {}
    productions = [(lhs, shapes.setdefault(shape, len(shapes)), *rhs) for lhs, rhs, shape in bnf.productions]
    return {
        "symbols": [[getattr(symbol, field) for field in Symbol.__slots__] for symbol in bnf.symbols],
        "shapes": list(shapes),
        "productions": productions,
        "starts": bnf.starts,
        "stages": list(map(astuple, bnf.stages)),
    }


def _from_data(data: dict[str, Any], grammar: Grammar) -> BNF:
    shapes = [Shape(Fold(fold), *rest) for fold, *rest in data["shapes"]]
    return BNF(
        grammar,
        tuple(
            Symbol(name, Role(role), source, narrowing, tuple(causes), helper, tuple(profiles))
            for name, role, source, narrowing, causes, helper, profiles in data["symbols"]
        ),
        tuple([Production(row[0], tuple(row[2:]), shapes[row[1]]) for row in data["productions"]]),
        tuple(data["starts"]),
        tuple(Stage(*stage) for stage in data["stages"]),
    )
