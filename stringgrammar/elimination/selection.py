"""Choosing what is compiled: other start strings, or only some of the restrictions."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from stringgrammar.model.errors import InputError, did_you_mean
from stringgrammar.model.features import TYPE, feature_name
from stringgrammar.model.grammar import Before, Grammar
from stringgrammar.model.lexicon import Entry, Lexicon
from stringgrammar.model.restrictions import (
    Ask,
    Fits,
    Has,
    Order,
    Preference,
    Restriction,
    Within,
    simple_tests,
)

Statement = Restriction | Order | Before


def starting_at(grammar: Grammar, starts: Sequence[str]) -> Grammar:
    """The grammar in which a sentence is any of these strings or categories. A single one may ask for features."""
    known = {*grammar.by_name, *(category.name for category in grammar.lexicon.categories)}
    known -= grammar.transparent
    if (
        grammar.has_features
        and len(starts) == 1
        and starts[0] not in known
        and starts[0].endswith(("]", ")"))
    ):
        from stringgrammar.read.starts import start_with_features

        name, features = start_with_features(starts[0], grammar)
        return replace(starting_at(grammar, [name]), start_features=features)
    require(starts, known, f"string of {grammar.name}")
    chosen = tuple(dict.fromkeys(starts))
    return grammar if chosen in ((), grammar.starts) else replace(grammar, starts=chosen, start_features=None)


def restriction_names(grammar: Grammar) -> list[str]:
    """The names of the restrictions, orders and shapes; in a feature grammar, of the features at any depth."""
    from stringgrammar.elimination.constraints.features.patterns import structures

    rules = [option.features for string in grammar.strings for option in string.options if option.features]
    categories = [category for rule in rules for category in (rule.mother, *rule.daughters)]
    categories += [entry.features for entry in grammar.lexicon.profiles if entry.features]
    nested = (inner for category in categories for inner in structures(category) if not inner.is_list)
    features = {feature_name(name) for inner in nested for name, _ in inner.features if name != TYPE}
    names = [restriction.name for restriction in grammar.restrictions] + [
        order.name for order in grammar.orders
    ]
    names += [before.shape.name for before in grammar.befores]
    return [name for name in dict.fromkeys(names + sorted(features)) if name not in grammar.ignored]


def ignorable_names(grammar: Grammar) -> list[str]:
    """The names of the restrictions, and then those of the preferences."""
    return list(dict.fromkeys([*restriction_names(grammar), *(each.name for each in grammar.preferences)]))


def statements(grammar: Grammar) -> list[tuple[str, Statement]]:
    """Each restriction, order, preference and `before` statement, with its name."""
    named: tuple[Restriction | Order, ...] = (*grammar.restrictions, *grammar.orders, *grammar.preferences)
    return [*((each.name, each) for each in named), *((each.shape.name, each) for each in grammar.befores)]


def kinds_of(statement: Statement, grammar: Grammar) -> set[str]:
    """The paper's kinds of restriction that a statement belongs to, or what else it is."""
    if not isinstance(statement, Restriction) or isinstance(statement, Preference):
        return {{Order: "B(c)", Before: "next word", Preference: "preference"}[type(statement)]}

    def is_set(name: str) -> bool:
        return name in grammar.by_name and grammar.by_name[name].is_set

    tests = list(simple_tests(statement.test))
    asks = [test for test in tests if isinstance(test, Ask)]
    adjuncts = {
        ask.element for ask in asks if is_set(ask.element.name) or isinstance(ask.question, Has | Fits)
    }
    elements = {ask.element for ask in asks} - adjuncts
    # Where adjuncts are tested, one other element is the word that they belong to, and `within` a set only says
    # whose adjunct this string is.
    holders = [test for test in tests if not isinstance(test, Ask)]
    holders = [
        test for test in holders if not (adjuncts and isinstance(test, Within) and is_set(test.string))
    ]
    found = {"A": bool(holders), "B(a)": len(elements) > bool(adjuncts), "B(b)": bool(adjuncts)}
    return {kind for kind, applies in found.items() if applies}


def restriction_kinds(grammar: Grammar) -> dict[str, str]:
    """For each name that can be left out, the kinds of all its statements."""
    kinds: dict[str, set[str]] = {name: set() for name in ignorable_names(grammar)}
    for name, statement in statements(grammar):
        kinds[name] |= kinds_of(statement, grammar)
    return {name: "feature" if grammar.has_features else " ".join(sorted(kinds[name])) for name in kinds}


def relaxed(grammar: Grammar, ignore: Sequence[str] = (), only: Sequence[str] | None = None) -> Grammar:
    """The grammar without some restrictions, preferences or features. It keeps all its sentences."""
    if not ignore and only is None:
        return grammar
    names = ignorable_names(grammar)
    what = f"{'feature' if grammar.has_features else 'restriction'} of {grammar.name}"
    require([*ignore, *(only or ())], {*names, *grammar.ignored}, what)
    dropped = {name for name in names if name in ignore or (only is not None and name not in only)}
    return replace(
        grammar,
        lexicon=_merged(grammar.lexicon, dropped) if grammar.has_features else grammar.lexicon,
        restrictions=tuple(each for each in grammar.restrictions if each.name not in dropped),
        preferences=tuple(each for each in grammar.preferences if each.name not in dropped),
        orders=tuple(each for each in grammar.orders if each.name not in dropped),
        befores=tuple(each for each in grammar.befores if each.shape.name not in dropped),
        ignored=tuple(sorted({*grammar.ignored, *dropped})),
        specialisation=grammar.specialisation and replace(grammar.specialisation, variants=None),
    )


def without_restriction(grammar: Grammar, name: str) -> Grammar:
    """The grammar that accepts what breaks this one restriction."""
    if name in ignorable_names(grammar) and name not in restriction_names(grammar):
        raise InputError(
            f"{name} is a preference of {grammar.name}: it orders analyses and rejects no sentence, "
            "so nothing can violate it; name a restriction"
        )
    return relaxed(grammar, [name])


def _merged(lexicon: Lexicon, dropped: Collection[str]) -> Lexicon:
    """Entries that differ only in what is left out become one, as do such rules (see `duplicates`)."""
    entries: dict[Entry, Entry] = {}
    for entry in lexicon.entries:
        entries.setdefault(
            replace(entry, features=entry.features.without(dropped)) if entry.features else entry, entry
        )
    return replace(lexicon, entries=tuple(entries.values()))


def require(names: Sequence[str], known: Collection[str], what: str) -> None:
    for name in names:
        if name not in known:
            listed = ", ".join(sorted(known)[:30]) + (", …" if len(known) > 30 else "")
            hint = did_you_mean(name, known) or (f"; choose from {listed}" if known else "; it has none")
            raise InputError(f"'{name}' is no {what}{hint}")
