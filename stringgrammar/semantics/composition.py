"""Meanings from the terms in braces of a `.sg` grammar, and the defaults for what has none."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import NamedTuple

from stringgrammar.model.errors import MeaningError
from stringgrammar.model.grammar import Element, Grammar, Option, String
from stringgrammar.model.lexicon import Meaning
from stringgrammar.model.tree import Word
from stringgrammar.semantics.interface import Semantics
from stringgrammar.semantics.reading import place_in, read_term
from stringgrammar.semantics.records import is_data, members_of
from stringgrammar.semantics.terms import (
    ABSENT,
    AND,
    LAMBDA,
    OR,
    Application,
    Binder,
    Closure,
    Contextual,
    Listing,
    Modified,
    Name,
    Operation,
    Record,
    Term,
    applied,
    constant,
    free_names,
    private_name,
    word_constant,
)


@dataclass(frozen=True, slots=True)
class Inlined:
    """The value of `X?` or of a choice: the values of its elements, which count as those of the option above."""

    string: String
    option: Option
    values: "tuple[Composed, ...]"


# A phrase has a term, or None if it is empty and has no term. A set, as `X*` is, has its members' terms.
Composed = Term | tuple[Term, ...] | Inlined | None

IDENTITY = Binder(LAMBDA, "x", Name("x"))
NOTHING = Contextual(IDENTITY, ABSENT)
_MODIFIED = private_name("x", 0)
_SIGN_OF_DATA = re.compile(r"""(?<!\w)[\["'“„‘0-9]|\b(?:true|false|null)\b""")
_CONNECTIVES = {constant("and").text: AND, constant("or").text: OR}


def word_term(word: Word) -> tuple[Term, bool]:
    """A word's term, and whether it shows data."""
    if word.entry and word.entry.meaning:
        return _stated_term(word.entry.meaning)
    return word_constant(word.text, word.entry.lemma if word.entry else None), False


@lru_cache(2**14)  # open tokens bring new meanings without end
def _stated_term(meaning: Meaning) -> tuple[Term, bool]:
    """Parsers share it, so new words cost nothing for the old ones."""
    return read_term(meaning.text, meaning.place), bool(_SIGN_OF_DATA.search(meaning.text))


class Template(NamedTuple):
    """An option's term, and the position of each element that it names."""

    term: Term
    positions: dict[str, int]


def template(option: Option, meaning: Meaning) -> Template:
    term = read_term(meaning.text, meaning.place)
    positions = {}
    for name in free_names(term):
        numbered = re.fullmatch(r"(.+)\[([0-9]{1,6})\]", name.text)
        element, occurrence = (numbered[1], int(numbered[2])) if numbered else (name.text, 1)
        found = option.positions(element)
        if not found:
            continue
        if not 0 < occurrence <= len(found) or (len(found) > 1 and not numbered):
            choices = " or ".join(f"{element}[{at + 1}]" for at in range(len(found)))
            raise MeaningError(
                f"'{name.text}' does not name one element of this option; write {choices}",
                place_in(meaning.text, name.offset, meaning.place),
            )
        positions[name.text] = found[occurrence - 1]
    return Template(term, positions)


def default_term(string: String, option: Option, parts: dict[int, Term]) -> Term | None:
    """The meaning of an option without a term, from the `parts` that have a meaning, by position."""
    if option.core in parts:
        assert option.core is not None
        named = [at for at in parts if not option.elements[at].literal]
        # In this order a flat clause means what a subject with a verb phrase does.
        order = [at for at in named if at > option.core] + [at for at in reversed(named) if at < option.core]
        return applied(parts[option.core], *(parts[at] for at in order))
    if len(parts) <= 1:
        return next(iter(parts.values()), None)
    label = option.label or string.name
    return applied(Name(label) if re.fullmatch(r"[A-Z]\d*", label) else constant(label), *parts.values())


def _modified(term: Term | None, adjuncts: Sequence[Term]) -> Term | None:
    """The term with each adjunct applied in turn. With no term, the function that does so."""
    if not adjuncts:
        return term
    if term:
        return reduce(lambda inner, adjunct: Application(adjunct, Modified(inner)), adjuncts, term)
    body: Term = Name(_MODIFIED)
    for adjunct in adjuncts:
        body = Application(adjunct, body)
    return Binder(LAMBDA, _MODIFIED, body)


def _members(in_order: tuple[Term, ...], nearest_first: Sequence[Term]) -> Term:
    """What a set means where a term names it."""
    return Contextual(_modified(None, nearest_first) or IDENTITY, Listing(in_order))


class Composition(Semantics[Composed]):
    def __init__(self, grammar: Grammar, budget: float) -> None:
        super().__init__(grammar, budget)
        self._templates: dict[tuple[str, int], Template] = {}
        self._may_have_data = False  # until a term shows some, one reduction is enough

    def word(self, word: Word) -> Composed:
        term, shows_data = word_term(word)
        self._may_have_data |= shows_data
        return term

    def option(self, string: String, number: int, elements: Sequence[Composed]) -> Composed:
        written = string.options[number]
        if string.written and not string.is_set:
            return Inlined(string, *_flattened(written, elements)[:2])
        if written.meaning and (string.name, number) not in self._templates:
            self._templates[string.name, number] = template(written, written.meaning)
            self._may_have_data |= bool(_SIGN_OF_DATA.search(written.meaning.text))
        return self._composed(string, written, elements, self._templates.get((string.name, number)))

    def _composed(
        self, string: String, written: Option, elements: Sequence[Composed], stated: Template | None
    ) -> Term | None:
        option, values, places = _flattened(written, elements)
        sets = {at: value for at, value in enumerate(values) if isinstance(value, tuple)}
        parts = {at: self.term(value) for at, value in enumerate(values) if value and at not in sets}
        anchor = _anchor(option, sets) if sets else 0
        nearest_first = {at: members[:: 1 if at > anchor else -1] for at, members in sets.items()}
        term: Term | None
        if stated:
            body, positions = stated.term, {name: places.get(at, -1) for name, at in stated.positions.items()}
            for at in sets.keys() & positions.values():
                parts[at] = _members(sets[at], nearest_first.pop(at))
            term = Closure(body, {name: parts.get(at, NOTHING) for name, at in positions.items()})
            if isinstance(body, Record):  # it could have named a repeated element, and chose not to
                nearest_first = {
                    at: each for at, each in nearest_first.items() if not option.elements[at].alias
                }
        else:
            term = default_term(string, option, parts)
        if not sets:
            return term
        order = sorted(nearest_first, key=lambda at: (at < anchor, abs(at - anchor)))
        term = _modified(term, [member for at in order for member in nearest_first[at]])
        listed = None if stated else _listed(option, sets)
        return Contextual(term, Listing(sets[listed])) if term and listed is not None else term

    def adjuncts(self, members: Sequence[Composed]) -> Composed:
        return tuple(map(self.term, members))

    def row(self, string: String, parts: Sequence[Composed]) -> Composed:
        conjuncts = tuple(map(self.term, parts[::2]))
        joined, is_list = conjuncts[0], True
        for joiner, conjunct in zip(parts[1::2], conjuncts[1:], strict=True):
            function = self.term(joiner) if joiner else constant(f"{string.name}_conjoined")
            sign = _CONNECTIVES.get(function.text) if isinstance(function, Name) else None
            joined = Operation(sign, (joined, conjunct)) if sign else applied(function, joined, conjunct)
            is_list &= sign == AND
        return Contextual(joined, Listing(conjuncts)) if is_list else joined

    def opaque(self, term: Term) -> Composed:
        return term

    def term(self, value: Composed) -> Term:
        if isinstance(value, Inlined):
            return self._composed(value.string, value.option, value.values, None) or NOTHING
        return _members(value, value) if isinstance(value, tuple) else value or NOTHING

    def normal_forms(self, value: Composed) -> tuple[Term, Term]:
        """A whole sentence is read as it would be in a record, if that gives data and not just words."""
        term = self.term(value)
        if not self._may_have_data:
            return (logical := self._reduced(term)), logical
        data = self._reduced(term, in_record=True)
        members = list(members_of(data))
        if any(isinstance(member, Record) for member in members):
            return data, data
        logical = self._reduced(term)
        is_predicate = isinstance(data, Name) and data.text.isalpha()  # as in true(p)
        return logical, data if members and all(map(is_data, members)) and not is_predicate else logical


def _flattened(
    option: Option, values: Sequence[Composed]
) -> tuple[Option, tuple[Composed, ...], dict[int, int]]:
    """The option as if its optional elements and choices were written out as they were taken, and their values.

    Last comes the new position of each element, or of its core if it has become several.
    """
    if Inlined not in map(type, values):
        return option, tuple(values), {at: at for at in range(len(values))}
    elements: list[Element] = []
    flat: list[Composed] = []
    places = {}
    for at, (element, value) in enumerate(zip(option.elements, values, strict=True)):
        if not isinstance(value, Inlined):
            places[at] = len(flat)
            elements.append(element)
            flat.append(value)
            continue
        if value.option.core is not None:
            places[at] = len(flat) + value.option.core
        elements += value.option.elements
        flat += value.values
    core = None if option.core is None else places.get(option.core)
    return Option(tuple(elements), option.label, core), tuple(flat), places


def _listed(option: Option, sets: dict[int, tuple[Term, ...]]) -> int | None:
    """The set whose list an option with no term gives: its core, or else the one element that is no literal."""
    if option.core is not None:
        return option.core if option.core in sets else None
    named = [at for at, element in enumerate(option.elements) if not element.literal]
    return named[0] if len(named) == 1 and named[0] in sets else None


def _anchor(option: Option, sets: dict[int, tuple[Term, ...]]) -> int:
    """Where the element stands that the adjuncts are to the left or right of."""
    if option.core is not None and option.core not in sets:
        return option.core
    others = [at for at in range(len(option.elements)) if at not in sets]
    return min(others, key=lambda at: option.elements[at].literal, default=-1)
