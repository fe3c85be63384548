"""What can follow a prefix. All that the recogniser expects leads to a sentence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from stringgrammar.algorithms.graphs import bits, union
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.cfg.packed import TerminalKey, terminal_key
from stringgrammar.elimination.cache import packed_cached
from stringgrammar.engines.chart.left_corner import too_ambiguous
from stringgrammar.engines.recogniser import Column, recogniser_of
from stringgrammar.lexicon.natural import Attachments, attachments_of, first_letter
from stringgrammar.lexicon.open_texts import open_beginnings
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.lexicon.tokeniser import Tokeniser
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Word
from stringgrammar.support.collector import paused_collector

LITERALS = "(literal)"  # stands for the category of words that rules spell out
Tokens = tuple[str, ...]
Groups = Mapping[str, tuple[str, ...]]
Listed = tuple[str, str]  # a category, and a word or a shape


@dataclass(frozen=True, slots=True)
class Completion:
    """What can follow a prefix and still lead to a sentence.

    `words` maps each category to its words, sorted. An entry of several words is given whole, or from where
    the prefix ends inside it. `guesses` maps categories to the shapes of the unlisted words that would do,
    and to the expressions of their open tokens, between slashes.
    `unknown` lists the prefix's tokens that the grammar lacks. In natural spelling, `attached` lists those of
    the words that follow the prefix without a space.
    """

    can_end: bool
    words: Groups = field(default_factory=dict)
    guesses: Groups = field(default_factory=dict)
    unknown: tuple[str, ...] = ()
    attached: tuple[str, ...] = ()

    @property
    def viable(self) -> bool:
        """Whether any sentence begins with the prefix."""
        return bool(self.can_end or self.words or self.guesses)


class Completer:
    @paused_collector()
    def __init__(
        self, grammar: Grammar | BNF, guess: bool = True, budget: float = 1, ignore_case: bool = False
    ) -> None:
        source, tables = source_of(grammar), packed_cached(grammar, budget)
        self._lexicon, self._budget = source.lexicon, budget
        self._scanner = Scanner(source, guess, ignore_case)
        self._tokeniser = Tokeniser(self._scanner)
        shapes = [(each.entry, each.shape) for each in self._lexicon.guesses if guess]
        shapes += [(token.entry, str(token)) for token in self._lexicon.open_tokens]
        self._shapes = [(self._lexicon.profile_of(entry), (entry.category, shape)) for entry, shape in shapes]
        listed = (profile for profile, entries in enumerate(self._lexicon.entries_by_profile) if entries)
        keys: list[TerminalKey] = [*listed, *source.literals(), *(profile for profile, _ in self._shapes)]
        self._keys = Numbering(dict.fromkeys(keys))
        self._recogniser = recogniser_of(tables, self._keys)
        # An editor asks about the same prefixes, and meets the same word classes, again and again.
        self._expected = lru_cache(256)(self._find_expected)
        self._listed = lru_cache(64)(self._find_listed)

    def complete(self, prefix: str | Iterable[str], natural: bool = False) -> Completion:
        """A list of tokens is taken as it is."""
        after = self._naturally_after if natural else self._after
        found = list(map(after, self._tokeniser.readings(prefix, unfinished=True)))
        viable = [completion for completion in found if completion.viable]
        if len(viable) < 2:
            return viable[0] if viable else min(found, key=lambda completion: len(completion.unknown))
        return Completion(
            any(completion.can_end for completion in viable),
            _grouped(pair for completion in viable for pair in _pairs(completion.words)),
            _grouped(pair for completion in viable for pair in _pairs(completion.guesses)),
            attached=tuple(sorted({word for completion in viable for word in completion.attached})),
        )

    @cached_property
    def _attachments(self) -> Attachments:
        return attachments_of(self._scanner.grammar)

    def _naturally_after(self, tokens: Tokens) -> Completion:
        found, attachments = self._after(tokens), self._attachments
        spell = attachments.sentence if first_letter("".join(tokens)) is None else attachments.joined
        spelt = {word: spell(word.split(" ")) for _, word in _pairs(found.words)}
        attached = {
            spelt[word]
            for word in spelt
            if tokens and (tokens[-1] in attachments.right or word.partition(" ")[0] in attachments.left)
        }
        words = _grouped((category, spelt[word]) for category, word in _pairs(found.words))
        return replace(found, words=words, attached=tuple(sorted(attached)))

    def _after(self, tokens: Tokens) -> Completion:
        can_end, keys = self._expected(tokens)
        words, guesses = self._listed(keys)
        unknown, guessed = self._scanner.unlisted(tokens)
        if begun := list(self._entries_begun(tokens)):
            rests = [
                (_category(word), rest) for start, word, rest in begun if self._fits(tokens[:start], word)
            ]
            pairs = [*_pairs(words), *rests]
            if guessed:
                # A token is no longer guessed once an entry of several words covers it.
                lost = {
                    rest
                    for *_, rest in begun
                    if not any(self._expected((*tokens, *map(self._scanner.spelt, rest.split(" ")))))
                }
                pairs = [(category, word) for category, word in pairs if word not in lost]
            words = _grouped(pairs)
            unknown = tuple(token for token in unknown if token not in tokens[begun[0][0] :])
        for start, token in open_beginnings(self._lexicon.open_tokens, tokens):
            if self._fits(tokens[:start], Word("", token.entry)):
                guesses = _grouped([*_pairs(guesses), (token.entry.category, f"the rest of {token}")])
                unknown = tuple(each for each in unknown if each not in tokens[start:])
        return Completion(can_end, dict(words), dict(guesses), unknown)

    def _find_expected(self, tokens: Tokens) -> tuple[bool, int]:
        column: Column | None = self._recogniser.first
        ending: defaultdict[int, list[tuple[Column, int]]] = defaultdict(list)
        allowance = limits.CHART_EDGES.limit(self._budget)
        for at, matches in enumerate([*self._scanner.scan(tokens), []]):
            keys = [(match.end, self._mask(match.word)) for match in matches]
            if at:
                ahead = union(key for _, key in keys) if at < len(tokens) else None
                column = self._recogniser.after(ending.pop(at), ahead) if at in ending else None
            if column and (allowance := allowance - column.steps) < 0:
                raise too_ambiguous(at, self._budget)
            for end, key in keys:
                if column and key & column.expected:
                    ending[end].append((column, key))
        return (column.can_end, column.expected) if column else (False, 0)

    def _mask(self, word: Word) -> int:
        return 1 << self._keys[terminal_key(word, self._lexicon)]

    def _find_listed(self, mask: int) -> tuple[Groups, Groups]:
        keys = set(map(self._keys.by_number.__getitem__, bits(mask)))
        by_profile = self._lexicon.entries_by_profile
        words = [(e.category, e.word) for key in keys if isinstance(key, int) for e in by_profile[key]]
        words += [(LITERALS, key) for key in keys if isinstance(key, str)]
        return _grouped(words), _grouped(shape for key, shape in self._shapes if key in keys)

    def _entries_begun(self, tokens: Tokens) -> Iterator[tuple[int, Word, str]]:
        """The entries and literals that the tokens may end inside: where each starts, and what is left of it."""
        for start in range(max(len(tokens) - self._scanner.longest + 1, 0), len(tokens)):
            for word in self._scanner.begun.get(tokens[start:], ()):
                yield start, word, word.text.split(" ", len(tokens) - start)[-1]

    def _fits(self, tokens: Tokens, word: Word) -> bool:
        return bool(self._expected(tokens)[1] & self._mask(word))


def _category(word: Word) -> str:
    return word.entry.category if word.entry else LITERALS


def _pairs(groups: Groups) -> Iterator[Listed]:
    return ((category, word) for category, words in groups.items() for word in words)


def _grouped(pairs: Iterable[Listed]) -> Groups:
    groups: defaultdict[str, set[str]] = defaultdict(set)
    for category, word in pairs:
        groups[category].add(word)
    return {category: tuple(sorted(groups[category])) for category in sorted(groups)}


def listing(completion: Completion, most: int | None = None) -> Sequence[str]:
    """One line for each category, with `most` words at most, and then its shapes."""
    lines = []
    for category in sorted({*completion.words, *completion.guesses}):
        words = completion.words.get(category, ())
        shown = [quoted(word) if {" ", '"'} & set(word) else word for word in words[:most]]
        if len(shown) < len(words):
            shown.append(f"… ({len(words):,} in all)")
        if category in completion.guesses:
            shown.append(f"(unlisted: {' '.join(completion.guesses[category])})")
        lines.append(f"{category}: {' '.join(shown)}")
    if attached := completion.attached:
        is_all = {word for _, word in _pairs(completion.words)} == set(attached)
        shown = ["any of these words"] if is_all else [quoted(word) for word in attached[:most]]
        lines.append(
            f"No space comes before {' '.join(shown)}{'' if is_all or len(shown) == len(attached) else ' …'}"
        )
    return lines


def quoted(text: str) -> str:
    """In double quotes, as the `.sg` notation writes it."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
