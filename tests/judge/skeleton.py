"""Random strings and words with no restrictions yet, and random sentences of theirs."""

from dataclasses import replace
from random import Random

from tests.judge.grammar import (
    Grammar,
    Guess,
    Option,
    Respelling,
    String,
    Words,
    is_literal,
    known_as,
    written_out,
)
from tests.judge.trees import SHAPES, can_be_empty, entries

_TOKENS = ("ba", "bo", "ka", "ko")
_LITERALS = ('"to"', '"to"', '"ba"', '"to bo"')
_SUBCATEGORIES = ("sg", "pl", "du", "fem", "masc")
_GROUPS = (
    {"number": ("sg", "pl"), "gender": ("fem", "masc")},
    {"number": ("sg", "pl", "du"), "gender": ("fem", "masc")},
    {"number": ("sg", "pl"), "gender": ("fem", "masc", "pl")},
)
_RESPELLINGS = (Respelling("k", "a", "o"), Respelling("", "o", "a"), Respelling("", "ka", "bo"))


def random_skeleton(random: Random) -> Grammar:
    while True:
        grammar = _with_words(random, _random_strings(random))
        if is_usable(grammar):
            return grammar


def _random_strings(random: Random) -> Grammar:
    categories = ["N", "V", "P"][: random.randint(2, 3)]
    sets = ["L", "R"][: random.choice((0, 1, 1, 2))]
    plain = ["S", "X", "Y", "Z"][: random.randint(2, 4)]
    strings = {}
    for name in plain + sets:
        # Mostly downward, since free recursion nearly always gives a cycle.
        lower = plain[plain.index(name) + 1 :] + sets if name in plain else plain[-1:]
        pool = categories * 3 + lower * 4 + plain + sets + [random.choice(_LITERALS)]
        options = _random_options(random, pool, name in sets)
        added = random.randrange(len(options)) if random.random() < 0.3 else 0
        strings[name] = String(options, name in sets, added=added)
    for name in random.sample(plain, random.choice((0, 0, 0, 1, 1, 1, 2))):
        joiners = ['"to"', '"to"', *categories, *categories, *(other for other in strings if other != name)]
        strings[name] = _conjoining(random, strings[name], random.choice(joiners))
    return Grammar("S", strings, dict.fromkeys(categories, ()), ())


def _random_options(random: Random, pool: list[str], is_set: bool) -> tuple[Option, ...]:
    options: dict[tuple, Option] = {}
    for _ in range(random.randint(2, 3) if is_set else random.choice((1, 2, 2, 3))):
        size = random.choice((1, 1, 1, 2) if is_set else (0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4))
        elements = tuple(random.choices(pool, k=size))
        if options and random.random() < 0.08:
            elements = random.choice(list(options.values())).elements
        label = random.choice(("first", "second", "third")) if random.random() < 0.5 else None
        marked = random.randrange(len(elements)) if elements and random.random() < 0.8 else None
        options[label, elements] = Option(elements, label, marked)
    return tuple(options.values())


def _conjoining(random: Random, string: String, joiner: str) -> String:
    # The notation does not say where zeroing ends if the element stands twice in one option.
    zeroable = [
        element
        for element in dict.fromkeys(e for option in string.options for e in option.elements[:-1])
        if not is_literal(element) and all(option.elements.count(element) < 2 for option in string.options)
    ]
    zeroing = random.sample(zeroable, min(len(zeroable), random.choice((0, 1, 2, 2))))
    return replace(string, joiner=joiner, zeroing=tuple(zeroing))


