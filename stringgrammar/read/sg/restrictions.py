"""The restrictions, preferences, orders and assignments of a `.sg` grammar, with every name checked."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations, product

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.algorithms.interning import memoised
from stringgrammar.model import limits
from stringgrammar.model.grammar import String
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
    Preference,
    Question,
    Reference,
    Restriction,
    Site,
    Test,
    Took,
    Within,
)
from stringgrammar.read.sg import tree
from stringgrammar.read.sg.choices import options_of
from stringgrammar.read.sg.declarations import Declarations
from stringgrammar.read.sg.members import Members, agreement, any_of
from stringgrammar.read.sg.statements import Statements
from stringgrammar.read.syntax import Text

_ALWAYS = And(())
_REPEATS = ("*", "+")
_Signs = dict[Reference, str]  # the `?`, `*` or `+` after each element that a test names, or nothing


class RestrictionReader:
    def __init__(self, statements: Statements, declared: Declarations) -> None:
        self._statements, self._declared = statements, declared
        self._repeated = {
            element.alias
            for string in declared.strings.values()
            for option in string.options
            for element in option.elements
        }
        self._assigned: defaultdict[str, set[str]] = defaultdict(set)
        for _, names, _, sites, _ in statements.by_kind["assign"]:
            for site, name in product(sites, names):
                self._assigned[site.string].update(declared.groups.get(name, [name]))
        for _, sites, _, groups in statements.by_kind["concord"]:
            for site, name in product(sites, groups.children):
                self._assigned[site.string].update(declared.groups.get(name, []))

    def restrictions(self) -> Iterator[Restriction]:
        for name, sites, body in self._statements.by_kind["restriction"]:
            if not isinstance(body, list):
                text = self._statements.text_at(name.place)
                for site in sites:
                    for placed in self._placed(site, body):
                        yield Restriction(str(name), *placed, name.place, statement=text)

    def preferences(self) -> Iterator[Preference]:
        for name, written, sites, body in self._statements.by_kind["avoid"]:
            if isinstance(body, list):
                raise (
                    body[0]
                    .members[0]
                    .error("'before' and 'once' stand only in a restriction; avoid takes a test")
                )
            weight, text = _weight(written) if written else 1, self._statements.text_at(name.place)
            charged: set[tuple[str, int | None]] = set()  # places may overlap, and a use is charged once
            for site in sites:
                for string, options, row, test in self._placed(site, body):
                    fresh = tuple(option for option in options if (string, option) not in charged)
                    if fresh or (row and (string, None) not in charged):
                        yield Preference(
                            str(name), string, fresh, row, test, name.place, weight, statement=text
                        )
                    charged.update([(string, None)] if row else ((string, option) for option in fresh))

    def _placed(
        self, site: tree.Site, body: tree.Test | None
    ) -> Iterator[tuple[str, tuple[int, ...], bool, Test]]:
        """The string, some of its options or else its row, and the test as it reads there."""
        references = list(tree.references(body))
        string, options, row = self._scope(site, references)
        for alike, signs in self._by_signs(string, options, references):
            yield string.name, alike, row, self._test(body, None if row else signs) if body else _ALWAYS

    def orders(self) -> Iterator[Order]:
        for name, sites, body in self._statements.by_kind["restriction"]:
            if isinstance(body, list):
                yield from (self._order(name, site, body) for site in sites)

    def _order(self, name: Text, site: tree.Site, orders: list[tree.Order]) -> Order:
        if site.option or not self._declared.string(site.string).is_set:
            raise site.string.error("'before' and 'once' order the members of a whole adjunct set")
        before: list[tuple[str, str]] = []
        once = []
        for order in orders:
            members = [self._declared.option(site.string, member) for member in order.members]
            before += combinations(members, 2)
            once += members if order.once else []
        text = self._statements.text_at(name.place)
        return Order(str(name), str(site.string), tuple(before), tuple(once), name.place, text)

    def assignments(self) -> Iterator[Assignment]:
        for negated, names, origin, sites, condition in self._statements.by_kind["assign"]:
            if negated and origin:
                raise negated.error("'not' and 'from' cannot be combined; write two statements")
            if origin and origin.member:
                raise origin.member.error("members have no one value to copy; use concord")
            references = [*([origin] if origin else []), *tree.references(condition)]
            for site in sites:
                string, options, row = self._scope(site, references)
                if row and origin:
                    raise origin.name.error("a row has no one element to copy from; use 'if some …'")
                for alike, signs in self._by_signs(string, options, references):
                    if origin and signs[_reference(origin)] in _REPEATS:
                        raise origin.name.error(
                            f"{origin.name} is repeated, so it has no one value; use concord"
                        )
                    test = self._test(condition, None if row else signs) if condition else _ALWAYS
                    for name in names:
                        for subcategory, given, when in self._effects(name, bool(negated), origin, test):
                            yield Assignment(subcategory, given, string.name, alike, row, when)

    def _by_signs(
        self, string: String, options: tuple[int, ...], references: list[tree.Reference]
    ) -> list[tuple[tuple[int, ...], _Signs]]:
        """The options, grouped by which of the named elements are optional or repeated in them."""
        named = list(dict.fromkeys(map(_reference, references)))
        grouped: dict[tuple[str, ...], list[int]] = {}
        for number in options:
            option = string.options[number]
            found = (
                self._declared.strings.get(option.elements[option.position(each)].name) for each in named
            )
            grouped.setdefault(tuple(each.written[-1:] if each else "" for each in found), []).append(number)
        alike = [(tuple(numbers), dict(zip(named, signs, strict=True))) for signs, numbers in grouped.items()]
        return alike or [((), {})]

    def _effects(
        self, name: Text, negated: bool, origin: tree.Reference | None, test: Test
    ) -> Iterator[tuple[str, bool, Test]]:
        """Each subcategory that is affected, whether it is given or taken away, and when."""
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

    def _subcategories(self, names: list[Text]) -> tuple[str, ...]:
        return tuple(sorted(map(self._subcategory, names)))

    def _scope(
        self, written: tree.Site, references: list[tree.Reference]
    ) -> tuple[String, tuple[int, ...], bool]:
        """Where a statement applies: the string, its options that have the elements named, or its row."""
        site = self._declared.site(written, row=True)
        string = self._declared.strings[site.string]
        if site.option == CONJOINED and string.conjunction:
            names = {string.name, string.conjunction.joiner.name}
            for reference in references:
                reference.name.among(names, f"the conjunct or the conjunction of {site}")
                if reference.member:
                    raise reference.member.error(f"in a row, write: {reference.name} is {reference.member}")
            return string, (), True
        return string, _options_with(references, self._declared.strings, site), False

    def _test(self, test: tree.Test, signs: _Signs | None) -> Test:
        """A row of conjuncts has no `signs`."""
        match test:
            case tree.Compound("if", [condition, consequence]):
                return Or((Not(self._test(condition, signs)), self._test(consequence, signs)))
            case tree.Compound("iff", parts):
                one, other = (self._test(part, signs) for part in parts)
                return And((Or((Not(one), other)), Or((Not(other), one))))
            case tree.Compound("not", [negated]):
                return Not(self._test(negated, signs))
            case tree.Compound(connective, parts):
                tests = tuple(self._test(part, signs) for part in parts)
                return Or(tests) if connective == "or" else And(tests)
            case tree.Within(string):
                return Within(self._declared.string(string).name)
            case tree.Inside(site, barring):
                return Inside(self._declared.site(site), self._barriers(barring))
            case tree.Quantified(quantifier, inner):
                if isinstance(inner, tree.Agrees):
                    raise quantifier.error(
                        f"'{quantifier}' goes before a test of one element; to make several agree, use concord"
                    )
                if signs is not None:
                    return self._quantified(quantifier, inner, signs)
                name, each = str(inner.reference.name), self._element_test(inner)
                return Every(name, each) if quantifier == "every" else Not(Every(name, Not(each)))
        if signs is None:
            raise test.reference.name.error(
                "a row has several of these; put 'every' or 'some' before the test"
            )
        _refuse_repeated(test, signs)
        if not isinstance(test, tree.Agrees):
            return self._element_test(test)
        groups, sides = self._declared.groups, [self._named(each, signs) for each in tree.references(test)]
        known = ((name, groups[name.among(groups, "a group")]) for name in test.groups)
        return And(tuple(agreement(sides[0], sides[1], name, group) for name, group in known))

    def _named(self, reference: tree.Reference, signs: _Signs) -> Members:
        element, string = _reference(reference), self._declared.strings.get(reference.name)
        option = reference.member and self._declared.option(reference.name, reference.member)
        return Members(element, option, signs[element] in _REPEATS or bool(string and string.is_set))

    def _quantified(self, quantifier: Text, test: tree.Is | tree.Has | tree.Contains, signs: _Signs) -> Test:
        """Where the element is not repeated, it is its own only member."""
        element, is_every = _reference(test.reference), quantifier == "every"
        members = self._named(test.reference, signs)
        is_whole_set = isinstance(test, tree.Has) and signs[element] not in _REPEATS
        if members.option or (members.are_many and not is_whole_set):
            each = self._element_test(test, of_member=True)
            asked = members.some(_in_words(test, negated=is_every), Not(each) if is_every else each)
            return Not(asked) if is_every else asked
        if signs[element] == "?":
            each, is_absent = self._element_test(test), Ask(element, IsEmpty())
            return Or((is_absent, each)) if is_every else And((Not(is_absent), each))
        if element.name not in self._repeated:
            raise quantifier.error(
                f"'{quantifier}' goes before a test of a repeated element, or of one in STRING.{CONJOINED}"
            )
        return self._element_test(test)

    def _element_test(self, test: tree.Is | tree.Has | tree.Contains, of_member: bool = False) -> Test:
        element, name = _reference(test.reference), test.reference.name
        is_set = name in self._declared.strings and self._declared.strings[name].is_set and not of_member
        if isinstance(test, tree.Is):

            def all_hold(names: list[Text]) -> Test:
                return _joined(And, [Ask(element, self._is(name, each, is_set)) for each in names])

            asked = _joined(And, [_joined(any_of, list(map(all_hold, term))) for term in test.terms])
        else:
            asked = Ask(element, question := self._question(test, is_set))
            if test.modifier == "one" and isinstance(question, Contains):
                return And((asked, Not(Ask(element, replace(question, twice=True)))))
        return Not(asked) if test.modifier else asked

    def _question(self, test: tree.Has | tree.Contains, is_set: bool) -> Question:
        declared, element = self._declared, test.reference.name
        if isinstance(test, tree.Contains):
            target = declared.site(test.target.site, word=True)
            return Contains(
                target, self._subcategories(test.target.subcategories), self._barriers(test.barring)
            )
        if not is_set:
            raise element.error(
                f"'has' looks into an adjunct set, and {element} is none; use 'is' or 'contains'"
            )
        return Has(declared.option(element, test.option), self._subcategories(test.subcategories))

    def _is(self, element: Text, name: Text, is_set: bool) -> Question:
        if name == "empty":
            return IsEmpty()
        options, name = self._declared.option_names(element), self._declared.option_meant(element, name)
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

    @memoised
    def _carried(self, element: str) -> set[str]:
        """The subcategories that can reach this element through cores."""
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

    def _barriers(self, barring: list[tree.Site] | None) -> tuple[Site, ...]:
        return tuple(sorted(self._declared.barred(barring or []), key=str))


def _weight(written: Text) -> int:
    if not written.isdigit() or float(written) > limits.WEIGHT:
        raise written.error(f"a weight is a whole number from 0 to {limits.WEIGHT}")
    return int(float(written))


def _joined(connective: Callable[[tuple[Test, ...]], Test], tests: list[Test]) -> Test:
    return tests[0] if len(tests) == 1 else connective(tuple(tests))


def _reference(reference: tree.Reference) -> Reference:
    return Reference(str(reference.name), int(reference.occurrence) if reference.occurrence else None)


def _refuse_repeated(test: tree.ElementTest, signs: _Signs) -> None:
    """Only `is empty` and `contains` can be asked of a repeated element as a whole."""
    if test.reference.member and not isinstance(test, tree.Agrees):
        raise test.reference.name.error(
            "there may be several of these; put 'every' or 'some' before the test"
        )
    if isinstance(test, tree.Contains) or (isinstance(test, tree.Is) and test.said == "empty"):
        return
    for reference in tree.references(test):
        if signs[_reference(reference)] in _REPEATS and not reference.member:
            advice = (
                "use concord" if isinstance(test, tree.Agrees) else "put 'every' or 'some' before the test"
            )
            raise reference.name.error(f"{reference.name} is repeated here; {advice}")


def _in_words(test: tree.Is | tree.Has | tree.Contains, negated: bool) -> str:
    """An adjective for the members of which the test holds, or does not."""
    if isinstance(test, tree.Contains):
        what = "-".join([*test.target.subcategories, test.target.site.string, "holding"])
    else:
        what = test.said if isinstance(test, tree.Is) else str(test.option)
        what = f"({what})" if " " in what else what
    if test.modifier == "one":
        what = f"one-{what}"
    return f"non-{what}" if negated != (test.modifier in ("no", "not")) else what


def _options_with(
    references: list[tree.Reference], strings: Mapping[str, String], site: Site
) -> tuple[int, ...]:
    """The numbers of the site's options that have all these elements."""
    options = options_of(site, references, strings)
    for name, occurrence, _ in references:
        options = {
            at: each for at, each in options.items() if len(each.positions(name)) >= int(occurrence or 1)
        }
        if not options:
            raise name.error(f"no one option of {site} has all the elements that this test names")
    for name, occurrence, _ in references:
        if not occurrence and any(len(option.positions(name)) > 1 for option in options.values()):
            raise name.error(f"an option of {site} has {name} more than once; write {name}[1] or {name}[2]")
    return tuple(options)
