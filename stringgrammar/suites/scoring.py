"""Running a suite, and scoring it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from stringgrammar.algorithms.brackets import holds, read_brackets
from stringgrammar.model.errors import located, some_of
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.suite import Case, Judgement
from stringgrammar.model.values import Json, differences
from stringgrammar.parser import Parser

_DIFFERENCES_SHOWN = 5


@dataclass(frozen=True, slots=True)
class Outcome:
    """A case of a suite, with the result for each of its judgements."""

    case: Case
    results: tuple[Result, ...]

    @property
    def faults(self) -> list[str]:
        """What went wrong, in words; nothing if the case passed."""
        found = map(_fault, self.case.judgements, self.results)
        faults = [fault for fault in found if fault]
        if not (faults or self.has_its_tree):
            result = self.results[0]
            first = result.analyses[0].tree if result.analyses else None
            faults.append(f"another first tree: {result.sentence}\n    {first or 'This engine gives none.'}")
        return faults

    @property
    def has_its_tree(self) -> bool:
        """Whether the first analysis matches the tree that the line states, if it states one."""
        stated, analyses = self.case.judgements[0].tree, self.results[0].analyses
        if not (stated and analyses and analyses[0].tree):
            return stated is None
        return holds(read_brackets(f"(root {analyses[0].tree})"), read_brackets(stated))

    @property
    def warning(self) -> str | None:
        """Why a starred line tests nothing: it would be rejected for an unknown word, whatever the grammar said."""
        if len(self.results) > 1 or self.case.judgements[0].good or not (unknown := self.results[0].unknown):
            return None
        if any(word.startswith("#") for word in unknown):
            mend = "put the comment on a line of its own"
        else:
            mend = "correct the spelling, or add it to the lexicon"
        plural = "s" * (len(unknown) > 1)
        message = (
            f"this bad sentence tests nothing, as it has the unknown word{plural} {some_of(unknown)}; {mend}"
        )
        return located(message, self.case.place)

    @property
    def passed(self) -> bool:
        return not self.faults


@dataclass(frozen=True, slots=True)
class Scores:
    """`updated` counts the lines that were rewritten before this run."""

    outcomes: tuple[Outcome, ...]
    updated: int = 0

    @property
    def passed(self) -> int:
        return sum(outcome.passed for outcome in self.outcomes)

    @property
    def total(self) -> int:
        return len(self.outcomes)

    @property
    def warnings(self) -> list[str]:
        """The keys that are not read, and the starred lines that pass only through an unknown word."""
        unread = {key: each.case.place for each in reversed(self.outcomes) for key in each.case.unread_keys}
        found = [
            located(f"the key '{key}' is not read, so it tests nothing", at) for key, at in unread.items()
        ]
        return [*found, *(warning for outcome in self.outcomes if (warning := outcome.warning))]

    def sentences(self, *, good: bool) -> tuple[int, int]:
        """How many of the good sentences were accepted, or of the bad ones rejected; and how many there are."""
        verdicts = [
            result.accepted == good and not result.error
            for outcome in self.outcomes
            for judgement, result in zip(outcome.case.judgements, outcome.results, strict=True)
            if judgement.good == good
        ]
        return sum(verdicts), len(verdicts)

    def by_group(self) -> dict[str, "Scores"]:
        """The scores of each file, or of each paradigm of minimal pairs."""
        groups: dict[str, list[Outcome]] = {}
        for outcome in self.outcomes:
            groups.setdefault(outcome.case.group, []).append(outcome)
        return {group: Scores(tuple(outcomes)) for group, outcomes in groups.items()}

    def __repr__(self) -> str:
        return f"<Scores: {self.passed} of {self.total} passed>"


def score(parser: Parser, cases: Sequence[Case], jobs: int = 1) -> Scores:
    sentences = (judgement.sentence for case in cases for judgement in case.judgements)
    needs_first = any((each.value, each.tree) != (None, None) for case in cases for each in case.judgements)
    results = parser.parse_all(sentences, max_analyses=int(needs_first), jobs=jobs)
    return Scores(tuple(Outcome(case, tuple(islice(results, len(case.judgements)))) for case in cases))


def _wrong_value(result: Result, expected: Json) -> str:
    """How the value of the first analysis differs from the expected one; empty if it does not."""
    first = result.analyses[0] if result.analyses else Analysis()
    if first.value is None:
        if result.notes:
            return result.notes[-1].partition("\n")[0]
        return f"no value, as the meaning {first.meaning:.80} is no record" if first.meaning else "no meaning"
    found = list(differences(first.value, expected))
    more = len(found) - _DIFFERENCES_SHOWN
    which = f" (in the first of {result.count} analyses)" if found and result.count > 1 else ""
    return "; ".join(found[:_DIFFERENCES_SHOWN]) + (f"; and {more} more" if more > 0 else "") + which


def _fault(judgement: Judgement, result: Result) -> str | None:
    if result.error:
        fault = result.error
    elif judgement.count is not None and judgement.count != result.count:
        fault = f"{result.count} analyses, not {judgement.count}"
    elif judgement.good != result.accepted:
        fault = "rejected, but it is good" if judgement.good else "accepted, but it is bad"
    elif judgement.value is None or not (fault := _wrong_value(result, judgement.value)):
        return None
    unknown = f" (unknown: {', '.join(result.unknown)})" if result.unknown else ""
    return f"{fault}{unknown}: {judgement.sentence}"
