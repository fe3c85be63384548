"""Keeping the text of an open token whole where the tokeniser would cut it, as at the point in "3.5".

A cut at a single space does no harm, since a token's text can span several tokens. Any other cut inside a match
is taken back. Where the text could also end at the cut, as a web address may before a stop, both are tried.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, chain, combinations, islice, pairwise

from stringgrammar.algorithms.regular.matching import Span
from stringgrammar.lexicon.open_texts import spans_of
from stringgrammar.model.lexicon import OpenToken

_MOST_READINGS = 32


class WholeTexts:
    """`parts` are the spans of the text as it is cut. If it is `unfinished`, it may end inside a token."""

    def __init__(
        self, open_tokens: Sequence[OpenToken], text: str, parts: Sequence[Span], unfinished: bool
    ) -> None:
        self._text, self._parts = text, parts
        starts = {start: at for at, (start, _) in enumerate(parts)}
        ends = {end: at for at, (_, end) in enumerate(parts, 1)}
        self.matches = {
            (starts[start], ends[end])
            for token in open_tokens
            for begun in {False, unfinished}
            for start, end in spans_of(token, text, starts, ends, begun)
        }

    def readings(self, is_known: Callable[[str], bool]) -> Iterator[list[str]]:
        """The ways to cut the text that leave the fewest parts unknown, those with the longest texts first."""
        text, parts = self._text, self._parts
        arcs = [(at, at + 1, int(not is_known(text[start:end]))) for at, (start, end) in enumerate(parts)]
        arcs = sorted([*arcs, *((start, end, 0) for start, end in self.matches)])
        before, after = [0] + [len(parts)] * len(parts), [len(parts)] * len(parts) + [0]
        for start, end, cost in arcs:
            before[end] = min(before[end], before[start] + cost)
        for start, end, cost in reversed(arcs):
            after[start] = min(after[start], after[end] + cost)
        changes = [0] * (len(parts) + 1)
        for start, end in self.matches:
            if before[start] + after[end] == after[0]:
                changes[start + 1] += 1
                changes[end] -= 1
        inside = [
            at
            for at, depth in enumerate(accumulate(changes))
            if depth and text[parts[at - 1][1] : parts[at][0]] != " "
        ]
        doubtful = [at for at in reversed(inside) if before[at] + after[at] == after[0]]
        choices = chain.from_iterable(combinations(doubtful, count) for count in range(len(doubtful)))
        sure = set(range(len(parts) + 1)).difference(inside)
        for chosen in (*islice(choices, _MOST_READINGS - 1), doubtful):
            cuts = sorted(sure.union(chosen))
            yield [text[parts[first][0] : parts[following - 1][1]] for first, following in pairwise(cuts)]
