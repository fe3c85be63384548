"""Beta reduction, outermost first, so that a term with a normal form reaches it.

Nothing is substituted: an argument waits in a closure until it is needed, and each binder of the result gets a
variable of its own. So no variable is captured, and a step costs the same however large its argument is.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from stringgrammar.model import limits
from stringgrammar.semantics.records import combined, is_data
from stringgrammar.semantics.terms import (
    ABSENT,
    AND,
    LAMBDA,
    NO_SCOPE,
    NOT,
    OR,
    Application,
    Binder,
    Closure,
    Contextual,
    Layout,
    Listing,
    Modified,
    Name,
    Operation,
    Record,
    Term,
    applied,
    private_name,
)


class _Rebuild(NamedTuple):
    """Once its parts are normal, make a term like `head` and apply it to so many `arguments`.

    If the head is an adjunct, `modified` tells which argument it modifies.
    """

    head: Term
    arguments: int
    modified: int | None
    in_record: bool


class _Field(NamedTuple):
    """A term that stands directly in a record or a list."""

    term: Term


def normal_form(term: Term, budget: float = 1, *, pointwise: bool = False, in_record: bool = False) -> Term:
    """The term with no redex or closure left. With `pointwise`, `(P & Q)(a)` is `P(a) & Q(a)`; so for | and -."""
    allowed = limits.REDUCTION_STEPS.limit(budget)
    steps = 0
    done: list[Term] = []
    work: list[Term | _Field | _Rebuild] = [_Field(term) if in_record else term]
    while work:
        head = work.pop()
        if isinstance(head, _Rebuild):
            _rebuild(head, done)
            continue
        in_record = isinstance(head, _Field)
        head = head.term if isinstance(head, _Field) else head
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
            elif isinstance(head, Contextual):
                head = head.in_record if in_record and not arguments else head.in_logic
            elif isinstance(head, Modified):
                head = head.term
            else:
                break
        else:
            raise limits.REDUCTION_STEPS.exceeded(
                budget, r"The meaning is huge, or has no normal form: look for a term like \P.P(P)."
            )
        parts: Sequence[Term | _Field] = ()
        if isinstance(head, Binder):
            variable = private_name(head.variable, steps)
            parts = [Closure(head.body, {**scope, head.variable: Name(variable)})]
            head = Binder(head.sign, variable, head.body)
        elif isinstance(head, Operation | Layout):
            parts = operands = [_closed(operand, scope) for operand in head.operands]
            if (
                pointwise
                and isinstance(head, Operation)
                and head.sign in (AND, OR, NOT)
                and not is_data(head)
            ):
                parts, arguments = [applied(part, *reversed(arguments)) for part in operands], []
        elif isinstance(head, Record | Listing):
            parts = [_Field(_closed(operand, scope)) for operand in head.operands]
        if parts or arguments:
            work += [*_application(head, arguments, in_record), *reversed(parts)]
        else:
            done.append(head)
    return done[0]


def _application(head: Term, arguments: list[Term], in_record: bool) -> list[Term | _Field | _Rebuild]:
    """The work of applying a head that is no abstraction. The first argument is the last in the list."""
    work: list[Term | _Field | _Rebuild] = list(arguments)
    modified = None
    for at, argument in enumerate(arguments):
        if isinstance(argument, Modified):
            modified = len(arguments) - 1 - at
            work[at] = _Field(argument) if in_record else argument
            break
    return [_Rebuild(head, len(arguments), modified, in_record), *work]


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
    elif isinstance(head, Listing):
        head = Listing(tuple(each for each in taken(len(head.operands)) if each is not ABSENT))
    elif isinstance(head, Record):
        fields = zip(head.keys, taken(len(head.operands)), strict=True)
        present = {key: each for key, each in fields if each is not ABSENT}
        head = Record(tuple(present), tuple(present.values()))
    done.append(_applied(job, head, arguments) if arguments else head)


def _applied(job: _Rebuild, head: Term, arguments: list[Term]) -> Term:
    core = head if job.modified is None else arguments[job.modified]
    if job.in_record and core is not head and isinstance(core, Name) and core.word:
        return core
    return combined(core, [head, *arguments], job.in_record) or applied(head, *arguments)
