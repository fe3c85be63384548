"""Reading a unified feature value out as a term, laid out as NLTK prints such a value."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from enum import StrEnum
from functools import reduce
from typing import NamedTuple

from stringgrammar.algorithms.graphs import components
from stringgrammar.model.arithmetic import COMPUTED, evaluated
from stringgrammar.model.errors import MeaningError
from stringgrammar.model.features import LIST_CELL, SLASH, TYPE, argument_features
from stringgrammar.semantics import terms
from stringgrammar.semantics.composition import NOTHING, default_term
from stringgrammar.semantics.feature_nodes import (
    AtomicValue,
    Collected,
    Default,
    FeatureNode,
    Formula,
    Known,
    Open,
    Record,
    dereferenced,
)
from stringgrammar.semantics.printing import show
from stringgrammar.semantics.reduction import normal_form
from stringgrammar.semantics.terms import (
    ABSENT,
    Atom,
    Closure,
    Contextual,
    Layout,
    Listing,
    Name,
    Term,
    constant,
    free_names,
    private_name,
)


class Written(NamedTuple):
    """A `<term>`, and the `?variables` and `@variables` in it."""

    term: Term
    variables: tuple[str, ...]


class _Sort(StrEnum):
    TERM = "term"
    VARIABLE = "variable"
    ATOM = "atom"
    TUPLE = "tuple"
    SET = "set"
    RECORD = "record"
    NOTHING = "nothing"


class _Read(NamedTuple):
    sort: _Sort
    term: Term
    atom: object = None
    items: tuple["_Read", ...] = ()
    compound: "tuple[str, Sequence[_Read]] | None" = None


def _layout(
    opening: str, parts: Iterable[tuple[str, Term | None, str]], between: str, closing: str
) -> Layout:
    """Each part is some text, perhaps a term, and more text."""
    texts, operands = [opening], []
    for at, (before, term, after) in enumerate(parts):
        texts[-1] += between * bool(at) + before
        if term:
            operands.append(term)
            texts.append("")
        texts[-1] += after
    texts[-1] += closing
    return Layout(tuple(texts), tuple(operands))


class Readout:
    """Reads one value. `written` gives the term of a formula."""

    def __init__(self, written: Callable[[Formula], Written], budget: float) -> None:
        self._written, self._budget = written, budget
        self._read: dict[FeatureNode, _Read] = {}
        self._names: Counter[str] = Counter()
        self._identities: dict[Term, tuple[str, tuple[str, ...]]] = {}

    def term(self, node: FeatureNode) -> Term:
        for first, *others in components([dereferenced(node)], self._parts):
            parts = self._parts(first)
            if others or first in parts:
                raise MeaningError("this meaning contains itself; check the variables that the rules share")
            self._read[first] = self._value(first, [self._read[part] for part in parts])
        return self._read[dereferenced(node)].term

    def _parts(self, node: FeatureNode) -> list[FeatureNode]:
        parts: Iterable[FeatureNode] = ()
        match node.content:
            case Formula() as formula:
                parts = map(formula.rule.variable, self._written(formula).variables)
            case Collected(nodes=nodes) | Default(elements=nodes):
                parts = nodes
            case Record(features):
                parts = features.values()
        return list(map(dereferenced, parts))

    def _value(self, node: FeatureNode, parts: list[_Read]) -> _Read:
        match node.content:
            case Open(name) if name.startswith("@"):
                return _Read(_Sort.TERM, Name(private_name("z1", -len(self._read) - _PAST_PLACEHOLDERS)))
            case Open(name):
                self._names[name] += 1
                variable = Name(name + str(self._names[name]) * (self._names[name] > 1))
                return _Read(_Sort.VARIABLE, Contextual(variable, ABSENT))
            case AtomicValue(value):
                return _atom(value)
            case Known(term):
                return _Read(_Sort.TERM, term)
            case Formula() as formula:
                return self._formula(formula, parts)
            case Collected(written):
                return self._items(parts, _Sort.SET if written.is_set else _Sort.TUPLE, written.joined)
            case Record(features, is_list):
                return _record(dict(zip(features, parts, strict=True)), is_list)
            case Default(string, option):
                said = {at: part for at, part in enumerate(parts) if part.sort is not _Sort.NOTHING}
                if len(said) == 1:
                    return said.popitem()[1]
                composed = default_term(string, option, {at: _logical(part) for at, part in said.items()})
                return _Read(_Sort.TERM, composed) if composed else _Read(_Sort.NOTHING, NOTHING)
        raise AssertionError("a unified node was read")

    def _formula(self, formula: Formula, parts: list[_Read]) -> _Read:
        term, variables = self._written(formula)
        for variable, part in zip(variables, parts, strict=True):
            if part.sort in (_Sort.TUPLE, _Sort.SET, _Sort.RECORD):
                origin = formula.rule.origin
                raise MeaningError(
                    f"{variable} is a {part.sort}, which cannot be interpreted inside the term <{formula.text}>; "
                    "give it a <term> as its value",
                    None if isinstance(origin, str) else origin.place,
                )
        return _Read(_Sort.TERM, Closure(term, dict(zip(variables, map(_logical, parts), strict=True))))

    def _items(self, items: Sequence[_Read], sort: _Sort, joined: bool) -> _Read:
        if joined:
            items = [inner for item in items for inner in (item.items if item.sort is sort else (item,))]
        between = "+" if joined and any(item.sort is _Sort.VARIABLE for item in items) else ", "
        if sort is _Sort.SET:
            distinct = {self._identity(item.term): item for item in items}
            items = [distinct[identity] for identity in sorted(distinct, key=lambda each: each[0])]
        opening, closing = "()" if sort is _Sort.TUPLE else "{}" if items else ("{/", "}")
        layout = _layout(opening, (("", item.term, "") for item in items), between, closing)
        listing = Listing(tuple(item.term for item in items))
        return _Read(sort, Contextual(layout, listing), items=tuple(items))

    def _identity(self, term: Term) -> tuple[str, tuple[str, ...]]:
        """What tells the members of a set apart. Two `@variables` can print alike on their own."""
        if term not in self._identities:
            normal = normal_form(term, self._budget)
            self._identities[term] = show(normal), tuple(name.text for name in free_names(normal))
        return self._identities[term]


_PAST_PLACEHOLDERS = 1 << 32


def _atom(value: str | int | bool | None) -> _Read:
    return _Read(_Sort.ATOM, Contextual(Layout((str(value),), ()), Atom(value, repr(value))), value)


def _logical(read: _Read) -> Term:
    """Inside a term, a plain value such as `past` is a constant."""
    if read.sort is not _Sort.ATOM:
        return read.term
    return Contextual(constant(str(read.atom) or "empty"), read.term)


def _record(features: dict[str, _Read], is_list: bool) -> _Read:
    def part(name: str, read: _Read) -> tuple[str, Term | None, str]:
        label = "" if is_list else f"{name}="
        if read.sort is _Sort.ATOM:
            is_sign = isinstance(read.atom, bool) and not is_list
            return ("-+"[bool(read.atom)] + name if is_sign else f"{label}{read.atom!r}"), None, ""
        bracketed = read.sort is _Sort.TERM and not is_list
        return label + "<" * bracketed, read.term, ">" * bracketed

    kind = features.get(TYPE)
    if kind and (arguments := argument_features(kind.atom)) and features.keys() >= set(arguments):
        return _compound(str(kind.atom).rpartition("/")[0], [features[name] for name in arguments])
    names = [
        name for name in features if name != TYPE and not (name == SLASH and features[name].atom is False)
    ]
    names = sorted(names, key=int) if is_list else sorted(names)
    parts = (part(name, features[name]) for name in names)
    layout = _layout(f"{kind.atom or '' if kind else ''}[", parts, ", ", "]")
    keys = (TYPE, *names) if kind else tuple(names)
    values = tuple(features[key].term for key in keys)
    return _Read(_Sort.RECORD, Contextual(layout, Listing(values) if is_list else terms.Record(keys, values)))


def _compound(name: str, arguments: Sequence[_Read]) -> _Read:
    """A Prolog term, as `write_canonical` prints it. The `items` of a whole list are its members."""
    if name.startswith(COMPUTED):
        return _computed(name.removeprefix(COMPUTED), *arguments)
    if name == LIST_CELL and len(arguments) == 2:
        head, tail = arguments
        if tail.atom == "[]" or tail.items:
            items = (head, *tail.items)
            return _Read(
                _Sort.RECORD, _layout("[", (("", each.term, "") for each in items), ",", "]"), None, items
            )
        return _Read(_Sort.RECORD, Layout(("[", "|", "]"), (head.term, tail.term)))
    layout = _layout(f"{name}(", (("", each.term, "") for each in arguments), ",", ")")
    return _Read(_Sort.RECORD, layout, compound=(name, arguments))


def _computed(goal: str, first: _Read, *others: _Read) -> _Read:
    """The result of a DCG's goal `is`, `=..` or `append`, from its other arguments."""
    if goal == "is":
        try:
            return _atom(str(evaluated(first, lambda each: each.compound or (str(each.atom or "_"), ()))))
        except (ArithmeticError, ValueError) as error:
            raise MeaningError(f"a goal with 'is' fails: {error}") from None
    if goal == "append" and (first.items or first.atom == "[]"):
        return reduce(lambda tail, head: _compound(LIST_CELL, (head, tail)), reversed(first.items), others[0])
    if goal == "=.." and first.items and (name := first.items[0].atom):
        return _compound(str(name), first.items[1:]) if first.items[1:] else first.items[0]
    raise MeaningError(f"a goal with '{goal}' is given no list that it can use")
