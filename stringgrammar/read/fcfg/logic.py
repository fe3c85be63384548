"""One spelling for each logic value, so that brackets, spaces and `\\x y.` for `\\x.\\y.` make no difference."""

from functools import lru_cache

from stringgrammar.model.features import Logic
from stringgrammar.semantics.syntax import UnexpectedToken, parse_term
from stringgrammar.semantics.terms import LAMBDA, NOT, Application, Binder, Name, Operation, Term


@lru_cache(maxsize=4096)
def logic_value(text: str) -> Logic:
    """What is no term, such as a DRS, is compared by its text. `check` reports it."""
    try:
        term = parse_term(text, with_data=False)
        return Logic(text, _spelling(term, None), _spelling(term, ()))
    except (UnexpectedToken, RecursionError):
        plain = " ".join(text.split())
        return Logic(text, plain, plain.replace(" ", ""))


def _spelling(term: Term, bound: tuple[str, ...] | None) -> str:
    """Fully bracketed. Unless `bound` is None, each bound variable goes by its de Bruijn level."""
    if isinstance(term, Name):
        return f"#{len(bound) - bound[::-1].index(term.text)}" if bound and term.text in bound else term.text
    if isinstance(term, Application):
        return f"{_spelling(term.function, bound)}({_spelling(term.argument, bound)})"
    if isinstance(term, Binder):
        inner = None if bound is None else (*bound, term.variable)
        variable = _spelling(Name(term.variable), inner)
        return f"({term.sign}{' ' * (term.sign != LAMBDA)}{variable}.{_spelling(term.body, inner)})"
    assert isinstance(term, Operation)
    operands = f" {term.sign} ".join(_spelling(operand, bound) for operand in term.operands)
    return f"(-{operands})" if term.sign == NOT else f"({operands})"
