"""From the tokens of a clause to its term, by operator precedence, with SWI-Prolog's table of operators."""

from typing import NamedTuple

from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError
from stringgrammar.read.dcg.terms import Compound, Constant, Term, Variable, list_of
from stringgrammar.read.dcg.tokens import Token
from stringgrammar.read.decoding import Source

_CLAUSE, _ARGUMENT = 1200, 999
_STANDARD = (
    (1200, "xfx", ":- --> =>"),
    (1200, "fx", ":- ?-"),
    (
        1150,
        "fx",
        "dynamic discontiguous initialization meta_predicate module_transparent multifile public table",
    ),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (800, "xfx", ":="),
    (900, "fy", r"\+"),
    (700, "xfx", r"< = =.. =@= \=@= =:= =< == =\= > >= @< @=< @> @>= \= \== as is >:< :<"),
    (600, "xfy", ":"),
    (500, "yfx", r"+ - /\ \/"),
    (400, "yfx", "* / // mod rdiv << >> rem div xor"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
)


class _Operator(NamedTuple):
    """Its priority, and the highest that each operand may have."""

    priority: int
    left: int
    right: int


class Syntax:
    """What directives can change: the operators, and what double quotes stand for."""

    def __init__(self) -> None:
        self.prefix: dict[str, _Operator] = {}
        self.infix: dict[str, _Operator] = {}
        self.postfix: dict[str, _Operator] = {}
        self.double_quotes = "string"
        for priority, kind, names in _STANDARD:
            for name in names.split():
                self.declare(priority, kind, name)

    def declare(self, priority: int, kind: str, name: str) -> None:
        """As `op/3` does. The priority 0 removes the operator."""
        table = self.prefix if kind.startswith("f") else self.postfix if kind.endswith("f") else self.infix
        table[name] = _Operator(priority, priority - kind.startswith("x"), priority - kind.endswith("x"))
        if not priority:
            del table[name]


class ClauseParser:
    def __init__(self, tokens: list[Token], syntax: Syntax, source: Source) -> None:
        self._tokens, self._syntax, self._source = tokens, syntax, source
        self._at = self._depth = 0

    def clause(self) -> Term:
        term = self._term(_CLAUSE)
        if self._next.kind != "stop":
            raise self._unexpected("a comma, an operator or a full stop")
        return term

    @property
    def _next(self) -> Token:
        return self._tokens[self._at]

    def _is_next(self, punctuation: str) -> bool:
        return self._next.kind == "punctuation" and self._next.text == punctuation

    def _take(self, punctuation: str) -> bool:
        found = self._is_next(punctuation)
        self._at += found
        return found

    def _close(self, bracket: str) -> None:
        if not self._take(bracket):
            raise self._unexpected(f"a comma, an operator or '{bracket}'")

    def _error(self, message: str) -> GrammarError:
        return self._source.error(message, self._next.offset)

    def _unexpected(self, expected: str) -> GrammarError:
        if self._is_next("(") and self._at and self._tokens[self._at - 1].kind == "atom":
            return self._error("remove the space before this '(', or put a comma there")
        return self._error(f"unexpected '{self._next.text[:40]}'; expected {expected}")

    def _term(self, highest: int, *, is_argument: bool = False) -> Term:
        """By Dijkstra's shunting yard, so that a long body needs no recursion."""
        self._depth += 1
        if self._depth > limits.NESTING:
            raise self._error(f"this term nests more than {limits.NESTING} deep; flatten it")
        waiting: list[tuple[Term, str, _Operator]] = []
        term = self._operand(highest, is_argument)
        while operator := self._following_operator(highest, is_argument):
            name = self._next.text
            while waiting and waiting[-1][2].right < operator.priority:
                left, earlier, binding = waiting.pop()
                if binding.priority > operator.left:
                    raise self._error(f"'{name}' cannot follow '{earlier}'; add a full stop or parentheses")
                term = Compound(earlier, (left, term), left.offset)
            self._at += 1
            if name in self._syntax.infix and (name not in self._syntax.postfix or self._begins_term()):
                waiting.append((term, name, operator))
                term = self._operand(operator.right, is_argument)
            else:
                term = Compound(name, (term,), term.offset)
        for left, name, _ in reversed(waiting):
            term = Compound(name, (left, term), left.offset)
        self._depth -= 1
        return term

    def _following_operator(self, highest: int, is_argument: bool) -> _Operator | None:
        kind, name, _, _ = self._next
        if kind != "atom" and (is_argument or kind != "punctuation"):
            return None
        operator = self._syntax.infix.get(name) or self._syntax.postfix.get(name)
        return operator if operator and operator.priority <= highest else None

    def _begins_term(self) -> bool:
        kind, text, _, _ = self._next
        if kind == "atom" and text in self._syntax.infix and text not in self._syntax.prefix:
            after = self._tokens[self._at + 1]
            return after.touches and after.text == "("
        return text in "([{" if kind == "punctuation" else kind != "stop"

    def _operand(self, highest: int, is_argument: bool) -> Term:
        kind, text, offset, _ = self._next
        if kind == "stop" or (kind == "punctuation" and text not in "([{"):
            raise self._unexpected("a term")
        self._at += 1
        if kind == "variable":
            return Variable(f"_#{offset}" if text == "_" else text, offset)
        if kind == "number":
            return Constant("number", text, offset)
        if kind in ("string", "codes"):
            return self._text(text, self._syntax.double_quotes if kind == "string" else kind, offset)
        if kind == "punctuation":
            return self._bracketed(text, offset)
        if self._next.touches and self._take("("):
            arguments = [] if self._is_next(")") else self._arguments()
            self._close(")")
            return Compound(text, arguments, offset)
        if (kind, text, self._next.kind) == ("atom", "-", "number") and self._next.touches:
            self._at += 1
            digits = self._tokens[self._at - 1].text
            return Constant("number", digits if digits == "0" else f"-{digits}", offset)
        if kind == "atom" and text in self._syntax.prefix and self._begins_term():
            operand = self._term(min(highest, self._syntax.prefix[text].right), is_argument=is_argument)
            return Compound(text, (operand,), offset)
        return Constant("atom", text, offset)

    def _text(self, text: str, form: str, offset: int) -> Term:
        if form == "codes":
            return list_of([Constant("code", str(ord(each)), offset) for each in text], offset)
        if form == "chars":
            return list_of([Constant("atom", each, offset) for each in text], offset)
        return Constant("atom" if form == "atom" else "string", text, offset)

    def _arguments(self) -> list[Term]:
        found = [self._term(_CLAUSE, is_argument=True)]
        while self._take(","):
            found.append(self._term(_CLAUSE, is_argument=True))
        return found

    def _bracketed(self, bracket: str, offset: int) -> Term:
        if bracket == "[":
            items = [] if self._is_next("]") else self._arguments()
            tail = self._term(_ARGUMENT, is_argument=True) if self._take("|") else None
            self._close("]")
            return list_of(items, offset, tail)
        if bracket == "{" and self._take("}"):
            return Constant("atom", "{}", offset)
        inner = self._term(_CLAUSE)
        self._close(")" if bracket == "(" else "}")
        return inner if bracket == "(" else Compound("{}", (inner,), offset)
