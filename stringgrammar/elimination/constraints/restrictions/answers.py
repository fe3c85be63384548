"""How a phrase answers a predicate, in terms of the answers of its elements."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from stringgrammar.elimination.constraints.restrictions.formulas import FALSE, TRUE, Formulas, Predicate, no
from stringgrammar.model.grammar import Option
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.restrictions import Carries, Contains, IsEmpty, Took

Count = tuple[int, int]  # the formulas for "at least one" and "at least two"


def word_answer(entry: Entry, predicate: Predicate) -> bool:
    if isinstance(predicate, Carries):
        return predicate.subcategory in entry.subcategories
    if isinstance(predicate, Contains) and not predicate.twice and predicate.target.string == entry.category:
        return all(subcategory in entry.subcategories for subcategory in predicate.subcategories)
    return False


def assigned(
    formulas: Formulas, assignments: Sequence[tuple[str, bool, int]], subcategory: str, inherited: int
) -> int:
    """When a string carries a subcategory that it would otherwise carry when `inherited` holds."""
    if not assignments or subcategory not in [name for name, _, _ in assignments]:
        return inherited
    given = [test for name, gives, test in assignments if name == subcategory and gives]
    kept = [no(test) for name, gives, test in assignments if name == subcategory and not gives]
    return formulas.any([*given, formulas.all([inherited, *kept])])


def counts(formulas: Formulas, predicate: Contains, positions: Iterable[int]) -> list[Count]:
    """How many targets each of these elements holds, as far as the predicate cares."""
    once = replace(predicate, twice=False) if predicate.twice else predicate
    return [
        (formulas.ask(at, once), formulas.ask(at, predicate) if predicate.twice else FALSE)
        for at in positions
    ]


def total(formulas: Formulas, predicate: Contains, found: Sequence[Count]) -> int:
    """The answer to the predicate, from the counts in the pieces of a phrase."""
    if not predicate.twice:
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

    def __call__(self, predicate: Predicate) -> int:
        formulas, option = self.formulas, self.option
        if isinstance(predicate, Carries):
            inherited = FALSE if option.core is None else formulas.ask(option.core, predicate)
            return assigned(formulas, self.assignments, predicate.subcategory, inherited)
        if isinstance(predicate, Took):
            return TRUE if predicate.option == option.name else FALSE
        if isinstance(predicate, IsEmpty):
            return formulas.all(formulas.ask(at, predicate) for at in range(len(option.elements)))
        return (
            total(formulas, predicate, self.counts(predicate)) if isinstance(predicate, Contains) else FALSE
        )

    def carries(self, subcategories: Iterable[str]) -> int:
        return self.formulas.all(self(Carries(subcategory)) for subcategory in subcategories)

    def counts(self, predicate: Contains) -> list[Count]:
        found, name = [], self.option.name
        if predicate.target.covers(self.string, name):
            found.append((self.carries(predicate.subcategories), FALSE))
        if not any(barrier.covers(self.string, name) for barrier in predicate.barriers):
            found += counts(self.formulas, predicate, range(len(self.option.elements)))
        return found
