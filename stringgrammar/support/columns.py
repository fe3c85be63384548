"""Immutable data as JSON columns, in the manner of a column store: quick to write, to check and to rebuild.

A *column* has the distinct values of one field in many objects, in a part for each type, and for each object the
number of its value. The parts of a compound have columns in turn. Rebuilding follows the type annotations, so it
makes nothing but the classes that they name. A field that the data lacks takes its default.
"""

from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from enum import StrEnum
from functools import cache
from itertools import accumulate, chain, count, repeat
from operator import attrgetter
from types import UnionType
from typing import TypeVar, Union, cast, get_args, get_origin, get_type_hints

from stringgrammar.model.values import Json

_T = TypeVar("_T")
_PLAIN = (str, int, float, bool, type(None))
_Part = dict[str, Json]
_Changes = Mapping[str, Callable[[str], str]]


class UnknownNameError(ValueError):
    """The data has a field or a type that the annotations lack, as it may if a later release wrote it."""


def to_columns(value: object, omitted: Collection[str] = (), changed: _Changes | None = None) -> Json:
    """Equal values give the same JSON, however their parts are shared.

    Fields with `omitted` names are left out, and text fields with `changed` names pass through those functions.
    """
    return _encoded([value], omitted, changed or {})[0]


def _encoded(values: Sequence[object], omitted: Collection[str], changed: _Changes) -> tuple[Json, list[int]]:
    """The distinct values in parts, and the number of each value."""
    kinds = dict.fromkeys(map(type, values))
    if len(kinds) == 1 and (kind := type(values[0])) in _PLAIN:
        return _numbered(kind, {}, values, 0)
    ids = list(map(id, values))
    distinct = dict(zip(ids, values, strict=True))
    parts: list[Json] = []
    numbers: dict[int, int] = {}
    for kind in kinds:
        own = [each for each in distinct.values() if len(kinds) == 1 or type(each) is kind]
        part, found = _numbered(
            kind, *_part(kind, own, omitted, changed), max(numbers.values(), default=-1) + 1
        )
        if len(own) == len(values):
            return part, found
        numbers.update(zip(map(id, own), found, strict=True))
        parts += part
    return parts, list(map(numbers.__getitem__, ids))


def _numbered(kind: type, part: _Part, rows: Sequence[Hashable], first: int) -> tuple[list[Json], list[int]]:
    numbers = dict(zip(dict.fromkeys(rows), count(first)))
    whole: Json = {"type": kind.__name__, "rows": cast(Json, list(numbers)), **part}
    return [whole], list(map(numbers.__getitem__, rows))


def _part(
    kind: type, values: list[object], omitted: Collection[str], changed: _Changes
) -> tuple[_Part, Sequence[Hashable]]:
    """What describes the values, and a row for each: the value itself, or the numbers of its parts."""
    if kind in _PLAIN or issubclass(kind, StrEnum):
        return {}, values
    if kind is tuple:
        tuples = cast(list[tuple[object, ...]], values)
        items, numbers = _encoded(list(chain.from_iterable(tuples)), omitted, changed)
        ends = list(accumulate(map(len, tuples)))
        return {"items": items}, list(map(tuple(numbers).__getitem__, map(slice, [0, *ends], ends)))
    names = [name for name in _defaults(cast(Hashable, kind)) if name not in omitted]
    found = {name: map(attrgetter(name), values) for name in names}
    found |= {name: map(change, found[name]) for name, change in changed.items() if name in found}
    columns = {name: _encoded(list(column), omitted, changed) for name, column in found.items()}
    rows = list(zip(*(numbers for _, numbers in columns.values()), strict=True)) or [()] * len(values)
    return {"fields": {name: parts for name, (parts, _) in columns.items()}}, rows


@cache
def _defaults(kind: type) -> dict[str, object]:
    """The fields of a dataclass or a named tuple."""
    if is_dataclass(kind):
        return {field.name: field.default for field in fields(kind) if field.init}
    return {name: vars(kind)["_field_defaults"].get(name, MISSING) for name in vars(kind)["_fields"]}


def from_columns(data: Json, expected: type[_T], most_parts: int | None = None) -> _T:
    """The value. Data that is not of the expected type, or that has too many parts, gives a `ValueError`."""
    try:
        (value,) = _decoded(data, expected)
        if most_parts and max(_sizes(data)) > most_parts:
            raise ValueError(f"it unfolds to more than {most_parts:,} parts")
    except (TypeError, LookupError, AttributeError, RecursionError) as error:
        raise ValueError(f"a column is malformed ({error!r:.80})") from None
    return cast(_T, value)


