"""One good state of a grammar, and the work that is done on it."""

import json
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory
from threading import Lock
from time import monotonic
from typing import NamedTuple

from stringgrammar import api
from stringgrammar.comparison.difference import diff
from stringgrammar.diagnosis.explanation import Explanation
from stringgrammar.elimination.selection import relaxed
from stringgrammar.growth.savings import savings
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import InputError, StringGrammarError
from stringgrammar.model.grammar import Grammar
from stringgrammar.parser import Parser
from stringgrammar.read.sentences import read_suite
from stringgrammar.specialisation.cut import specialised
from stringgrammar.steps.story import show
from stringgrammar.suites.scoring import Outcome, Scores, score
from stringgrammar.support.progress import Progress
from stringgrammar.workbench import views
from stringgrammar.workbench.catalogue import Catalogue
from stringgrammar.workbench.tasks import Task, Tasks
from stringgrammar.workbench.views import Record

Names = tuple[str, ...]
COMPILED = "sgc"
_SAMPLES = 8
_COMPARED_WORDS, _CHANGES_SHOWN = 8, 6
_SECONDS_FOR_THE_CACHE = 1.0
# Each elimination may spend a whole budget of memory, so they take turns.
_eliminating = Lock()


class ExportRequest(NamedTuple):
    """The fields of the Export view."""

    target: str
    limit: int | None
    language: str
    natural: bool
    examples: str
    words: str
    vocabulary: str


class Exported(NamedTuple):
    content: str | bytes
    warnings: list[str]


class Baseline(NamedTuple):
    """An earlier save, with its growth report if that was made."""

    bnf: BNF
    growth: Record | None


class _NeedsElimination(Exception):
    pass


@contextmanager
def _turn_to_eliminate(progress: Progress) -> Iterator[None]:
    while not _eliminating.acquire(timeout=0.1):
        progress("", 0)
    try:
        yield
    finally:
        _eliminating.release()


