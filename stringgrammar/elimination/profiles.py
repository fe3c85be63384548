"""All that elimination sees of a grammar: its rules, and the profiles that they can tell apart."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from operator import attrgetter

from stringgrammar.lexicon.next_word import combinations_of
from stringgrammar.model import limits
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Category, Entry, Lexicon, Profile, wordless_entry


def seen_profiles(grammar: Grammar) -> list[Profile]:
    """Each profile of the lexicon, without the subcategories that no test names."""
    is_tested = grammar.tested_subcategories.__contains__
    return [
        (category, tuple(filter(is_tested, subcategories)), features, shapes, needs)
        for category, subcategories, features, shapes, needs in grammar.lexicon.profile_numbers
    ]


def open_profiles(grammar: Grammar) -> Iterator[Profile]:
    """Those that later words of the open categories can have. A category that has too many gives none."""
    shapes = [shape.name for shape in grammar.lexicon.shapes]
    for category in grammar.lexicon.categories:
        tested = sorted(grammar.tested_subcategories.intersection(category.subcategories))
        if category.is_open and 2 ** (len(tested) + len(shapes)) <= limits.OPEN_PROFILES:
            for subcategories, own_shapes in product(combinations_of(tested), combinations_of(shapes)):
                yield category.name, subcategories, None, own_shapes, ()


def with_open_profiles(grammar: Grammar) -> Grammar:
    """With wordless entries in place of the later words of its open categories."""
    opened = [category for category in grammar.lexicon.categories if category.is_open]
    later = [Entry("", each.name, own) for each in opened for own in ((), *zip(each.subcategories))]
    entries = (*grammar.lexicon.entries, *later, *map(wordless_entry, open_profiles(grammar)))
    return replace(grammar, lexicon=replace(grammar.lexicon, entries=entries)) if opened else grammar


def in_order(profiles: set[Profile], lexicon: Lexicon) -> tuple[Profile, ...]:
    """By the order in which subcategories are declared, so that the order of the words does not count."""
    ranks = {
        each.name: {name: at for at, name in enumerate(each.subcategories)} for each in lexicon.categories
    }

    def place(profile: Profile) -> tuple[object, ...]:
        category, subcategories, features, shapes, needs = profile
        return (
            category,
            sorted(map(ranks[category].__getitem__, subcategories)),
            repr(features),
            shapes,
            needs,
        )

    return tuple(sorted(profiles, key=place))


def rules_alone(grammar: Grammar, profiles: Sequence[Profile] = ()) -> Grammar:
    """The grammar with one wordless entry for each profile, and with its statements in an order of their own."""
    names = sorted(category.name for category in grammar.lexicon.categories)
    entries: tuple[Entry, ...] = tuple(map(wordless_entry, profiles))
    by_string = attrgetter("string")
    return replace(
        grammar,
        strings=tuple(sorted(grammar.strings, key=attrgetter("name"))),
        lexicon=Lexicon(tuple(map(Category, names)), entries),
        restrictions=tuple(sorted(grammar.restrictions, key=by_string)),
        preferences=tuple(sorted(grammar.preferences, key=by_string)),
        assignments=tuple(sorted(grammar.assignments, key=by_string)),
        orders=tuple(sorted(grammar.orders, key=by_string)),
        clearable=None,
        files=(),
        notes=(),
        attach_left=None,
        attach_right=None,
        skips=(),
        messages=(),
    )
