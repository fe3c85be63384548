"""Word categories, the entries in them, open tokens, and the rules for guessing unlisted words."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase, translate
from functools import cached_property
from operator import attrgetter

from stringgrammar.algorithms.interning import Memo
from stringgrammar.model.errors import Place
from stringgrammar.model.features import Structure


@dataclass(frozen=True, slots=True)
class Meaning:
    """A lambda term as the grammar writes it. `interpret` reads it."""

    text: str
    place: Place


@dataclass(frozen=True, slots=True)
class Category:
    """One that `is_open` gets its words at run time, and is compiled for any that may come."""

    name: str
    subcategories: tuple[str, ...] = ()
    place: Place | None = None
    is_open: bool = False


@dataclass(frozen=True)
class SpellingSet:
    """Some words and glob patterns, all in lower case."""

    words: tuple[str, ...]
    patterns: tuple[str, ...]

    @cached_property
    def _words(self) -> frozenset[str]:
        return frozenset(self.words)

    @cached_property
    def _any_pattern(self) -> re.Pattern[str]:
        return re.compile("|".join(map(translate, self.patterns)) or "(?!)")

    def __contains__(self, token: str) -> bool:
        return token in self._words or bool(self._any_pattern.match(token))


@dataclass(frozen=True, slots=True)
class WordShape:
    """A set of spellings that `before` can name."""

    name: str
    included: SpellingSet
    excepted: SpellingSet


def shapes_of(text: str, shapes: Iterable[WordShape]) -> tuple[str, ...]:
    """The names of the shapes that the first token of the text has."""
    token = text.partition(" ")[0].lower()
    return tuple(shape.name for shape in shapes if token in shape.included and token not in shape.excepted)


Need = tuple[str, bool]  # the name of a shape, and whether the next word must have it or must not


@dataclass(frozen=True, slots=True)
class Entry:
    """One reading of a word. The word may hold single spaces; the subcategories are sorted.

    `shapes` and `needs` are what the `before` statements see of it, and ask of the word after it. It is `open`
    if an open token gave it. A spelt number with hyphens is also heard as it is `spoken`, with spaces for them.
    """

    word: str
    category: str
    subcategories: tuple[str, ...] = ()
    features: Structure | None = None
    meaning: Meaning | None = None
    guessed: bool = False
    shapes: tuple[str, ...] = ()
    needs: tuple[Need, ...] = ()
    open: bool = False
    probability: float | None = None
    lemma: str | None = field(default=None, compare=False)  # of an inflected form that is spelt otherwise
    spoken: str | None = field(default=None, compare=False, repr=False)
    weight: float | None = None
    tags: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Guess:
    """An unlisted word of this shape gets this entry. A shape is `capital`, `digits` or a glob pattern."""

    shape: str
    entry: Entry

    def fit(self, word: str) -> int:
        """0 if the word has another shape; otherwise larger the more the shape says."""
        if self.shape == "digits":
            return 2_000 * (word[0].isdigit() and not any(map(str.isalpha, word)))
        if self.shape == "capital":
            return 1_000 * word[0].isupper()
        if fnmatchcase(word, self.shape) and any(map(str.isalnum, word)):
            return 1 + len(self.shape.replace("*", ""))
        return 0


@dataclass(frozen=True)
class OpenToken:
    """Any text that matches the regular expression gets this entry, unless it is one of the `excepted` words.

    With a `decimal_mark` it means a number. Once the grammar is cut to examples, `met` has the texts in those.
    Once it is cut to a `vocabulary`, each word of a text must be in that. A wildcard matches any words.
    """

    pattern: str
    entry: Entry
    place: Place
    excepted: tuple[str, ...] = ()
    decimal_mark: str | None = None
    met: tuple[str, ...] = ()
    vocabulary: tuple[str, ...] | None = None
    is_wildcard: bool = False

    @cached_property
    def _vocabulary(self) -> frozenset[str]:
        return frozenset(self.vocabulary or ())

    def allows(self, text: str) -> bool:
        return self.vocabulary is None or self._vocabulary.issuperset(text.split(" "))

    @cached_property
    def excepted_words(self) -> frozenset[str]:
        return frozenset(self.excepted)

    def __str__(self) -> str:
        return f"/{self.pattern}/"


@dataclass(frozen=True, slots=True)
class Respelling:
    """A stem with this ending takes the replacement for it. The ending may hold sets, as in "[^aeiou]y"."""

    ending: str
    replacement: str
    prefix: str = ""


@dataclass(frozen=True, slots=True)
class Form:
    """A way to spell a stem, such as its plural: by the first rule that fits."""

    name: str
    respellings: tuple[Respelling, ...]


@dataclass(frozen=True, slots=True)
class Inflected:
    """A form, and the subcategories that it adds, each with its place."""

    form: str
    added: tuple[tuple[str, Place], ...]


@dataclass(frozen=True, slots=True)
class Inflection:
    """An inflection class: the entries that one stem gives."""

    name: str
    parts: tuple[Inflected, ...]


def tokens_of(words: Iterable[str]) -> Iterator[str]:
    """The tokens of a user's list of words."""
    for word in [words] if isinstance(words, str) else words:
        yield from unicodedata.normalize("NFC", word).split()


