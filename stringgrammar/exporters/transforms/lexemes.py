"""Cutting words and open tokens for a lexer that takes the longest match and never goes back.

Such a lexer loses "ca" + "n't" when it may also read "can", and a number before a stop when it may read "3.5".
It is right if no lexeme can run on past a place where another one ends.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from stringgrammar.algorithms.first_follow import leading
from stringgrammar.algorithms.graphs import reachable, spread
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.algorithms.regular.automata import Automaton, determinised
from stringgrammar.algorithms.regular.characters import (
    WRITABLE,
    Ranges,
    common,
    holds,
    joined,
    ranges_of,
    without,
)
from stringgrammar.algorithms.regular.state_removal import BEGINNING, END, with_states_removed
from stringgrammar.algorithms.regular.syntax import Expression
from stringgrammar.cfg.rules import Item, Rules, nullable, with_words_split, words_of
from stringgrammar.exporters.formats.expressions import as_regex
from stringgrammar.exporters.transforms.open_tokens import (
    Languages,
    TokenRow,
    TokenRules,
    with_tokens_written,
)
from stringgrammar.lexicon.open_tokens import category_of

_LARGEST_LEXEME = 50_000  # parts of an expression
_MOST_WORK = 30_000  # lexemes times states; a bounded text with spaces has lexemes in the square of its bound
_ANY = 1  # the bit for a character that cannot be foretold
_Place = tuple[int, Ranges]  # a state within a lexeme, and the characters that would begin another


class LongLexemeError(Exception):
    """The token that it names makes too many lexemes, or too long a one."""


def with_words_cut(rules: Rules, languages: Languages) -> Rules:
    """A word is cut after any other that begins it, if its next letter could also follow that one."""
    bits = Numbering([""])
    following = _following(rules, lambda word: _ANY if word in languages else 1 << bits[word[0]])
    following = {word: mask for word, mask in following.items() if word not in languages}
    cuts: dict[str, int] = {}
    changed = True
    while changed:
        changed = False
        for word in list(following):
            places = (
                at for at in range(1, len(word)) if following.get(word[:at], 0) & (_ANY | 1 << bits[word[at]])
            )
            if at := cuts.get(word) or next(places, 0):
                known = following.get(word[at:])
                cuts[word], following[word[at:]] = at, (known or 0) | following[word]
                changed |= following[word[at:]] != known

    def pieces(word: str) -> Iterator[str]:
        while word in cuts:
            yield from pieces(word[: cuts[word]])
            word = word[cuts[word] :]
        yield word

    return _respelt(rules, pieces) if cuts else rules


def _respelt(rules: Rules, pieces: Callable[[str], Iterator[str]]) -> Rules:
    return [each.having(dict.fromkeys(each.options)) for each in with_words_split(rules, pieces)]


def _following(rules: Rules, first_bit: Callable[[str], int]) -> dict[str, int]:
    """For each word, the characters that can come directly after it."""
    optional = {number for number in nullable(rules) if isinstance(number, int)}
    nodes = Numbering[Item](range(len(rules)))
    rows = [
        (number, [nodes[item] for item in row]) for number, each in enumerate(rules) for row in each.options
    ]
    corners: list[set[int]] = [set() for _ in nodes]
    for number, row in rows:
        corners[number].update(leading(row, optional))
    first = spread([first_bit(item) if isinstance(item, str) else 0 for item in nodes], corners)
    after = [0] * len(nodes)
    ended: list[set[int]] = [set() for _ in nodes]
    for number, row in rows:
        mask, is_last = 0, True
        for node in reversed(row):
            after[node] |= mask
            if is_last:
                ended[node].add(number)
            mask, is_last = (mask | first[node], is_last) if node in optional else (first[node], False)
    return {
        item: mask for item, mask in zip(nodes, spread(after, ended), strict=True) if isinstance(item, str)
    }


@dataclass(frozen=True, slots=True)
class Cuts:
    """With open tokens, every lexeme ends `before` each of some characters, and `after` each of some others."""

    before: Ranges
    after: Ranges

    def written(self, rules: Rules, languages: Languages) -> tuple[Rules, dict[str, str]]:
        """The rules with their words cut and their tokens written out, as `with_tokens_written` gives them."""
        rules = self.in_words(rules, languages)
        return with_tokens_written(rules, languages, self._in_tokens(rules, languages), as_regex)

    def in_words(self, rules: Rules, languages: Languages) -> Rules:
        def pieces(word: str) -> Iterator[str]:
            codes = [] if word.removesuffix(" ") in languages else list(map(ord, word))
            pairs = enumerate(pairwise(codes), 1)
            places = [at for at, (one, other) in pairs if holds(self.after, one) or holds(self.before, other)]
            return (word[start:end] for start, end in pairwise([0, *places, len(word)]))

        return _respelt(rules, pieces)

    def _in_tokens(self, rules: Rules, languages: Languages) -> Callable[[str, Automaton], TokenRules]:
        words = {word for word in words_of(rules) if word.removesuffix(" ") not in languages}
        initials = ranges_of(word[0] for word in words)

        def shaped(word: str, language: Automaton) -> TokenRules:
            pattern = word.split("\t")[1]
            others = (each for other, each in languages.items() if other.split("\t")[1] != pattern)
            rivals = joined(
                [*initials, *(span for each in others for arcs in each.arcs for span in _read(arcs))]
            )
            is_closed = not any(languages[word].arcs[state] for state in languages[word].finals)
            # A text that nothing else begins like, and that shows its own end, as a quotation does, can stay whole.
            if is_closed and not common(_read(language.arcs[0]), rivals) and (whole := _expression(language)):
                return [[(whole,)]]
            if (found := self._lexemes(language)) is None:
                raise LongLexemeError(f"the token {category_of(word)} {pattern}")
            return found

        return shaped

    def _lexemes(self, language: Automaton) -> TokenRules | None:
        """A rule for each state at which a lexeme can start."""
        arcs = language.arcs
        cut_at = {state for state, found in enumerate(arcs) if common(_read(found), self.before)}
        cut_at.update(to for found in arcs for ranges, to in found if arcs[to] and common(ranges, self.after))

        @cache
        def moves(place: _Place) -> list[tuple[Ranges, _Place]]:
            state, barred = place
            allowed = [(without(ranges, barred), to) for ranges, to in arcs[state]]
            found = [(without(ranges, self.after), (to, self.before)) for ranges, to in allowed]
            found += [(common(ranges, self.after), (to, WRITABLE)) for ranges, to in allowed]
            return [move for move in found if move[0]]

        def lexeme(start: _Place, ends: set[_Place]) -> Expression | None:
            return _expression(determinised([start], moves, lambda places: not ends.isdisjoint(places)))

        numbers = Numbering([0])
        endings: list[defaultdict[int, set[_Place]]] = []
        work = 0
        for state in numbers.by_number:
            firsts = [place for _, place in moves((state, ()))]
            places = reachable(firsts, lambda place: [target for _, target in moves(place)])
            ends: defaultdict[int, set[_Place]] = defaultdict(set)
            endings.append(ends)
            for place in places:
                if place[0] in language.finals:
                    ends[END].add(place)
                if place[0] in cut_at:
                    ends[numbers[place[0]]].add(place)
            work += len(ends) * len(places)
            if work > _MOST_WORK:
                return None
        rules: list[list[TokenRow]] = []
        for state, ends in zip(numbers.by_number, endings, strict=True):
            rules.append([])
            for end, finals in ends.items():
                if (expression := lexeme((state, ()), finals)) is None:
                    return None
                rules[-1].append((expression,) if end == END else (expression, end))
        return rules


def _read(arcs: tuple[tuple[Ranges, int], ...]) -> Ranges:
    return joined(span for ranges, _ in arcs for span in ranges)


def _expression(language: Automaton) -> Expression | None:
    graph = with_states_removed(language, _LARGEST_LEXEME)
    return graph[BEGINNING][END] if len(graph) == 1 else None
