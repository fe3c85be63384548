"""Finding mistakes in a grammar's terms without parsing anything."""

from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

from stringgrammar.model.errors import InputError, MeaningError, Place, did_you_mean, located
from stringgrammar.model.features import Collection, Logic, Structure, Value, Variable
from stringgrammar.model.grammar import Grammar, Option
from stringgrammar.model.lexicon import Entry, Meaning
from stringgrammar.read.decoding import read_source
from stringgrammar.semantics.composition import template
from stringgrammar.semantics.reading import place_in, read_term
from stringgrammar.semantics.terms import Term, free_names, is_variable

_SAME_FAULTS_SHOWN = 3


def meaning_warnings(grammar: Grammar) -> list[str]:
    """Terms that cannot be read, and names in terms that look like mistakes."""
    faults = _feature_faults(grammar) if grammar.has_features else _term_faults(grammar)
    places: dict[str, dict[Place | None, None]] = {}
    for fault in faults:
        places.setdefault(fault.message, {})[fault.place] = None
    warnings = []
    for message, found in places.items():
        *others, last = list(found)[:_SAME_FAULTS_SHOWN]
        more = len(found) - _SAME_FAULTS_SHOWN
        warnings += [located(message, place) for place in others]
        warnings.append(located(f"{message} (and so in {more} more)" if more > 0 else message, last))
    return warnings


def unreadable_meaning(grammar: Grammar) -> MeaningError | None:
    """The error in the first term between braces that cannot be read."""
    meanings = [option.meaning for string in grammar.strings for option in string.options]
    try:
        for meaning in filter(None, (*meanings, *(entry.meaning for entry in grammar.lexicon.entries))):
            read_term(meaning.text, meaning.place)
    except MeaningError as error:
        return error
    return None


def _term_faults(grammar: Grammar) -> Iterator[MeaningError]:
    symbols = {*grammar.by_name, *(category.name for category in grammar.lexicon.categories)}
    options = [(option.meaning, option) for string in grammar.strings for option in string.options]
    words = dict.fromkeys((entry.meaning, None) for entry in grammar.lexicon.entries if entry.meaning)
    for meaning, option in (*options, *words):
        try:
            if meaning and option:
                yield from _misspelt(meaning, option, symbols)
            elif meaning:
                yield from _unbound(meaning, read_term(meaning.text, meaning.place), set())
        except MeaningError as error:
            yield error


def _misspelt(meaning: Meaning, option: Option, symbols: set[str]) -> Iterator[MeaningError]:
    term, positions = template(option, meaning)
    elements = {at: element.known_as for at, element in enumerate(option.elements) if element.known_as}
    unused = {name.casefold(): name for at, name in elements.items() if at not in positions.values()}
    explained = set(positions)
    for name in free_names(term):
        stem = name.text.partition("[")[0]
        near = get_close_matches(stem.casefold(), unused, n=1, cutoff=0.8)
        in_capitals = stem.isupper() and any(each.isupper() for each in elements.values())
        if name.text not in positions and (near or in_capitals or stem in symbols or stem != name.text):
            explained.add(name.text)
            listed = ", ".join(dict.fromkeys(elements.values())) or "none"
            hint = did_you_mean(stem, unused.values()) or did_you_mean(stem, elements.values())
            yield MeaningError(
                f"'{name.text}' is no element of this option, so it is taken for a constant"
                f"{hint or f'; the elements are: {listed}'}",
                place_in(meaning.text, name.offset, meaning.place),
            )
    yield from _unbound(meaning, term, explained)


def _unbound(meaning: Meaning, term: Term, explained: set[str]) -> Iterator[MeaningError]:
    for name in free_names(term):
        if is_variable(name.text) and name.text not in explained:
            yield MeaningError(
                rf"nothing binds the variable '{name.text}'; bracket a body that has several parts, "
                r"as in \x.(P(x) & Q(x)), or give a constant a longer name",
                place_in(meaning.text, name.offset, meaning.place),
            )


def _leaves(*values: Value) -> Iterator[Value]:
    for value in values:
        if isinstance(value, Structure):
            yield from _leaves(*(inner for _, inner in value.features))
        elif isinstance(value, Collection):
            yield from _leaves(*value.items)
        else:
            yield value


def _feature_faults(grammar: Grammar) -> Iterator[MeaningError]:
    for string in grammar.strings:
        for option in string.options:
            if option.features:
                yield from _rule_faults(option.features.mother, option.features.daughters, option.place)
    lines = None
    for entry in grammar.lexicon.entries:
        if entry.features and any(_rule_faults(entry.features, (), None)):
            lines = _lines(grammar) if lines is None else lines
            place = _line_of(entry, lines)
            for fault in _rule_faults(entry.features, (), place):
                yield fault if place else MeaningError(f"in the entry for '{entry.word}': {fault.message}")


def _rule_faults(
    mother: Structure, daughters: tuple[Structure, ...], place: Place | None
) -> Iterator[MeaningError]:
    leaves = list(_leaves(mother, *daughters))
    terms = [leaf.text for leaf in leaves if isinstance(leaf, Logic)]
    # A variable gets its value where it is a whole feature, of a daughter or (from above) of the mother.
    given = {variable.name for each in (mother, *daughters) for variable in _whole_variables(each)}
    used = [(leaf.name, place) for leaf in leaves if isinstance(leaf, Variable)]
    for text in terms:
        try:
            names = free_names(read_term(text, place))
            used += [(name.text, place_in(text, name.offset, place)) for name in names if name.text[0] == "?"]
        except MeaningError as error:
            yield error
    for name, where in used:
        if name not in given:
            hint = did_you_mean(name, given) or "; give it to a feature of an element"
            yield MeaningError(f"nothing in this rule gives {name} a value{hint}", where)


def _whole_variables(structure: Structure) -> Iterator[Variable]:
    for _, value in structure.features:
        if isinstance(value, Structure):
            yield from _whole_variables(value)
        elif isinstance(value, Variable):
            yield value


def _lines(grammar: Grammar) -> list[Place]:
    """The lines of the grammar's file. Entries do not keep their place, so it is looked up for a faulty one."""
    with suppress(InputError, IndexError):
        source = read_source(Path(grammar.files[0][0]))
        return [source.place(number + 1) for number in range(len(source.lines))]
    return []


def _line_of(entry: Entry, lines: list[Place]) -> Place | None:
    wanted = [entry.word, *(leaf.text for leaf in _leaves(entry.features) if isinstance(leaf, Logic))]
    rules = (line for line in lines if line.text.lstrip().startswith(entry.category))
    return next((line for line in rules if all(text in line.text for text in wanted)), None)
