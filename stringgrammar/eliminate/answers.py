"""How a phrase answers a question, in terms of the answers of its elements."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from stringgrammar.eliminate.formulas import FALSE, TRUE, Formulas, Question, no
from stringgrammar.model.grammar import Option
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.restrictions import Carries, Contains, IsEmpty, Took

Count = tuple[int, int]  # the formulas for "at least one" and "at least two"


def word_answer(entry: Entry, question: Question) -> bool:
    if isinstance(question, Carries):
        return question.subcategory in entry.subcategories
    if isinstance(question, Contains) and not question.twice and question.target.string == entry.category:
        return all(subcategory in entry.subcategories for subcategory in question.subcategories)
    return False


def assigned(
    formulas: Formulas, assignments: Sequence[tuple[str, bool, int]], subcategory: str, inherited: int
) -> int:
    """When a string carries a subcategory that it would otherwise carry when `inherited` holds."""
    given = [test for name, gives, test in assignments if name == subcategory and gives]
    kept = [no(test) for name, gives, test in assignments if name == subcategory and not gives]
    return formulas.any([*given, formulas.all([inherited, *kept])])


def counts(formulas: Formulas, question: Contains, positions: Iterable[int]) -> list[Count]:
    """How many targets each of these elements holds, as far as the question cares."""
    once = replace(question, twice=False)
    return [
        (formulas.ask(at, once), formulas.ask(at, question) if question.twice else FALSE) for at in positions
    ]


def total(formulas: Formulas, question: Contains, found: Sequence[Count]) -> int:
    """The answer to the question, from the counts in the pieces of a phrase."""
    if not question.twice:
        return formulas.any(one for one, _ in found)
    return _sum(formulas, found)[1] if found else FALSE


def _sum(formulas: Formulas, found: Sequence[Count]) -> Count:
    if len(found) == 1:
        return found[0]
    half = len(found) // 2
    (one, two), (other_one, other_two) = _sum(formulas, found[:half]), _sum(formulas, found[half:])
    return formulas.any([one, other_one]), formulas.any([two, other_two, formulas.all([one, other_one])])


@dataclass(frozen=True, slots=True)
class OptionAnswer:
    """The answers of a string, or of a set's member, that took one option."""

    formulas: Formulas
    string: str
    option: Option
    assignments: tuple[tuple[str, bool, int], ...]

    def __call__(self, question: Question) -> int:
        formulas, option = self.formulas, self.option
        match question:
            case Carries(subcategory):
                inherited = FALSE if option.core is None else formulas.ask(option.core, question)
                return assigned(formulas, self.assignments, subcategory, inherited)
            case Took(name):
                return TRUE if name == option.name else FALSE
            case IsEmpty():
                return formulas.all(formulas.ask(at, question) for at in range(len(option.elements)))
            case Contains():
                return total(formulas, question, self.counts(question))
        return FALSE

    def carries(self, subcategories: Iterable[str]) -> int:
        return self.formulas.all(self(Carries(subcategory)) for subcategory in subcategories)

    def counts(self, question: Contains) -> list[Count]:
        found = []
        if question.target.covers(self.string, self.option.name):
            found.append((self.carries(question.subcategories), FALSE))
        if not any(barrier.covers(self.string, self.option.name) for barrier in question.barriers):
            found += counts(self.formulas, question, range(len(self.option.elements)))
        return found
