"""One good state of a grammar, and the work that is done on it."""

from collections.abc import Hashable
from contextlib import suppress
from pathlib import Path
from secrets import token_hex
from typing import NamedTuple

from stringgrammar import api
from stringgrammar.diagnosis.explanation import Explanation
from stringgrammar.elimination.selection import relaxed
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import StringGrammarError
from stringgrammar.model.grammar import Grammar
from stringgrammar.parser import Parser
from stringgrammar.read.sentences import read_suite
from stringgrammar.suites.scoring import Outcome, Scores, score
from stringgrammar.support.progress import Progress
from stringgrammar.workbench import views
from stringgrammar.workbench.catalogue import Catalogue
from stringgrammar.workbench.tasks import Task, Tasks
from stringgrammar.workbench.views import Record

Names = tuple[str, ...]
_SAMPLES = 8


class Exported(NamedTuple):
    text: str
    warnings: list[str]


class Baseline(NamedTuple):
    """An earlier save, with its growth report if that was made."""

    bnf: BNF
    growth: Record | None


class _NeedsElimination(Exception):
    pass


class Revision:
    """Elimination begins at once. Each other task begins when the page first asks for it."""

    def __init__(
        self, grammar: Grammar, budget: float, encoding: str | None, last: "Revision | None" = None
    ) -> None:
        self.grammar, self.budget, self.encoding = grammar, budget, encoding
        self.id = token_hex(8)
        self.tasks = Tasks()
        self._growth: Record | None = None
        self._baseline: Baseline | None = last.as_baseline() if last else None
        self.eliminated = self.tasks.get(
            "Eliminating", lambda progress: api.eliminate(grammar, budget=budget, progress=progress)
        )

    def as_baseline(self) -> Baseline | None:
        """What the next save is compared with: this one, unless it was never eliminated."""
        if not self.eliminated.succeeded:
            return self._baseline
        return Baseline(self.eliminated.result(), self._growth)

    def _parser(self) -> Parser:
        """The chart parser once it is ready, and until then the one that tests restrictions as it goes."""
        if self.eliminated.wait(0.1) and self.eliminated.succeeded:
            chart = self.tasks.get(
                "Preparing the chart parser", lambda _: Parser(self.eliminated.result(), budget=self.budget)
            )
            if chart.wait(0.5):
                return chart.result()
        return self.tasks.get(
            "Preparing the restricted parser",
            lambda _: Parser(self.grammar, "restricted", budget=self.budget),
        ).result()

    def parsed(self, sentence: str, most: int) -> Task[Record]:
        def parse(_: Progress) -> Record:
            parser = self._parser()
            return views.result(parser.parse(sentence, most), parser.engine)

        return self.tasks.get("Parsing", parse, sentence, most)

    def explained(self, sentence: str) -> Task[Explanation]:
        def refuse(step: str, made: int) -> None:
            raise _NeedsElimination

        def explain(progress: Progress) -> Explanation:
            # Only a dead end needs the eliminated grammar, which should not be made twice at once.
            if not self.eliminated.wait(0):
                with suppress(_NeedsElimination):
                    return api.explain(self.grammar, sentence, budget=self.budget, progress=refuse)
                self.eliminated.wait()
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

    def catalogue(self) -> Task[Catalogue]:
        return self.tasks.get("Writing the rules", lambda _: Catalogue(self.eliminated.result()))

    def growth(self) -> Task[Record]:
        def measure(_: Progress) -> Record:
            self._growth = views.growth(self.eliminated.result())
            return self._growth

        return self.tasks.get("Measuring the growth", measure)

    def earlier_growth(self) -> Task[Record | None]:
        def measure(_: Progress) -> Record | None:
            return self._baseline and (self._baseline.growth or views.growth(self._baseline.bnf))

        return self.tasks.get("Measuring the save before", measure)

    def beside_the_paper(self) -> Task[Record]:
        def compare(progress: Progress) -> Record:
            return views.table(
                api.report(self.eliminated.result(), budget=self.budget, progress=progress).paper
            )

        return self.tasks.get("Comparing with the paper", compare)

    def _without(self, off: Names) -> Task[BNF]:
        def eliminate(progress: Progress) -> BNF:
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

    def exported(self, target: str, limit: int | None, language: str) -> Task[Exported]:
        def export(_: Progress) -> Exported:
            bnf = self.eliminated.result()
            left_out = ", ".join(self.grammar.ignored)
            warnings = [f"this is a superset of the language; left out: {left_out}"] if left_out else []
            text = api.export(
                bnf, target, limit=limit, language=language, budget=self.budget, warn=warnings.append
            )
            return Exported(text, warnings)

        return self.tasks.get("Exporting", export, target, limit, language)
