"""Why a grammar lacks its sentences: its start is the wrong string, or its features or restrictions leave none."""

from collections.abc import Iterator
from dataclasses import replace

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.elimination.pipeline import eliminate
from stringgrammar.elimination.selection import relaxed, restriction_names
from stringgrammar.model.errors import located
from stringgrammar.model.grammar import Grammar, Option


def holders_of_start(grammar: Grammar) -> set[str]:
    """The strings that hold a start at any depth. If one is unreachable, it may be the start that was meant."""
    users: dict[str, list[str]] = {}
    for string in grammar.strings:
        for name in {each.name for option in string.options for each in option.elements if not each.literal}:
            users.setdefault(name, []).append(string.name)
    return set(reachable(grammar.starts, lambda name: users.get(name, ())))


def why_no_sentence(grammar: Grammar, budget: float) -> Iterator[str]:
    """Names a smallest set of features or restrictions that leave none, and the options that they rule out."""
    blocking = restriction_names(grammar)
    for name in list(blocking):
        others = [each for each in blocking if each != name]
        if not eliminate(relaxed(grammar, only=others), budget).starts:
            blocking = others
    if not blocking:
        return
    kind = ("feature" if grammar.has_features else "restriction") + "s" * (len(blocking) > 1)
    cause = f"the {kind} {', '.join(blocking)}"
    every = (*grammar.by_name, *(category.name for category in grammar.lexicon.categories))
    bnf = eliminate(replace(relaxed(grammar, only=blocking), starts=every, start_features=None), budget)
    alive = {bnf.symbols[start].source for start in bnf.starts}

    def options(name: str) -> tuple[Option, ...]:
        return grammar.by_name[name].options if name in grammar.by_name and name not in alive else ()

    def names_in(option: Option) -> list[str]:
        return [element.name for element in option.elements if not element.literal]

    if not alive.isdisjoint(grammar.starts):
        yield f"no {grammar.starts[0]} has what the start asks for in {cause}"
    for name in reachable(grammar.starts, lambda name: [n for each in options(name) for n in names_in(each)]):
        for option in options(name):
            if alive.issuperset(names_in(option)):
                message = f"this option of {name} can produce nothing: its elements never satisfy {cause}"
                yield located(message, option.place)
