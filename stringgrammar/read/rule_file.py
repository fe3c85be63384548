"""From the rules of a file in any notation but `.sg` to a source grammar.

A `RuleFile` is what a reader finds: names, places and features as they are written. Nothing transforms it.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from stringgrammar.algorithms.graphs import derivable, reachable
from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError, Place, did_you_mean
from stringgrammar.model.features import FeatureRule, Structure, is_built
from stringgrammar.model.grammar import Element, Grammar, Option, String
from stringgrammar.model.lexicon import Category, Entry, Lexicon, OpenToken
from stringgrammar.read.decoding import Source
from stringgrammar.read.linked import LinkedSource

# Looking for a near name takes time, so only the first few undefined names of a modest grammar get a hint.
_MOST_HINTS = 10
_MOST_NAMES_FOR_HINTS = 2_000
TOO_LONG = f"a rule may have {limits.OPTION_ELEMENTS} elements at most; split it"
_EMPTY_TERMINAL = Element("", literal=True)
_ESCAPED_QUOTE = re.compile(r"""\\(['"])""")
_EPSILONS = ("ε", "ϵ", "λ", "epsilon")


class WrittenRule(NamedTuple):
    """`name -> a b | c`: a name and some of its options. A rule with features, a weight or tags has just one."""

    name: str
    place: Place
    options: Sequence[Sequence[Element]]
    features: FeatureRule | None = None
    weight: float | None = None
    tags: tuple[tuple[int, str], ...] = ()


# The distinct right-hand sides of one name, each with the rule that first gives it.
_Alternatives = dict[tuple[tuple[Element, ...], FeatureRule | None, tuple[tuple[int, str], ...]], WrittenRule]


class Start(NamedTuple):
    name: str
    place: Place
    features: Structure | None = None


@dataclass
class RuleFile:
    """What a reader found. `first_uses` has the offset where each name first stands in an option.

    `transparent` has the strings that were made for groups and repetition, and `probabilities` has one for each
    name and option, if the file gives them.
    """

    source: Source
    rules: list[WrittenRule] = field(default_factory=list)
    start: Start | None = None
    first_uses: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    transparent: list[String] = field(default_factory=list)
    open_tokens: dict[str, OpenToken] = field(default_factory=dict)  # by pattern
    probabilities: dict[tuple[str, tuple[Element, ...]], float] = field(default_factory=dict)

    def note_empty_terminal(self, offset: int) -> None:
        message = "an empty terminal matches nothing; for an empty rule, write nothing after the arrow"
        self.notes.append(self.source.note(message, offset))

    def probability(self, name: str, elements: tuple[Element, ...]) -> float | None:
        return self.probabilities[name, elements] if self.probabilities else None


def nltk_terminal(text: str) -> Element:
    """NLTK's terminals have no escapes."""
    return Element(" ".join(text[1:-1].split()), literal=True)


def nltk_error(error: GrammarError) -> GrammarError:
    """The error with its real cause, if the line at fault holds something that NLTK's notations lack."""
    place = error.place
    if place and (found := _ESCAPED_QUOTE.search(place.text)):
        other = "double" if found[1] == "'" else "single"
        message = f"a backslash does not escape a quote here; put the word in {other} quotes, without it"
        return GrammarError(message, replace(place, column=found.start() + 1))
    return error


def grammar_of(file: RuleFile, *, strict: bool) -> Grammar:
    """The grammar of these rules. A name whose options are all single terminals becomes a category.

    A name with no rule is an error if `strict`, or if it leaves the grammar no sentence. Otherwise it gets a
    note, since NLTK's grammars use such names for words that are added later.
    """
    start = _start(file)
    by_name = _alternatives_by_name(file)
    undefined = dict(_undefined(file, start, by_name))
    if undefined and strict:
        raise next(iter(undefined.values()))
    if undefined and (needed := _needed(start.name, file.rules, undefined)):
        error = undefined[needed]
        message = error.message.replace(
            " has no rule", " has no rule, which leaves the grammar no sentence", 1
        )
        raise GrammarError(message, error.place)
    categories = {name: each for name, each in by_name.items() if name != start.name and _are_words(each)}
    strings = [_string(name, each, file) for name, each in by_name.items() if name not in categories]
    return Grammar(
        name=Path(file.source.name).stem,
        starts=(start.name,),
        strings=(*strings, *file.transparent, *(String(name, ()) for name in undefined)),
        lexicon=_lexicon(categories, file),
        start_features=_without_meanings(start.features) if start.features else None,
        has_features=start.features is not None,
        files=file.source.other_files if isinstance(file.source, LinkedSource) else (),
        notes=(*file.notes, *map(str, undefined.values())),
    )


def _start(file: RuleFile) -> Start:
    """The declared start, or else the left side of the first rule."""
    if not file.rules:
        message = "the file has no rules; check that it is the grammar you meant"
        raise GrammarError(message, file.source.place(1))
    name, place, _, features, *_ = file.rules[0]
    return file.start or Start(name, place, features.mother if features else None)


def _alternatives_by_name(file: RuleFile) -> dict[str, _Alternatives]:
    """A repeated option counts once, and one with an empty terminal not at all."""
    by_name: dict[str, _Alternatives] = {}
    for rule in file.rules:
        alternatives = by_name.setdefault(rule.name, {})
        for elements in rule.options:
            if len(elements) > limits.OPTION_ELEMENTS:
                raise GrammarError(TOO_LONG, rule.place)
            if not (file.notes and _EMPTY_TERMINAL in elements):  # no note, no empty terminal to look for
                alternatives.setdefault((tuple(elements), rule.features, rule.tags), rule)
    return by_name


def _undefined(file: RuleFile, start: Start, defined: Collection[str]) -> Iterator[tuple[str, GrammarError]]:
    """Each name that has no rule, with the error that points to its first use."""
    used = dict.fromkeys([start.name, *file.first_uses])
    for count, name in enumerate(name for name in used if name not in defined):
        place = start.place if name == start.name else file.source.place_at(file.first_uses[name])
        gets_hint = count < _MOST_HINTS and len(defined) < _MOST_NAMES_FOR_HINTS
        hint = did_you_mean(name, defined) if gets_hint else ""
        advice = hint or "; add one, or quote it if it is a word"
        if name in _EPSILONS:
            advice = "; for an empty option, write nothing at all"
        yield name, GrammarError(f"'{name}' has no rule{advice}", place)


def _needed(start: str, rules: Sequence[WrittenRule], undefined: Collection[str]) -> str | None:
    """An undefined name for lack of which the start can produce nothing."""
    needs = [
        (rule.name, [element.name for element in elements if not element.literal])
        for rule in rules
        for elements in rule.options
    ]
    productive = derivable(needs)
    lacks: dict[str, list[str]] = {}
    for name, elements in needs:
        if name not in productive:
            lacks.setdefault(name, []).extend(each for each in elements if each not in productive)
    return next(
        (name for name in reachable([start], lambda each: lacks.get(each, ())) if name in undefined), None
    )


def _are_words(alternatives: _Alternatives) -> bool:
    for elements, _, _ in alternatives:
        if len(elements) != 1 or not elements[0].literal:
            return False
    return bool(alternatives)


def _string(name: str, alternatives: _Alternatives, file: RuleFile) -> String:
    options = []
    for (row, features, tags), rule in alternatives.items():
        core, probability = 0 if len(row) == 1 else None, file.probability(name, row)
        options.append(Option(row, None, core, None, features, rule.place, probability, rule.weight, tags))
    return String(name, tuple(options), place=options[0].place if options else None)


def _lexicon(by_name: dict[str, _Alternatives], file: RuleFile) -> Lexicon:
    categories = [Category(name, (), next(iter(words.values())).place) for name, words in by_name.items()]
    entries = [
        Entry(
            row[0].name,
            name,
            (),
            features.mother if features else None,
            probability=file.probability(name, row),
            weight=rule.weight,
            tags=tuple(tag for _, tag in tags) if tags else (),
        )
        for name, words in by_name.items()
        for (row, features, tags), rule in words.items()
    ]
    tokens = tuple(file.open_tokens.values())
    categories += [Category(token.entry.category, (), token.place) for token in tokens]
    return Lexicon(tuple(categories), tuple(entries), open_tokens=tokens)


def _without_meanings(structure: Structure) -> Structure:
    """A start that is taken from the first rule does not ask for the meaning which that rule builds."""
    kept = (
        (name, _without_meanings(value) if isinstance(value, Structure) else value)
        for name, value in structure.features
        if not is_built(value)
    )
    return replace(structure, features=tuple(kept))