Profile = tuple[str, tuple[str, ...], Structure | None, tuple[str, ...], tuple[Need, ...]]


_profile: Callable[[Entry], Profile] = attrgetter("category", "subcategories", "features", "shapes", "needs")


def wordless_entry(profile: Profile) -> Entry:
    category, subcategories, features, shapes, needs = profile
    return Entry("", category, subcategories, features, shapes=shapes, needs=needs)


@dataclass(frozen=True)
class Lexicon:
    """The words of a grammar.

    Entries that differ only in their word and its meaning share a numbered *profile*. No restriction can
    tell them apart, so elimination works on profiles and its cost does not depend on the number of words.
    Each of the `paradigms` holds the inflected forms of one stem. A guess is listed once for each combination
    of the `shapes`. The `forms`, `inflections` and `groups` are kept for words that come later.
    """

    categories: tuple[Category, ...] = ()
    entries: tuple[Entry, ...] = ()
    guesses: tuple[Guess, ...] = ()
    paradigms: tuple[tuple[Entry, ...], ...] = field(default=(), compare=False, repr=False)
    shapes: tuple[WordShape, ...] = ()
    open_tokens: tuple[OpenToken, ...] = ()
    forms: tuple[Form, ...] = field(default=(), compare=False, repr=False)
    inflections: tuple[Inflection, ...] = field(default=(), compare=False, repr=False)
    groups: tuple[tuple[str, tuple[str, ...]], ...] = field(default=(), compare=False, repr=False)
    memo: Memo = field(default_factory=Memo, init=False, compare=False, repr=False)

    def extended(
        self,
        entries: tuple[Entry, ...],
        paradigms: tuple[tuple[Entry, ...], ...],
        open_tokens: tuple[OpenToken, ...],
    ) -> "Lexicon":
        """With more entries and paradigms, and with the same open tokens but for what they leave out."""
        made = replace(
            self,
            entries=self.entries + entries,
            paradigms=self.paradigms + paradigms,
            open_tokens=open_tokens,
        )
        if self.entries:  # their profiles need not be looked at again
            profiles = dict.fromkeys([*self.profile_numbers, *map(_profile, entries)])
            vars(made)["profile_numbers"] = {profile: number for number, profile in enumerate(profiles)}
        return made

    @cached_property
    def profile_numbers(self) -> dict[Profile, int]:
        """The listed entries come last, so that adding some changes no number."""
        unlisted = [*(each.entry for each in self.guesses), *(each.entry for each in self.open_tokens)]
        profiles = dict.fromkeys(map(_profile, (*unlisted, *self.entries)))
        return {profile: number for number, profile in enumerate(profiles)}

    @cached_property
    def profiles(self) -> tuple[Entry, ...]:
        """For each profile, an entry with no word."""
        return tuple(map(wordless_entry, self.profile_numbers))

    def profile_of(self, entry: Entry) -> int:
        return self.profile_numbers[_profile(entry)]

    @cached_property
    def entries_by_profile(self) -> tuple[tuple[Entry, ...], ...]:
        """For each profile, its listed entries. A profile that only a guess or an open token has gets none."""
        grouped: list[list[Entry]] = [[] for _ in self.profile_numbers]
        for entry in self.entries:
            grouped[self.profile_of(entry)].append(entry)
        return tuple(map(tuple, grouped))

    @cached_property
    def _guesses_by_shape(self) -> dict[str, list[tuple[int, Guess]]]:
        grouped: dict[str, list[tuple[int, Guess]]] = {}
        for number, guess in enumerate(self.guesses):
            grouped.setdefault(guess.shape, []).append((number, guess))
        return grouped

    @cached_property
    def _endings(self) -> list[tuple[str, Guess]]:
        """One guess of each shape, after the letters that the shape ends in. They rule most shapes out."""
        return [
            ("" if shape in ("digits", "capital") else re.split(r"[]*?]", shape)[-1], guesses[0][1])
            for shape, guesses in self._guesses_by_shape.items()
        ]

    def guess(self, word: str) -> tuple[Entry, ...]:
        """Entries for an unlisted word, by the shapes that fit it most closely."""
        fits = {guess.shape: guess.fit(word) for ending, guess in self._endings if word.endswith(ending)}
        best = max(fits.values(), default=0)
        shapes = shapes_of(word, self.shapes)
        closest = (
            each for shape, fit in fits.items() if fit == best > 0 for each in self._guesses_by_shape[shape]
        )
        chosen = dict.fromkeys(each.entry for _, each in sorted(closest) if each.entry.shapes == shapes)
        return tuple(replace(entry, word=word, guessed=True) for entry in chosen)
