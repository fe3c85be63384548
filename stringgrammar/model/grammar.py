"""A grammar with restrictions, whichever notation it was read from."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from stringgrammar.algorithms.interning import Memo
from stringgrammar.model.errors import Place
from stringgrammar.model.features import FeatureRule, Structure
from stringgrammar.model.lexicon import Lexicon, Meaning, WordShape
from stringgrammar.model.restrictions import (
    Assignment,
    Order,
    Preference,
    Reference,
    Restriction,
    subcategories_in,
)
from stringgrammar.model.specialisation import Specialisation, Variants


@dataclass(frozen=True, slots=True)
class Element:
    """The name of a string, adjunct set or category; or, if `literal`, the text of one or more words.

    Only a transparent string has an `alias`: for `A?`, `A*` and `A+` it is A, and for a choice it is empty.
    """

    name: str
    literal: bool = False
    alias: str | None = field(default=None, compare=False)

    @property
    def known_as(self) -> str | None:
        """What tests and terms call this element, if they can name it."""
        if self.alias is None:
            return None if self.literal else self.name
        return self.alias or None


@dataclass(frozen=True, slots=True)
class Option:
    """One way to form a string. `core` is the position of its core element.

    A `weight` is relative to those of the string's other options. Each of the `tags` follows that many elements.
    """

    elements: tuple[Element, ...]
    label: str | None = None
    core: int | None = None
    meaning: Meaning | None = None
    features: FeatureRule | None = None
    place: Place | None = None
    probability: float | None = None
    weight: float | None = None
    tags: tuple[tuple[int, str], ...] = ()

    @property
    def name(self) -> str | None:
        """What tests call this option: its label, or else its only element."""
        if self.label is not None or len(self.elements) > 1:
            return self.label
        if not self.elements:
            return "empty"
        return self.elements[0].name if self.elements[0].literal else self.elements[0].known_as

    def positions(self, name: str) -> list[int]:
        """Where the element of this name stands."""
        return [at for at, element in enumerate(self.elements) if element.known_as == name]

    def position(self, reference: Reference) -> int:
        return self.positions(reference.name)[(reference.occurrence or 1) - 1]


@dataclass(frozen=True, slots=True)
class Conjunction:
    """How a string conjoins: by which element, and up to which elements a later conjunct may be zeroed."""

    joiner: Element
    zeroing: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class String:
    """A grammar string and its options. An adjunct set takes any number of them.

    A *transparent* string stands for what is `written` inside an option, such as `A*` or `(A / B)`. Its name is
    made up, and trees show its elements in its place.
    """

    name: str
    options: tuple[Option, ...]
    is_set: bool = False
    conjunction: Conjunction | None = None
    place: Place | None = None
    written: str = ""

    @property
    def needs_member(self) -> bool:
        """Whether it is a set that cannot be empty."""
        return self.written.endswith("+")


@dataclass(frozen=True, slots=True)
class Before:
    """These words stand only ahead of a word of the shape; or, unless it is `wanted`, only elsewhere.

    It is a restriction with the name of its shape. With no `category` it holds of all entries, and of literals.
    """

    shape: WordShape
    wanted: bool
    words: tuple[str, ...]
    category: str | None
    place: Place


@dataclass(frozen=True, repr=False)
class Grammar:
    """Strings, words and restrictions. A sentence is any one of the `starts`.

    `files` pairs each file that was read with a digest of its bytes. `ignored` names the restrictions or
    features that were left out on request, which makes the language a superset of the author's. `notes`
    holds the reader's warnings. A `specialisation` cuts the language to a subset. `skips` are words that may
    stand anywhere in what is parsed, and `messages` pairs a restriction's name with what to tell whoever breaks it.
    """

    name: str
    starts: tuple[str, ...]
    strings: tuple[String, ...]
    lexicon: Lexicon
    restrictions: tuple[Restriction, ...] = ()
    orders: tuple[Order, ...] = ()
    assignments: tuple[Assignment, ...] = ()
    start_features: Structure | None = None
    has_features: bool = False
    clearable: tuple[str, ...] | None = None
    ignored: tuple[str, ...] = ()
    files: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()
    specialisation: Specialisation | None = None
    befores: tuple[Before, ...] = ()
    attach_left: tuple[str, ...] | None = None  # None stands for the default
    attach_right: tuple[str, ...] | None = None
    preferences: tuple[Preference, ...] = ()
    skips: tuple[str, ...] = ()
    messages: tuple[tuple[str, str], ...] = ()
    has_tags: bool = False
    memo: Memo = field(default_factory=Memo, init=False, compare=False, repr=False)

    @cached_property
    def by_name(self) -> dict[str, String]:
        return {string.name: string for string in self.strings}

    @cached_property
    def transparent(self) -> frozenset[str]:
        return frozenset(string.name for string in self.strings if string.written)

    @cached_property
    def tested_subcategories(self) -> frozenset[str]:
        """Those that some test names. No other can change an analysis."""
        own = self.specialisation.restrictions if self.specialisation else ()
        statements: tuple[Restriction | Preference | Assignment, ...]
        statements = (*self.restrictions, *self.preferences, *self.assignments, *own)
        return frozenset(name for each in statements for name in subcategories_in(each.test))

    def spelled(self, name: str) -> str:
        """The name itself; or, for a transparent string, what the author wrote."""
        return self.by_name[name].written if name in self.transparent else name

    @property
    def variants(self) -> Variants | None:
        """The whole language, already eliminated, if it was cut to the variants that some examples use."""
        return self.specialisation.variants if self.specialisation else None

    @property
    def examples(self) -> int:
        """How many examples it was cut to, if any."""
        return self.specialisation.examples if self.specialisation else 0

    def literals(self) -> Iterator[str]:
        """The text of each literal that no vocabulary has cut out, with repetitions."""
        lost = set(self.specialisation.lost_literals if self.specialisation else ())
        for string in self.strings:
            elements = [element for option in string.options for element in option.elements]
            if string.conjunction:
                elements.append(string.conjunction.joiner)
            yield from (each.name for each in elements if each.literal and each.name not in lost)

    def __repr__(self) -> str:
        return f"<Grammar {self.name}: {len(self.strings)} strings, {len(self.lexicon.entries)} entries>"
