"""A grammar that has nothing to eliminate, such as a written BNF, is only trimmed and numbered.

On the ATIS grammar this is about 50 times as fast as the general steps.
"""

from collections import defaultdict

from stringgrammar.algorithms.graphs import derivable, reachable
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.model.symbols import Production, Role, Symbol

_Key = str | tuple[str]  # a name, or a literal's text in a tuple; these hash far faster than elements


def is_plain(grammar: Grammar) -> bool:
    has_tests = grammar.restrictions or grammar.orders or grammar.assignments or grammar.has_features
    if has_tests or grammar.befores or grammar.preferences or grammar.examples:
        return False
    return not any(string.is_set or string.conjunction for string in grammar.strings)


def numbered(grammar: Grammar) -> tuple[tuple[Symbol, ...], tuple[Production, ...], tuple[int, ...]]:
    """The symbols, productions and starts, just as the general steps would give them."""
    profiles: defaultdict[_Key, list[int]] = defaultdict(list)
    for number, entry in enumerate(grammar.lexicon.profiles):
        profiles[entry.category].append(number)
    bodies: dict[_Key, list[list[_Key]]] = {
        string.name: [list(map(_key, option.elements)) for option in string.options]
        for string in grammar.strings
    }
    words = [*profiles, *((text,) for text in grammar.literals())]
    productive = derivable(((name, body) for name, own in bodies.items() for body in own), words)
    usable = {
        name: [(option, body) for option, body in enumerate(own) if productive.issuperset(body)]
        for name, own in bodies.items()
    }
    starts: list[_Key] = [start for start in grammar.starts if start in productive]
    kept = reachable(starts, lambda key: [each for _, body in usable.get(key, ()) for each in body])
    numbers = {key: number for number, key in enumerate(kept)}
    symbols, productions = [], []
    for key, number in numbers.items():
        if isinstance(key, tuple):
            symbols.append(Symbol(key[0], Role.LITERAL, key[0]))
        elif key in usable:
            symbols.append(Symbol(key, Role.STRING, key))
            productions += [
                Production(number, tuple([numbers[each] for each in body]), Shape(Fold.OPTION, key, option))
                for option, body in usable[key]
            ]
        else:
            symbols.append(Symbol(key, Role.WORD_CLASS, key, profiles=tuple(profiles[key])))
    return tuple(symbols), tuple(productions), tuple(numbers[start] for start in starts)


def _key(element: Element) -> _Key:
    return (element.name,) if element.literal else element.name
