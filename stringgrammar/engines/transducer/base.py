"""What the two engines share: a machine for each limit, and what to say when a sentence is rejected."""

from collections.abc import Sequence

from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.engines.transducer.attachment import Attachment
from stringgrammar.engines.transducer.conditions import Conditions
from stringgrammar.engines.transducer.machine import Machine, checked_limit
from stringgrammar.engines.transducer.principles import Principles
from stringgrammar.engines.transducer.run import Run
from stringgrammar.engines.transducer.runner import Runner, SubsetStep
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model import limits
from stringgrammar.model.errors import BudgetError
from stringgrammar.model.result import Result
from stringgrammar.support.collector import paused_collector

_DIAGNOSIS_SHARE = 0.25  # of the budget, for the runs that only look for the cause of a rejection


class FiniteStateEngine:
    def __init__(
        self,
        automaton: ItemAutomaton,
        principles: Principles | None,
        scanner: Scanner,
        limit: int | None,
        trace: bool,
        budget: float,
    ) -> None:
        self.limit, self.grammar = checked_limit(limit), automaton.bnf.source
        self._automaton, self._principles, self._scanner = automaton, principles, scanner
        self._trace, self._budget = trace, budget
        self._forget_elements()

    def _forget_elements(self) -> None:
        self._conditions: dict[bool, Conditions] = {}
        self._forget_states()

    def _forget_states(self) -> None:
        self._runners: dict[tuple[int | None, bool], Runner] = {}
        self._main = self._runner(self.limit)

    def _runner(self, limit: int | None, partial: bool = False) -> Runner:
        if (limit, partial) not in self._runners:
            if partial not in self._conditions:  # elements remember their moves, so the two share none
                attachment = Attachment(self._automaton, self._principles, self._budget)
                self._conditions[partial] = Conditions(attachment, partial)
            budget = self._budget * (1 if limit == self.limit else _DIAGNOSIS_SHARE)
            machine = Machine(self._conditions[partial], limit)
            self._runners[limit, partial] = Runner(machine, self._scanner, budget)
        return self._runners[limit, partial]

    def runner(self, partial: bool = False) -> Runner:
        """The runner for the next sentence. Past a bound, what has been remembered is dropped first."""
        if sum([runner.visited for runner in self._runners.values()]) > limits.REMEMBERED_STATES:
            self._forget_states()
        if sum([each.attachment.size for each in self._conditions.values()]) > limits.REMEMBERED_ITEMS:
            self._forget_elements()
        return self._runner(self.limit, partial) if partial else self._main

    def accepts(self, tokens: Sequence[str]) -> bool:
        with paused_collector():
            return self.runner().accepts(tokens)

    def _rejected(self, run: Run) -> Result:
        trace = run.failed_trace() if self._trace else None
        return Result(0, (), self._limit_notes(run.tokens, run.steps), trace)

    def _limit_notes(self, tokens: Sequence[str], steps: Sequence[SubsetStep]) -> tuple[str, ...]:
        """A note, if the sentence was rejected because of the limit. Machines with higher limits tell."""
        if not any(step.target.is_at_limit for step in steps):
            return ()
        text = " ".join(tokens)
        quoted = f"'{text}'" if len(text) <= 100 else f"'{text[:100]}…'"
        try:
            if not self._runner(None).accepts(tokens):
                return ()
        except BudgetError:
            return (
                f"the limit of {self.limit} cut off some paths for {quoted}; a higher --limit may accept it",
            )
        enough = self.limit + 1
        try:
            while not self._runner(enough).accepts(tokens):
                enough = enough + 1 if enough < self.limit + 4 else enough * 2
        except BudgetError:
            return (f"the limit of {self.limit} blocks {quoted}; raise --limit",)
        return (f"the limit of {self.limit} blocks {quoted}; --limit {enough} accepts it",)
