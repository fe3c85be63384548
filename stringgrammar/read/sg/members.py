"""Tests of the members that took one option, as in `MIDDLE.SUBJECT`, and of elements such as `NP[acc]`."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from stringgrammar.model import limits
from stringgrammar.model.restrictions import (
    And,
    Ask,
    Carries,
    IsEmpty,
    Not,
    Or,
    Reference,
    Restriction,
    SomeMember,
    Test,
    Took,
)
from stringgrammar.read.sg.declarations import Declarations
from stringgrammar.read.syntax import Text


def any_of(tests: Iterable[Test]) -> Test:
    """`Or`, in the terms in which a member is tested."""
    return Not(And(tuple(map(Not, tests))))


class Members(NamedTuple):
    """Those that took the `option`, if one is named. Unless they `are_many`, the element is its own only member."""

    element: Reference
    option: str | None
    are_many: bool

    def some(self, adjective: str, test: Test) -> Test:
        test = And((Ask(self.element, Took(self.option)), test)) if self.option else test
        noun = self.option or self.element.name
        return Ask(self.element, SomeMember(noun, (adjective,), test)) if self.are_many else test

    def carries_any(self, subcategories: Iterable[str]) -> Test:
        return any_of(Ask(self.element, Carries(each)) for each in subcategories)

    def some_confined_to(self, allowed: Sequence[str], group: Sequence[str]) -> Test:
        """Some member carries something of the group, and nothing of it but what is allowed."""
        others = [each for each in group if each not in allowed]
        adjective = f"non-{others[0]}" if len(others) == 1 < len(allowed) else "-or-".join(allowed)
        return self.some(adjective, And((self.carries_any(allowed), Not(self.carries_any(others)))))


def agreement(one: Members, other: Members, name: Text, group: list[str]) -> Test:
    """Two members disagree just if some division of the group has all that each carries on a side of its own."""
    if one.option is None and other.option is None:
        mine, theirs = (tuple(Ask(side.element, Carries(each)) for each in group) for side in (one, other))
        return Or((Not(Or(mine)), Not(Or(theirs)), *map(And, zip(mine, theirs, strict=True))))
    if len(group) > limits.AGREEING_MEMBERS:
        raise name.error(
            f"members can agree in a group of {limits.AGREEING_MEMBERS} at most, and {name} has {len(group)}; "
            "use concord, or divide the group"
        )
    one, other = (side if side.option else side._replace(are_many=False) for side in (one, other))
    clashes = []
    for side in (side for size in range(1, len(group)) for side in combinations(group, size)):
        rest = [each for each in group if each not in side]
        clashes.append(And((one.some_confined_to(side, group), other.some_confined_to(rest, group))))
    return Not(Or(tuple(clashes)))


def carrying_restrictions(declared: Declarations) -> Iterator[Restriction]:
    """One for each subcategory in square brackets, under its name."""
    for (string, number, at), names in declared.carrying.items():
        option = declared.strings[string].options[number]
        called = str(option.elements[at].known_as)
        element = Reference(called, option.positions(called).index(at) + 1)
        inner = declared.strings.get(option.elements[at].name)
        for name in names:
            test: Test = Ask(element, Carries(name.among(declared.subcategories, "a declared subcategory")))
            if inner and inner.is_set:
                test = Not(Members(element, None, True).some(f"non-{name}", Not(test)))
            elif inner and inner.written:
                test = Or((Ask(element, IsEmpty()), test))
            line = name.place.text.strip()
            yield Restriction(str(name), string, (number,), False, test, name.place, statement=line)
