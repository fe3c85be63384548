"""The restrictions, orders and assignments of a `.sg` grammar, with every name checked."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from stringgrammar.model.grammar import Option, String
from stringgrammar.model.graphs import reachable
from stringgrammar.model.restrictions import (
    CONJOINED,
    And,
    Ask,
    Assignment,
    Carries,
    Contains,
    Every,
    Has,
    Inside,
    IsEmpty,
    Not,
    Or,
    Order,
    Question,
    Reference,
    Restriction,
    Site,
    Test,
    Took,
    Within,
)
from stringgrammar.read.declarations import Declarations
from stringgrammar.read.statements import Statements, Syntax, Text

_ALWAYS = And(())


class RestrictionReader:
    def __init__(self, statements: Statements, declared: Declarations) -> None:
        self._statements, self._declared = statements, declared
        self._assigned: defaultdict[str, set[str]] = defaultdict(set)
        for _, names, _, sites, _ in statements.by_kind["assign"]:
            for site in sites.children:
                for name in names.children:
                    self._assigned[site.children[0]].update(declared.groups.get(name, [name]))

    def restrictions(self) -> Iterator[Restriction]:
        for name, sites, body in self._statements.by_kind["restriction"]:
            for site in sites.children if body.data != "orders" else ():
                string, options, row = self._scope(site, [body])
                yield Restriction(str(name), string.name, options, row, self._test(body, row), name.place)

    def orders(self) -> Iterator[Order]:
        for name, sites, body in self._statements.by_kind["restriction"]:
            for string, option in (site.children for site in sites.children if body.data == "orders"):
                if (
                    option
                    or not self._declared.strings[string.among(self._declared.strings, "a string")].is_set
                ):
                    raise string.error("'before' and 'once' order the members of a whole adjunct set")
                known = self._declared.option_names(string)
                before: list[tuple[str, str]] = []
                once = []
                for order in body.children:
                    members = [member.among(known, f"an option of {string}") for member in order.children]
                    before += combinations(members, 2)
                    once += members if order.data == "once" else []
                yield Order(str(name), str(string), tuple(before), tuple(once), name.place)

    def assignments(self) -> Iterator[Assignment]:
        for negated, names, origin, sites, condition in self._statements.by_kind["assign"]:
            if negated and origin:
                raise negated.error("'not' and 'from' cannot be combined; write two statements")
            for site in sites.children:
                string, options, row = self._scope(site, [part for part in (origin, condition) if part])
                if row and origin:
                    raise origin.children[0].error("a row has no one element to copy from; use 'if some …'")
                test = self._test(condition, row) if condition else _ALWAYS
                for name in names.children:
                    for subcategory, given, when in self._effects(name, bool(negated), origin, test):
                        yield Assignment(subcategory, given, string.name, options, row, when)

    def _effects(
        self, name: Text, negated: bool, origin: Syntax, test: Test
    ) -> Iterator[tuple[str, bool, Test]]:
        if negated or origin:
            for member in self._members(name):
                yield member, False, test
                if origin:
                    yield member, True, And((test, Ask(_reference(origin), Carries(member))))
        else:
            yield self._subcategory(name), True, test
            for members in self._declared.groups.values():
                yield from ((other, False, test) for other in members if name in members and other != name)

    def _members(self, name: Text) -> list[str]:
        groups = self._declared.groups
        name.among({*groups, *self._declared.subcategories}, "a group or a subcategory")
        return groups.get(name, [str(name)])

    def _subcategory(self, name: Text) -> str:
        return name.among(self._declared.subcategories, "a declared subcategory")

    def _scope(self, syntax: Syntax, tests: list[Syntax]) -> tuple[String, tuple[int, ...], bool]:
        """Where a statement applies: the string, its options that have the elements named, or its row."""
        site = self._declared.site(*syntax.children, row=True)
        string = self._declared.strings[site.string]
        references = [reference for test in tests for reference in test.find_data("reference")]
        if site.option == CONJOINED and string.conjunction:
            for reference in references:
                names = {string.name, string.conjunction.joiner.name}
                reference.children[0].among(names, f"the conjunct or the conjunction of {site}")
            return string, (), True
        options = {
            at: option for at, option in enumerate(string.options) if site.covers(string.name, option.name)
        }
        elements = {
            element.name for option in options.values() for element in option.elements if not element.literal
        }
        for reference in references:
            name, wanted = reference.children[0], _reference(reference)
            name.among(elements, f"an element of {site}")
            if not any(_has(option, wanted) for option in options.values()):
                raise name.error(f"{site} has no {name}[{wanted.occurrence}]; occurrences count from 1")
        for reference in references:
            options = {at: option for at, option in options.items() if _has(option, _reference(reference))}
            if not options:
                raise reference.children[0].error(
                    f"no one option of {site} has all the elements that this test names"
                )
        for name, occurrence in (reference.children for reference in references):
            if not occurrence and any(len(option.positions(name)) > 1 for option in options.values()):
                raise name.error(
                    f"an option of {site} has {name} more than once; write {name}[1] or {name}[2]"
                )
        return string, tuple(options), False

    def _test(self, syntax: Syntax, row: bool) -> Test:
        parts = syntax.children
        match syntax.data:
            case "implication":
                return Or((Not(self._test(parts[0], row)), self._test(parts[1], row)))
            case "disjunction" | "conjunction":
                tests = tuple(self._test(part, row) for part in parts)
                return Or(tests) if syntax.data == "disjunction" else And(tests)
            case "negation":
                return Not(self._test(parts[1], row))
            case "within":
                return Within(parts[0].among(self._declared.strings, "a string"))
            case "inside":
                return Inside(self._declared.site(*parts[0].children), self._barriers(parts[1]))
            case "quantified":
                if not row or parts[1].data == "agrees":
                    raise parts[0].error(
                        f"'{parts[0]}' goes before a test of one element, in STRING.{CONJOINED}"
                    )
                name, test = str(parts[1].children[0].children[0]), self._element_test(parts[1])
                return Every(name, test) if parts[0] == "every" else Not(Every(name, Not(test)))
        if row:
            raise (
                parts[0]
                .children[0]
                .error("a row has several of these; put 'every' or 'some' before the test")
            )
        return self._element_test(syntax)

    def _element_test(self, syntax: Syntax) -> Test:
        reference, modifier, *rest = syntax.children
        element, question = _reference(reference), self._question
        if syntax.data == "agrees":
            return And(tuple(_agreement(element, _reference(modifier), self._group(name)) for name in rest))
        test = Ask(element, question(syntax.data, reference.children[0], rest))
        if modifier == "one" and isinstance(found := test.question, Contains):
            twice = Contains(found.target, found.subcategories, found.barriers, twice=True)
            return And((test, Not(Ask(element, twice))))
        return Not(test) if modifier else test

    def _group(self, name: Text) -> list[str]:
        return self._declared.groups[name.among(self._declared.groups, "a group")]

    def _question(self, kind: str, element: Text, rest: list[Syntax]) -> Question:
        declared = self._declared
        is_set = element in declared.strings and declared.strings[element].is_set
        if kind == "is":
            return self._is(element, rest[0], is_set)
        if kind == "has":
            if not is_set:
                raise element.error(
                    f"'has' looks into an adjunct set, and {element} is none; use 'is' or 'contains'"
                )
            option = rest[-1].among(declared.option_names(element), f"an option of {element}")
            return Has(option, tuple(sorted(map(self._subcategory, rest[:-1]))))
        *subcategories, name, _, option = rest[0].children
        target = declared.site(name, option, word=True)
        return Contains(target, tuple(sorted(map(self._subcategory, subcategories))), self._barriers(rest[1]))

    def _is(self, element: Text, name: Text, is_set: bool) -> Question:
        if name == "empty":
            return IsEmpty()
        options = self._declared.option_names(element)
        if name not in options:
            name.among(
                {*options, *self._declared.subcategories}, f"a subcategory, nor an option of {element}"
            )
            return Carries(str(name))
        if is_set:
            raise name.error(
                f"{element} is an adjunct set, with any number of members; write '{element} has {name}'"
            )
        if name in self._carried(element):
            raise name.error(
                f"'{name}' is both an option of {element} and a subcategory it can carry; rename one"
            )
        return Took(str(name))

    def _carried(self, element: str) -> set[str]:
        declared = self._declared

        def cores(name: str) -> list[str]:
            string = declared.strings.get(name)
            options = string.options if string and not string.is_set else ()
            found = (option.elements[option.core] for option in options if option.core is not None)
            return [core.name for core in found if not core.literal]

        carried: set[str] = set()
        for name in reachable([element], cores):
            carried.update(
                declared.categories[name].subcategories
                if name in declared.categories
                else self._assigned[name]
            )
        return carried

    def _barriers(self, barring: Syntax) -> tuple[Site, ...]:
        return tuple(sorted(self._declared.barred(barring.children), key=str)) if barring else ()


def _reference(syntax: Syntax) -> Reference:
    name, occurrence = syntax.children
    return Reference(str(name), int(occurrence) if occurrence else None)


def _has(option: Option, reference: Reference) -> bool:
    return reference.occurrence != 0 and len(option.positions(reference.name)) >= (reference.occurrence or 1)


def _agreement(one: Reference, other: Reference, members: list[str]) -> Test:
    mine, theirs = (tuple(Ask(element, Carries(member)) for member in members) for element in (one, other))
    return Or((Not(Or(mine)), Not(Or(theirs)), *map(And, zip(mine, theirs, strict=True))))
