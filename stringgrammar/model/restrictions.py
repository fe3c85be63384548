"""Restrictions and the tests that they are made of, with every name already checked."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from stringgrammar.model.errors import Place

CONJOINED = "conjoined"


@dataclass(frozen=True, slots=True)
class Site:
    """A string or category, or just those options of a string that have one name."""

    string: str
    option: str | None = None

    def covers(self, string: str, option: str | None) -> bool:
        return self.string == string and self.option in (None, option)

    def __str__(self) -> str:
        return self.string if self.option is None else f"{self.string}.{self.option}"


@dataclass(frozen=True, slots=True)
class Reference:
    """An element of an option: `N`, or `N[2]` for its second occurrence."""

    name: str
    occurrence: int | None = None


@dataclass(frozen=True, slots=True)
class Carries:
    subcategory: str


@dataclass(frozen=True, slots=True)
class Fits(Carries):
    """Each member of an adjunct set carries the subcategory, or else nothing of the `group`."""

    group: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Took:
    option: str


@dataclass(frozen=True, slots=True)
class IsEmpty:
    pass


@dataclass(frozen=True, slots=True)
class Has:
    """An adjunct set holds a member that took this option and carries these subcategories."""

    option: str
    subcategories: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class SomeMember(Has):
    """An adjunct set holds a member of which `test` holds. The other two fields only put that in words."""

    subcategories: tuple[str, ...] = field()
    test: Test


@dataclass(frozen=True, slots=True)
class Contains:
    """A phrase holds a target (or, with `twice`, two of them) that no barrier hides."""

    target: Site
    subcategories: tuple[str, ...] = ()
    barriers: tuple[Site, ...] = ()
    twice: bool = False


Question = Carries | Took | IsEmpty | Has | Contains


@dataclass(frozen=True, slots=True)
class Ask:
    """A yes-or-no question about one element."""

    element: Reference
    question: Question


@dataclass(frozen=True, slots=True)
class Within:
    string: str


@dataclass(frozen=True, slots=True)
class Inside:
    """Some string above this one is the target, with no barrier between."""

    target: Site
    barriers: tuple[Site, ...] = ()


@dataclass(frozen=True, slots=True)
class Every:
    """In a conjoined string, `test` holds of each conjunct or of each conjunction, as `element` names."""

    element: str
    test: Test


@dataclass(frozen=True, slots=True)
class Not:
    test: Test


@dataclass(frozen=True, slots=True)
class And:
    tests: tuple[Test, ...]


@dataclass(frozen=True, slots=True)
class Or:
    tests: tuple[Test, ...]


Test = Ask | Within | Inside | Every | Not | And | Or


def simple_tests(test: Test) -> Iterator[Ask | Within | Inside]:
    """The leaves of a test, from left to right."""
    if isinstance(test, And | Or):
        for part in test.tests:
            yield from simple_tests(part)
    elif isinstance(test, Not | Every):
        yield from simple_tests(test.test)
    else:
        yield test


def subcategories_in(test: Test) -> Iterator[str]:
    for each in simple_tests(test):
        match each.question if isinstance(each, Ask) else None:
            case Fits(subcategory, group):
                yield from (subcategory, *group)
            case Carries(subcategory):
                yield subcategory
            case SomeMember(test=inner):
                yield from subcategories_in(inner)
            case Has(_, subcategories) | Contains(_, subcategories):
                yield from subcategories


@dataclass(frozen=True, slots=True)
class Restriction:
    """A test that must hold in the listed options of a string, or in its conjoined form.

    `statement` is its text as the author wrote it, over all its lines.
    """

    name: str
    string: str
    options: tuple[int, ...]
    conjoined: bool
    test: Test
    place: Place
    statement: str = field(default="", compare=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Preference(Restriction):
    """It forbids nothing: each use of the options in which the test holds costs an analysis the `weight`."""

    weight: int


@dataclass(frozen=True, slots=True)
class Order:
    """A type B(c) restriction on an adjunct set: pairs of option names in order, and unrepeatable ones."""

    name: str
    string: str
    before: tuple[tuple[str, str], ...]
    once: tuple[str, ...]
    place: Place
    statement: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Assignment:
    """Where `test` holds, the string carries the subcategory, or does not, whatever its core carries.

    Giving wins over withholding.
    """

    subcategory: str
    given: bool
    string: str
    options: tuple[int, ...]
    conjoined: bool
    test: Test