def _sizes(parts: Json) -> list[int]:
    """How many parts a walk of each value meets. Sharing can make that exponential in the size of the data."""
    sizes: list[int] = []
    for part in cast(list[_Part], parts):
        rows = cast(list[list[int]], part["rows"])
        if stored := cast(_Part, part.get("fields")):
            columns = zip(map(_sizes, stored.values()), zip(*rows, strict=True), strict=True)
            sizes += map(sum, zip(*(map(own.__getitem__, at) for own, at in columns), strict=True))
        elif items := _sizes(part.get("items", [])):
            sizes += [1 + sum(map(items.__getitem__, row)) for row in rows]
        else:
            sizes += [1] * len(rows)
    return sizes


def _decoded(parts: Json, hint: object) -> list[object]:
    values: list[object] = []
    for part in cast(list[_Part], parts):
        _require([cast(str, part["type"])], _kinds(hint), "type")
        kind, arguments = _kinds(hint)[cast(str, part["type"])]
        rows = cast(list[list[int]], part["rows"])
        if kind in _PLAIN:
            values += _checked(rows, kind)
        elif issubclass(kind, StrEnum):
            values += map(kind, cast(list[str], rows))
        elif kind is tuple:
            values += _tuples(part["items"], rows, arguments)
        else:
            values += _objects(kind, cast(_Part, part["fields"]), rows)
    return values


def _require(names: Iterable[str], known: Collection[str], what: str) -> None:
    for name in names:
        if name not in known:
            raise UnknownNameError(f"it has the {what} {name!r:.40}")


def _checked(values: Collection[_T], kind: type) -> Collection[_T]:
    if not {kind}.issuperset(map(type, values)):
        raise ValueError(f"a value is no {kind.__name__}")
    return values


def _picker(values: list[object], numbers: Iterable[int]) -> Callable[[int], object]:
    if min(numbers, default=0) < 0:
        raise ValueError("an index is negative")
    return values.__getitem__


def _tuples(items: Json, rows: list[list[int]], arguments: tuple[object, ...]) -> list[object]:
    hints = tuple(each for each in arguments if each is not ...)
    item = _picker(_decoded(items, hints), chain.from_iterable(rows))
    made = [tuple(map(item, row)) for row in rows]
    if ... not in arguments:
        for hint, column in zip(hints, zip(*made, strict=True), strict=True):
            if not _kinds(hint).keys() >= {kind.__name__ for kind in set(map(type, column))}:
                raise ValueError("an item has the wrong type")
    return list(made)


def _objects(kind: type, stored: _Part, rows: list[list[int]]) -> list[object]:
    hints, defaults = _hints(kind), _defaults(kind)
    _require(stored, defaults, f"{kind.__name__} field")
    columns: dict[str, Iterable[object]] = {name: repeat(each, len(rows)) for name, each in defaults.items()}
    for (name, parts), numbers in zip(stored.items(), zip(*rows, strict=True), strict=True):
        columns[name] = map(_picker(_decoded(parts, hints[name]), numbers), numbers)
    if lacking := [name for name, each in defaults.items() if each is MISSING and name not in stored]:
        raise ValueError(f"a {kind.__name__} has no {lacking[0]}")
    if not (is_dataclass(kind) and "__slots__" in vars(kind)):
        return list(map(kind, *columns.values()))
    # Filling a slot for all objects at once is five times as fast as calling a frozen class for each.
    made: list[object] = list(map(object.__new__, repeat(kind, len(rows))))
    for name, column in columns.items():
        deque(map(getattr(kind, name).__set__, made, column), maxlen=0)
    return made


@cache
def _hints(kind: type) -> dict[str, object]:
    return get_type_hints(kind)


@cache
def _kinds(hint: object) -> dict[str, tuple[type, tuple[object, ...]]]:
    """The types that an annotation, or a tuple of them, allows; each by its name, and with its arguments."""
    if isinstance(hint, tuple) or get_origin(hint) in (Union, UnionType):
        choices = hint if isinstance(hint, tuple) else get_args(hint)
        return {name: kind for each in choices for name, kind in _kinds(each).items()}
    kind = cast(type, get_origin(hint) or hint)
    related = [kind, *([int] if kind is float else [])]
    for each in related:
        related += each.__subclasses__() if is_dataclass(each) else []
    return {each.__name__: (each, get_args(hint)) for each in related}
