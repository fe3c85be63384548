"""Interning: making each thing once, so that it can be compared by its number or its identity."""

from collections.abc import Callable, Hashable, Iterable
from functools import cache, cached_property, partial
from types import MethodType
from typing import Generic, Protocol, TypeVar, cast

_Key = TypeVar("_Key", bound=Hashable)
_Value = TypeVar("_Value")
_Method = TypeVar("_Method", bound=Callable[..., object])


class Numbering(dict[_Key, int]):
    """Looking a new key up gives it the next number. A loop over `by_number` also meets the keys added in it."""

    def __init__(self, keys: Iterable[_Key] = ()) -> None:
        self.by_number = list(keys)
        super().__init__((key, number) for number, key in enumerate(self.by_number))

    def __missing__(self, key: _Key) -> int:
        number = self[key] = len(self.by_number)
        self.by_number.append(key)
        return number


class _Memo(partial[object]):
    """A method with its results. A copy or a pickle of its `owner` starts again with none."""

    owner: object
    name: str

    def __reduce__(self) -> tuple[object, ...]:
        return getattr, (self.owner, self.name)


def memoised(method: _Method) -> _Method:
    """Like `functools.cache`, but each instance has its own results, which are freed with it."""

    def memo_of(owner: object) -> _Memo:
        memo = _Memo(cache(MethodType(method, owner)))
        memo.owner, memo.name = owner, method.__name__
        return memo

    return cast(_Method, cached_property(memo_of))


def forget(owner: object) -> None:
    """Drop the results of its memoised methods. They lead back to it, so only the cycle collector would free it."""
    for name in [name for name, value in vars(owner).items() if isinstance(value, _Memo)]:
        delattr(owner, name)


class Memo(dict[object, object]):
    """What was derived from an immutable object. A copy or a pickle starts again with nothing."""

    def __reduce__(self) -> tuple[object, ...]:
        return Memo, ()


class _HasMemo(Protocol):
    @property
    def memo(self) -> Memo: ...


_Owner = TypeVar("_Owner", bound=_HasMemo)


class Derived(Generic[_Owner, _Value]):
    """Like `functools.cached_property`, for a function in a layer above its argument's class."""

    def __init__(self, derive: Callable[[_Owner], _Value]) -> None:
        self._derive = derive

    def __call__(self, owner: _Owner) -> _Value:
        if self not in owner.memo:
            owner.memo.setdefault(self, self._derive(owner))
        return cast(_Value, owner.memo[self])

    def give(self, owner: _Owner, value: _Value) -> None:
        """For a caller that has the value already."""
        owner.memo[self] = value


def remembered(build: Callable[..., _Value], owner: _HasMemo, *options: Hashable) -> _Value:
    """`build(owner, *options)`, which is made once and kept as long as the owner is."""
    if (key := (build, *options)) not in owner.memo:
        owner.memo.setdefault(key, build(owner, *options))
    return cast(_Value, owner.memo[key])
