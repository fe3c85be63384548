"""One spelling for each logic value, so that brackets, spaces and `\\x y.` for `\\x.\\y.` make no difference."""

from functools import cache, lru_cache
from pathlib import Path

from lark import Lark, ParseTree, Token, UnexpectedInput

from stringgrammar.model.features import Logic

_TERM_GRAMMAR = Path(__file__).parents[2] / "semantics" / "term.lark"
_SIGNS = {
    **{"LAMBDA": "\\", "ALL": "all ", "EXISTS": "exists ", "IOTA": "iota "},
    **{"AND": "&", "OR": "|", "IMPLIES": "->", "IFF": "<->", "EQUALS": "=", "DIFFERS": "="},
}


@cache
def _parser() -> Lark:
    return Lark(_TERM_GRAMMAR.read_text(encoding="utf-8"), parser="lalr", lexer="basic")


@lru_cache(maxsize=4096)
def logic_value(text: str) -> Logic:
    """What is no term, such as a DRS, is compared by its text. `check` reports it."""
    try:
        tree = _parser().parse(text)
        return Logic(text, _spelling(tree, None), _spelling(tree, ()))
    except (UnexpectedInput, RecursionError):
        plain = " ".join(text.split())
        return Logic(text, plain, plain.replace(" ", ""))


def _spelling(tree: ParseTree | Token, bound: tuple[str, ...] | None) -> str:
    """Fully bracketed. Unless `bound` is None, each bound variable goes by its de Bruijn level."""
    if isinstance(tree, Token):
        return _SIGNS[tree.type]
    if tree.data == "name":
        name = str(tree.children[0])
        return f"#{len(bound) - bound[::-1].index(name)}" if bound and name in bound else name
    if tree.data == "binder":
        sign, listed, body = tree.children
        assert not isinstance(listed, Token)
        names = tuple(map(str, listed.children))
        shown = names if bound is None else [f"#{len(bound) + at + 1}" for at in range(len(names))]
        opening = "".join(f"({_spelling(sign, bound)}{name}." for name in shown)
        return opening + _spelling(body, None if bound is None else bound + names) + ")" * len(names)
    first, *others = (_spelling(child, bound) for child in tree.children)
    if tree.data == "application":
        return first + "".join(f"({argument})" for argument in others)
    if tree.data == "negation":
        return f"(-{first})"
    joined = f"({' '.join([first, *others])})"
    return f"(-{joined})" if tree.data == "inequation" else joined
