"""Unfolding a grammar rule (Tamaki & Sato 1984): a plain rule for each way through its `;` and its goals.

The goals that are allowed have no side effects, so it makes no difference that they are solved before parsing.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from stringgrammar.model import limits
from stringgrammar.model.errors import did_you_mean
from stringgrammar.model.features import LIST_CELL
from stringgrammar.read.dcg.program import Program
from stringgrammar.read.dcg.terms import (
    Compound,
    Constant,
    Predicate,
    Term,
    Variable,
    arguments_of,
    is_ground,
    is_nil,
    predicate_of,
    variables_in,
)
from stringgrammar.read.rule_file import TOO_LONG

MOST_STEPS = 3_000_000  # beyond a few for each character of the file
_ALLOWED = "a goal in braces may only look up facts, use = or take a member of a written list"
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
        self._indexes: dict[tuple[Predicate, int], dict[str | None, list[Term]]] = {}
        self._head: Term = Variable("_", 0)  # of the rule in hand

    def rules(self, head: Term, body: Term) -> Iterator[PlainRule]:
        self._head = head
        stack = [_Branch(_Agenda(body, False, None), {}, ())]
        while stack:
            agenda, bindings, parts = stack.pop()
            self._spend(1)
            if agenda:
                stack += reversed(self._step(agenda, bindings, parts))
            else:
                done = [Part(self._instance(term, bindings), is_word) for term, is_word in parts]
                yield PlainRule(self._instance(head, bindings), done)

    def _spend(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            message = (
                "this rule unfolds in too many ways; give each lookup or choice a nonterminal of its own"
            )
            raise self._program.error(message, self._head)

    def _step(self, agenda: _Agenda, bindings: Bindings, parts: tuple[Part, ...]) -> list[_Branch]:
        term, in_braces, rest = agenda
        predicate, arguments = predicate_of(term), arguments_of(term)
        if predicate in _CONTROL:
            message = f"{_CONTROL[predicate]} depends on the order of Prolog's search, so it cannot be read"
            raise self._program.error(f"{message}; remove it, or use arguments that exclude each other", term)
        if predicate == (",", 2):
            later = _Agenda(arguments[1], in_braces, rest)
            return [_Branch(_Agenda(arguments[0], in_braces, later), bindings, parts)]
        if predicate in ((";", 2), ("|", 2)):
            return [_Branch(_Agenda(each, in_braces, rest), bindings, parts) for each in arguments]
        if in_braces:
            return [_Branch(rest, solution, parts) for solution in self._solutions(term, bindings)]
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

    def _solutions(self, goal: Term, bindings: Bindings) -> list[Bindings]:
        program, predicate, arguments = self._program, predicate_of(goal), arguments_of(goal)
        if predicate is None:
            raise program.error(f"this goal has no name; {_ALLOWED}", goal)
        name, arity = predicate
        pairs: Sequence[tuple[Term, Term]]
        if predicate in (("true", 0), ("fail", 0), ("false", 0)):
            return [bindings] if name == "true" else []
        if predicate == ("=", 2):
            pairs = [(arguments[0], arguments[1])]
        elif predicate == ("member", 2):
            pairs = [(arguments[0], item) for item in self._items(arguments[1], bindings)]
        elif name in program.unread:
            raise program.unread[name]
        elif predicate in program.procedures:
            raise program.error(f"{name}/{arity} has a clause with ':-', which is not run; {_ALLOWED}", goal)
        elif predicate in program.facts:
            pairs = [(goal, self._renamed(fact)) for fact in self._candidates(predicate, arguments, bindings)]
        else:
            hint = did_you_mean(f"{name}/{arity}", (f"{a}/{b}" for a, b in program.facts), 0.75)
            raise program.error(f"the file has no facts for {name}/{arity}{hint or f'; {_ALLOWED}'}", goal)
        unified = (self._unified(one, other, bindings, goal) for one, other in pairs)
        return [solution for solution in unified if solution is not None]

    def _candidates(self, predicate: Predicate, arguments: Sequence[Term], bindings: Bindings) -> list[Term]:
        """The facts that could match, by the constant argument that leaves fewest."""
        found = facts = self._program.facts[predicate]
        for at, argument in enumerate(arguments):
            if isinstance(value := _resolved(argument, bindings), Constant):
                if (predicate, at) not in self._indexes:
                    index = self._indexes[predicate, at] = {}
                    for fact in facts:
                        own = arguments_of(fact)[at]
                        index.setdefault(own.spelling if isinstance(own, Constant) else None, []).append(fact)
                index = self._indexes[predicate, at]
                alike, open_ones = index.get(value.spelling, []), index.get(None, [])
                if len(alike) + len(open_ones) < len(found):
                    found = alike + open_ones if open_ones else alike
        return found

    def _renamed(self, fact: Term) -> Term:
        """The fact with variables of its own for this use."""
        if is_ground(fact):
            return fact
        fresh: Bindings = {
            each.name: Variable(f"{each.name}#{self._steps_left}", each.offset) for each in variables_in(fact)
        }
        return self._instance(fact, fresh)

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

    def _instance(self, term: Term, bindings: Bindings, depth: int = 0) -> Term:
        """The term with the value of each bound variable in its place."""
        self._spend(1)
        value = _resolved(term, bindings)
        if not isinstance(value, Compound):
            return value
        if depth >= limits.NESTING:
            message = f"an argument nests more than {limits.NESTING} deep, or is a longer list; shorten it"
            raise self._program.error(message, self._head)
        arguments = [self._instance(each, bindings, depth + 1) for each in value.arguments]
        return Compound(value.name, arguments, value.offset)
