"""The judge's own picture of a grammar: what the author wrote, with nothing resolved."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

CONJOINED = "conjoined"


def is_literal(element: str) -> bool:
    """A literal is kept with its quotes."""
    return element.startswith('"') and not isinstance(element, Slot)


class Slot(str):
    """An element with `?`, `*` or `+`, or a choice in brackets. It is the text that the author writes."""

    rows: tuple[tuple[str, ...], ...]
    sign: str
    name: str

    @classmethod
    def of(cls, rows: tuple[tuple[str, ...], ...], sign: str, bracketed: bool) -> Slot:
        inside = " / ".join(" ".join(row) for row in rows)
        slot = cls(f"({inside}){sign}" if bracketed else inside + sign)
        slot.rows, slot.sign, slot.name = rows, sign, "" if bracketed else known_as(inside)
        return slot


def known_as(element: str) -> str:
    """What a test calls the element; nothing for a literal or a choice."""
    return element.name if isinstance(element, Slot) else "" if is_literal(element) else element


@dataclass(frozen=True)
class Option:
    elements: tuple[str, ...]
    label: str | None = None
    marked: int | None = None

    @property
    def name(self) -> str | None:
        if self.label or len(self.elements) != 1:
            return self.label
        return known_as(self.elements[0]) or self.elements[0]

    @property
    def core(self) -> int | None:
        return 0 if len(self.elements) == 1 else self.marked

    def has(self, references: list[Reference]) -> bool:
        names = list(map(known_as, self.elements))
        return all(names.count(name) >= (occurrence or 1) for name, occurrence, _ in references)


@dataclass(frozen=True)
class String:
    """The last `added` options are written in a `+=` statement."""

    options: tuple[Option, ...]
    is_set: bool = False
    joiner: str | None = None
    zeroing: tuple[str, ...] = ()
    added: int = 0


class Words(NamedTuple):
    category: str
    subcategories: tuple[str, ...]
    word: str
    inflected: bool = False


class Respelling(NamedTuple):
    """After any letter but `not_after`, if that is given, `ending` becomes `replacement`."""

    not_after: str
    ending: str
    replacement: str
    prefix: str = ""


class Guess(NamedTuple):
    category: str
    subcategories: tuple[str, ...]
    shape: str


class Site(NamedTuple):
    string: str
    option: str | None = None

    def matches(self, string: str, option: str | None) -> bool:
        return self.string == string and self.option in (None, option)


class Reference(NamedTuple):
    name: str
    occurrence: int | None = None
    member: str | None = None


@dataclass(frozen=True)
class Is:
    """`what` says whether `value` is a "subcategory", an "option" or "empty".

    With "several", it lists terms that must all hold, each a choice among some rows of subcategories.
    """

    element: Reference
    what: str
    value: str | tuple[tuple[tuple[str, ...], ...], ...]
    negated: bool = False


@dataclass(frozen=True)
class Has:
    element: Reference
    option: str
    subcategories: tuple[str, ...] = ()
    negated: bool = False


@dataclass(frozen=True)
class Contains:
    """`amount` is "", "no" or "one"."""

    element: Reference
    target: Site
    subcategories: tuple[str, ...] = ()
    amount: str = ""
    barriers: tuple[Site, ...] = ()


@dataclass(frozen=True)
class Agrees:
    element: Reference
    other: Reference
    groups: tuple[str, ...]


@dataclass(frozen=True)
class Within:
    string: str


@dataclass(frozen=True)
class Inside:
    target: Site
    barriers: tuple[Site, ...] = ()


@dataclass(frozen=True)
class Quantified:
    """`quantifier` is "every" or "some"."""

    quantifier: str
    test: Is | Has | Contains


@dataclass(frozen=True)
class Compound:
    """`connective` is "not", "and", "or", "if" or "iff"."""

    connective: str
    parts: tuple[Test, ...]


Test = Is | Has | Contains | Agrees | Within | Inside | Quantified | Compound


def references(test: Test | None) -> list[Reference]:
    """The elements that a test names."""
    match test:
        case Compound():
            return [reference for part in test.parts for reference in references(part)]
        case Quantified():
            return [test.test.element]
        case Agrees():
            return [test.element, test.other]
        case Is() | Has() | Contains():
            return [test.element]
    return []


@dataclass(frozen=True)
class Restriction:
    name: str
    sites: tuple[Site, ...]
    test: Test

    @property
    def references(self) -> list[Reference]:
        return references(self.test)


@dataclass(frozen=True)
class Preference:
    name: str
    sites: tuple[Site, ...]
    test: Test | None = None
    weight: int = 1

    @property
    def references(self) -> list[Reference]:
        return references(self.test)


@dataclass(frozen=True)
class Order:
    name: str
    string: str
    chains: tuple[tuple[str, ...], ...] = ()
    once: tuple[str, ...] = ()


@dataclass(frozen=True)
class Assignment:
    """With a `source`, `names` may also be groups."""

    names: tuple[str, ...]
    sites: tuple[Site, ...]
    withheld: bool = False
    source: Reference | None = None
    test: Test | None = None

    @property
    def references(self) -> list[Reference]:
        return references(self.test) + ([self.source] if self.source else [])


class Carrying(NamedTuple):
    """Subcategories in square brackets after an element."""

    string: str
    option: int
    position: int
    subcategories: tuple[str, ...]


class Concord(NamedTuple):
    """Each of the `elements` is a name, or `NAME.option`."""

    name: str
    site: Site
    elements: tuple[str, ...]
    groups: tuple[str, ...]


class Before(NamedTuple):
    shape: str
    wanted: bool
    word: str
    category: str | None


@dataclass(frozen=True)
class Grammar:
    """`inflection` pairs "stem" or "bent", the one form that `form` spells, with subcategories to add.

    If it `is_short`, it is written with named tests, and with groups in its categories.
    """

    start: str
    strings: dict[str, String]
    categories: dict[str, tuple[str, ...]]
    words: tuple[Words, ...]
    groups: dict[str, tuple[str, ...]] = field(default_factory=dict)
    wordless: tuple[str, ...] = ()
    form: tuple[Respelling, ...] = ()
    inflection: tuple[tuple[str, tuple[str, ...]], ...] = ()
    guesses: tuple[Guess, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    orders: tuple[Order, ...] = ()
    assignments: tuple[Assignment, ...] = ()
    concords: tuple[Concord, ...] = ()
    befores: tuple[Before, ...] = ()
    preferences: tuple[Preference, ...] = ()
    carrying: tuple[Carrying, ...] = ()
    is_short: bool = False


def written_out(grammar: Grammar) -> Grammar:
    """The same sentences, with a string for each slot. Its trees are not the same, so it judges nothing."""
    strings = dict(grammar.strings)
    agenda = [
        element for string in strings.values() for option in string.options for element in option.elements
    ]
    for slot in agenda:
        if isinstance(slot, Slot):
            agenda += [element for row in slot.rows for element in row]
            rows = [*slot.rows, *[()] * (slot.sign in ("?", "*"))]
            rows += [(*row, slot) for row in slot.rows if slot.sign in ("*", "+")]
            strings[slot] = String(tuple(map(Option, rows)))
    return replace(grammar, strings=strings)
