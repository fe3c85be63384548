"""Derivations of no words, found once so that a parser can step over them (Aycock & Horspool 2002).

They step over a symbol that is nullable. Here the step also keeps the packed forest of the ways to be empty.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

from stringgrammar.engines.chart import forest
from stringgrammar.engines.chart.forest import NOTHING, NOWHERE, ForestNode

_State = TypeVar("_State", bound=Hashable)
_Kind = TypeVar("_Kind", bound=Hashable)
_Symbol = TypeVar("_Symbol", bound=Hashable)


class EpsilonClosure(Generic[_State]):
    """The `states` that are reached without a word, each with its `edges`. A loop over them meets new ones too."""

    def __init__(self, starts: Iterable[_State]) -> None:
        self.edges = dict.fromkeys(starts, NOTHING)
        self.states = list(self.edges)

    def step(self, source: _State, phrase: ForestNode, target: _State | None) -> None:
        """Note that an empty phrase leads from one state to another, if there is one."""
        if target is not None:
            if target not in self.edges:
                self.edges[target] = ForestNode(NOWHERE, [])
                self.states.append(target)
            self.edges[target].parts += (self.edges[source], phrase)


def empty_phrases(
    closure: EpsilonClosure[_State],
    awaited: Callable[[_State], Iterable[tuple[_Kind, Callable[[_Symbol], _State | None]]]],
    completed: Callable[[_State], Iterable[tuple[_Kind, _Symbol, ForestNode]]],
) -> dict[_Kind, dict[_Symbol, ForestNode]]:
    """Earley's algorithm on an empty input, from states that begin rules. It fills in the closure.

    `awaited` gives each kind of phrase that a state can take, with the function from its symbol to the next
    state. `completed` gives the kind, the symbol and the label of each phrase that ends in a state.
    """
    phrases: dict[_Kind, dict[_Symbol, ForestNode]] = {}
    waiting: defaultdict[_Kind, list[tuple[_State, Callable[[_Symbol], _State | None]]]] = defaultdict(list)
    for state in closure.states:
        for kind, advance in awaited(state):
            waiting[kind].append((state, advance))
            for symbol, phrase in phrases.get(kind, {}).items():
                closure.step(state, phrase, advance(symbol))
        for kind, symbol, label in completed(state):
            known = phrases.setdefault(kind, {})
            if symbol not in known:
                known[symbol] = ForestNode(NOWHERE, [])
                for earlier, advance in waiting[kind]:
                    closure.step(earlier, known[symbol], advance(symbol))
            known[symbol].parts += (label, closure.edges[state])
    # Sentences share these nodes, so they must never change again.
    for node in (*closure.edges.values(), *(node for known in phrases.values() for node in known.values())):
        forest.count(node)
    return phrases
