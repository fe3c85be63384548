"""From the rules of a `.cfg`, `.fcfg` or `.bnf` file to a grammar."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError, did_you_mean, located
from stringgrammar.model.features import FeatureRule, Structure, is_built
from stringgrammar.model.grammar import Element, Grammar, Option, String
from stringgrammar.model.graphs import derivable
from stringgrammar.model.lexicon import Category, Entry, Lexicon
from stringgrammar.read.text import Source

_MOST_HINTS = 10


class Item(NamedTuple):
    """A name or a terminal where it stands in the file."""

    element: Element
    line: int
    column: int
    features: Structure | None = None


Rule = tuple[Item, Sequence[Item]]


def grammar_of(source: Source, rules: Sequence[Rule], start: Item | None, *, strict: bool) -> Grammar:
    """A name whose rules are all single terminals becomes a category.

    A name with no rule is an error if `strict`, or if it leaves the grammar no sentence. Otherwise it gets a
    note, since NLTK's grammars use such names for words that are added later.
    """
    if not rules:
        raise GrammarError("the file has no rules; check that it is the grammar you meant", source.place(1))
    start = start or rules[0][0]
    notes = []
    by_name: dict[str, dict[Hashable, Rule]] = {}
    for lhs, rhs in rules:
        distinct = by_name.setdefault(lhs.element.name, {})
        if len(rhs) > limits.OPTION_ELEMENTS:
            message = f"a rule may have {limits.OPTION_ELEMENTS} elements at most; split it"
            raise GrammarError(message, source.place(lhs.line, lhs.column))
        if blank := next((item for item in rhs if not item.element.name), None):
            message = "an empty terminal matches nothing; for an empty rule, write nothing after the arrow"
            notes.append(located(message, source.place(blank.line, blank.column)))
        else:
            distinct.setdefault((lhs.features, *[(item.element, item.features) for item in rhs]), (lhs, rhs))

    strings, categories, entries = [], [], []
    for name, distinct in by_name.items():
        found = list(distinct.values())
        place = source.place(found[0][0].line, found[0][0].column) if found else None
        if (
            found
            and name != start.element.name
            and all(len(rhs) == 1 and rhs[0].element.literal for _, rhs in found)
        ):
            categories.append(Category(name, (), place))
            entries += [Entry(rhs[0].element.name, name, (), lhs.features) for lhs, rhs in found]
        else:
            strings.append(String(name, tuple(_option(source, *rule) for rule in found), place=place))

    missing: dict[str, Item] = {}
    for item in (start, *(item for _, rhs in rules for item in rhs)):
        if not item.element.literal and item.element.name not in by_name:
            missing.setdefault(item.element.name, item)
    for count, (name, item) in enumerate(missing.items()):
        hint = did_you_mean(name, by_name) if count < _MOST_HINTS and len(by_name) < 2_000 else ""
        error = GrammarError(
            f"'{name}' has no rule{hint or '; add one, or quote it if it is a word'}",
            source.place(item.line, item.column),
        )
        if strict or (not count and not _productive(rules, start)):
            raise error
        notes.append(str(error))
        strings.append(String(name, ()))
    return Grammar(
        name=Path(source.name).stem,
        starts=(start.element.name,),
        strings=tuple(strings),
        lexicon=Lexicon(tuple(categories), tuple(entries)),
        start_features=start.features and _without_meanings(start.features),
        has_features=start.features is not None,
        notes=tuple(notes),
    )


def _option(source: Source, lhs: Item, rhs: Sequence[Item]) -> Option:
    features = None
    if lhs.features:
        features = FeatureRule(lhs.features, tuple(item.features or Structure() for item in rhs))
    return Option(
        tuple([item.element for item in rhs]),
        core=0 if len(rhs) == 1 else None,
        features=features,
        place=source.place(lhs.line, lhs.column),
    )


def _productive(rules: Sequence[Rule], start: Item) -> bool:
    names = ((lhs.element.name, [i.element.name for i in rhs if not i.element.literal]) for lhs, rhs in rules)
    return start.element.name in derivable(names)


def _without_meanings(structure: Structure) -> Structure:
    """A start that is taken from the first rule does not ask for the meaning which that rule builds."""
    kept = (
        (name, _without_meanings(value) if isinstance(value, Structure) else value)
        for name, value in structure.features
        if not is_built(value)
    )
    return replace(structure, features=tuple(kept))
