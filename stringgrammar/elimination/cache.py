"""Eliminated grammars in the cache."""

from dataclasses import astuple, fields
from functools import partial
from pathlib import Path
from typing import TypedDict

from stringgrammar.elimination.plain import is_plain
from stringgrammar.model.bnf import BNF, Stage
from stringgrammar.model.errors import BudgetError
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.symbols import Production, Role, Symbol
from stringgrammar.support.cache import entry_for, recall, store
from stringgrammar.support.progress import Progress, quiet


class _Stored(TypedDict, total=False):
    refusal: str
    symbols: list[tuple[str, str, str, str, list[str], bool, list[int]]]
    shapes: list[tuple[str, str, int | None, int, int]]
    productions: list[list[int]]
    starts: list[int]
    stages: list[tuple[str, int, int, int, int]]


def eliminate_cached(grammar: Grammar, budget: float = 1, progress: Progress = quiet) -> BNF:
    """Eliminate, or recall the result. That a grammar passed its budget is remembered too."""
    from stringgrammar.elimination.pipeline import eliminate

    entry = cache_entry("eliminated", grammar, budget)
    if entry is None:
        return eliminate(grammar, budget, progress)
    if bnf := recall(entry, partial(_from_data, grammar)):
        return bnf
    try:
        bnf = eliminate(grammar, budget, progress)
    except BudgetError as error:
        store(entry, {"refusal": error.message})
        raise
    store(entry, _as_data(bnf))
    return bnf


def cache_entry(kind: str, grammar: Grammar, budget: float) -> Path | None:
    """Where something made by eliminating the grammar is kept, if it is worth keeping."""
    if not (grammar.files and grammar.as_read) or grammar.variants or is_plain(grammar):
        return None
    return entry_for(kind, _content(grammar, grammar.as_read), float(budget))


def _content(grammar: Grammar, as_read: Grammar) -> tuple[list[str], dict[str, str]]:
    """The digests of the files, and in full each field that is no longer the one that was read from them."""
    names = (field.name for field in fields(grammar) if field.compare)
    replaced = (name for name in names if getattr(grammar, name) is not getattr(as_read, name))
    return [digest for _, digest in as_read.files], {name: repr(getattr(grammar, name)) for name in replaced}


def _as_data(bnf: BNF) -> dict[str, object]:
    shapes: dict[Shape, int] = {}
    productions = [(lhs, shapes.setdefault(shape, len(shapes)), *rhs) for lhs, rhs, shape in bnf.productions]
    return {
        "symbols": [[getattr(symbol, field) for field in Symbol.__slots__] for symbol in bnf.symbols],
        "shapes": list(shapes),
        "productions": productions,
        "starts": bnf.starts,
        "stages": list(map(astuple, bnf.steps)),
    }


def _from_data(grammar: Grammar, data: _Stored) -> BNF:
    from stringgrammar.cfg.written import written_stage

    if "refusal" in data:
        raise BudgetError(data["refusal"])
    shapes = [Shape(Fold(row[0]), *row[1:]) for row in data["shapes"]]
    return BNF(
        grammar,
        tuple(
            Symbol(name, Role(role), source, narrowing, tuple(causes), helper, tuple(profiles))
            for name, role, source, narrowing, causes, helper, profiles in data["symbols"]
        ),
        tuple([Production(row[0], tuple(row[2:]), shapes[row[1]]) for row in data["productions"]]),
        tuple(data["starts"]),
        tuple(Stage(*stage) for stage in data["stages"]),
        written_stage,
    )
