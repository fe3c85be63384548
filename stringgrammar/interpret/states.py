"""Stack entries over the eliminated grammar.

Elimination turns one option into many productions. An entry holds all those that still fit, so the interpreter
never guesses a variant: it has one run for each analysis of the source. The pieces into which elimination cut a
string (unions, shared middles, the rest of an adjunct set, the rest of a row) are opened inside the entry.
So they take no room on the stack, and a long set or row is iteration rather than recursion.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from stringgrammar.algorithms.graphs import bits, mask_of, union
from stringgrammar.algorithms.interning import memoised
from stringgrammar.interpret.steps import Actions, Member, Operator, Outcome, Point, Signal, Step
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF, Production
from stringgrammar.model.folding import Fold
from stringgrammar.model.tree import Kind

Rest = tuple[int, ...]
Items = dict[Rest, int]  # the symbols still needed, and the mask of the strings that they would complete


class State:
    """An entry without its meaning. `final` masks the strings that are complete here, and `lhs` all of them."""

    __slots__ = ("final", "heads", "items", "lhs", "members", "point")

    def __init__(self, point: Point, items: Items) -> None:
        self.point, self.items = point, items
        self.final = items.get((), 0)
        self.lhs = union(items.values())
        self.heads: dict[int, list[Rest]] = {}
        self.members: dict[int, Items] = {}


class States:
    """Makes each state once. `initial` has one for each option, set and conjoined string of the source."""

    def __init__(self, bnf: BNF, nullable: set[int], budget: float) -> None:
        self.grammar, self._options, self._budget = bnf.source, bnf.options, budget
        self._states: dict[tuple[Point, frozenset[tuple[Rest, int]]], State] = {}
        self._folds = [{production.shape.fold for production in found} for found in bnf.options]
        self.size = 0
        grouped: defaultdict[Point, Items] = defaultdict(dict)
        for symbol, productions in enumerate(bnf.options):
            bit = 1 << symbol
            for production in productions:
                if point := self._first_point(production):
                    rest = (symbol,) if point.kind is Kind.SET else production.rhs
                    _add(grouped[point], rest, bit)
        self.initial = [self.state(point, items) for point, items in grouped.items()]
        self.empties: dict[int, Outcome] = {}
        self._empties_of: defaultdict[int, list[int]] = defaultdict(list)
        self._find_empties(mask_of(nullable))

    @memoised
    def symbols(self, mask: int) -> list[int]:
        return bits(mask)

    def alternatives(self, symbols: Iterable[int]) -> list[int]:
        """The symbols, with each that is only a union of others replaced by those."""
        return [rest[0] for rest in self._opened({(symbol,): 1 for symbol in symbols}, rows_too=False)]

    def _first_point(self, production: Production) -> Point | None:
        fold, string, option, _ = production.shape
        if fold is Fold.SPLICE:
            return None
        if fold in (Fold.MEMBER, Fold.SLOTS):
            return Point(Kind.SET, string, None, 0)
        if fold is Fold.JOIN:
            return Point(Kind.CONJOINED, string, None, 0)
        conjunction = self.grammar.by_name[string].conjunction
        return Point(Kind.STRING, string, option, self._zeroed(production) if conjunction else 0)

    def _zeroed(self, production: Production) -> int:
        """How many elements of its option come before those of a conjunct's production."""
        shared = 0
        while True:
            fold, string, option, size = production.shape
            rest = self._unspliced(production.rhs)
            if fold is Fold.OPTION:
                assert option is not None
                return len(self.grammar.by_name[string].options[option].elements) - len(rest) - shared
            shared += size
            production = self._options[rest[0 if fold is Fold.JOIN else -1]][0]

    def _unspliced(self, rest: Rest) -> list[int]:
        """One way to spell the symbols without shared middles. All the ways have the same source elements."""
        spelled, stack = [], list(reversed(rest))
        while stack:
            symbol = stack.pop()
            if Fold.SPLICE in self._folds[symbol]:
                stack += reversed(self._options[symbol][0].rhs)
            else:
                spelled.append(symbol)
        return spelled

    def state(self, point: Point, items: Items) -> State:
        members: dict[int, Items] = {}
        between = point.kind is Kind.SET and point.option is None
        if not between:
            items = self._opened(items, point.kind is Kind.CONJOINED and not point.dot)
        key = point, frozenset(items.items())
        if key not in self._states:
            state = self._states[key] = State(point, items)
            self.size += len(items) + 1
            if between:
                state.final = self._open_stretches(items, members)
                state.members = members
            else:
                for rest in filter(None, items):
                    state.heads.setdefault(rest[0], []).append(rest)
        return self._states[key]

    def _opened(self, items: Items, rows_too: bool) -> Items:
        """The same items, each beginning with an element of the source."""
        opened: Items = {}
        while items:
            later: Items = {}
            for rest, mask in items.items():
                folds = self._folds[rest[0]] if rest else ()
                if Fold.SPLICE in folds or (rows_too and Fold.JOIN in folds):
                    for production in self._options[rest[0]]:
                        _add(later, production.rhs + rest[1:], mask)
                else:
                    _add(opened, rest, mask)
            items = later
        return opened

    def _open_stretches(self, items: Items, members: dict[int, Items]) -> int:
        """Fill in the members that can come next in a set. Gives the mask of the sets that can end here."""
        final = 0
        while items:
            later: Items = {}
            for rest, mask in items.items():
                if not rest:
                    final |= mask
                    continue
                for _, rhs, shape in self._options[rest[0]]:
                    if shape.fold is Fold.MEMBER:
                        assert shape.option is not None
                        _add(members.setdefault(shape.option, {}), rhs + rest[1:], mask)
                    else:
                        _add(later, rhs + rest[1:], mask)
            items = later
        return final

    def advanced(self, state: State, phrase: int) -> State | None:
        """The state after its next element, which is any of the symbols in the mask `phrase`."""
        items: Items = {}
        for symbol in self.symbols(phrase):
            for rest in state.heads.get(symbol, ()):
                _add(items, rest[1:], state.items[rest])
        return self.state(state.point.next(self.grammar), items) if items else None

    def restricted(self, state: State, allowed: int) -> State | None:
        """The state with only the strings in the mask `allowed`."""
        kept = state.lhs & allowed
        if kept in (0, state.lhs):
            return state if kept else None
        items = {rest: common for rest, mask in state.items.items() if (common := mask & kept)}
        return self.state(state.point, items)

    @memoised
    def skips(self, state: State) -> list[tuple[Actions, State]]:
        """The state itself and all that it becomes without a word, each with the actions that lead there."""
        return list(self._skipping(state))

    def _skipping(self, start: State) -> Iterator[tuple[Actions, State]]:
        found: list[tuple[Actions, State]] = [((), start)]
        for actions, state in found:
            yield actions, state
            for option, items in sorted(state.members.items()):
                found.append(
                    ((*actions, Member(option)), self.state(state.point._replace(option=option), items))
                )
            for phrase in dict.fromkeys(
                each for head in state.heads for each in self._empties_of.get(head, ())
            ):
                if after := self.advanced(state, phrase):
                    found.append(((*actions, self.empties[phrase], Signal.TAKE), after))
            if len(found) > limits.EMPTY_CHOICES.limit(self._budget):
                raise limits.EMPTY_CHOICES.exceeded(
                    self._budget, f"They are in {start.point.string}; --engine chart has no such limit."
                )

    def _find_empties(self, nullable: int) -> None:
        """Sort the analyses of no words into classes, by the mask of the symbols that derive them."""
        starts = [state for each in self.initial if (state := self.restricted(each, nullable))]
        seen: set[Actions] = set()
        waiting: Iterable[State] = starts
        users: defaultdict[int, dict[State, None]] = defaultdict(dict)
        while waiting:
            again: dict[State, None] = {}
            for start in waiting:
                for actions, state in list(self._skipping(start)):
                    for head in state.heads:
                        users[head][start] = None
                    whole = (start.point, *actions, Signal.CLOSE)
                    if state.final and whole not in seen:
                        seen.add(whole)
                        again |= {
                            user: None
                            for symbol in self._add_empty(state.final, whole)
                            for user in users[symbol]
                        }
            waiting = again

    def _add_empty(self, phrase: int, actions: Actions) -> list[int]:
        """Record one empty analysis. Gives its symbols if they are a new class."""
        symbols = [] if phrase in self.empties else self.symbols(phrase)
        self.empties.setdefault(phrase, Outcome()).ways.append((None, Step(Operator.NONE, actions)))
        for symbol in symbols:
            self._empties_of[symbol].append(phrase)
        return symbols


def _add(items: Items, rest: Rest, mask: int) -> None:
    items[rest] = items[rest] | mask if rest in items else mask
