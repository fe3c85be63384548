"""One parser for all the engines: it tokenises, runs the engine and completes the result."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from stringgrammar.assembly import Assembly, Settings
from stringgrammar.cfg.packed import PackedBNF
from stringgrammar.elimination.cache import eliminate_cached, packed_cached
from stringgrammar.engines.hearing import Tokens
from stringgrammar.engines.pool import parse_in_pool
from stringgrammar.engines.splicing import with_users_trees
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.errors import BudgetError, GrammarError, InputError, did_you_mean
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Tree
from stringgrammar.sgc import blaming_file
from stringgrammar.specialisation.cut import Examples, specialised
from stringgrammar.support.arguments import checked
from stringgrammar.support.locks import in_turn
from stringgrammar.support.progress import Progress, quiet

if TYPE_CHECKING:
    from stringgrammar.engines.incremental.listener import Listener

ENGINES = ("chart", "restricted", "transducer", "affix", "incremental")
_CHART_PARSERS = ENGINES[:2]  # they see to their own threads
_REJECTED = Result(0)
_USERS = {  # the engines that use each option
    "partial": ("transducer",),
    "principles": ("affix",),
    "clear": ("incremental",),
    "limit": ENGINES[2:],
    "trace": ENGINES[2:],
}


class Parser:
    """Parses sentences with a grammar, or with its eliminated form. Threads may share it, and it can be pickled.

    With no `engine` it uses the one that `partial`, `principles` or `clear` is for. Failing that it uses the chart
    parser, or the restricted one if elimination passes its budget; `engine` then tells which, and `notes` says
    why. `limit` and `trace` are for the finite-state engines and the incremental one. `guess=False` turns the
    grammar's guesses off, `ignore_case` matches words in any letter case, and `budget` multiplies every budget.
    Trees get a meaning if the grammar has meanings; `meanings` overrides that either way. `clear` is "load" or
    "eager": when the incremental engine clears. `principles` is "earliest" or "recursion", for the affix engine.
    With `features`, the nodes of trees have their features or subcategories. `examples` and `words` are the
    older way to `cut` the grammar.
    """

    @checked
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
        features: bool = False,
        guess: bool = True,
        ignore_case: bool = False,
        examples: Examples | None = None,
        words: Iterable[str] | None = None,
        budget: float = 1,
        progress: Progress = quiet,
    ) -> None:
        if engine not in (None, *ENGINES):
            hint = did_you_mean(str(engine), ENGINES) or f"; choose from {', '.join(ENGINES)}"
            raise InputError(f"unknown engine '{engine}'{hint}")
        grammar = specialised(grammar, examples, words, budget, progress, ignore_case=ignore_case)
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
        self._gives_features = features
        eliminated = None
        # The variants that examples use have no restrictions left to test.
        if engine != "restricted" or self.grammar.variants:
            try:
                eliminated = _eliminated(grammar, self.engine, budget, progress)
            except (BudgetError, GrammarError) as error:
                if engine:
                    raise
                why = (
                    "is too large to eliminate" if isinstance(error, BudgetError) else "cannot be eliminated"
                )
                self.engine = "restricted"
                self.notes += (f"{self.grammar.name} {why} in full; using --engine restricted",)
        settings = Settings(
            self.grammar,
            eliminated,
            self.engine,
            limit,
            partial,
            trace,
            clear,
            principles,
            meanings,
            guess,
            ignore_case,
            budget,
        )
        with blaming_file(self.grammar):
            self._parts = Assembly(settings)

    @checked
    def parse(self, sentence: str | Iterable[str], max_analyses: int = 10) -> Result:
        """Count the analyses, and build the first `max_analyses`. A list of tokens is taken as it is."""
        sentence = _text_or_tokens(sentence)
        with blaming_file(self.grammar):
            result = self._as_it_stands(sentence, max_analyses)
            spoken = result.sentence
            if self.grammar.skips and not result:
                result, spoken = self._with_skips(sentence, max_analyses, result)
            return with_users_trees(result, self.grammar, spoken)

    def _with_skips(self, sentence: str | Tokens, max_analyses: int, rejected: Result) -> tuple[Result, str]:
        """The result, and the sentence with spaces in place of what it skips."""
        for rest, skipped, blanked in self._parts.hearing.shortened(sentence):
            if found := self._as_it_stands(rest, max_analyses):
                return replace(found, sentence=rejected.sentence, skipped=skipped), blanked
            rejected = replace(rejected, unknown=found.unknown)
        return rejected, rejected.sentence

    def _as_it_stands(self, sentence: str | Tokens, max_analyses: int) -> Result:
        results = []
        for tokens in self._parts.hearing.readings(sentence):
            text = sentence if isinstance(sentence, str) else " ".join(tokens)
            unknown, guessed = self._parts.scanner.unlisted(tokens)
            found = _REJECTED if unknown else self._run(tokens, max_analyses)
            if found.analyses and self._parts.scanner.ignores_case:
                tokens = _spelt_as_in(found.analyses[0], tokens)
            result = Result(
                found.count, found.analyses, found.notes, found.trace, text, tokens, unknown, guessed
            )
            if result.accepted and self._gives_features and not self.grammar.has_features:
                from stringgrammar.engines.subcategories import with_subcategories

                result = with_subcategories(result, self.grammar)
            elif result.accepted and self._gives_features:
                from stringgrammar.semantics.node_features import with_features

                result = with_features(result, self.grammar, self._parts.settings.budget)
            if result.accepted:
                return self._parts.with_meanings(result)
            results.append(result)
        return min(results, key=lambda result: len(result.unknown))

    def _run(self, tokens: Tokens, max_analyses: int) -> Result:
        if self.engine in _CHART_PARSERS:
            return self._parts.engine.parse(tokens, max_analyses)
        if self._parts.scanner.wildcards:
            return self._parts.hearing.by_coverage(self._run_in_turn, tokens, max_analyses)
        return self._run_in_turn(tokens, max_analyses)

    def _run_in_turn(self, tokens: Tokens, max_analyses: int) -> Result:
        with in_turn():
            return self._parts.engine.parse(tokens, max_analyses)

    def accepts(self, sentence: str | Iterable[str]) -> bool:
        """Whether the sentence has an analysis. The finite-state engines tell this faster than they count."""
        decide = getattr(self._parts.engine, "accepts", None)
        if decide is None or self.grammar.skips:
            return self.parse(sentence, 0).accepted
        readings = self._parts.tokeniser.each_reading(_text_or_tokens(sentence))
        with in_turn():
            return any(map(decide, readings))

    def listen(self) -> "Listener":
        """Begin a sentence whose words are fed one at a time. The engine must be the incremental one."""
        from stringgrammar.engines.incremental.engine import IncrementalEngine
        from stringgrammar.engines.incremental.listener import Listener

        if not isinstance(self._parts.engine, IncrementalEngine):
            raise InputError('only one engine takes a word at a time; use Parser(grammar, "incremental")')
        return Listener(self._parts.engine, self._parts.tokeniser)

    def parse_all(self, sentences: Iterable[str], max_analyses: int = 10, jobs: int = 1) -> Iterator[Result]:
        """The results in order, as they come, from `jobs` processes (0: one for each core).

        A sentence that passes a limit gives a result with an `error`, and the others go on.
        """
        if isinstance(sentences, str) or not isinstance(sentences, Iterable):
            raise InputError("parse_all takes several sentences; give a list, or use parse")
        if jobs and not hasattr(jobs, "__index__"):
            raise InputError(f"jobs must be int, not {jobs!r:.80}")
        return parse_in_pool(self._attempt, sentences, max_analyses, jobs)

    def _attempt(self, sentence: str, max_analyses: int) -> Result:
        try:
            return self.parse(sentence, max_analyses)
        except (BudgetError, InputError) as error:
            return Result(0, sentence=sentence, error=str(error))

    def __getstate__(self) -> dict[str, object]:
        """The grammar travels within the parts, which are compressed."""
        return {name: value for name, value in vars(self).items() if name != "grammar"}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.grammar = self._parts.settings.grammar

    def __repr__(self) -> str:
        return f"<Parser for {self.grammar.name}: {self.engine}>"


def _text_or_tokens(sentence: object) -> str | Tokens:
    if isinstance(sentence, str):
        return sentence
    if not isinstance(sentence, Iterable) or isinstance(sentence, bytes):
        raise InputError(f"a sentence is a text or a list of tokens, not {sentence!r:.80}")
    tokens = tuple(sentence)
    for number, token in enumerate(tokens, 1):
        if not (isinstance(token, str) and token):
            raise InputError(f"token {number} is {token!r:.80}; each token is a text that is not empty")
    return tokens


def _spelt_as_in(analysis: Analysis, tokens: tuple[str, ...]) -> tuple[str, ...]:
    """Where the lexicon has several spellings of a token, the analysis tells which it is."""
    words = (
        analysis.tree.words() if isinstance(analysis.tree, Tree) else [analysis.tree] if analysis.tree else []
    )
    return tuple(token for word in words for token in word.text.split(" ")) or tokens


def _eliminated(grammar: Grammar | BNF, engine: str, budget: float, progress: Progress) -> BNF | PackedBNF:
    if engine in _CHART_PARSERS:
        return packed_cached(grammar, budget, progress)
    return grammar if isinstance(grammar, BNF) else eliminate_cached(grammar, budget, progress)
