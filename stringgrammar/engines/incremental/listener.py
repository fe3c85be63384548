"""Feeding the incremental interpreter one word at a time."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, pairwise
from typing import TypeVar

from stringgrammar.engines.incremental.engine import IncrementalEngine
from stringgrammar.engines.incremental.operators import ANYTHING
from stringgrammar.engines.incremental.search import Column, Stack
from stringgrammar.engines.incremental.stack_meanings import StackEntry, StackMeanings
from stringgrammar.engines.incremental.steps import NO_STEP, RunOutcome, Runs
from stringgrammar.lexicon.open_texts import open_beginnings, open_entries
from stringgrammar.lexicon.tokeniser import Tokeniser
from stringgrammar.model.errors import BudgetError, InputError, did_you_mean
from stringgrammar.model.result import Result
from stringgrammar.model.tree import Word
from stringgrammar.support.locks import in_turn

_T = TypeVar("_T")
_RUNS_PER_ANSWER = 4  # different runs often show the same; look at this many for each answer wanted


class Listener:
    """One sentence in progress. `Parser.listen` makes it."""

    @in_turn()
    def __init__(self, engine: IncrementalEngine, tokeniser: Tokeniser) -> None:
        self._engine, self._tokeniser = engine, tokeniser
        self._progress = engine.begin()
        self._tokens: list[str] = []
        self._live: list[Column] = [self._progress.next_column(ANYTHING)]

    @property
    def words(self) -> tuple[str, ...]:
        """The tokens so far."""
        return tuple(self._tokens)

    @in_turn()
    def feed(self, text: str) -> bool:
        """Take the next word, or several. Tells whether any run is still alive.

        An unknown word or a passed budget raises an error, and leaves the listener as it was.
        """
        tokens, scanner = self._tokenised(text), self._engine.scanner
        in_open_tokens = self._in_open_tokens([*self._tokens, *tokens])
        for at, token in enumerate(tokens, len(self._tokens)):
            if token not in scanner.tokens and not scanner.guesses(token) and at not in in_open_tokens:
                hint = did_you_mean(token, scanner.tokens) or "; add it to the grammar, or feed another"
                raise InputError(f"unknown word '{token}'{hint}")
        size, before = len(self._tokens), self._progress.copy()
        try:
            for token in tokens:
                self._tokens.append(token)
                self._catch_up()
            self._live = self._live_columns()
        except BudgetError:
            del self._tokens[size:]
            self._progress = before
            raise
        return any(column.waiting or column.sentence.ways for column in self._live)

    def _in_open_tokens(self, tokens: list[str]) -> set[int]:
        """The positions that the text of an open token covers, or may cover once it is finished."""
        open_tokens = self._engine.scanner.open_tokens
        spans = [(start, end) for start, end, _ in open_entries(open_tokens, tokens)] if open_tokens else []
        spans += [(start, len(tokens)) for start, _ in open_beginnings(open_tokens, tokens)]
        return {at for start, end in spans for at in range(start, end)}

    def _first_open(self, tokens: list[str]) -> int:
        """Where the longest unfinished text of an open token starts; or else the end."""
        begun = open_beginnings(self._engine.scanner.open_tokens, tokens)
        return min((start for start, _ in begun), default=len(tokens))

    def _tokenised(self, text: str) -> tuple[str, ...]:
        if not text.strip():
            return ()
        # Only a sentence's first word may lose its capital, so an earlier word goes in front of a later one.
        earlier = next(([token] for token in self._tokens if token.isalnum()), [])
        earlier += self._tokens[self._first_open(self._tokens) :]
        readings = self._tokeniser.readings(" ".join([*earlier, text]), unfinished=True)
        return readings[0][len(earlier) :]

    def _catch_up(self) -> None:
        """Advance to the last token. It may complete a word of several tokens, so go back to where that starts."""
        progress, longest = self._progress, self._engine.scanner.longest
        longest = max(longest, len(self._tokens) - self._first_open(self._tokens[:-1]))
        first = max(0, len(self._tokens) - 2 * longest)
        for at, found in enumerate(self._engine.scanner.scan(self._tokens[first:]), first):
            matches = [match._replace(end=match.end + first) for match in found]
            if at >= len(self._tokens) - longest and progress.matches[at : at + 1] != [matches]:
                progress.retreat(at)
                progress.advance(matches)

    def _live_columns(self) -> list[Column]:
        """The stacks after the last token, and those before a longer word that the last tokens begin."""
        progress, size = self._progress, len(self._tokens)
        columns = [progress.next_column(ANYTHING)]
        scanner = self._engine.scanner
        starts = range(max(0, size - scanner.longest + 1), size)
        begun = [(at, scanner.begun.get(tuple(self._tokens[at:]))) for at in starts]
        begun += [
            (at, [Word("", token.entry)]) for at, token in open_beginnings(scanner.open_tokens, self._tokens)
        ]
        for at, words in begun:
            if words:
                operators = progress.search.operators
                lookahead = operators.lookahead(words)
                waiting = progress.next_column(lookahead, at).waiting
                fitting = [stack for stack in waiting if operators.expected(stack.top) & lookahead.symbols]
                columns.append(Column({stack: waiting[stack] for stack in fitting}))
        return columns

    def _runs(self, wanted: int) -> Iterator[tuple[Stack | None, StackMeanings]]:
        """Whole sentences first, and then the shallowest stacks: one run of each before a second of any."""
        ends: list[tuple[Stack | None, RunOutcome]] = [(None, self._live[0].sentence)]
        stacks = [(stack, end) for column in self._live for stack, end in column.waiting.items() if stack.top]
        ends += sorted(stacks, key=lambda each: each[0].depth)[:wanted]
        everything = RunOutcome()
        everything.ways = [(end, NO_STEP) for _, end in ends if end.ways]
        runs = Runs(everything)
        waiting = [(stack, runs.first(wanted, end)) for stack, end in ends if end.ways]
        for stack, rest in waiting:
            if steps := next(rest, None):
                yield stack, StackMeanings(self._engine.semantics).take(steps)
                waiting.append((stack, rest))

    def _distinct(self, show: Callable[[Stack | None, StackMeanings], _T], most: int) -> tuple[_T, ...]:
        found: dict[_T, None] = {}
        for run in islice(self._runs(most * _RUNS_PER_ANSWER), max(0, most * _RUNS_PER_ANSWER)):
            found[show(*run)] = None
            if len(found) == most:
                break
        return tuple(found)

    @in_turn()
    def meanings(self, most: int = 10) -> tuple[str, ...]:
        """What the words so far can mean, each as a function of what is still to come."""

        def meaning(stack: Stack | None, run: StackMeanings) -> str:
            if stack is None:
                return run.interpretation().meaning
            links = [self._progress.search.operators.link(*pair) for pair in pairwise(stack.entries())]
            return run.meaning_so_far(links[::-1])

        return self._distinct(meaning, most)

    @in_turn()
    def stacks(self, most: int = 10) -> tuple[tuple[StackEntry, ...], ...]:
        """The live stacks, each with its top entry first."""
        return self._distinct(lambda _, run: tuple(run.entries()), most)

    @in_turn()
    def result(self, max_analyses: int = 10) -> Result:
        """The readings of the words so far as a whole sentence. More words may still be fed."""
        unknown, guessed = self._engine.scanner.unlisted(self._tokens)
        result = self._engine.result(self._progress, self._tokens, max_analyses)
        return replace(
            result, sentence=" ".join(self._tokens), tokens=self.words, unknown=unknown, guessed=guessed
        )

    def __repr__(self) -> str:
        return f"<Listener after {' '.join(self._tokens)!r}>"
