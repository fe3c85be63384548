"""Composition run backward: from the goal of a phrase to the goals of its elements.

It finds every way in which records, lists and defaults give a value. A few of the ways that it finds give a
logical form in fact, so the caller checks each result with `Composition`.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from stringgrammar.algorithms.graphs import components
from stringgrammar.model import limits
from stringgrammar.model.errors import Place
from stringgrammar.model.grammar import Grammar, Option, String
from stringgrammar.semantics.composition import template
from stringgrammar.semantics.goals import (
    ABSENT,
    ANY,
    LITERALS,
    NO_KEYS,
    NO_MEMBERS,
    NO_RECORD,
    Fields,
    Firmness,
    Goal,
    Kind,
    goal_met_by,
    meets,
)
from stringgrammar.semantics.reduction import normal_form
from stringgrammar.semantics.terms import Application, Listing, Name, Record, Term, free_names

Plan = dict[int, Goal]  # by position; an element that is not in it may mean anything
KeySets = set[frozenset[str | int]]  # the keys of each record that a phrase can mean lie within one of these


class _Display(NamedTuple):
    kind: Kind
    members: "dict[str | int, _Pattern]"


class _Join(NamedTuple):
    core: "_Pattern"
    arguments: "list[_Pattern]"
    sets: list[int]


_Pattern = int | Goal | _Display | _Join  # an element's position, a constant, or what is made of those


class Inversion:
    """`key_sets` starts with those of the categories. `logic` has the places of terms that have no inverse."""

    def __init__(self, grammar: Grammar, key_sets: dict[str, KeySets]) -> None:
        self.grammar, self.key_sets = grammar, defaultdict(set, key_sets)
        self.written: set[Goal] = set()  # the constants in terms, and the keys of records
        self.logic: list[Place] = []
        self.options = {
            string.name: [InverseOption(self, string, option) for option in string.options]
            for string in grammar.strings
        }

        def below(name: str) -> list[str]:
            return [each.name for inverse in self.options.get(name, ()) for each in inverse.option.elements]

        for group in components(self.options, below):
            while sum(self._grew(name) for name in group if name in self.options):
                pass

    def _grew(self, name: str) -> bool:
        found: KeySets = set().union(*(inverse.key_sets() for inverse in self.options[name]))
        before = len(self.key_sets[name])
        self.key_sets[name] |= {all_keys(found)} if self.grammar.by_name[name].is_set else found
        return len(self.key_sets[name]) > before


def all_keys(key_sets: KeySets) -> frozenset[str | int]:
    return frozenset().union(*key_sets)


def subsets(fields: Fields, key_sets: KeySets, needed: Fields = frozenset()) -> set[Fields]:
    """The parts of these fields that a phrase might give, and that hold the needed ones."""
    found: set[Fields] = set()
    for keys in key_sets or [frozenset()]:
        if needed <= (own := {field for field in fields if field[0] in keys}):
            free = own - needed
            found.update(needed.union(more) for n in range(len(free) + 1) for more in combinations(free, n))
    return found


def _both(plans: Iterable[Plan], others: Sequence[Plan]) -> list[Plan]:
    """Where a term names an element twice, the narrower goal holds."""
    found = []
    for plan in plans:
        for other in others:
            narrower = {at: plan[at] for at in plan.keys() & other.keys() if not meets(other[at], plan[at])}
            if all(meets(goal, other[at]) for at, goal in narrower.items()):
                found.append(plan | other | narrower)
    return found


def _is_function(string: String, grammar: Grammar) -> bool:
    """Whether it has nothing but sets, and so is applied as they are."""
    parts = [grammar.by_name.get(each.name) for option in string.options for each in option.elements]
    is_plain = not (string.is_set or string.conjunction or any(option.meaning for option in string.options))
    return is_plain and all(each and each.is_set for each in parts)


class InverseOption:
    def __init__(self, inversion: Inversion, string: String, option: Option) -> None:
        self._inversion, self.option = inversion, option
        strings = [
            None if each.literal else inversion.grammar.by_name.get(each.name) for each in option.elements
        ]
        self._sets = [at for at, each in enumerate(strings) if each and each.is_set]
        self._inlined = [at for at, each in enumerate(strings) if each and each.written and not each.is_set]
        self._is_inlined = bool(string.written) and not string.is_set
        self._is_function = _is_function(string, inversion.grammar)
        self._functions = self._sets + [
            at for at, each in enumerate(strings) if each and _is_function(each, inversion.grammar)
        ]
        self._named = [at for at, each in enumerate(option.elements) if not each.literal]
        self._stated: _Pattern | None = None
        if option.meaning:
            term, positions = template(option, option.meaning)
            sets = [at for at in self._sets if at not in positions.values()]
            sets = [at for at in sets if not (isinstance(term, Record) and option.elements[at].alias)]
            self._stated = _Join(self._pattern(term, positions, option.meaning.place, 0), [], sets)

    def _pattern(self, term: Term, positions: dict[str, int], place: Place, depth: int) -> _Pattern:
        def inner(part: Term) -> _Pattern:
            return self._pattern(part, positions, place, depth + 1)

        if isinstance(term, Name) and term.text in positions:
            return positions[term.text]
        if isinstance(term, Record) and depth < limits.NESTING:
            self._inversion.written.add(Goal(Kind.RECORD, None, frozenset((key, ANY) for key in term.keys)))
            return _Display(Kind.RECORD, dict(zip(term.keys, map(inner, term.operands), strict=True)))
        if not any(name.text in positions for name in free_names(term)):
            self._inversion.written.add(constant := goal_met_by(normal_form(term, in_record=True)))
            return constant
        if isinstance(term, Listing) and depth < limits.NESTING:
            return _Display(Kind.LIST, dict(enumerate(map(inner, term.operands))))
        if isinstance(term, Application) and depth < limits.NESTING:
            function, argument = inner(term.function), inner(term.argument)
            if isinstance(function, int) and function in self._functions:
                self._inversion.logic.append(place)  # a function, which is followed only where it joins keys
                return _Join(argument, [], [function])
            return _Join(function, [argument], [])
        self._inversion.logic.append(place)
        return NO_RECORD

    def key_sets(self, pattern: _Pattern | None = None) -> KeySets:
        """Those of a part of the term, or else of the whole option."""
        if isinstance(pattern := self._stated if pattern is None else pattern, int):
            element = self.option.elements[pattern]
            return set() if element.literal else self._inversion.key_sets[element.name]
        if isinstance(pattern, Goal | _Display):
            fields = dict(pattern.fields) if isinstance(pattern, Goal) else pattern.members
            return {frozenset(fields)} if pattern.kind is Kind.RECORD else set()
        parts = [pattern.core, *pattern.arguments, *pattern.sets] if pattern else self._named
        keyed = list(filter(any, map(self.key_sets, parts)))
        return keyed[0] if len(keyed) == 1 else {all_keys(set().union(*keyed))}

    def goals(self, goal: Goal) -> list[tuple[Goal, ...]]:
        """Each row of goals for the elements by which the option meets its own."""
        if goal == ANY or (goal == NO_KEYS and not any(self.key_sets())):
            plans: list[Plan] = [{}]
        elif self._stated:
            plans = self._plans(self._stated, goal)
        elif goal.kind is Kind.KEYS and (self._is_inlined or self._is_function):
            plans = self._shared(goal.fields, self._named)
        else:
            plans = [plan for each in _alone(goal) for plan in self._default(each)]
        places = range(len(self.option.elements))
        return list(dict.fromkeys(tuple([plan.get(at, ANY) for at in places]) for plan in plans))

    def _default(self, goal: Goal) -> list[Plan]:
        core, places = self.option.core, range(len(self.option.elements))
        empty = {at: NO_MEMBERS if at in self._sets else ABSENT for at in places}
        if goal in (ABSENT, LITERALS):
            return [empty if goal == ABSENT else self._without(self._named)]
        plans: list[Plan] = []
        # An empty set with nothing beside it is absent, and no list.
        if goal.kind is Kind.LIST and (goal.fields or len(places) > 1):
            for at in self._sets:
                others = self._without(other for other in self._named if other != at)
                plans += [{at: goal} if at == core else others | {at: goal}]
        parts = [at for at in places if at not in self._sets]
        if core is not None and core in parts:
            plans += self._joined(
                core, [at for at in parts if at != core and at in self._named], self._sets, goal
            )
        elif goal == NO_RECORD and (core is not None or len(parts) != 1):
            return [{}]
        for sole in parts:
            if sole != core and not any(self.option.elements[at].literal for at in parts if at != sole):
                rest = {at: ABSENT for at in parts if at != sole}
                plans += _both(self._joined(sole, [], self._sets, goal), [rest])
        return plans

    def _without(self, places: Iterable[int]) -> Plan:
        """The plan by which these elements give a core no argument and no adjunct."""
        return {
            at: NO_MEMBERS if at in self._sets else LITERALS if at in self._inlined else ABSENT
            for at in places
        }

    def _plans(self, pattern: _Pattern, goal: Goal) -> list[Plan]:
        if goal == ANY or (goal == NO_KEYS and not any(self.key_sets(pattern))):
            return [{}]
        if isinstance(pattern, int):
            is_whole = (
                goal.kind is Kind.KEYS and goal.fields and pattern not in self._functions + self._inlined
            )
            return [{pattern: _alone(goal)[0] if is_whole else goal}]
        if goal.kind is Kind.KEYS:
            return [plan for each in _alone(goal) for plan in self._plans(pattern, each)]
        if isinstance(pattern, Goal):
            return [{}] if meets(pattern, goal) else []
        if isinstance(pattern, _Display):
            return self._displayed(pattern, goal)
        core, arguments, sets = pattern
        plans = self._joined(core, arguments, sets, goal)
        # An element that is absent is the identity.
        if arguments and (absent := self._plans(core, ABSENT)):
            plans += _both(absent, self._plans(arguments[0], goal))
        return plans

    def _displayed(self, display: _Display, goal: Goal) -> list[Plan]:
        kind, members = display
        if kind is not goal.kind:
            return [{}] if kind is Kind.LIST and goal == NO_RECORD else []
        wanted = dict(goal.fields)
        if kind is Kind.RECORD:
            cases = [wanted] if wanted.keys() <= members.keys() else []
        else:  # a list leaves out what is absent
            rows = combinations(members, len(wanted))
            cases = [{key: wanted[at] for at, key in enumerate(present)} for present in rows]
        found = []
        for case in cases:
            plans: list[Plan] = [{}]
            for key, member in members.items():
                plans = plans and _both(plans, self._plans(member, case.get(key, ABSENT)))
            found += plans
        return found

    def _joined(
        self, core: _Pattern, arguments: Sequence[_Pattern], sets: list[int], goal: Goal
    ) -> list[Plan]:
        if goal == NO_RECORD or not (arguments or sets):
            return self._plans(core, goal)
        if goal.kind is Kind.RECORD:
            # A set that is an argument is a function, and adds no key.
            return self._shared(
                goal.fields, [*(each for each in arguments if each not in self._functions), *sets], core
            )
        cases: dict[int, Plan] = {Firmness.ANYTHING: {}} if arguments else {}
        if not (self._stated and arguments):
            lone = self._without(at for at in arguments if isinstance(at, int))
            cases |= {Firmness.ADJUNCTS: lone} if sets else {}
            cases[Firmness.NOTHING] = lone | self._without(sets)
        return [
            plan
            for firmness, others in cases.items()
            for plan in _both(
                self._plans(core, goal._replace(firmness=max(firmness, goal.firmness))), [others]
            )
        ]

    def _shared(self, fields: Fields, parts: Sequence[_Pattern], core: _Pattern | None = None) -> list[Plan]:
        """Each field comes from one part or more."""
        kinds = [(part, Kind.KEYS) for part in parts] + ([] if core is None else [(core, Kind.RECORD)])
        key_sets = [self.key_sets(part) for part, _ in kinds]
        by_missing: dict[Fields, list[Plan]] = {fields: [{}]}
        for at, (part, kind) in enumerate(kinds):
            later = all_keys(set().union(*key_sets[at + 1 :]))
            before, by_missing = by_missing, defaultdict(list)
            for missing, plans in before.items():
                needed = frozenset(field for field in missing if field[0] not in later)
                for given in subsets(fields, key_sets[at], needed):
                    if found := _both(plans, self._plans(part, Goal(kind, None, given))):
                        by_missing[missing - given] += found
        return by_missing.get(frozenset(), [])


def _alone(goal: Goal) -> list[Goal]:
    """What one phrase may be that is to add some keys to a core; any other goal stays as it is."""
    if goal.kind is not Kind.KEYS:
        return [goal]
    record = Goal(Kind.RECORD, None, goal.fields)
    return [record] if goal.fields else [record, NO_RECORD, ABSENT]
