"""Warnings for the ways in which a `.sg` grammar can lose its agreement without any error.

They need no elimination, so every command can give them.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator

from stringgrammar.algorithms.graphs import reachable, spread
from stringgrammar.algorithms.interning import memoised
from stringgrammar.model.errors import did_you_mean, located
from stringgrammar.model.grammar import Element, Grammar, Option, String
from stringgrammar.model.restrictions import (
    And,
    Ask,
    Assignment,
    Carries,
    Contains,
    Fits,
    Has,
    Restriction,
    Site,
    SomeMember,
    simple_tests,
)
from stringgrammar.read.sg import tree
from stringgrammar.read.sg.choices import choice_warnings
from stringgrammar.read.sg.statements import Statements

_Tested = tuple[str, int, str]  # a string, one of its options, and a subcategory
_Asked = tuple[str, str | None, str]  # a string, the name of an option or None for all, and a subcategory


def agreement_warnings(grammar: Grammar, statements: Statements, coreless: Collection[Site]) -> list[str]:
    """`coreless` has the strings and options whose author says that they are meant to have no core."""
    found = [*_tested_sets(grammar, statements), *_MissingCores(grammar, coreless).warnings()]
    found += choice_warnings(grammar.by_name, statements)
    return list(dict.fromkeys([*found, *_unused_members(grammar, statements)]))


def _given_by_words(grammar: Grammar) -> list[tuple[str, str]]:
    """Each category with each subcategory that a word of it has, or that a later word may have."""
    kinds = [(profile[0], profile[1]) for profile in grammar.lexicon.profile_numbers]
    kinds += [(each.name, each.subcategories) for each in grammar.lexicon.categories if each.is_open]
    return list(dict.fromkeys((category, name) for category, names in kinds for name in names))


def _unused_members(grammar: Grammar, statements: Statements) -> Iterator[str]:
    carried = {name for _, name in _given_by_words(grammar)}
    for negated, names, origin, _, _ in statements.by_kind["assign"]:
        carried.update(() if negated or origin else names)
    grouped = {member for _, *members in statements.by_kind["group"] for member in members}
    for group, *members in statements.by_kind["group"]:
        for member in members:
            if member not in carried:
                hint = did_you_mean(member, carried - grouped, 0.7) or "; give it to a word, or remove it"
                message = f"no word carries '{member}' of the group {group}, and nothing assigns it{hint}"
                yield located(message, member.place)


def _tested_sets(grammar: Grammar, statements: Statements) -> Iterator[str]:
    sets = {string.name for string in grammar.strings if string.is_set}
    statements_with_tests: list[tuple[str, list[tree.Site], tree.Test]] = [
        (name, sites, body)
        for name, sites, body in statements.by_kind["restriction"]
        if not isinstance(body, list)
    ]
    for _, names, origin, sites, condition in statements.by_kind["assign"]:
        statements_with_tests += [("NAME", sites, condition)] if condition else []
        if origin and origin.name in sets:
            message = f"{origin.name} is an adjunct set and carries no subcategory, so it gives no {names[0]}"
            yield located(f"{message}. A concord gives a string what the members share", origin.name.place)
    for name, sites, body in statements_with_tests:
        for test in _unquantified(body):
            for element, _, member in tree.references(test):
                if member or element not in sets:
                    continue
                if isinstance(test, tree.Agrees):
                    parts = f"{test.reference.name}, {test.other.name} in {', '.join(test.groups)}"
                    fault = "so it agrees with anything"
                    mend = f"To make its members agree, write: concord {name} in {sites[0].string}: {parts}"
                elif test.said != "empty":
                    fault = f"so it is never {test.said}"
                    mend = "To test its members, put 'every' or 'some' before it"
                else:
                    continue
                message = f"{element} is an adjunct set and carries no subcategory, {fault}. {mend}"
                yield located(message, element.place)


def _unquantified(test: tree.Test) -> Iterator[tree.Is | tree.Agrees]:
    if isinstance(test, tree.Compound):
        for part in test.tests:
            yield from _unquantified(part)
    elif isinstance(test, tree.Is | tree.Agrees):
        yield test


class _MissingCores:
    """Follows each subcategory that a restriction tests down through the cores, to the options where it stops."""

    def __init__(self, grammar: Grammar, coreless: Collection[Site]) -> None:
        self._grammar, self._coreless = grammar, coreless
        self._assignments: defaultdict[_Tested, list[Assignment]] = defaultdict(list)
        for each in grammar.assignments:
            for number in each.options:
                self._assignments[each.string, number, each.subcategory].append(each)
        self._bits, self._carried = _carried(grammar, self._cores)
        _, self._possibly_carried = _carried(grammar, self._possible_cores)

    def warnings(self) -> Iterator[str]:
        asked: dict[_Asked, str] = {}
        asked_idly: dict[_Asked, str] = {}
        for restriction in self._grammar.restrictions:
            roots = list(self._asked_by(restriction))
            self._reach(roots, restriction.name, asked)
            carried = {name for name, _, each in roots if self._can_carry(Element(name), each, is_idle=False)}
            self._reach((each for each in roots if each[0] not in carried), restriction.name, asked_idly)
        testers, idle = self._stops(asked), self._stops(asked_idly)
        lost: dict[tuple[str, int], str] = {}
        for tested, tester in testers.items():
            name, number, subcategory = tested
            if (name, number) not in lost and tested not in self._assignments:
                string = self._grammar.by_name[name]
                if message := self._warning(
                    string, string.options[number], subcategory, tester, tested in idle
                ):
                    lost[name, number] = message
        order = {name: at for at, name in enumerate(self._grammar.by_name)}
        return (lost[key] for key in sorted(lost, key=lambda key: (order[key[0]], key[1])))

    def _reach(self, roots: Iterable[_Asked], tester: str, testers: dict[_Asked, str]) -> None:
        def new(found: Iterable[_Asked]) -> list[_Asked]:
            return [asked for asked in found if asked not in testers]

        for asked in reachable(new(roots), lambda asked: new(self._sources(asked))):
            testers[asked] = tester

    def _stops(self, testers: dict[_Asked, str]) -> dict[_Tested, str]:
        """The options that pass nothing on from a core, each with the first restriction that tests it."""
        found: dict[_Tested, str] = {}
        for (name, called, subcategory), tester in testers.items():
            for number, core in self._options(name, called):
                if core is None:
                    found.setdefault((name, number, subcategory), tester)
        return found

    @memoised
    def _options(self, name: str, called: str | None) -> list[tuple[int, str | None]]:
        """The number of each option, with its core if that can give it a subcategory."""
        string, found = self._grammar.by_name.get(name), []
        for number, option in enumerate(string.options if string else ()):
            if called in (None, option.name):
                core = None if option.core is None else option.elements[option.core]
                is_excused = core and core.alias == "" and self._is_coreless(name, option)
                gives = core and not (core.literal or self._is_set(core.name) or is_excused)
                found.append((number, core.name if core and gives else None))
        return found

    def _sources(self, asked: _Asked) -> Iterator[_Asked]:
        name, called, subcategory = asked
        for number, core in self._options(name, called):
            assignments = self._assignments.get((name, number, subcategory), ())
            for assignment in assignments:
                yield from self._asked_by(assignment)
            if core and not (assignments and any(each.test == And(()) for each in assignments)):
                yield core, None, subcategory

    def _asked_by(self, statement: Restriction | Assignment) -> Iterator[_Asked]:
        options = [self._grammar.by_name[statement.string].options[at] for at in statement.options]
        for test in simple_tests(statement.test):
            if isinstance(test, Ask):
                names = [option.elements[option.position(test.element)].name for option in options]
                for name in dict.fromkeys(names or [test.element.name]):
                    yield from self._asked(name, test, of_members=False)

    def _asked(self, name: str, test: Ask, of_members: bool, called: str | None = None) -> Iterator[_Asked]:
        match test.question:
            case Fits(subcategory):
                yield name, None, subcategory
            case Carries(subcategory) if of_members or not self._is_set(name):
                yield name, called, subcategory
            case SomeMember(option, test=inner):
                called = None if option == test.element.name or name in self._grammar.transparent else option
                for each in simple_tests(inner):
                    yield from self._asked(name, each, True, called) if isinstance(each, Ask) else ()
            case Has(option, subcategories):
                yield from ((name, option, each) for each in subcategories)
            case Contains(target, subcategories):
                yield from ((target.string, target.option, each) for each in subcategories)

    def _is_coreless(self, name: str, option: Option) -> bool:
        return Site(name) in self._coreless or Site(name, option.name) in self._coreless

    def _cores(self, string: String) -> Iterator[Element]:
        """A choice is part of the option that holds it, so in a choice any element might be the core."""
        for option in string.options:
            if option.core is None:
                yield from option.elements if string.written else ()
            elif string.written or not self._is_set(option.elements[option.core].name):
                yield option.elements[option.core]

    def _possible_cores(self, string: String) -> Iterator[Element]:
        """Where a core is missing and not excused, all that could be one."""
        yield from self._cores(string)
        for option in string.options:
            if not self._is_coreless(string.name, option):
                yield from option.elements if option.core is None else [option.elements[option.core]]

    def _is_set(self, name: str) -> bool:
        return name in self._grammar.by_name and self._grammar.by_name[name].is_set

    def _can_carry(self, element: Element, subcategory: str, is_idle: bool) -> bool:
        """If the test `is_idle`, as nothing that it asks can ever say yes, then several cores may be missing."""
        masks = self._possibly_carried if is_idle else self._carried
        return not element.literal and bool(masks[element.name] & self._bits.get(subcategory, 0))

    def _warning(
        self, string: String, option: Option, subcategory: str, tester: str, is_idle: bool
    ) -> str | None:
        """Nothing is lost where no element could have given the subcategory."""
        if self._is_coreless(string.name, option):
            return None
        site = Site(string.name, option.label)
        excuse = "list its option after 'coreless'" if string.written else f"write: coreless {site}"
        subject = f"this option of {string.written or string.name}"
        fault = f"so it is never {subcategory}, which the restriction {tester} tests"
        if option.core is not None:
            core = option.elements[option.core]
            if not (self._is_set(core.name) and self._can_carry(core, subcategory, is_idle)):
                return None
            kind = "an adjunct set" if core.alias is None else "repeated"
            mend = f"A concord gives it what its members share; or, if that is not meant, {excuse}"
            return located(f"the core of {subject} is {kind}, {fault}. {mend}", option.place)
        # An adjunct set is seldom what a phrase is about, as a repeated element may be.
        elements = [
            each
            for each in option.elements
            if is_idle or each.alias is not None or not self._is_set(each.name)
        ]
        carriers = [each for each in elements if self._can_carry(each, subcategory, is_idle)]
        if not carriers:
            return None
        single = [each for each in carriers if not self._is_set(each.name)]
        names = dict.fromkeys(f"^{each.known_as or '(…)'}" for each in single)
        mend = f"Mark one, as {' or '.join(names)}" if single else "A concord gives it what the members share"
        mend += f"; or, if none is meant, {excuse}"
        return located(f"{subject} has no core, {fault}. {mend}", option.place)


def _carried(
    grammar: Grammar, cores: Callable[[String], Iterable[Element]]
) -> tuple[dict[str, int], dict[str, int]]:
    """A bit for each subcategory; and for each string and category, the mask of those that it might carry."""
    names = [*grammar.by_name, *(category.name for category in grammar.lexicon.categories)]
    numbers = {name: number for number, name in enumerate(names)}
    given = _given_by_words(grammar)
    given += [(each.string, each.subcategory) for each in grammar.assignments if each.given]
    bits = {each: 1 << at for at, each in enumerate(dict.fromkeys(each for _, each in given))}
    own = [0] * len(names)
    for name, subcategory in given:
        own[numbers[name]] |= bits[subcategory]
    sources: list[list[int]] = [[] for _ in names]
    for string in grammar.strings:
        sources[numbers[string.name]] = [numbers[core.name] for core in cores(string) if not core.literal]
    return bits, dict(zip(names, spread(own, sources), strict=True))
