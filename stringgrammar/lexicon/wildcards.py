"""Where in a sentence a wildcard may stand, and the text that it has there."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate

from stringgrammar.algorithms.first_follow import END, FirstFollow
from stringgrammar.algorithms.interning import Numbering
from stringgrammar.lexicon.open_texts import FINAL_MARKS, Respelt, too_many_stretches
from stringgrammar.lexicon.open_tokens import entry_with
from stringgrammar.model import limits
from stringgrammar.model.grammar import Element, Grammar, String
from stringgrammar.model.lexicon import Entry, OpenToken


def _rules(strings: Sequence[String]) -> Iterator[tuple[Element, Sequence[Element]]]:
    """They give every sentence of the grammar, and more."""
    for string in strings:
        own = Element(string.name)
        yield from [(own, (own, own)), (own, ())] if string.is_set else ()
        for elements in (option.elements for option in string.options):
            yield own, elements
            if string.conjunction:
                joiner = string.conjunction.joiner
                yield from ((own, (own, joiner, *elements[zeroed:])) for zeroed in range(len(elements) + 1))


@lru_cache(16)  # new words bring a new grammar with the same strings
def _follow(
    strings: tuple[String, ...], starts: tuple[str, ...], category: str, side: int
) -> tuple[list[Element], bool]:
    """What can follow the category, and whether the end can. With a `side` of -1, the rules are read backwards."""
    numbers = Numbering([Element(category)])
    rules = [(numbers[lhs], [numbers[each] for each in rhs[::side]]) for lhs, rhs in _rules(strings)]
    roots = [numbers[Element(name)] for name in starts]
    sets = FirstFollow(len(numbers), rules, range(len(numbers)), roots)
    near = [each for each, at in numbers.items() if sets.follow[0] & sets.terminal_bits[at]]
    return near, bool(sets.follow[0] & END)


class Wildcard:
    """With `is_whole`, the tokens are a whole sentence, and so its neighbours are ones that the rules allow.

    That makes a short command about twice as fast, and one of 60 words ten times.
    """

    def __init__(
        self, token: OpenToken, grammar: Grammar, spelt: Callable[[str], str], is_whole: bool
    ) -> None:
        self._token, self._grammar, self._spelt, self._is_whole = token, grammar, spelt, is_whole
        self._skips = {spelt(each).casefold() for each in " ".join(grammar.skips).split()}

    @cached_property
    def _neighbours(self) -> list[set[str] | None]:
        return [self._next_to(-1), self._next_to(1)] if self._is_whole else [None, None]

    def _next_to(self, side: int) -> set[str] | None:
        """The tokens on the right (1) or the left (-1), with "" for the sentence's end; or None for any."""
        grammar, lexicon = self._grammar, self._grammar.lexicon
        near, is_last = _follow(grammar.strings, grammar.starts, self._token.entry.category, side)
        categories = {each.name for each in near if not each.literal} - grammar.by_name.keys()
        unlisted = [each.entry for each in lexicon.guesses] + [each.entry for each in lexicon.open_tokens]
        if any(entry.category in categories for entry in unlisted):
            return None
        entries = [entry for entry in lexicon.entries if entry.category in categories] if categories else []
        words = [each.name for each in near if each.literal]
        words += [word for entry in entries for word in (entry.word, entry.spoken) if word]
        tokens = {self._spelt(word.split(" ")[min(side, 0)]).casefold() for word in words}
        return tokens | {""} if is_last else tokens

    def _bounds(self, tokens: Sequence[str], allowed: set[str] | None) -> list[int]:
        """The positions that come after one of these tokens, and perhaps after some skip words."""
        if allowed is None:
            return list(range(len(tokens)))
        found = [0] if "" in allowed else []
        for at, token in enumerate(map(str.casefold, tokens[:-1]), 1):
            if token in allowed or (token in self._skips and found[-1:] == [at - 1]):
                found.append(at)
        return found

    def entries(self, tokens: Sequence[str]) -> Iterator[tuple[int, int, Entry]]:
        """Each after its start and its end.

        A text never begins with a mark that clings to the word before it, and it loses a final stop.
        """
        if not (starts := self._bounds(tokens, self._neighbours[0])):
            return
        ends = [len(tokens) - at for at in reversed(self._bounds(tokens[::-1], self._neighbours[1]))]
        written = [token.written if isinstance(token, Respelt) else f" {token}" for token in tokens]
        text, offsets = "".join(written), [0, *accumulate(map(len, written))]
        if len(text) * len(starts) * len(ends) > 6 * limits.TOKEN_CHARACTERS:
            raise too_many_stretches(self._token)
        last = len(tokens)
        while last and FINAL_MARKS.issuperset(tokens[last - 1]):
            last -= 1
        for start in (start for start in starts if start < last):
            first = written[start][:1]
            if start and not (first.isspace() or first.isalnum()) and written[start - 1][-1:].isalnum():
                continue
            for end in (end for end in ends if end > start):
                if self._token.allows(typed := text[offsets[start] : offsets[min(end, last)]].lstrip()):
                    yield start, end, entry_with(self._token, typed, typed)
