"""Prolog's arithmetic, for the goals of a DCG and for the meanings that they build."""

import math
import operator
from collections.abc import Callable, Sequence
from typing import TypeVar

_Term = TypeVar("_Term")

COMPUTED = "$computed:"  # before the name of a goal, it makes a term that stands for the goal's result
_UNARY: dict[str, Callable[[float], float]] = {"-": operator.neg, "+": operator.pos, "abs": abs}
_BINARY: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: a / b if a % b else a // b,
    "//": lambda a, b: a // b if a * b > 0 else -(-a // b),
    "div": operator.floordiv,
    "mod": operator.mod,
    "min": min,
    "max": max,
    **dict.fromkeys(("**", "^"), lambda a, b: a**b if math.isfinite(math.pow(a, b)) else math.inf),
}


def evaluated(term: _Term, parts: Callable[[_Term], tuple[str, Sequence[_Term]]]) -> float:
    """`parts` gives the spelling and the arguments of a term. An `ArithmeticError` says what is wrong."""
    name, arguments = parts(term)
    try:
        match [evaluated(each, parts) for each in arguments]:
            case []:
                return float(name) if "." in name or "e" in name else int(name)
            case [only]:
                return _UNARY[name](only)
            case operands:
                if not math.isfinite(result := _BINARY[name](*operands)):
                    raise OverflowError("the result is too large")
                return result
    except (LookupError, TypeError, ValueError, RecursionError):
        raise ArithmeticError(f"'{name[:40]}' cannot be computed") from None
