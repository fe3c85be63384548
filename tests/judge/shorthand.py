"""Random grammars that also have optional and repeated elements, choices, concords and `before`."""

from dataclasses import replace
from functools import lru_cache
from itertools import product
from random import Random

from tests.judge.case import LONGEST_SENTENCE, Case, listable, random_grammar, replace_a_token
from tests.judge.grammar import (
    Agrees,
    Before,
    Compound,
    Concord,
    Contains,
    Grammar,
    Is,
    Option,
    Quantified,
    Site,
    Slot,
    Test,
    is_literal,
    known_as,
    written_out,
)
from tests.judge.skeleton import is_usable, parts, random_sentences, vocabulary
from tests.judge.trees import UNLISTED, WORD_SHAPES, TreeLister, can_be_empty, entries


@lru_cache(maxsize=128)
def random_shorthand(seed: int) -> Case:
    random = Random(seed)
    plain = random_grammar(seed).grammar
    while True:
        grammar = _with_slots(random, plain)
        if not is_usable(written_out(grammar)) or _has_empty_slot(written_out(grammar)):
            continue
        grammar = replace(grammar, concords=_concords(random, grammar), befores=_befores(random, grammar))
        lister, tokens = TreeLister(grammar), vocabulary(grammar)
        drawn = random_sentences(random, written_out(grammar), 30, LONGEST_SENTENCE - 2)
        short = [" ".join(row) for n in range(3) for row in product(tokens, repeat=n)]
        mutated = [replace_a_token(random, sentence, tokens) for sentence in drawn[:10]]
        guessing = [replace_a_token(random, sentence, UNLISTED) for sentence in drawn if grammar.guesses]
        guessing = [sentence for sentence in guessing if not sentence[0].isupper()]
        sentences = listable(lister, list(dict.fromkeys(short + drawn + mutated)))
        return Case(grammar, sentences, listable(lister, guessing), lister)


def _has_empty_slot(grammar: Grammar) -> bool:
    empty = can_be_empty(grammar)
    slots = [name for name in grammar.strings if isinstance(name, Slot) and name.sign]
    return any(empty.issuperset(row) for slot in slots for row in slot.rows)


def _with_slots(random: Random, grammar: Grammar) -> Grammar:
    empty = can_be_empty(grammar)
    pool = [element for name in grammar.strings for element in parts(grammar, name) if element not in empty]
    for name, string in grammar.strings.items():
        signs = {}
        for element in dict.fromkeys(e for option in string.options for e in option.elements):
            if element not in empty and random.random() < 0.3:
                signs[element] = random.choice("?*+" if _can_repeat(grammar, element) else "?")
                if signs[element] != "?":
                    grammar = _quantifying(random, grammar, element)
        options = tuple(_option(random, option, signs, pool) for option in string.options)
        grammar = replace(grammar, strings=grammar.strings | {name: replace(string, options=options)})
    return grammar


def _option(random: Random, option: Option, signs: dict[str, str], pool: list[str]) -> Option:
    elements = list(option.elements)
    for at, element in enumerate(option.elements):
        if (
            element in signs
        ):  # a name that stands twice may be repeated in one place and optional in the other
            sign = "?" if element in option.elements[:at] else signs[element]
            elements[at] = Slot.of(((element,),), sign, bracketed=False)
    if not pool or len(elements) < 2 or random.random() > 0.3:
        return replace(option, elements=tuple(elements))
    at = random.randint(0, len(elements))
    elements.insert(at, _choice(random, pool))
    marked = at if option.marked is None else option.marked + (at <= option.marked)
    return replace(option, elements=tuple(elements), marked=marked)


def _choice(random: Random, pool: list[str]) -> Slot:
    rows = [random.choices(pool, k=random.choice((1, 1, 2))) for _ in range(random.randint(1, 2))]
    if random.random() < 0.3:
        rows[0].append(Slot.of(((random.choice(pool),),), random.choice("?*"), bracketed=False))
    return Slot.of(tuple(map(tuple, rows)), random.choice(("", "?", "?", "*", "+")), bracketed=True)


def _leaves(test: Test | None) -> list[Test]:
    return [leaf for part in test.parts for leaf in _leaves(part)] if isinstance(test, Compound) else [test]


def _can_repeat(grammar: Grammar, element: str) -> bool:
    """A repeated element has no one value to agree with, or to copy."""
    tests = [leaf for rule in (*grammar.restrictions, *grammar.assignments) for leaf in _leaves(rule.test)]
    named = [each for test in tests if isinstance(test, Agrees) for each in (test.element, test.other)]
    named += [rule.source for rule in grammar.assignments if rule.source]
    return all(reference.name != element for reference in named)


def _quantifying(random: Random, grammar: Grammar, element: str) -> Grammar:
    def quantified(test: Test | None) -> Test | None:
        if isinstance(test, Compound):
            return replace(test, parts=tuple(map(quantified, test.parts)))
        if isinstance(test, Is | Contains) and test.element.name == element:
            is_about_all = isinstance(test, Contains) or test.what == "empty"
            if not is_about_all or random.random() < 0.5:
                return Quantified(random.choice(("every", "some")), test)
        return test

    return replace(
        grammar,
        restrictions=tuple(replace(rule, test=quantified(rule.test)) for rule in grammar.restrictions),
        assignments=tuple(replace(rule, test=quantified(rule.test)) for rule in grammar.assignments),
    )


def _concords(random: Random, grammar: Grammar) -> tuple[Concord, ...]:
    found = []
    for name, string in grammar.strings.items():
        for option in string.options:
            named = list(filter(None, map(known_as, option.elements)))
            if len(named) > 1 and random.random() < 0.4:
                elements = tuple(dict.fromkeys(random.sample(named, random.randint(2, len(named)))))
                groups = tuple(random.sample(list(grammar.groups), random.randint(1, 2)))
                found.append(Concord(f"concord{len(found)}", Site(name, option.label), elements, groups))
    return tuple(found)


def _befores(random: Random, grammar: Grammar) -> tuple[Before, ...]:
    plain = written_out(grammar)
    words = [(entry.text, entry.name) for entry in entries(grammar)]
    words += [(e.strip('"'), None) for name in plain.strings for e in parts(plain, name) if is_literal(e)]
    return tuple(
        Before(random.choice(list(WORD_SHAPES)), random.random() < 0.5, word, random.choice((category, None)))
        for word, category in random.choices(words, k=random.choice((0, 1, 2, 3)))
    )
