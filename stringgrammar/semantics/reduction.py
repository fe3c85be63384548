"""Beta reduction, outermost first, so that a term with a normal form reaches it.

Nothing is substituted: an argument waits in a closure until it is needed, and each binder of the result gets a
variable of its own. So no variable is captured, and a step costs the same however large its argument is.
"""

from collections.abc import Mapping
from typing import NamedTuple

from stringgrammar.model import limits
from stringgrammar.semantics.terms import (
    AND,
    LAMBDA,
    NO_SCOPE,
    NOT,
    OR,
    Application,
    Binder,
    Closure,
    Layout,
    Name,
    Operation,
    Term,
    applied,
    private_name,
)


class _Rebuild(NamedTuple):
    """Once its parts are normal, make a term like `head` and apply it to so many `arguments`."""

    head: Term
    arguments: int


def normal_form(term: Term, budget: float = 1, *, pointwise: bool = False) -> Term:
    """The term with no redex or closure left. With `pointwise`, `(P & Q)(a)` is `P(a) & Q(a)`; so for | and -."""
    allowed = limits.REDUCTION_STEPS.limit(budget)
    steps = 0
    done: list[Term] = []
    work: list[Term | _Rebuild] = [term]
    while work:
        head = work.pop()
        if isinstance(head, _Rebuild):
            _rebuild(head, done)
            continue
        scope = NO_SCOPE
        arguments: list[Term] = []  # the first is last
        while (steps := steps + 1) <= allowed:
            if isinstance(head, Application):
                arguments.append(_closed(head.argument, scope))
                head = head.function
            elif isinstance(head, Closure):
                scope, head = head.scope, head.term
            elif isinstance(head, Name) and head.text in scope:
                head, scope = scope[head.text], NO_SCOPE
            elif arguments and isinstance(head, Binder) and head.sign == LAMBDA:
                scope, head = {**scope, head.variable: arguments.pop()}, head.body
            else:
                break
        else:
            raise limits.REDUCTION_STEPS.exceeded(
                budget, r"The meaning is huge, or has no normal form: look for a term like \P.P(P)."
            )
        parts: list[Term] = []
        if isinstance(head, Binder):
            variable = private_name(head.variable, steps)
            parts = [Closure(head.body, {**scope, head.variable: Name(variable)})]
            head = Binder(head.sign, variable, head.body)
        elif isinstance(head, Operation | Layout):
            parts = [_closed(operand, scope) for operand in head.operands]
            if pointwise and isinstance(head, Operation) and head.sign in (AND, OR, NOT):
                parts, arguments = [applied(part, *reversed(arguments)) for part in parts], []
        if parts or arguments:
            work += [_Rebuild(head, len(arguments)), *arguments, *reversed(parts)]
        else:
            done.append(head)
    return done[0]


def _closed(term: Term, scope: Mapping[str, Term]) -> Term:
    if isinstance(term, Name):
        return scope.get(term.text, term)
    return Closure(term, scope) if scope else term


def _rebuild(job: _Rebuild, done: list[Term]) -> None:
    def taken(count: int) -> list[Term]:
        found = done[len(done) - count :]
        del done[len(done) - count :]
        return found

    head, arguments = job.head, taken(job.arguments)
    if isinstance(head, Binder):
        head = Binder(head.sign, head.variable, done.pop())
    elif isinstance(head, Operation):
        head = Operation(head.sign, tuple(taken(len(head.operands))))
    elif isinstance(head, Layout):
        head = Layout(head.texts, tuple(taken(len(head.operands))))
    done.append(applied(head, *arguments))
