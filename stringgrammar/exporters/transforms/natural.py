"""Natural spelling for the targets that read characters: which spaces go, and where the capital comes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache

from stringgrammar.algorithms.regular.automata import Automaton, determinised
from stringgrammar.algorithms.regular.characters import Ranges, common, holds, joined, ranges_of, without
from stringgrammar.cfg.composition import beginning_with, composed
from stringgrammar.cfg.rules import START, Definition, Item, Row, Rules, nullable
from stringgrammar.exporters.transforms.open_tokens import Languages
from stringgrammar.exporters.transforms.spaces import SPACE
from stringgrammar.lexicon.natural import MARKS, Attachments, capital_of, capitalised, first_letter


def naturally_spaced(rules: Rules, attachments: Attachments, languages: Languages) -> Rules:
    """Like `spaced`. The transducer's state tells whether a space is due."""

    def attaches(word: str) -> bool:
        return word.partition(" ")[0] in attachments.left

    def step(word: str, is_due: bool) -> list[tuple[Row, bool]]:
        tokens = word.split(" ")
        space = (SPACE,) if is_due and not attaches(word) else ()
        return [((*space, attachments.joined(tokens)), tokens[-1] not in attachments.right)]

    rules = _with_attached_words_apart(rules, beginning_with(rules, attaches))
    attached, apart = beginning_with(rules, attaches), beginning_with(rules, lambda word: not attaches(word))
    undecided = (attached & apart) | nullable(rules)

    def prefix(item: Item, is_due: bool) -> tuple[Row, bool]:
        if item in undecided:
            return (), is_due
        return (SPACE,) if is_due and item in apart else (), False

    def named(each: Definition, is_due: bool, leaves_due: bool | None) -> Definition:
        each = _variant(each, "spaced", "brings its own space") if is_due else each
        if leaves_due is None:
            return each
        if leaves_due:
            return _variant(each, "apart", "its last word does not attach to the right")
        return _variant(each, "attached", "no space is due to its right")

    return _capitalised(composed(rules, False, step, prefix, named), languages)


def _variant(each: Definition, suffix: str, narrowing: str) -> Definition:
    return each.piece(suffix, f"from {each.name}: {narrowing}")


def _with_attached_words_apart(rules: Rules, attached: set[Item]) -> Rules:
    """The other words of a class that has attached ones get a class, so that their space is written once."""
    result = list(rules)
    for number, each in enumerate(rules):
        if each.is_word_class and number in attached:
            apart = [row for row in each.options if row[0] not in attached]
            if apart:
                options = (*(row for row in each.options if row[0] in attached), (len(result),))
                result[number] = replace(each, options=options, is_word_class=False)
                result.append(each.piece("words", "", apart))
    return result


def _capitalised(rules: Rules, languages: Languages) -> Rules:
    """The state tells whether the capital is still to come. New variants of tokens are added to `languages`."""

    @cache
    def step(word: str, is_due: bool) -> list[tuple[Row, bool]]:
        if not is_due:
            return [((word,), False)]
        if word not in languages:
            return [((capitalised(word),), first_letter(word) is None)]
        found: list[tuple[Row, bool]] = []
        for stays_due, remark in ((False, "capitalised"), (True, "letterless")):
            if (language := with_capital(languages[word], stays_due)).arcs:
                variant = word if language == languages[word] else f"{word}\t{remark}"
                languages[variant] = language
                found.append(((variant,), stays_due))
        return found

    affected = beginning_with(rules, lambda word: step(word, True) != step(word, False)) | nullable(rules)

    def named(each: Definition, is_due: bool, stays_due: bool | None) -> Definition:
        if stays_due:
            return _variant(each, "marks", "has no letter")
        return _variant(each, "first", "begins the sentence") if is_due and each is not rules[START] else each

    return composed(rules, True, step, lambda item, is_due: ((), is_due and item in affected), named)


@cache
def _small_letters() -> list[str]:
    cased = map(chr, range(0x20000))  # no later script has capitals
    return [letter for letter in cased if capital_of(letter) != letter]


@lru_cache(64)
def _marks_and_capitals(ranges: Ranges) -> tuple[Ranges, Ranges]:
    small = [letter for letter in _small_letters() if holds(ranges, ord(letter))]
    others = without(ranges, joined([*MARKS, *ranges_of(small)]))
    return common(ranges, MARKS), joined([*others, *ranges_of(map(capital_of, small))])


def with_capital(language: Automaton, stays_due: bool) -> Automaton:
    """The token's texts as they begin a sentence; or, if the capital `stays_due`, its texts of marks alone."""

    def moves(place: tuple[int, bool]) -> Iterator[tuple[Ranges, tuple[int, bool]]]:
        state, is_due = place
        for ranges, target in language.arcs[state]:
            if is_due:
                marks, ranges = _marks_and_capitals(ranges)
                yield marks, (target, True)
            yield ranges, (target, False)

    def is_final(places: frozenset[tuple[int, bool]]) -> bool:
        return any(state in language.finals and is_due == stays_due for state, is_due in places)

    return determinised([(0, True)], moves, is_final)
