"""The shift-reduce parser-interpreter of Pulman (1985) as an engine: sentences in, logical forms out, no tree.

Pulman's runs one analysis at a time. This one follows them all, and runs that reach the same stack go on as one.
"""

from collections.abc import Sequence
from contextlib import suppress

from stringgrammar.engines.incremental.operators import ANYTHING, Operators
from stringgrammar.engines.incremental.search import Column, SearchProgress, Settings, StackSearch
from stringgrammar.engines.incremental.stack_meanings import StackMeanings
from stringgrammar.engines.incremental.steps import Runs, Step
from stringgrammar.engines.incremental.trace import trace_of
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import BudgetError, InputError
from stringgrammar.model.result import Analysis, Result
from stringgrammar.semantics.meanings import UNINTERPRETABLE, no_meaning, semantics_of
from stringgrammar.support.collector import paused_collector

DEFAULT_LIMIT = 1
WAYS_OF_CLEARING = ("load", "eager")
_MOST_ITEMS_KEPT = 2_000_000  # past this, what earlier sentences worked out is dropped


class IncrementalEngine:
    def __init__(
        self, bnf: BNF, scanner: Scanner, limit: int | None, clear: str | None, trace: bool, budget: float
    ) -> None:
        if clear not in (None, *WAYS_OF_CLEARING):
            raise InputError(f"unknown way of clearing '{clear}'; choose {' or '.join(WAYS_OF_CLEARING)}")
        if limit is not None and limit < 1:
            raise InputError(f"the recursion limit must be 1 or more, not {limit}")
        self._bnf, self.scanner, self._trace = bnf, scanner, trace
        self._settings = Settings(limit or DEFAULT_LIMIT, clear == "eager", budget)
        self.semantics = semantics_of(bnf.source, budget)
        self._operators = Operators(bnf, budget)
        self._first_size = self._operators.states.size

    def begin(self, forgetful: bool = False) -> SearchProgress:
        if self._operators.states.size > self._first_size + _MOST_ITEMS_KEPT:
            self._operators = Operators(self._bnf, self._settings.budget)
        return SearchProgress(StackSearch(self._operators, self._settings._replace(forgetful=forgetful)))

    @paused_collector()
    def parse(self, tokens: Sequence[str], max_analyses: int) -> Result:
        progress = self.begin()
        for matches in self.scanner.scan(tokens):
            progress.advance(matches)
        return self.result(progress, tokens, max_analyses)

    def result(self, progress: SearchProgress, tokens: Sequence[str], max_analyses: int) -> Result:
        """The readings, if the sentence ends here."""
        runs = Runs(progress.next_column().sentence)
        if not runs.count:
            trace = self._failed_trace(tokens) if self._trace else None
            return Result(0, notes=self._limit_notes(progress.search), trace=trace)
        notes: list[str] = []
        analyses = tuple(self._analysis(steps, notes) for steps in runs.first(max_analyses))
        return Result(runs.count, analyses, tuple(dict.fromkeys(notes)))

    def _analysis(self, steps: list[Step], notes: list[str]) -> Analysis:
        meaning = value = None
        try:
            meaning, value, more_notes = StackMeanings(self.semantics).take(steps).interpretation()
            notes += more_notes
        except UNINTERPRETABLE as error:
            notes.append(no_meaning(error))
        trace = trace_of(steps, self.semantics) if self._trace else None
        return Analysis(meaning=meaning, trace=trace, value=value)

    def _limit_notes(self, search: StackSearch) -> tuple[str, ...]:
        notes = []
        if search.overloads:
            position = min(search.overloads)
            rule, limit = search.overloads[position], self._settings.limit
            grammar = self._bnf.source
            needed = " ".join(grammar.spelled(element.name) for element in rule.needed(grammar))
            string = grammar.spelled(rule.string)
            notes.append(
                f"after word {position}, the construction {{{string}, {needed}}} passed the recursion "
                f"limit of {limit}; --limit {limit + 1} may find a reading"
            )
        if search.has_cleared_early:
            notes.append(
                "a clause was cleared early, so nothing could follow it; --clear load may find a reading"
            )
        return tuple(notes)

    def _failed_trace(self, tokens: Sequence[str]) -> str | None:
        """The run that gets furthest, even by forgetting."""
        progress = self.begin(forgetful=True)
        with suppress(BudgetError):
            for matches in self.scanner.scan(tokens):
                progress.advance(matches)
        for position in range(len(progress.columns), 0, -1):
            with suppress(BudgetError):
                column = progress.next_column(ANYTHING, position)
                if column.complete:
                    return self._trace_to(column, tokens[position:])
        return f"Stuck: no sentence begins with '{tokens[0]}'." if tokens else None

    def _trace_to(self, column: Column, rest: Sequence[str]) -> str:
        """Of the runs that stop in this column, the one that has completed most."""
        starts = self._operators.starts
        left_open = {(stack, phrase): (stack.depth, not phrase & starts) for stack, phrase in column.complete}
        stack, phrase = min(reversed(left_open), key=left_open.__getitem__)
        if rest:
            ending = f"Stuck: nothing on the stack can go on with '{rest[0]}'."
        elif stack.has_forgotten and not stack.depth and phrase & starts:
            ending = "No reading: the run forgot an entry."
        else:
            ending = "Stuck: the words end before the sentence does."
        return trace_of(next(Runs(column.complete[stack, phrase]).first(1)), self.semantics, ending)
