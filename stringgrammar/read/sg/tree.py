"""The syntax tree of a `.sg` file. Each type stands for the rule of the same name in sg.lark."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple, TypedDict, TypeVar, cast

from stringgrammar.read.syntax import Text

_Children = TypeVar("_Children")


class Node(NamedTuple, Generic[_Children]):
    """A rule that has no class of its own."""

    children: _Children


class Choice(NamedTuple):
    opening: Text
    rows: list[list[Element]]


class Element(NamedTuple):
    core_mark: Text | None
    body: Text | Choice
    sign: Text | None
    carried: list[Text] | None = None

    @property
    def start(self) -> Text:
        return self.body.opening if isinstance(self.body, Choice) else self.body


class Option(NamedTuple):
    label: Text | None
    elements: list[Element]
    meaning: Text | None


class Site(NamedTuple):
    string: Text
    option: Text | None


class Reference(NamedTuple):
    name: Text
    occurrence: Text | None
    member: Text | None


class Order(NamedTuple):
    members: list[Text]
    once: bool


class Is(NamedTuple):
    """Each of the `terms` lists alternatives, and each of those lists names that must all hold."""

    reference: Reference
    modifier: Text | None
    terms: list[list[list[Text]]]

    @property
    def said(self) -> str:
        terms = (" or ".join(map(" ".join, term)) for term in self.terms)
        return " ".join(f"({term})" if " " in term and self.terms[1:] else term for term in terms)


class Has(NamedTuple):
    reference: Reference
    modifier: Text | None
    subcategories: list[Text]
    option: Text


class Target(NamedTuple):
    subcategories: list[Text]
    site: Site


class Contains(NamedTuple):
    reference: Reference
    modifier: Text | None
    target: Target
    barring: list[Site] | None


class Agrees(NamedTuple):
    reference: Reference
    other: Reference
    groups: list[Text]


class Within(NamedTuple):
    string: Text


class Inside(NamedTuple):
    site: Site
    barring: list[Site] | None


class Quantified(NamedTuple):
    quantifier: Text
    test: ElementTest


class Use(NamedTuple):
    """A named test where it is used. `Statements` leaves none."""

    name: Text
    arguments: list[Reference]


class Compound(NamedTuple):
    """Tests under one of the connectives `if`, `iff`, `or`, `and` and `not`."""

    connective: str
    tests: list[Test]


ElementTest = Is | Has | Contains | Agrees
Test = ElementTest | Within | Inside | Quantified | Compound
Names = Node[list[Text]]
Words = tuple[Text, Names, Text | None, *tuple[Node[tuple[Text, Text | None]], ...]]
Numbers = tuple[Text, Names, Node[tuple[Text, Names]] | None, Text, Text | None, Text | None, Text | None]
TableSetting = Node[tuple[Text, Text]]


class ByKind(TypedDict):
    """The parts of each statement, in the order in which sg.lark lists them."""

    category: list[tuple[Text, list[Text | list[Text]] | None]]
    open: list[list[Text]]
    words: list[Words]
    string: list[tuple[Text, list[Option]]]
    adjuncts: list[tuple[Text, list[Option]]]
    extension: list[tuple[Text, list[Option]]]
    restriction: list[tuple[Text, list[Site], Test | list[Order]]]
    avoid: list[tuple[Text, Text | None, list[Site], Test | list[Order] | None]]
    group: list[list[Text]]
    subcategory: list[list[Text]]
    assign: list[tuple[Text | None, list[Text], Reference | None, list[Site], Test | None]]
    barrier: list[tuple[Text, *tuple[Site, ...]]]
    conjoin: list[tuple[list[Text], Text, Names | None]]
    form: list[tuple[Text, *tuple[Node[tuple[Text, Text, Text | None]], ...]]]
    inflection: list[tuple[Text, *tuple[Names, ...]]]
    guess: list[tuple[Text, Names, *tuple[Text, ...]]]
    clear: list[list[Text]]
    concord: list[tuple[Text, list[Site], list[Reference], Names]]
    coreless: list[list[Site]]
    shape: list[tuple[Text, list[Text], list[Text] | None]]
    token: list[tuple[Text, Names, Text, Text | None, Text | None]]
    numbers: list[Numbers]
    skip: list[tuple[list[Text]]]
    wildcard: list[list[Text]]
    message: list[tuple[Text, Text]]
    attach: list[tuple[Text, list[Text] | None]]
    before_shape: list[tuple[Text | None, Text, Text | None, list[Text]]]


_CLASSES = (Option, Site, Reference, Contains, Within, Inside, Quantified)
_LISTS = (
    "options",
    "elements",
    "sites",
    "orders",
    "barring",
    "assigned",
    "conjoined",
    "references",
    "spellings",
    "listed",
    "declared",
    "members",
    "parameters",
    "either",
    "together",
)
_CONSTRUCTORS: dict[str, Callable[..., object]] = {
    **{kind.__name__.lower(): kind for kind in _CLASSES},
    **dict.fromkeys(_LISTS, lambda *children: list(children)),
    "before": lambda *members: Order(list(members), once=False),
    "choice": lambda opening, *rows: Choice(opening, list(rows)),
    "element": lambda core_mark, body, carried, sign: Element(core_mark, body, sign, carried),
    "is": lambda reference, modifier, *terms: Is(
        reference, modifier, [[[term]] if isinstance(term, Text) else term for term in terms]
    ),
    "use": lambda name, arguments: Use(name, arguments or []),
    "joiner": lambda _, name: name,
    "once": lambda member: Order([member], once=True),
    "has": lambda reference, modifier, *names: Has(reference, modifier, list(names[:-1]), names[-1]),
    "target": lambda *names: Target(list(names[:-3]), Site(names[-3], names[-1])),  # a dot stands between
    "agrees": lambda reference, other, *groups: Agrees(reference, other, list(groups)),
    "implication": lambda *tests: Compound("if", list(tests)),
    "equivalence": lambda *tests: Compound("iff", list(tests)),
    "disjunction": lambda *tests: Compound("or", list(tests)),
    "conjunction": lambda *tests: Compound("and", list(tests)),
    "negation": lambda _, test: Compound("not", [test]),
}


def node_of(rule: str, children: list[object]) -> object:
    return _CONSTRUCTORS[rule](*children) if rule in _CONSTRUCTORS else Node(children)


def names_in(part: object) -> Iterator[Text]:
    """Every name in a part of the syntax tree."""
    if isinstance(part, Text):
        yield part
    elif isinstance(part, list | tuple):
        for child in part:
            yield from names_in(child)


def rewritten(part: object, change: Callable[[object], object]) -> object:
    """A copy of a part of the syntax tree. `change` gives what replaces a part, or None to look inside it."""
    if (changed := change(part)) is not None:
        return changed
    if isinstance(part, list):
        return [rewritten(each, change) for each in part]
    if isinstance(part, tuple):
        node = cast(Callable[..., object], type(part))  # each is a named tuple
        return node(*(rewritten(each, change) for each in part))
    return part


def references(test: Test | None) -> Iterator[Reference]:
    """The elements that a test names."""
    if isinstance(test, Compound):
        for part in test.tests:
            yield from references(part)
    elif isinstance(test, Quantified):
        yield from references(test.test)
    elif isinstance(test, Agrees):
        yield from (test.reference, test.other)
    elif isinstance(test, Is | Has | Contains):
        yield test.reference
