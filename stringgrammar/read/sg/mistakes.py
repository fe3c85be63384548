"""Warnings for the ways in which a `.sg` grammar can lose its agreement without any error.

They need no elimination, so every command can give them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from stringgrammar.algorithms.graphs import reachable, spread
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
from stringgrammar.read.sg.statements import Statements

_Tested = tuple[str, int, str]  # a string, one of its options, and a subcategory


def agreement_warnings(grammar: Grammar, statements: Statements, coreless: Collection[Site]) -> list[str]:
    """`coreless` has the strings and options whose author says that they are meant to have no core."""
    found = [*_tested_sets(grammar, statements), *_MissingCores(grammar, coreless).warnings()]
    return list(dict.fromkeys([*found, *_unused_members(grammar, statements)]))


def _unused_members(grammar: Grammar, statements: Statements) -> Iterator[str]:
    carried = {name for entry in grammar.lexicon.profiles for name in entry.subcategories}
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
    for name, sites, body in statements.by_kind["restriction"]:
        for test in () if isinstance(body, list) else _unquantified(body):
            for element, _ in tree.references(test):
                if element not in sets:
                    continue
                if isinstance(test, tree.Agrees):
                    parts = f"{test.reference.name}, {test.other.name} in {', '.join(test.groups)}"
                    fault = "so it agrees with anything"
                    mend = f"To make its members agree, write: concord {name} in {sites[0].string}: {parts}"
                elif test.name != "empty":
                    fault = f"so it is never {test.name}"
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
        self._bits, self._carried = _carried(grammar)

    def warnings(self) -> Iterator[str]:
        testers: dict[_Tested, str] = {}
        for restriction in self._grammar.restrictions:
            self._reach(self._asked_by(restriction), restriction.name, testers)
        lost: dict[tuple[str, int], str] = {}
        for tested, tester in testers.items():
            name, number, subcategory = tested
            if (name, number) not in lost and tested not in self._assignments:
                string = self._grammar.by_name[name]
                if message := self._warning(string, string.options[number], subcategory, tester):
                    lost[name, number] = message
        order = {name: at for at, name in enumerate(self._grammar.by_name)}
        return (lost[key] for key in sorted(lost, key=lambda key: (order[key[0]], key[1])))

    def _reach(self, roots: Iterable[_Tested], tester: str, testers: dict[_Tested, str]) -> None:
        def new(found: Iterable[_Tested]) -> list[_Tested]:
            return [tested for tested in found if tested not in testers]

        for tested in reachable(new(roots), lambda tested: new(self._sources(tested))):
            testers[tested] = tester

    def _sources(self, tested: _Tested) -> Iterator[_Tested]:
        name, number, subcategory = tested
        option = self._grammar.by_name[name].options[number]
        assignments = self._assignments.get(tested, ())
        for assignment in assignments:
            yield from self._asked_by(assignment)
        if option.core is not None and not any(each.test == And(()) for each in assignments):
            core = option.elements[option.core]
            is_excused = core.alias == "" and self._is_coreless(name, option)
            if not (core.literal or self._is_set(core.name) or is_excused):
                yield from self._in_options(core.name, None, [subcategory])

    def _asked_by(self, statement: Restriction | Assignment) -> Iterator[_Tested]:
        options = [self._grammar.by_name[statement.string].options[at] for at in statement.options]
        for test in simple_tests(statement.test):
            if isinstance(test, Ask):
                names = [option.elements[option.position(test.element)].name for option in options]
                for name in dict.fromkeys(names or [test.element.name]):
                    yield from self._asked(name, test, of_members=False)

    def _asked(self, name: str, test: Ask, of_members: bool) -> Iterator[_Tested]:
        match test.question:
            case Fits(subcategory):
                yield from self._in_options(name, None, [subcategory])
            case Carries(subcategory) if of_members or not self._is_set(name):
                yield from self._in_options(name, None, [subcategory])
            case SomeMember(test=inner):
                for each in simple_tests(inner):
                    yield from self._asked(name, each, of_members=True) if isinstance(each, Ask) else ()
            case Has(option, subcategories):
                yield from self._in_options(name, option, subcategories)
            case Contains(target, subcategories):
                yield from self._in_options(target.string, target.option, subcategories)

    def _in_options(self, name: str, called: str | None, subcategories: Iterable[str]) -> Iterator[_Tested]:
        string = self._grammar.by_name.get(name)
        for number, option in enumerate(string.options if string else ()):
            if called in (None, option.name):
                yield from ((name, number, subcategory) for subcategory in subcategories)

    def _is_coreless(self, name: str, option: Option) -> bool:
        return Site(name) in self._coreless or Site(name, option.name) in self._coreless

    def _is_set(self, name: str) -> bool:
        return name in self._grammar.by_name and self._grammar.by_name[name].is_set

    def _can_carry(self, element: Element, subcategory: str) -> bool:
        return not element.literal and bool(self._carried[element.name] & self._bits.get(subcategory, 0))

    def _warning(self, string: String, option: Option, subcategory: str, tester: str) -> str | None:
        """Nothing is lost where no element could have given the subcategory."""
        if self._is_coreless(string.name, option):
            return None
        site = Site(string.name, option.label)
        excuse = "list its option after 'coreless'" if string.written else f"write: coreless {site}"
        subject = f"this option of {string.written or string.name}"
        fault = f"so it is never {subcategory}, which the restriction {tester} tests"
        if option.core is not None:
            core = option.elements[option.core]
            if core.alias is None or not self._is_set(core.name):
                return None
            repeated = self._grammar.by_name[core.name]
            cores = (each.elements[each.core] for each in repeated.options if each.core is not None)
            if not any(self._can_carry(each, subcategory) for each in cores):
                return None
            mend = f"A concord gives it what its members share; or, if that is not meant, {excuse}"
            return located(f"the core of {subject} is repeated, {fault}. {mend}", option.place)
        carriers = [each for each in option.elements if self._can_carry(each, subcategory)]
        if not carriers:
            return None
        names = dict.fromkeys(f"^{each.known_as or '(…)'}" for each in carriers)
        mend = f"Mark one, as {' or '.join(names)}; or, if none is meant, {excuse}"
        return located(f"{subject} has no core, {fault}. {mend}", option.place)


def _carried(grammar: Grammar) -> tuple[dict[str, int], dict[str, int]]:
    """A bit for each subcategory; and for each string and category, the mask of those that it might carry."""
    names = [*grammar.by_name, *(category.name for category in grammar.lexicon.categories)]
    numbers = {name: number for number, name in enumerate(names)}
    given = [(entry.category, each) for entry in grammar.lexicon.profiles for each in entry.subcategories]
    given += [
        (each.string, each.subcategory)
        for each in grammar.assignments
        if each.given and not grammar.by_name[each.string].is_set
    ]
    bits = {each: 1 << at for at, each in enumerate(dict.fromkeys(each for _, each in given))}
    own = [0] * len(names)
    for name, subcategory in given:
        own[numbers[name]] |= bits[subcategory]
    sources: list[list[int]] = [[] for _ in names]
    for string in grammar.strings:
        cores = (option.elements[option.core] for option in string.options if option.core is not None)
        sources[numbers[string.name]] = [
            numbers[core.name] for core in cores if not (core.literal or string.is_set)
        ]
    return bits, dict(zip(names, spread(own, sources), strict=True))
