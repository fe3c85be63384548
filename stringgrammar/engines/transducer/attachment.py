"""How an incomplete element takes a daughter, steps over empty elements and becomes complete."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial

from stringgrammar.algorithms.graphs import mask_of, union
from stringgrammar.algorithms.interning import memoised
from stringgrammar.engines.chart.empties import EpsilonClosure, empty_phrases
from stringgrammar.engines.chart.forest import ForestNode, Leaf
from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.engines.transducer.elements import (
    ROW,
    UNTAGGED,
    Complete,
    Incomplete,
    TaggedItem,
    tag_of,
    tagged_symbol,
)
from stringgrammar.engines.transducer.principles import Affix, Principles
from stringgrammar.engines.transducer.relations import Relations
from stringgrammar.engines.transducer.suffixes import CONJUNCT, NO_SUFFIX, Suffixes
from stringgrammar.engines.transducer.variants import VariantTable
from stringgrammar.model import limits
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.tree import Kind, Tree

_KINDS = {Fold.OPTION: Kind.STRING, Fold.MEMBER: Kind.MEMBER, Fold.SLOTS: Kind.SET}


class Attachment:
    """Makes the elements. Without `principles` they say nothing of affixes, and are fewer."""

    def __init__(self, automaton: ItemAutomaton, principles: Principles | None, budget: float) -> None:
        self.automaton, self.principles = automaton, principles
        self.suffixes, self.relations = Suffixes(automaton), Relations(automaton)
        self.size = 0  # the items of all the elements made so far
        self._first_follow, self._variants = automaton.first_follow, VariantTable(automaton)
        self._completes: dict[tuple[object, ...], Complete] = {}
        self._incompletes: dict[tuple[object, ...], Incomplete] = {}
        self._nodes: defaultdict[str, list[int]] = defaultdict(list)
        symbols = automaton.bnf.symbols
        for number in range(len(symbols)):
            string = automaton.bnf.source.by_name.get(automaton.labels[number])
            if string is None or number in automaton.widths or number in automaton.transparent:
                continue
            # A slot is no node, unless a whole set is written as a union that has it as a piece.
            if not (string.is_set and all(symbols[each].helper for each in self._variants.within(number))):
                self._nodes[string.name].append(number)
        self._empties = self._find_empty_nodes(budget)

    def complete(
        self, label: str, items: Iterable[TaggedItem], affix: Affix = Affix.NONE, literal: bool = False
    ) -> Complete:
        given = frozenset(items)
        key = label, given, affix, literal
        found = self._completes.get(key)
        if found is None:
            closed = frozenset(self._with_unions(given))
            self.size += len(closed)
            made = Complete(label, closed, affix, literal, self._follow(label, given))
            found = self._completes[key] = self._completes.setdefault((label, closed, affix, literal), made)
        return found

    def _follow(self, label: str, items: Iterable[TaggedItem]) -> int:
        """A first conjunct that leaves something over must be followed by a conjunction."""
        follow, joiners = self._first_follow.follow, self.relations.joiners.get(label, 0)
        return union({follow[symbol] if suffix <= NO_SUFFIX else joiners for symbol, suffix, _ in items})

    def _with_unions(self, items: Iterable[TaggedItem]) -> set[TaggedItem]:
        within = self._variants.within
        return {(union, suffix, tag) for symbol, suffix, tag in items for union in within(symbol)}

    def incomplete(
        self,
        label: str,
        items: Iterable[TaggedItem],
        predicts: bool = False,
        descendant: str | None = None,
        affix: Affix = Affix.NONE,
        delayed: tuple[str, ...] = (),
    ) -> Incomplete:
        given = frozenset(items)
        key = label, given, predicts, descendant, affix, delayed
        found = self._incompletes.get(key)
        if found is None:
            found = self._incompletes[key] = Incomplete(*key)
            self.size += len(given)
        return found

    @memoised
    def root(self, label: str) -> Incomplete:
        """A node of this string before its first daughter."""
        return self._beginning(label, self._nodes[label])

    def _beginning(self, label: str, variants: Iterable[int]) -> Incomplete:
        suffixes = self.suffixes
        items = [
            (variant, suffix, UNTAGGED)
            for variant in variants
            for production in suffixes.options[variant]
            if production.shape.fold is not Fold.SPLICE and not suffixes.is_gathered(production)
            for suffix in suffixes.of_production(production)
        ]
        return self.incomplete(label, items)

    @memoised
    def _as_conjunct(self, node: Complete) -> set[TaggedItem]:
        """The node's items, and those of each row that it can begin."""
        rows = [
            (join.lhs, self.suffixes.of_join(leftover, join), tag)
            for symbol, leftover, tag in node.items
            if leftover != ROW
            for join in self.suffixes.joins.get(symbol, ())
        ]
        return self._with_unions(rows) | node.items

    def row(self, conjunct: Complete, above: Incomplete) -> Incomplete | None:
        """The row that has this node as its first conjunct, as the element above sees it."""
        begun = [
            (symbol, leftover, tag)
            for symbol, leftover, tag in self._as_conjunct(conjunct)
            if leftover > NO_SUFFIX and symbol in self.relations.node_symbols
        ]
        items = [
            (symbol, suffix, tag)
            for symbol, leftover, tag in self._seen(begun, self.asked(above))
            for suffix in self.suffixes.of_row(leftover, conjunct.label)
        ]
        return self.incomplete(conjunct.label, items, self._predicts(conjunct)) if items else None

    def narrowed(self, node: Incomplete, above: Incomplete) -> Incomplete | None:
        """The node as the element above sees it: with the variants that can be used there, and no finer."""
        asked = self._variants_of(node) & self.asked(above)
        return self._narrowed(node, asked) if asked else None

    @memoised
    def _narrowed(self, node: Incomplete, asked: int) -> Incomplete:
        return self.incomplete(node.label, self._seen(node.items, asked), node.predicts)

    @memoised
    def _variants_of(self, node: Complete | Incomplete) -> int:
        return union(map(self._variants.mask, {variant for variant, _, _ in node.items}))

    @memoised
    def word(self, word: Complete, above: Incomplete) -> Complete | None:
        """A word as the element above sees it."""
        if not self._variants_of(word) & self.asked(above):
            return None
        return self.complete(word.label, self._seen(word.items, self.asked(above)), word.affix, word.literal)

    def _seen(self, items: Collection[TaggedItem], asked: int) -> set[TaggedItem]:
        names = {
            symbol: self._variants.widest(symbol, asked) for symbol in {symbol for symbol, _, _ in items}
        }
        return {(name, suffix, tag) for symbol, suffix, tag in items if (name := names[symbol]) is not None}

    def awaiting(self, node: Incomplete) -> dict[int, list[TaggedItem]]:
        """The items by the symbol that they need next. This also sorts the others into `node.marked`."""
        if node.awaiting is None:
            awaiting: dict[int, list[TaggedItem]] = {}
            node.awaiting = awaiting
            parts = self.suffixes.parts
            for item in node.items:
                _, suffix, tag = item
                if node.descendant is not None:
                    awaiting.setdefault(tagged_symbol(tag), []).append(item)
                    continue
                symbols, actions = parts[suffix]
                if actions[0] < 0:
                    awaiting.setdefault(symbols[0], []).append(item)
                    if actions[0] == CONJUNCT:
                        node.awaits_conjunct = True
                else:
                    node.marked.setdefault(actions[0], []).append(item)
        return node.awaiting

    def advance(self, node: Incomplete, daughter: Complete, spoken: bool = True) -> Incomplete | None:
        """The node with one more daughter, if any of its rules goes on so."""
        awaiting, after = self.awaiting(node), self.suffixes.after
        items = []
        for symbol, leftover, tag in self._as_conjunct(daughter) if node.awaits_conjunct else daughter.items:
            for variant, suffix, own_tag in awaiting.get(symbol, ()):
                # A later conjunct may leave something over to this row; any other daughter must be whole.
                if leftover == NO_SUFFIX or (leftover == ROW) != self.suffixes.begins_conjunct(suffix):
                    for later in after(suffix, NO_SUFFIX if leftover == ROW else leftover):
                        items.append((variant, later, tag if spoken else own_tag))
        if not items:
            return None
        return self.incomplete(node.label, items, self._predicts(daughter) if spoken else node.predicts)

    def fulfil(self, node: Incomplete, daughter: Complete) -> Complete | None:
        """The root of a collapsed chain, once its descendant takes this last daughter."""
        awaiting = self.awaiting(node)
        items = [
            (variant, suffix, tag)
            for symbol, leftover, tag in daughter.items
            if leftover <= NO_SUFFIX
            for variant, suffix, needed in awaiting.get(symbol, ())
            if needed == tag_of(symbol, leftover)
        ]
        return self.complete(node.label, items, node.affix) if items else None

    def _predicts(self, daughter: Complete) -> bool:
        return self.principles is not None and daughter.label in self.principles.predicting

    @memoised
    def epsilon_closure(self, node: Incomplete) -> list[tuple[Incomplete, ForestNode]]:
        """What the node becomes without reading a word, each with the packed rows of empty elements."""
        closure = EpsilonClosure([node])
        for current in closure.states if node.descendant is None else ():
            for label in self._empty_labels(current):
                for empty, trees in self._empties.get(label, {}).items():
                    closure.step(current, trees, self.advance(current, empty, spoken=False))
            self._pass_inner_marks(closure, current)
        return list(closure.edges.items())

    def _pass_inner_marks(self, closure: EpsilonClosure[Incomplete], node: Incomplete) -> None:
        """The end of a member or of a transparent string is written as that tree, with no children yet."""
        for shape, items in self._marks(node):
            if self.suffixes.is_inner(shape):
                end = Leaf(Tree(shape.string, shape.option, (), _KINDS[shape.fold]))
                following = [
                    (variant, later, tag)
                    for variant, suffix, tag in items
                    for later in self.suffixes.after(suffix)
                ]
                closure.step(node, end, self.incomplete(node.label, following, node.predicts))

    def _empty_labels(self, node: Incomplete) -> list[str]:
        nullable = self._first_follow.nullable.intersection(self.awaiting(node))
        return sorted({self.automaton.labels[symbol] for symbol in nullable})

    def _marks(self, node: Incomplete) -> list[tuple[Shape, list[TaggedItem]]]:
        self.awaiting(node)
        marked = {self.suffixes.marks[mark]: items for mark, items in node.marked.items()}
        return [
            (shape, marked[shape])
            for shape in sorted(marked, key=lambda shape: (shape.option or 0, shape.fold, shape.string))
        ]

    def _closed(self, node: Incomplete) -> Iterator[tuple[Shape, Complete]]:
        for shape, items in self._marks(node):
            if not self.suffixes.is_inner(shape):
                is_row = shape.fold is Fold.JOIN
                done = [
                    (variant, ROW if is_row else self.suffixes.tail(suffix), tag)
                    for variant, suffix, tag in items
                ]
                affix = self.principles.affix(shape) if self.principles else Affix.NONE
                yield shape, self.complete(node.label, done, affix)

    @memoised
    def endings(self, node: Incomplete) -> list[tuple[ForestNode, Shape, Complete]]:
        """The ways in which the node can be complete without another word."""
        return [
            (empties, *end) for later, empties in self.epsilon_closure(node) for end in self._closed(later)
        ]

    def asked(self, node: Incomplete) -> int:
        """Also sets `node.first`."""
        if node.asked is None:
            awaited = {symbol for later, _ in self.epsilon_closure(node) for symbol in self.awaiting(later)}
            asked = mask_of(awaited)
            for symbol in awaited:
                asked |= self._variants.asked[symbol]
                node.first |= self._first_follow.first[symbol]
            node.asked = asked
        return node.asked

    def _find_empty_nodes(self, budget: float) -> dict[str, dict[Complete, ForestNode]]:
        """The trees over no words, grouped by their label and by the variants that they are."""
        nullable = self._first_follow.nullable
        closure = EpsilonClosure(
            self._beginning(label, found)
            for label, variants in self._nodes.items()
            if (found := [variant for variant in variants if variant in nullable])
        )

        def awaited(node: Incomplete) -> list[tuple[str, Callable[[Complete], Incomplete | None]]]:
            if len(closure.states) > limits.MACHINE_STATES.limit(budget):
                raise limits.MACHINE_STATES.exceeded(budget, f"{node.label} can be empty in too many ways.")
            self._pass_inner_marks(closure, node)
            return [(label, partial(self.advance, node, spoken=False)) for label in self._empty_labels(node)]

        def completed(node: Incomplete) -> list[tuple[str, Complete, ForestNode]]:
            return [(node.label, empty, Leaf(shape)) for shape, empty in self._closed(node)]

        return empty_phrases(closure, awaited, completed)