def _with_words(random: Random, grammar: Grammar) -> Grammar:
    def few(subcategories: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(random.sample(subcategories, min(len(subcategories), random.choice((0, 1, 1, 1, 2, 2)))))

    categories = {name: _SUBCATEGORIES if name != "P" else few(_SUBCATEGORIES) for name in grammar.categories}
    words = [
        Words(name, few(subcategories), random.choice(_TOKENS))
        for name, subcategories in categories.items()
        for _ in range(random.randint(2, 3) if subcategories else 1)
    ]
    if random.random() < 0.3:
        several = f"{random.choice(words).word} {random.choice(words).word}"
        words.append(Words("V", few(_SUBCATEGORIES), several))
    if random.random() < 0.2:
        words.append(words[0]._replace(subcategories=words[0].subcategories[::-1]))
    if random.random() < 0.2:
        words[1] = words[1]._replace(inflected=True)
        form = (*random.sample(_RESPELLINGS, 2), Respelling("", "", "s"))
        inflection = tuple((name, few(_SUBCATEGORIES)) for name in ("stem", "bent"))
        grammar = replace(grammar, form=form, inflection=inflection)
    grammar = replace(grammar, categories=categories, words=tuple(words))
    # A token that is only part of a literal or an entry might or might not count as unlisted.
    listed = {entry.text for entry in entries(grammar)}
    listed |= {part.strip('"') for name in grammar.strings for part in parts(grammar, name)}
    if random.random() < 0.3 and listed.issuperset(vocabulary(grammar)):
        shapes = random.choices(list(SHAPES), k=3)
        guesses = (Guess(random.choice("NV"), few(_SUBCATEGORIES), shape) for shape in shapes)
        grammar = replace(grammar, guesses=tuple(guesses))
    return replace(grammar, groups=random.choice(_GROUPS), wordless=("odd",))


def vocabulary(grammar: Grammar) -> tuple[str, ...]:
    grammar = written_out(grammar)
    texts = [entry.text for entry in entries(grammar)]
    texts += [
        element.strip('"')
        for name in grammar.strings
        for element in parts(grammar, name)
        if is_literal(element)
    ]
    return tuple(sorted({token for text in texts for token in text.split()}))


def parts(grammar: Grammar, name: str) -> list[str]:
    string = grammar.strings[name]
    elements = [element for option in string.options for element in option.elements]
    return [*elements, string.joiner] if string.joiner else elements


def _closure(start: list[str], steps: dict[str, list[str]]) -> set[str]:
    found, todo = set(), list(start)
    while todo:
        name = todo.pop()
        if name not in found:
            found.add(name)
            todo += steps.get(name, [])
    return found


def is_usable(grammar: Grammar) -> bool:
    """No member of a set can be empty, no string can be just itself, and at most one is out of reach."""
    empty = can_be_empty(grammar)
    alone: dict[str, list[str]] = {name: [] for name in grammar.strings}
    for name, string in grammar.strings.items():
        for option in string.options:
            spoken = [element for element in option.elements if element not in empty]
            if string.is_set and not spoken:
                return False
            if len(spoken) <= 1:
                alone[name] += spoken or option.elements
    reached = _closure([grammar.start], {name: parts(grammar, name) for name in grammar.strings})
    return len(grammar.strings.keys() - reached) <= 1 and not any(
        name in _closure(alone[name], alone) for name in grammar.strings
    )


class _TooLong(Exception):
    pass


def random_sentences(random: Random, grammar: Grammar, wanted: int, longest: int) -> list[str]:
    """Sentences that the strings give when nothing restricts them."""
    words = entries(grammar)

    def row(elements, depth: int) -> list[str]:
        tokens = []
        for element in elements:
            tokens += expand(element, depth + 1)
            if len(tokens) > longest or depth > 6:
                raise _TooLong
        return tokens

    def expand(element: str, depth: int) -> list[str]:
        if is_literal(element):
            return element.strip('"').split()
        if element in grammar.categories:
            return random.choice([word for word in words if word.name == element]).text.split()
        if depth > 6:
            raise _TooLong
        string = grammar.strings[element]
        if string.is_set:
            members = random.choices(string.options, k=random.choice((0, 0, 1, 1, 2, 3)))
            return row([part for member in members for part in member.elements], depth)
        option = random.choice(string.options)
        elements = list(option.elements)
        while string.joiner and random.random() < 0.4:
            cuts = [at + 1 for at, part in enumerate(option.elements) if known_as(part) in string.zeroing]
            cut = random.choice([0, *cuts, *cuts])
            option = option if cut else random.choice(string.options)
            elements += [string.joiner, *option.elements[cut:]]
        return row(elements, depth)

    found: dict[str, None] = {}
    for _ in range(wanted * 6):
        try:
            found[" ".join(row([grammar.start], 0))] = None
        except _TooLong:
            continue
        if len(found) == wanted:
            break
    return list(found)