class Revision:
    """Elimination begins at once. Each other task begins when the page first asks for it."""

    def __init__(
        self, grammar: Grammar, budget: float, encoding: str | None, last: "Revision | None" = None
    ) -> None:
        self.grammar, self.budget, self.encoding = grammar, budget, encoding
        self.id = token_hex(8)
        self.tasks = Tasks()
        self._growth: Record | None = None
        self.baseline: Baseline | None = last.as_baseline() if last else None
        self._began = monotonic()
        self._chart = self.tasks.get("Eliminating", self._chart_parser, is_always_wanted=True)
        self.eliminated = self.tasks.get("Naming the rules", self._bnf, is_always_wanted=True)

    def _chart_parser(self, progress: Progress) -> Parser:
        with _turn_to_eliminate(progress):
            return Parser(self.grammar, "chart", budget=self.budget, progress=progress)

    def _bnf(self, _: Progress) -> BNF:
        return api.eliminate(self._chart.result().grammar, budget=self.budget)

    def as_baseline(self) -> Baseline | None:
        """What the next save is compared with: this one, unless it was never eliminated."""
        if not self.eliminated.succeeded:
            return self.baseline
        return Baseline(self.eliminated.result(), self._growth)

    def _parser(self) -> Parser:
        """The chart parser once it is ready, and until then the one that tests restrictions as it goes."""
        while not (
            self._chart.wait() or self._chart.made or monotonic() > self._began + _SECONDS_FOR_THE_CACHE
        ):
            pass
        if self._chart.succeeded:
            return self._chart.result()
        return self.tasks.get(
            "Preparing the restricted parser",
            lambda _: Parser(self.grammar, "restricted", budget=self.budget),
        ).result()

    def parsed(self, sentence: str, at: int) -> Task[Record]:
        """The analysis with that number, or else the last."""

        def parse(_: Progress) -> Record:
            parser = self._parser()
            found = views.result(parser.parse(sentence, at + 1))
            return found | {"engine": parser.engine, "isCompiling": self._chart.error is None}

        return self.tasks.get("Parsing", parse, sentence, at)

    def explained(self, sentence: str) -> Task[Explanation]:
        def refuse(step: str, made: int) -> None:
            raise _NeedsElimination

        def explain(progress: Progress) -> Explanation:
            # Only a dead end needs the eliminated grammar, which should not be made twice at once.
            if not self.eliminated.wait(0):
                with suppress(_NeedsElimination):
                    return api.explain(self.grammar, sentence, budget=self.budget, progress=refuse)
                self.eliminated.join()
            return api.explain(self.grammar, sentence, budget=self.budget, progress=progress)

        return self.tasks.get("Looking for the cause", explain, sentence)

    def ready_to_complete(self) -> Task[BNF]:
        """The first completion builds tables that the later ones reuse."""

        def prepare(_: Progress) -> BNF:
            api.complete(self.eliminated.result(), budget=self.budget)
            return self.eliminated.result()

        return self.tasks.get("Preparing the next words", prepare)

    def samples(self, seed: int) -> Task[list[str]]:
        def generate(_: Progress) -> list[str]:
            sentences = api.generate(self.eliminated.result(), _SAMPLES, seed=seed, budget=self.budget)
            return list(dict.fromkeys(sentences))

        return self.tasks.get("Generating", generate, seed)

    def said(self, value: str) -> Task[list[str]]:
        def say(_: Progress) -> list[str]:
            try:
                wanted = json.loads(value)
            except (ValueError, RecursionError) as error:
                raise InputError(f"the value is not JSON: {error}") from None
            bnf = self.eliminated.result()
            return list(api.generate(bnf, _SAMPLES, value=wanted, natural=True, budget=self.budget))

        return self.tasks.get("Saying the value", say, value)

    def changes(self) -> Task[Record]:
        def compare(progress: Progress) -> Record:
            new = self.eliminated.result()
            old = self.baseline.bnf if self.baseline else new
            return views.changes(
                diff(old, new, _COMPARED_WORDS, _CHANGES_SHOWN, budget=self.budget, progress=progress)
            )

        return self.tasks.get("Comparing with the save before", compare)

    def catalogue(self) -> Task[Catalogue]:
        return self.tasks.get("Writing the rules", lambda _: Catalogue(self.eliminated.result()))

    def growth(self) -> Task[Record]:
        def measure(_: Progress) -> Record:
            self._growth = views.growth(self.eliminated.result())
            return self._growth

        return self.tasks.get("Measuring the growth", measure)

    def savings(self) -> Task[Record]:
        def measure(progress: Progress) -> Record:
            bnf = self.eliminated.result()
            with _turn_to_eliminate(progress):
                return {
                    "rows": [each._asdict() for each in savings(bnf, budget=self.budget, progress=progress)]
                }

        return self.tasks.get("Measuring the savings", measure)

    def story(self, source: str) -> Task[str]:
        return self.tasks.get(
            "Following the steps", lambda _: str(show(self.eliminated.result(), source)), source
        )

    def earlier_growth(self) -> Task[Record | None]:
        def measure(_: Progress) -> Record | None:
            return self.baseline and (self.baseline.growth or views.growth(self.baseline.bnf))

        return self.tasks.get("Measuring the save before", measure)

    def beside_the_paper(self) -> Task[Record]:
        def compare(progress: Progress) -> Record:
            return views.table(
                api.report(self.eliminated.result(), budget=self.budget, progress=progress).paper
            )

        return self.tasks.get("Comparing with the paper", compare)

    def _without(self, off: Names) -> Task[BNF]:
        def eliminate(progress: Progress) -> BNF:
            with _turn_to_eliminate(progress):
                return api.eliminate(relaxed(self.grammar, off), budget=self.budget, progress=progress)

        return (
            self.tasks.get("Eliminating with some switched off", eliminate, off) if off else self.eliminated
        )

    def size(self, off: Names) -> Task[Record]:
        """The size of the written BNF, with some restrictions switched off."""
        return self.tasks.get("Measuring", lambda _: views.stage(self._without(off).result().stages[-1]), off)

    def scores(self, suite: Path, version: Hashable, off: Names) -> Task[Scores]:
        def run(progress: Progress) -> Scores:
            cases = read_suite(suite, self.encoding)
            try:
                parser = Parser(self._without(off).result(), budget=self.budget)
            except StringGrammarError:
                parser = Parser(relaxed(self.grammar, off), "restricted", budget=self.budget)
            outcomes: list[Outcome] = []
            for case in cases:
                outcomes.extend(score(parser, [case]).outcomes)
                progress(f"of {len(cases):,} lines", 1)
            return Scores(tuple(outcomes))

        label = "Running the suite with some switched off" if off else "Running the suite"
        return self.tasks.get(label, run, suite, version, off)

    def exported(self, request: ExportRequest) -> Task[Exported]:
        def export(progress: Progress) -> Exported:
            left_out = ", ".join(self.grammar.ignored)
            warnings = [f"this is a superset of the language; left out: {left_out}"] if left_out else []
            target, limit, language, natural, *lists = request
            examples, words, vocabulary = (text.splitlines() if text.strip() else None for text in lists)
            whole = self.grammar if examples else self.eliminated.result()
            with _turn_to_eliminate(progress):
                cut = specialised(
                    whole, examples, words, self.budget, progress, warnings.append, vocabulary=vocabulary
                )
                bnf = api.eliminate(cut, budget=self.budget, progress=progress)
            if target == COMPILED:
                with TemporaryDirectory() as folder:
                    api.save(bnf, path := Path(folder, "grammar.sgc"), budget=self.budget)
                    return Exported(path.read_bytes(), warnings)
            text = api.export(
                bnf,
                target,
                limit=limit,
                language=language,
                natural=natural,
                budget=self.budget,
                warn=warnings.append,
            )
            return Exported(text, warnings)

        return self.tasks.get("Exporting", export, request)
