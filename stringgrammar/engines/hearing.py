"""Text as people say it, for any engine: which reading comes first, what to skip, and what wildcards cover."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from heapq import merge
from itertools import chain, islice
from math import inf
from typing import NamedTuple

from stringgrammar.engines.chart.changes import Changes, changed, cheapest_changes, first_words
from stringgrammar.lexicon.arcs import Change, cost_of, scanned
from stringgrammar.lexicon.offsets import spans_in
from stringgrammar.lexicon.open_texts import FINAL_MARKS, straight
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.lexicon.tokeniser import Tokeniser
from stringgrammar.model.result import Analysis, Engine, Result

Tokens = tuple[str, ...]
_MOST_TRIES = 8  # the chart parser has accepted each, so only an engine with a limit needs a second


class Shortened(NamedTuple):
    """What is left of a sentence, the words that were skipped, and the sentence with spaces in their place."""

    rest: str | Tokens
    skipped: Tokens
    blanked: str


def _folded(tokens: Iterable[str]) -> Tokens:
    return tuple(map(str.casefold, map(straight, tokens)))


class Hearing:
    """`chart` gives a chart parser with the same scanner. It is called only where a choice is to be made."""

    def __init__(self, scanner: Scanner, tokeniser: Tokeniser, chart: Callable[[], Engine]) -> None:
        self._scanner, self._tokeniser, self._chart = scanner, tokeniser, chart
        self._skips = {_folded(word.split(" ")): word for word in scanner.grammar.skips}
        self._by_first: dict[str, list[Tokens]] = {}
        for skip in sorted(self._skips, key=len, reverse=True):
            self._by_first.setdefault(skip[0], []).append(skip)

    def readings(self, sentence: str | Tokens) -> Iterable[Tokens]:
        """The tokeniser's. First come those in which wildcards cover least, or no open token takes the stop."""
        readings: Iterable[Tokens] = self._tokeniser.each_reading(sentence)
        if self._scanner.wildcards and len(readings := list(readings)) > 1:
            readings = sorted(readings, key=self._covered)
        if self._scanner.patterns and isinstance(sentence, str):
            bare = (text := sentence.rstrip()).rstrip("".join(FINAL_MARKS - self._scanner.tokens))
            if bare and bare != text:
                return chain(filter(self._ends_closed, self._tokeniser.readings(bare)[:1]), readings)
        return readings

    def _covered(self, tokens: Tokens) -> float:
        return next((sum(map(cost_of, words)) for words in first_words(self._chart(), tokens)), inf)

    def _ends_closed(self, tokens: Tokens) -> bool:
        """Whether the first analysis ends with a listed word."""
        found = first_words(self._chart(), tokens) if tokens[-1] in self._scanner.tokens else ()
        return any(not (last.entry and last.entry.open) for *_, last in found)

    def by_coverage(self, parse: Callable[[Tokens, int], Result], tokens: Tokens, most: int) -> Result:
        """For an engine with an order of its own: it parses again with just the wildcards of each best tree."""
        matches = self._scanner.scan(tokens)
        whole, result = scanned(tokens, matches), parse(tokens, most)
        if result.count < 2 or not result.analyses:
            return result
        found: Counter[Analysis] = Counter()
        for words in first_words(self._chart(), whole, most):
            kept = [[each for each in row if not cost_of(each.word) or each.word in words] for row in matches]
            found |= Counter(parse(scanned(tokens, kept), most).analyses)
        return replace(result, analyses=tuple(islice((found | Counter(result.analyses)).elements(), most)))

    def skips_in(self, tokens: Sequence[str]) -> list[Change]:
        """Each place where a skip word stands, in any letter case."""
        folded = _folded(tokens)
        found = ((at, skip) for at, token in enumerate(folded) for skip in self._by_first.get(token, ()))
        return [Change(at, at + len(skip)) for at, skip in found if folded[at : at + len(skip)] == skip]

    def shortened(self, sentence: str | Tokens) -> Iterator[Shortened]:
        """What may be a sentence once some words are skipped, with the fewest skipped first."""
        text = sentence if isinstance(sentence, str) else " ".join(sentence)
        ways = map(self._ways_to_skip, self._tokeniser.readings(sentence))
        for tokens, skips in islice(merge(*ways, key=lambda way: len(way[1])), _MOST_TRIES):
            spans, characters = list(spans_in(text, tokens)), list(text)
            for skip in skips:
                start, end = spans[skip.start][0], spans[skip.end - 1][1]
                characters[start:end] = " " * (end - start)
            blanked = "".join(characters)
            rest = " ".join(blanked.split()) if isinstance(sentence, str) else changed(sentence, skips)
            yield Shortened(
                rest, tuple(self._skips[_folded(tokens[s.start : s.end])] for s in skips), blanked
            )

    def _ways_to_skip(self, tokens: Tokens) -> Iterator[tuple[Tokens, Changes]]:
        """Skipping all comes last, since the lattice has no open token with a skip inside it."""
        skips, scanner = self.skips_in(tokens), self._scanner
        every: list[Change] = []
        for skip in skips:
            every += [skip] if not every or every[-1].end <= skip.start else []

        def may_stay(at: int) -> bool:
            token = tokens[at]
            is_listed = not scanner.tokens.isdisjoint((token, token.lower()))
            return is_listed or bool(scanner.guesses(token)) or any(start <= at < end for start, end in wild)

        rows = enumerate(scanner.scan(tokens) if scanner.wildcards else ())
        wild = [(start, end) for start, row in rows for end, word in row if cost_of(word)]
        # Where nothing else can take any of them, there is no choice.
        is_open = scanner.patterns or any(all(map(may_stay, range(s.start, s.end))) for s in skips)
        if skips and (is_open or every != skips):
            changes = [*skips, *self._new_ends(tokens, every)]
            for made in cheapest_changes(self._chart(), scanner, tokens, changes):
                yield tokens, tuple(change for change in made if change.cost)
        if every:
            yield tokens, tuple(every)

    def _new_ends(self, tokens: Tokens, skips: list[Change]) -> Iterator[Change]:
        """What comes to stand first may lose its capital, and what comes to stand last may be a final stop."""
        for at in (skip.end for skip in skips if skip.end < len(tokens)):
            if not tokens[at].islower():
                yield Change(at, at + 1, (tokens[at][0].lower() + tokens[at][1:],), 0)
        for at in (skip.start - 1 for skip in skips if skip.start):
            if FINAL_MARKS.issuperset(tokens[at]) and tokens[at] not in self._scanner.tokens:
                yield Change(at, at + 1, (), 0)
