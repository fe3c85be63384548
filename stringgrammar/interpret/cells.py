"""The feature values of one derivation, unified so that meanings can be read out of them.

The parser has already checked that the features agree. So unification here only passes values along and never
fails, which also suits a grammar with some features ignored.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from stringgrammar.interpret.terms import Application, Term, constant
from stringgrammar.model.features import Collection, Logic, Structure, Value, Variable
from stringgrammar.model.grammar import Option, String


class Open(NamedTuple):
    """A variable with no value yet."""

    name: str


class Default(NamedTuple):
    """The meaning of a rule that states none, unless another rule gives it one."""

    string: String
    option: Option
    elements: tuple[Cell, ...]


class Known(NamedTuple):
    """A finished term. If `is_default`, it gives way like a `Default`."""

    term: Term
    is_default: bool = False


class Atom(NamedTuple):
    value: str | int | bool | None


class Formula(NamedTuple):
    """A `<term>` in one use of a rule."""

    text: str
    rule: RuleUse


class Items(NamedTuple):
    written: Collection
    cells: tuple[Cell, ...]


class Record(NamedTuple):
    features: dict[str, Cell]
    is_list: bool = False


Content = Open | Default | Known | Atom | Formula | Items | Record


@dataclass(slots=True, eq=False, repr=False)
class Cell:
    """A place for a value. Once unified, it holds the cell that it has become."""

    content: Content | Cell


def found(cell: Cell) -> Cell:
    while isinstance(cell.content, Cell):
        cell = cell.content
    return cell


class RuleUse:
    """One use of a rule or an entry, with variables of its own."""

    __slots__ = ("_variables", "origin")

    def __init__(self, origin: Option | str) -> None:
        self.origin = origin  # the option, or the word
        self._variables: dict[str, Cell] = {}

    def variable(self, name: str) -> Cell:
        if name not in self._variables:
            self._variables[name] = Cell(Open(name))
        return self._variables[name]

    def category(self, structure: Structure) -> Cell:
        return self._cell(structure, {})

    def _cell(self, value: Value, tagged: dict[int, Cell]) -> Cell:
        match value:
            case Variable(name):
                return self.variable(name)
            case Logic(text):
                return Cell(Formula(text, self))
            case Collection(items):
                return Cell(Items(value, tuple(self._cell(item, tagged) for item in items)))
            case Structure(features, tag, is_list):
                if tag in tagged:
                    return tagged[tag]
                cell = Cell(Record({name: self._cell(inner, tagged) for name, inner in features}, is_list))
                return tagged.setdefault(tag, cell) if tag else cell
        return Cell(Atom(value))


def record_with(path: Sequence[str], cell: Cell) -> Cell:
    for feature in reversed(path):
        cell = Cell(Record({feature: cell}))
    return cell


def _firmness(cell: Cell) -> int:
    """Of two cells that are unified, the firmer one's content stays."""
    content = cell.content
    if isinstance(content, Open):
        return 0
    if isinstance(content, Default) or (isinstance(content, Known) and content.is_default):
        return 1
    return 2 if isinstance(content, Known) else 3


class Unifier:
    def __init__(self) -> None:
        self._trail: list[tuple[Cell, Content | Cell]] | None = None

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Undo afterwards whatever is unified in the block."""
        trail: list[tuple[Cell, Content | Cell]] = []
        outer, self._trail = self._trail, trail
        try:
            yield
        finally:
            for cell, content in reversed(trail):
                cell.content = content
            self._trail = outer

    def unify(self, first: Cell, second: Cell) -> None:
        pairs = [(first, second)]
        while pairs:
            loser, keeper = sorted(map(found, pairs.pop()), key=_firmness)
            if loser is keeper:
                continue
            lost, kept = loser.content, keeper.content
            self._set(loser, keeper)
            if isinstance(lost, Record) and isinstance(kept, Record):
                pairs += [
                    (cell, kept.features[name])
                    for name, cell in lost.features.items()
                    if name in kept.features
                ]
                self._set(keeper, Record(lost.features | kept.features, kept.is_list))
            elif isinstance(lost, Known) and not lost.is_default and isinstance(kept, Record):
                # The parts of a phrase that is still to come are functions of it, as in CORE(x).
                for name, cell in kept.features.items():
                    if isinstance(found(cell).content, Open):
                        pairs.append((Cell(Known(Application(constant(name), lost.term))), cell))

    def _set(self, cell: Cell, content: Content | Cell) -> None:
        if self._trail is not None:
            self._trail.append((cell, cell.content))
        cell.content = content
