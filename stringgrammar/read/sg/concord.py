"""`concord`, as a restriction and some assignments.

A member of a group *fits* an element that carries it, or that carries no member of the group. The restriction says
that some member fits all the elements, and the assignments leave the string just those that do. Where the elements
have none in common, the string keeps what its core carries. That shows only if the restriction is left out, and
then the language is a superset, as it is for any other restriction.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from stringgrammar.model.grammar import Option
from stringgrammar.model.restrictions import (
    And,
    Ask,
    Assignment,
    Carries,
    Fits,
    Not,
    Or,
    Reference,
    Restriction,
    Test,
)
from stringgrammar.read.sg import tree
from stringgrammar.read.sg.choices import options_of
from stringgrammar.read.sg.declarations import Declarations
from stringgrammar.read.sg.members import Members
from stringgrammar.read.sg.statements import Statements
from stringgrammar.read.syntax import Text


class _Agreement(NamedTuple):
    """The elements of one option that agree in one group."""

    group: str
    members: tuple[str, ...]
    elements: tuple[Members, ...]

    def _is_unmarked(self, named: Members) -> Test:
        element = named.element
        if named.option:
            return Not(named.some_confined_to(self.members, self.members))
        if named.are_many:
            return Ask(element, Fits(f"unmarked for {self.group}", self.members))
        return Not(Or(tuple(Ask(element, Carries(member)) for member in self.members)))

    def _fits(self, named: Members, member: str) -> Test:
        if named.option:
            return Not(
                named.some_confined_to([each for each in self.members if each != member], self.members)
            )
        if named.are_many:
            return Ask(named.element, Fits(member, self.members))
        return Or((Ask(named.element, Carries(member)), self._is_unmarked(named)))

    def fits_all(self, member: str) -> Test:
        return And(tuple(self._fits(element, member) for element in self.elements))

    def is_common(self, member: str) -> Test:
        """Elements that are all unmarked make a string that is unmarked too."""
        return And((self.fits_all(member), Not(And(tuple(map(self._is_unmarked, self.elements))))))

    def holds(self) -> Test:
        return Or(tuple(map(self.fits_all, self.members)))


class ConcordReader:
    def __init__(self, statements: Statements, declared: Declarations) -> None:
        self._statements, self._declared = statements, declared
        self.restrictions: list[Restriction] = []
        self._agreements: defaultdict[tuple[str, int, str], list[_Agreement]] = defaultdict(list)
        for name, sites, references, groups in statements.by_kind["concord"]:
            known = dict.fromkeys(group.among(declared.groups, "a group") for group in groups.children)
            for site in sites:
                self._read(name, site, references, list(known))

    def _read(self, name: Text, site: tree.Site, references: list[tree.Reference], groups: list[str]) -> None:
        string, text = self._declared.string(site.string), self._statements.text_at(name.place)
        for number, elements in self._options(site, references):
            agreements = [
                _Agreement(group, tuple(self._declared.groups[group]), elements) for group in groups
            ]
            test = And(tuple(agreement.holds() for agreement in agreements))
            self.restrictions.append(
                Restriction(str(name), string.name, (number,), False, test, name.place, statement=text)
            )
            for agreement in agreements:
                for member in agreement.members:
                    self._agreements[string.name, number, member].append(agreement)

    def _options(
        self, written: tree.Site, references: list[tree.Reference]
    ) -> list[tuple[int, tuple[Members, ...]]]:
        """The options that have two or more of the elements; or the one element named, if it is repeated."""
        site = self._declared.site(written, row=True)
        string = self._declared.strings[site.string]
        if written.option and not any(option.name == site.option for option in string.options):
            raise written.option.error(
                f"a concord holds among the elements of an option; for a row, write a restriction in {site}"
            )
        found = [
            (at, elements)
            for at, option in options_of(site, references, self._declared.strings).items()
            if (elements := self._occurrences(option, references))
            and (len(elements) > 1 or (len(references) == 1 and elements[0].are_many))
        ]
        if not found:
            raise references[0].name.error(f"no option of {site} has two of the elements of this concord")
        return found

    def _occurrences(self, option: Option, references: list[tree.Reference]) -> tuple[Members, ...]:
        """A name without a number stands for each element of that name."""
        found = []
        for name, wanted, member in references:
            for occurrence, at in enumerate(option.positions(name), 1):
                if not wanted or int(wanted) == occurrence:
                    string = self._declared.strings.get(option.elements[at].name)
                    taken = member and self._declared.option(name, member)
                    found.append(
                        Members(Reference(str(name), occurrence), taken, bool(string and string.is_set))
                    )
        return tuple(dict.fromkeys(found))

    def assignments(self, stated: Sequence[Assignment]) -> Iterator[Assignment]:
        """The common members take the place of the core's, so what the grammar itself assigns has the last word."""
        withheld: defaultdict[tuple[str, int, str], list[Test]] = defaultdict(list)
        for each in stated if self._agreements else ():
            for number in () if each.given else each.options:
                withheld[each.string, number, each.subcategory].append(each.test)
        for (string, number, member), agreements in self._agreements.items():
            common = Or(tuple(each.is_common(member) for each in agreements))
            rivals = agreements if len(agreements) > 1 else []
            objections = [And((each.holds(), Not(each.fits_all(member)))) for each in rivals]
            is_kept = Not(Or((*objections, *withheld[string, number, member])))
            yield Assignment(
                member, False, string, (number,), False, Or(tuple(a.holds() for a in agreements))
            )
            yield Assignment(member, True, string, (number,), False, And((common, is_kept)))
