"""The derivations of a BNF that may have a given value, as a hypergraph that is built from the top down.

A node is some symbols with a goal for each phrase that they give. The members of a set and the conjuncts of a row
are taken from the left, one at a time, so a list of n items makes nodes in proportion to n.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from stringgrammar.algorithms.graphs import components, derivable
from stringgrammar.algorithms.interning import forget, memoised
from stringgrammar.elimination.allowance import Allowance
from stringgrammar.generation.word_values import Listed, WordValues
from stringgrammar.model.bnf import BNF
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.symbols import Production, Role
from stringgrammar.semantics.goals import ANY, NO_KEYS, NO_RECORD, Fields, Firmness, Goal, Kind, meets
from stringgrammar.semantics.inversion import Inversion, all_keys, subsets

Label = Production | Listed
_SENTENCE = -1
_PATH_LENGTH = 4  # options may be recursive
_Path = tuple[int, ...]  # a member's option, then that of its only element, and so on
_AND = (Goal(Kind.PLAIN, "and"), Goal(Kind.PLAIN, "and_"))


class _Stretch(NamedTuple):
    """In place of a goal: any number of members or conjuncts. Conjuncts may have `shared` some elements."""

    shared: tuple[Goal, ...] = ()


_Wants = tuple[Goal | _Stretch, ...]


class Node(NamedTuple):
    """The stretches make up the `whole`, of which so many items, or these fields, are `left`."""

    symbols: tuple[int, ...]
    wants: _Wants
    whole: Goal = ANY
    left: int | Fields = 0


class Edge(NamedTuple):
    """The labels of a derivation, from the top down and from the left, are its leftmost derivation."""

    label: Label
    tails: list[Node]
    closes_cycle: bool = False


class InverseGrammar:
    """What all searches in one BNF share."""

    def __init__(self, bnf: BNF) -> None:
        self.bnf, self.words = bnf, WordValues(bnf)
        self.inversion = Inversion(bnf.source, self.words.key_sets)
        self.is_terminal = [symbol.role is not Role.STRING for symbol in bnf.symbols] + [False]

    @memoised
    def by_shape(self, symbol: int) -> dict[Shape, list[Production]]:
        found = defaultdict(list)
        for production in self._starts() if symbol == _SENTENCE else self.bnf.options[symbol]:
            found[production.shape].append(production)
        return found

    def _starts(self) -> Iterator[Production]:
        for start in self.bnf.starts:
            number = self.bnf.source.starts.index(self.bnf.symbols[start].source)
            yield Production(_SENTENCE, (start,), Shape(Fold.SPLICE, "", number))

    @memoised
    def width(self, symbol: int) -> int:
        """How many phrases of the source it gives. Only a stretch of elements gives several."""
        splices = [rhs for _, rhs, shape in self.bnf.options[symbol][:1] if shape.fold is Fold.SPLICE]
        return sum(map(self.width, splices[0])) if splices else 1

    @memoised
    def keys(self, symbol: int) -> frozenset[str | int]:
        """Those that the members of a stretch of a set may give."""
        name, options = self.bnf.symbols[symbol].source, self.bnf.options

        def below(each: int) -> list[int]:
            return [part for _, rhs, shape in options[each] if shape.string == name for part in rhs]

        shapes = {
            shape for group in components([symbol], below) for each in group for *_, shape in options[each]
        }
        members = [shape.option or 0 for shape in shapes if shape[:2] == (Fold.MEMBER, name)]
        return all_keys(set().union(*(self.inversion.options[name][each].key_sets() for each in members)))

    @memoised
    def paths(self, name: str, path: _Path) -> dict[_Path, frozenset[str | int]]:
        """The paths that go on from this one, which ends at an option of the string, with the keys of each."""
        inverse = self.inversion.options[name][path[-1]]
        named = [
            self.bnf.source.by_name.get(each.name) for each in inverse.option.elements if not each.literal
        ]
        only = named[0] if len(named) == 1 and len(path) < _PATH_LENGTH else None
        if not only or only.is_set or only.conjunction or inverse.option.meaning:
            return {path: all_keys(inverse.key_sets())}
        below = (self.paths(only.name, (*path, at)) for at in range(len(only.options)))
        return {longer: keys for paths in below for longer, keys in paths.items()}

    @memoised
    def last_paths(self, name: str) -> dict[str | int, _Path]:
        """For each key, the last path in this set that gives it, if all such members may stand anywhere."""
        source, found = self.bnf.source, {}
        ordered = {each for order in source.orders if order.string == name for each in chain(*order.before)}
        fixed: set[str | int] = set()
        for at, option in enumerate(source.by_name[name].options):
            for path, keys in self.paths(name, (at,)).items():
                found.update(dict.fromkeys(keys, path))
                fixed.update(keys if source.befores or option.name in ordered else ())
        return {key: path for key, path in found.items() if key not in fixed}


class ValueSearch:
    """`edges` leaves out all that leads to no words, and has the first `most` words of a class.

    With `one_order`, members that may stand anywhere come only in the order of their options, as they do in the
    best sentence. So the time does not double with each key that they give.
    """

    def __init__(
        self,
        inverse: InverseGrammar,
        goal: Goal,
        steps: Allowance,
        most: int | None,
        one_order: bool,
        has_gaps: bool = False,
    ) -> None:
        self._inverse, self._steps, self._most, self._has_gaps = inverse, steps, most, has_gaps
        self._one_order = one_order
        self.root = Node((_SENTENCE,), (goal,))
        self.edges: dict[Node, list[Edge]] = {}
        self._open: set[Node] = set()
        stack = [self._visit(self.root)]
        while stack:
            if (node := next(stack[-1], None)) is None:
                stack.pop()
            else:
                stack.append(self._visit(node))
        if any(edge.closes_cycle for edges in self.edges.values() for edge in edges):
            alive = derivable((node, edge.tails) for node, edges in self.edges.items() for edge in edges)
            for edges in self.edges.values():
                edges[:] = [edge for edge in edges if all(tail in alive for tail in edge.tails)]
        self.succeeded = bool(self.edges[self.root])
        forget(self)

    def _visit(self, node: Node) -> Iterator[Node]:
        """In place of recursion, it yields each tail that must be visited first."""
        edges, is_terminal = self.edges, self._inverse.is_terminal
        edges[node] = found = []
        if is_terminal[node.symbols[0]] and isinstance(want := node.wants[0], Goal):
            words = self._inverse.words.words(node.symbols[0], want, self._has_gaps)
            found += [Edge(word, []) for word in words[: self._most]]
            return
        self._open.add(node)
        for production, tails in self._expansions(node):
            self._steps.spend(1)
            # A word that is missing shows soonest.
            for tail in sorted(tails, key=lambda tail: not is_terminal[tail.symbols[0]]):
                if tail not in edges:
                    yield tail
                if not edges[tail] and tail not in self._open:
                    break
            else:
                found.append(Edge(production, tails, not self._open.isdisjoint(tails)))
        self._open.remove(node)

    def _expansions(self, node: Node) -> Iterator[tuple[Production, list[Node]]]:
        for shape, productions in self._inverse.by_shape(node.symbols[0]).items():
            for wants, whole, left in self._ways(shape, *node[1:]):
                for production in productions:
                    own = wants
                    if own is None:
                        own = node.wants
                    else:
                        more = sum(map(self._inverse.width, production.rhs)) - len(own)
                        own = (*own, *[ANY if whole == ANY else _Stretch()] * more, *node.wants[1:])
                    if (
                        tails := self._tails(production.rhs + node.symbols[1:], own, whole, left)
                    ) is not None:
                        yield production, tails

    def _ways(
        self, shape: Shape, wants: _Wants, whole: Goal, left: int | Fields
    ) -> Iterator[tuple[_Wants | None, Goal, int | Fields]]:
        """What a production of this shape may ask of its first elements. The rest are stretches."""
        fold, want = shape.fold, wants[0]
        if fold is Fold.SPLICE:
            yield None, whole, left
            return
        if isinstance(want, Goal):
            if fold is Fold.OPTION:
                yield from ((goals, ANY, 0) for goals in self._goals(shape, want))
                return
            is_row = fold in (Fold.JOIN, Fold.SHARE)
            if want in (ANY, NO_RECORD) or (is_row and want == NO_KEYS):
                yield (), ANY, 0
            if want.kind is Kind.LIST and want.firmness < Firmness.ANYTHING:
                whole, left, want = want, len(want.fields), _Stretch()
            elif want.kind is Kind.KEYS and not is_row:
                whole, left, want = want, want.fields, _Stretch()
            else:
                return
        if fold is Fold.SLOTS:
            yield (), whole, left
        elif fold is Fold.JOIN:
            yield from (((want, joiner, want), whole, left) for joiner in _AND)
        elif not isinstance(left, int):
            last = self._inverse.last_paths(shape.string) if self._one_order else {}
            for given, path, goals in self._members(shape, whole):
                if all(path <= last.get(key, path) for key, _ in left - given):
                    yield goals, whole, left - given
        elif left:
            start = len(want.shared)
            for goals in self._goals(shape, self._items(whole)[len(whole.fields) - left]):
                if all(map(meets, want.shared, goals)):
                    if fold is Fold.SHARE:
                        own = goals[start : start + shape.size]
                        yield (*own, _Stretch(want.shared + own)), whole, left
                    else:
                        yield goals[start:], whole, left - 1

    def _tails(
        self, symbols: tuple[int, ...], wants: _Wants, whole: Goal, left: int | Fields
    ) -> list[Node] | None:
        """Each symbol before the first stretch is a node of its own, which other edges can share."""
        tails: list[Node] = []
        at = 0
        for number, symbol in enumerate(symbols):
            own = wants[at : (at := at + self._inverse.width(symbol))]
            if _Stretch in map(type, own):
                rest = symbols[number:]
                if left and not isinstance(left, int):
                    keys = all_keys(set(map(self._inverse.keys, rest)))
                    if len(own) == 1 and any(key not in keys for key, _ in left):
                        return None
                return [*tails, Node(rest, wants[at - len(own) :], whole, left)]
            tails.append(Node((symbol,), own))
        return None if left else tails

    @memoised
    def _goals(self, shape: Shape, goal: Goal) -> list[tuple[Goal, ...]]:
        return self._inverse.inversion.options[shape.string][shape.option or 0].goals(goal)

    @memoised
    def _members(self, shape: Shape, whole: Goal) -> list[tuple[Fields, _Path, tuple[Goal, ...]]]:
        """Each part that a member may give, the first path that does, and the goals of its elements."""
        name, option = shape.string, shape.option or 0
        paths, found = self._inverse.paths(name, (option,)), []
        for part in subsets(whole.fields, self._inverse.inversion.options[name][option].key_sets()):
            first = next((path for path in paths if paths[path] >= dict(part).keys()), (option,))
            found += [(part, first, goals) for goals in self._goals(shape, Goal(Kind.KEYS, None, part))]
        return found

    @memoised
    def _items(self, whole: Goal) -> dict[str | int, Goal]:
        return dict(whole.fields)
