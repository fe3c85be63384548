"""Which source strings can begin which, and stand next to which. Empty elements are looked through."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from stringgrammar.algorithms.first_follow import leading
from stringgrammar.algorithms.graphs import components
from stringgrammar.model.bnf import BNF, Role, Symbol
from stringgrammar.model.folding import Fold
from stringgrammar.model.grammar import Element, Option
from stringgrammar.parse.plain import first_follow_of


def label_of(symbol: Symbol) -> str:
    """The source's name for a symbol. A literal is quoted, which keeps it apart from a string of that name."""
    return f'"{symbol.name}"' if symbol.role is Role.LITERAL else symbol.source


def _label(element: Element) -> str:
    return f'"{element.name}"' if element.literal else element.name


class Outline:
    """The strings that survive elimination. The symbol `stray` stands for any word that no rule uses.

    `widths` has the number of nodes in each stretch of several elements that options share. `unions` lists, for
    a symbol, those that have it as a whole option and add no node: whatever is the one is also the others.
    """

    def __init__(self, bnf: BNF) -> None:
        self.bnf = bnf
        self.stray = len(bnf.symbols)
        self.labels = [*map(label_of, bnf.symbols), ""]
        self.widths: dict[int, int] = {}
        self.unions: dict[int, list[int]] = {}
        self._sort_splices()
        self.first_follow = first_follow_of(bnf)
        wholes = [number for number, symbol in enumerate(bnf.symbols) if not symbol.helper]
        self.wholes = frozenset(wholes)
        self._nullable = {self.labels[number] for number in wholes if number in self.first_follow.nullable}
        self._spoken = {self.labels[number] for number in wholes if self.first_follow.first[number]}
        self.strings = {string.name: string for string in bnf.source.strings if string.name in self._spoken}

    def _sort_splices(self) -> None:
        splices = [production for production in self.bnf.productions if production.shape.fold is Fold.SPLICE]
        samples = {lhs: rhs for lhs, rhs, _ in splices}
        for group in components(samples, lambda lhs: [each for each in samples[lhs] if each in samples]):
            for lhs in group:
                if (width := sum(self.widths.get(each, 1) for each in samples[lhs])) != 1:
                    self.widths[lhs] = width
                else:
                    self.labels[lhs] = self.labels[samples[lhs][0]]
        for lhs, rhs, _ in splices:
            if lhs not in self.widths:
                self.unions.setdefault(rhs[0], []).append(lhs)

    def firsts(self, elements: Iterable[Element]) -> list[str]:
        """The labels that can be the first of these elements to cover a word."""
        return [label for label in leading(map(_label, elements), self._nullable) if label in self._spoken]

    def first_daughters(self, options: Sequence[Option]) -> set[str]:
        return {label for option in options for label in self.firsts(option.elements)}

    @cached_property
    def mothers(self) -> dict[str, list[str]]:
        """For each label, the strings that it may begin, in the grammar's order."""
        found: defaultdict[str, list[str]] = defaultdict(list)
        for name, string in self.strings.items():
            labels = self.first_daughters(string.options)
            if string.conjunction and string.conjunction.zeroing:
                labels = {_label(element) for option in string.options for element in option.elements}
            for label in labels:
                found[label].append(name)
        return dict(found)

    @cached_property
    def joiners(self) -> dict[str, int]:
        """For each string that conjoins, the mask of the terminals that can come after a first conjunct."""
        firsts: defaultdict[str, int] = defaultdict(int)
        for label, first in zip(self.labels, self.first_follow.first, strict=True):
            firsts[label] |= first
        found: defaultdict[str, int] = defaultdict(int)
        for name, string in self.strings.items():
            for label in self.firsts(
                [string.conjunction.joiner, Element(name)] if string.conjunction else []
            ):
                found[name] |= firsts[label]
        return dict(found)

    @cached_property
    def followers(self) -> dict[str, set[str]]:
        """For each label, those that can be its next sister."""
        found: defaultdict[str, set[str]] = defaultdict(set)
        for name, string in self.strings.items():
            members = self.first_daughters(string.options) if string.is_set else set()
            for option in string.options:
                for at, element in enumerate(option.elements):
                    found[_label(element)].update(self.firsts(option.elements[at + 1 :]))
                for label in self.firsts(reversed(option.elements)):
                    found[label] |= members
            if string.conjunction:
                joiner = [string.conjunction.joiner, Element(name)]
                found[name].update(self.firsts(joiner))
                found[_label(joiner[0])].add(name)
        return dict(found)
