"""Unfolding a grammar rule (Tamaki & Sato 1984): a plain rule for each way through its `;` and its goals.

The goals that are allowed have no side effects, so it makes no difference that they are solved before parsing.
One that needs a value from a nonterminal cannot be. If it only builds a meaning, a *computed* term takes its place.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from stringgrammar.model import limits
from stringgrammar.model.arithmetic import COMPUTED, evaluated
from stringgrammar.model.errors import did_you_mean
from stringgrammar.model.features import LIST_CELL
from stringgrammar.read.dcg.program import TRUE, Clause, Program
from stringgrammar.read.dcg.terms import (
    Compound,
    Constant,
    Predicate,
    Term,
    Variable,
    arguments_of,
    is_computed,
    is_ground,
    is_nil,
    items_of,
    list_of,
    predicate_of,
    spelling_of,
    variables_in,
)
from stringgrammar.read.rule_file import TOO_LONG

MOST_STEPS = 3_000_000  # beyond a few for each character of the file
DECIDES = (
    "this goal decides what is accepted, by a value that only the sentence gives; list the cases as facts"
)
_DEEPEST = limits.NESTING // 2  # calls within calls, unless they work through a term that is known
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    ">": operator.gt,
    "=<": operator.le,
    ">=": operator.ge,
    "=:=": operator.eq,
    "=\\=": operator.ne,
}
_TESTS = {(name, 2) for name in (*_COMPARISONS, "==", "\\==", "\\=", "dif", "memberchk")}
_FUNCTIONS = {("is", 2): 0, ("=..", 2): 0, ("append", 3): 2, ("atom_concat", 3): 2}  # where the result stands
_OUTPUT = ("write", "writeln", "print", "nl", "tab")
_CONTROL = {
    ("!", 0): "a cut",
    ("->", 2): "an if-then-else",
    ("*->", 2): "an if-then-else",
    ("\\+", 1): "a negation",
}

Bindings = dict[str, Term]


class Part(NamedTuple):
    """A word or a call of a nonterminal."""

    term: Term
    is_word: bool


class PlainRule(NamedTuple):
    head: Term
    parts: list[Part]


class _Agenda(NamedTuple):
    """What is left of a body, as a linked list, which the branches share."""

    term: Term
    in_braces: bool
    rest: _Agenda | None
    depth: int = 0


class _Branch(NamedTuple):
    agenda: _Agenda | None
    bindings: Bindings
    parts: tuple[Part, ...]


def _resolved(term: Term, bindings: Bindings) -> Term:
    while isinstance(term, Variable) and term.name in bindings:
        term = bindings[term.name]
    return term


class Unfolder:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._steps_left = MOST_STEPS + 10 * len(program.source.text)
        self._indexes: dict[tuple[Predicate, int], dict[str | None, list[Clause]]] = {}
        self.called: set[Predicate] = set()
        self._head: Term = Variable("_", 0)  # of the rule in hand

    def rules(self, head: Term, body: Term) -> Iterator[PlainRule]:
        self._head = head
        for _, bindings, parts in self._ends(_Agenda(body, False, None)):
            done = [Part(self._instance(term, bindings), is_word) for term, is_word in parts]
            yield PlainRule(self._instance(head, bindings), done)

    def _ends(self, first: _Agenda) -> Iterator[_Branch]:
        stack = [_Branch(first, {}, ())]
        while stack:
            agenda, bindings, parts = branch = stack.pop()
            self._spend(1)
            if agenda:
                stack += reversed(self._step(agenda, bindings, parts))
            else:
                yield branch

    def _spend(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            message = (
                "this rule unfolds in too many ways; give each lookup or choice a nonterminal of its own"
            )
            raise self._program.error(message, self._head)

    def _step(self, agenda: _Agenda, bindings: Bindings, parts: tuple[Part, ...]) -> list[_Branch]:
        term, in_braces, rest, depth = agenda
        predicate, arguments = predicate_of(term), arguments_of(term)
        if depth > _DEEPEST:
            raise self._program.error(
                "this goal recurs without end before the words are known; list facts", term
            )
        if in_braces and predicate == ("\\+", 1):
            negated = _Agenda(self._known(term, bindings)[0], True, None, depth + 1)
            return [] if next(self._ends(negated), None) else [_Branch(rest, bindings, parts)]
        if predicate in _CONTROL:
            message = f"{_CONTROL[predicate]} depends on the order of Prolog's search, so it cannot be read"
            raise self._program.error(f"{message}; remove it, or use arguments that exclude each other", term)
        if predicate == (",", 2):
            later = _Agenda(arguments[1], in_braces, rest, depth)
            return [_Branch(_Agenda(arguments[0], in_braces, later, depth), bindings, parts)]
        if predicate in ((";", 2), ("|", 2)):
            return [_Branch(_Agenda(each, in_braces, rest, depth), bindings, parts) for each in arguments]
        if in_braces:
            values = (_resolved(each, bindings) for each in arguments)
            depth += not any(isinstance(each, Compound) and each.is_ground for each in values)
            return [
                _Branch(rest if body is TRUE else _Agenda(body, True, rest, depth), solution, parts)
                for goal, (head, body) in self._resolvents(term, bindings)
                if (solution := self._unified(goal, head, bindings, term)) is not None
            ]
        if predicate == ("{}", 1):
            return [_Branch(_Agenda(arguments[0], True, rest), bindings, parts)]
        parts += self._parts(term, bindings)
        if len(parts) > limits.OPTION_ELEMENTS:
            raise self._program.error(TOO_LONG, self._head)
        return [_Branch(rest, bindings, parts)]

    def _parts(self, term: Term, bindings: Bindings) -> tuple[Part, ...]:
        predicate = predicate_of(term)
        if is_nil(term) or predicate == (LIST_CELL, 2):
            return tuple(Part(word, True) for word in self._items(term, bindings))
        if isinstance(term, Constant) and term.kind == "string":
            return tuple(Part(Constant("atom", each, term.offset), True) for each in term.text)
        if predicate is None or (predicate[0] in ("call", "phrase") and predicate not in self._program.heads):
            raise self._program.error("a rule must name each nonterminal, and put words in [ ]", term)
        return () if predicate == ("{}", 0) else (Part(term, False),)

    def _items(self, written: Term, bindings: Bindings) -> list[Term]:
        items, term = [], _resolved(written, bindings)
        while predicate_of(term) == (LIST_CELL, 2):
            self._spend(1)
            item, tail = arguments_of(term)
            items.append(item)
            term = _resolved(tail, bindings)
        if not is_nil(term):
            raise self._program.error("this list must be written out in full, as in [a, b]", written)
        return items

    def _resolvents(self, goal: Term, bindings: Bindings) -> list[tuple[Term, Clause]]:
        """For each way that the goal may hold: a term, and a clause whose head must unify with that."""
        program, predicate, arguments = self._program, predicate_of(goal), arguments_of(goal)
        if predicate is None:
            raise program.error("this goal has no name; write it out", goal)
        name, arity = predicate
        if error := program.unread.get(name) or program.unread.get(predicate):
            raise error
        if predicate in program.clauses:
            self.called.add(predicate)
            return [(goal, self._renamed(each)) for each in self._candidates(predicate, arguments, bindings)]
        if predicate == ("=", 2):
            return [(arguments[0], Clause(arguments[1]))]
        if predicate == ("member", 2):
            return [(arguments[0], Clause(item)) for item in self._items(arguments[1], bindings)]
        if predicate in _FUNCTIONS:
            given = [self._instance(each, bindings, keeps_ground=True) for each in arguments]
            result = given.pop(_FUNCTIONS[predicate])
            return [(result, Clause(self._result(name, given, goal)))]
        if name in _OUTPUT:
            program.note("this goal is not run, so it prints nothing", goal)
        elif predicate not in (*_TESTS, ("true", 0), ("fail", 0), ("false", 0)):
            hint = did_you_mean(f"{name}/{arity}", (f"{a}/{b}" for a, b in program.clauses), 0.75)
            raise program.error(f"the file has no facts for {name}/{arity}{hint or '; list some'}", goal)
        holds = self._holds(name, *self._known(goal, bindings)) if predicate in _TESTS else name[0] != "f"
        return [(TRUE, Clause(TRUE))] * holds

    def _known(self, goal: Term, bindings: Bindings) -> Sequence[Term]:
        """The arguments of a test, which can be decided only if they hold no variable."""
        if not is_ground(known := self._instance(goal, bindings, keeps_ground=True)):
            raise self._program.error(DECIDES, goal)
        return arguments_of(known)

    def _holds(self, test: str, first: Term, second: Term) -> bool:
        if test in _COMPARISONS:
            return _COMPARISONS[test](self._number(first), self._number(second))
        others = self._items(second, {}) if test == "memberchk" else [second]
        is_same = any(self._unified(first, each, {}, first) is not None for each in others)
        return is_same == (test in ("==", "memberchk"))

    def _number(self, term: Term) -> float:
        try:
            return evaluated(term, lambda each: (spelling_of(each), arguments_of(each)))
        except ArithmeticError as error:
            raise self._program.error(f"this arithmetic fails: {error}", term) from None

    def _result(self, function: str, given: list[Term], goal: Term) -> Term:
        first, (items, tail) = given[0], items_of(given[0])
        texts = [each.text for each in given if isinstance(each, Constant)]
        if function == "is" and is_ground(first):
            return Constant("number", str(self._number(first)), goal.offset)
        if function == "append" and is_nil(tail):
            return list_of(items, goal.offset, given[1])
        if function == "=.." and is_nil(tail) and items and isinstance(items[0], Constant):
            return Compound(items[0].text, items[1:], goal.offset) if items[1:] else items[0]
        if function == "atom_concat":
            if len(texts) < 2:
                raise self._program.error(DECIDES, goal)
            return Constant("atom", "".join(texts), goal.offset)
        return Compound(COMPUTED + function, given, goal.offset)

    def _candidates(
        self, predicate: Predicate, arguments: Sequence[Term], bindings: Bindings
    ) -> list[Clause]:
        """The clauses that could match, by the constant argument that leaves fewest."""
        found = listed = self._program.clauses[predicate]
        for at, argument in enumerate(arguments):
            if isinstance(value := _resolved(argument, bindings), Constant):
                if (predicate, at) not in self._indexes:
                    index = self._indexes[predicate, at] = {}
                    for each in listed:
                        own = arguments_of(each.head)[at]
                        index.setdefault(own.spelling if isinstance(own, Constant) else None, []).append(each)
                index = self._indexes[predicate, at]
                alike, open_ones = index.get(value.spelling, []), index.get(None, [])
                if len(alike) + len(open_ones) < len(found):
                    found = alike + open_ones if open_ones else alike
        return found

    def _renamed(self, clause: Clause) -> Clause:
        """The clause with variables of its own for this use."""
        if all(map(is_ground, clause)):
            return clause
        used = (each for term in clause for each in variables_in(term))
        fresh: Bindings = {
            each.name: Variable(f"{each.name}#{self._steps_left}", each.offset) for each in used
        }
        return Clause(*(self._instance(term, fresh, keeps_ground=True) for term in clause))

    def _unified(self, first: Term, second: Term, known: Bindings, goal: Term) -> Bindings | None:
        self._spend(len(known) // 10)
        bindings, pairs = dict(known), [(first, second)]
        while pairs:
            self._spend(1)
            one, other = (_resolved(each, bindings) for each in pairs.pop())
            if isinstance(other, Variable):
                one, other = other, one
            if isinstance(one, Variable):
                if not (isinstance(other, Variable) and other.name == one.name):
                    self._refuse_cycle(one, other, bindings, goal)
                    bindings[one.name] = other
            elif is_computed(one) or is_computed(other):
                raise self._program.error(DECIDES, one if is_computed(one) else other)
            elif isinstance(one, Constant) and isinstance(other, Constant):
                if one.spelling != other.spelling:
                    return None
            elif type(one) is type(other) and predicate_of(one) == predicate_of(other):
                pairs += zip(arguments_of(one), arguments_of(other), strict=True)
            else:
                return None
        return bindings

    def _refuse_cycle(self, variable: Variable, value: Term, bindings: Bindings, goal: Term) -> None:
        stack = [value]
        while stack:
            term = _resolved(stack.pop(), bindings)
            if isinstance(term, Variable) and term.name == variable.name:
                raise self._program.error("this goal makes a term that contains itself", goal)
            if not is_ground(term):
                self._spend(1)
                stack += arguments_of(term)

    def _instance(
        self, term: Term, bindings: Bindings, depth: int = 0, *, keeps_ground: bool = False
    ) -> Term:
        """The term with the value of each bound variable in its place. What it keeps may nest to any depth."""
        self._spend(1)
        value = _resolved(term, bindings)
        if not isinstance(value, Compound) or (keeps_ground and value.is_ground):
            return value
        if depth >= limits.NESTING:
            message = f"an argument nests more than {limits.NESTING} deep, or is a longer list; shorten it"
            raise self._program.error(message, self._head)
        arguments = [
            self._instance(each, bindings, depth + 1, keeps_ground=keeps_ground) for each in value.arguments
        ]
        return Compound(value.name, arguments, value.offset)
