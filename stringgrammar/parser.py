"""One parser for all the engines: it tokenises, runs the engine and completes the result."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from stringgrammar.elimination.cache import eliminate_cached
from stringgrammar.elimination.pipeline import Progress, domain_for, last_intermediate, quiet
from stringgrammar.engines.chart.left_corner import ChartEngine
from stringgrammar.engines.chart.plain import PlainAutomaton
from stringgrammar.engines.chart.restricted import RestrictedAutomaton
from stringgrammar.engines.pool import parse_in_pool
from stringgrammar.engines.scanner import Scanner
from stringgrammar.engines.tokeniser import Tokeniser
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.errors import BudgetError, GrammarError, InputError, did_you_mean
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Engine, Result
from stringgrammar.specialisation.cut import Examples, specialised
from stringgrammar.support.collector import paused_collector

if TYPE_CHECKING:
    from stringgrammar.engines.incremental.listener import Listener

ENGINES = ("chart", "restricted", "transducer", "affix", "incremental")
_USERS = {  # the engines that use each option
    "partial": ("transducer",),
    "principles": ("affix",),
    "clear": ("incremental",),
    "limit": ENGINES[2:],
    "trace": ENGINES[2:],
}


class Parser:
    """Parses sentences with a grammar, or with its eliminated form. It can be pickled.

    With no `engine` it uses the one that `partial`, `principles` or `clear` is for. Failing that it uses the chart
    parser, or the restricted one if elimination passes its budget; `engine` then tells which, and `notes` says
    why. `limit` and `trace` are for the finite-state engines and the incremental one. `guess=False` turns the
    grammar's guesses off, and `budget` multiplies every budget.
    Trees get a meaning if the grammar has meanings; `meanings` overrides that either way. `clear` is "load" or
    "eager": when the incremental engine clears. `principles` is "earliest" or "recursion", for the affix engine.
    `examples` and `words` cut the grammar first, as in `load`.
    """

    def __init__(
        self,
        grammar: Grammar | BNF,
        engine: str | None = None,
        *,
        limit: int | None = None,
        partial: bool = False,
        trace: bool = False,
        clear: str | None = None,
        principles: str | None = None,
        meanings: bool | None = None,
        guess: bool = True,
        examples: Examples | None = None,
        words: Iterable[str] | None = None,
        budget: float = 1,
        progress: Progress = quiet,
    ) -> None:
        if engine not in (None, *ENGINES):
            hint = did_you_mean(str(engine), ENGINES) or f"; choose from {', '.join(ENGINES)}"
            raise InputError(f"unknown engine '{engine}'{hint}")
        grammar = specialised(grammar, examples, words, budget, progress)
        self.grammar = source_of(grammar)
        options = {
            "partial": partial,
            "principles": principles,
            "clear": clear,
            "limit": limit,
            "trace": trace,
        }
        given = [name for name, value in options.items() if value]
        engine = engine or next((_USERS[name][0] for name in given if len(_USERS[name]) == 1), None)
        self.engine = engine or "chart"
        self.notes = tuple(
            f"--{name} has no effect on this engine; use --engine {' or '.join(_USERS[name])}"
            for name in given
            if self.engine not in _USERS[name]
        )
        self._bnf = grammar if isinstance(grammar, BNF) else None
        self._limit, self._partial, self._trace = limit, partial, trace
        self._guess, self._budget = guess, budget
        self._clear, self._meanings, self._principles = clear, meanings, principles
        if self._bnf is None and (engine != "restricted" or self.grammar.variants):
            try:
                self._bnf = eliminate_cached(self.grammar, budget, progress)
            except (BudgetError, GrammarError) as error:
                if engine:
                    raise
                why = (
                    "is too large to eliminate" if isinstance(error, BudgetError) else "cannot be eliminated"
                )
                self.engine = "restricted"
                self.notes += (f"{self.grammar.name} {why} in full; using --engine restricted",)
        self._prepare()

    @paused_collector()
    def _prepare(self) -> None:
        from stringgrammar.semantics.meanings import MeaningGiver

        self._scanner = Scanner(self.grammar, self._guess)
        self._tokeniser = Tokeniser(self._scanner)
        self._engine = self._build_engine()
        self._with_meanings = MeaningGiver(self.grammar, self._meanings, self._budget)

    def _build_engine(self) -> Engine:
        # The variants that examples use have no restrictions left to test.
        if self._bnf is None or (self.engine == "restricted" and not self.grammar.variants):
            intermediate = last_intermediate(self.grammar, self._budget)
            automaton = RestrictedAutomaton(
                intermediate, domain_for(intermediate, self._budget, on_demand=True)
            )
            return ChartEngine(automaton, self._scanner, self._budget)
        if self.engine == "incremental":
            from stringgrammar.engines.incremental.engine import IncrementalEngine

            return IncrementalEngine(
                self._bnf, self._scanner, self._limit, self._clear, self._trace, self._budget
            )
        if self.engine == "transducer":
            from stringgrammar.engines.transducer.engine import TransducerEngine

            return TransducerEngine(
                self._bnf, self._scanner, self._limit, self._partial, self._trace, self._budget
            )
        if self.engine == "affix":
            from stringgrammar.engines.affix.engine import AffixEngine

            return AffixEngine(
                self._bnf, self._scanner, self._principles, self._limit, self._trace, self._budget
            )
        return ChartEngine(PlainAutomaton(self._bnf), self._scanner, self._budget)

    def parse(self, sentence: str | Iterable[str], max_analyses: int = 10) -> Result:
        """Count the analyses, and build the first `max_analyses`. A list of tokens is taken as it is."""
        readings = self._tokeniser.readings(sentence) if isinstance(sentence, str) else [tuple(sentence)]
        text = sentence if isinstance(sentence, str) else " ".join(readings[0])
        results = []
        for tokens in readings:
            unknown, guessed = self._scanner.unlisted(tokens)
            result = Result(0) if unknown else self._engine.parse(tokens, max_analyses)
            results.append(replace(result, sentence=text, tokens=tokens, unknown=unknown, guessed=guessed))
            if result.accepted:
                return self._with_meanings(results[-1])
        return min(results, key=lambda result: len(result.unknown))

    def accepts(self, sentence: str | Iterable[str]) -> bool:
        """Whether the sentence has an analysis. The finite-state engines tell this faster than they count."""
        decide = getattr(self._engine, "accepts", None)
        if decide is None:
            return self.parse(sentence, 0).accepted
        readings = self._tokeniser.readings(sentence) if isinstance(sentence, str) else [tuple(sentence)]
        return any(map(decide, readings))

    def listen(self) -> "Listener":
        """Begin a sentence whose words are fed one at a time. The engine must be the incremental one."""
        from stringgrammar.engines.incremental.engine import IncrementalEngine
        from stringgrammar.engines.incremental.listener import Listener

        if not isinstance(self._engine, IncrementalEngine):
            raise InputError('only one engine takes a word at a time; use Parser(grammar, "incremental")')
        return Listener(self._engine, self._tokeniser)

    def parse_all(self, sentences: Iterable[str], max_analyses: int = 10, jobs: int = 1) -> Iterator[Result]:
        """The results in order, as they come, from `jobs` processes (0: one for each core).

        A sentence that passes a limit gives a result with an `error`, and the others go on.
        """
        if isinstance(sentences, str):
            raise InputError("parse_all takes several sentences; give a list, or use parse")
        return parse_in_pool(self._attempt, sentences, max_analyses, jobs)

    def _attempt(self, sentence: str, max_analyses: int) -> Result:
        try:
            return self.parse(sentence, max_analyses)
        except (BudgetError, InputError) as error:
            return Result(0, sentence=sentence, error=str(error))

    def __getstate__(self) -> dict[str, Any]:
        """What the engine has built is left behind; it is quicker to build again than to copy."""
        return {
            name: value
            for name, value in vars(self).items()
            if name not in ("_scanner", "_tokeniser", "_engine", "_with_meanings")
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._prepare()

    def __repr__(self) -> str:
        return f"<Parser for {self.grammar.name}: {self.engine}>"
