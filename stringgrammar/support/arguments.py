"""Telling the caller of a public function which argument was of the wrong type."""

from collections.abc import Callable, Iterator
from functools import wraps
from types import UnionType
from typing import ParamSpec, TypeVar, Union, get_args, get_origin

from stringgrammar.model.errors import InputError

_P = ParamSpec("_P")
_T = TypeVar("_T")


def checked(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """Arguments are compared with their annotations only after a failure, so whatever works is never refused."""

    @wraps(function)
    def call(*arguments: _P.args, **options: _P.kwargs) -> _T:
        try:
            return function(*arguments, **options)
        except (TypeError, AttributeError, ValueError, LookupError) as error:
            from inspect import signature

            given = signature(function).bind(*arguments, **options)  # a missing one is Python's own error
            for name, value in given.arguments.items():
                if not _fits(value, hint := function.__annotations__.get(name, object)):
                    kinds = " or ".join(dict.fromkeys(map(_named, _choices(hint))))
                    raise InputError(f"{name} must be {kinds}, not {value!r:.80}") from error
            raise

    return call


def _choices(hint: object) -> Iterator[object]:
    if isinstance(hint, TypeVar) or get_origin(hint) in (Union, UnionType):
        for each in hint.__constraints__ if isinstance(hint, TypeVar) else get_args(hint):
            yield from _choices(each)
    else:
        yield hint


def _named(hint: object) -> str:
    name = getattr(hint, "__name__", str(hint)).removesuffix("Type")
    return f"{name} of str" if get_args(hint) == (str,) and name != "PathLike" else name


def _fits(value: object, hint: object) -> bool:
    for choice in _choices(hint):
        kind = get_origin(choice) or choice
        if not isinstance(kind, type) or (kind in (bool, float) and isinstance(value, int)):
            return True
        if isinstance(value, kind):
            items = (
                value if isinstance(value, list | tuple | set | bytes) and len(get_args(choice)) == 1 else ()
            )
            if all(_fits(item, get_args(choice)[0]) for item in items):
                return True
    return False
