"""Which source strings can begin which, and stand next to which. Empty elements are looked through."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from stringgrammar.algorithms.first_follow import leading
from stringgrammar.algorithms.graphs import union
from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.model.grammar import Element, Option


def _label(element: Element) -> str:
    return f'"{element.name}"' if element.literal else element.name


class Relations:
    """`strings` are those that survive elimination and can cover a word. `node_symbols` are no helpers."""

    def __init__(self, automaton: ItemAutomaton) -> None:
        bnf, labels, first_follow = automaton.bnf, automaton.labels, automaton.first_follow
        self._automaton = automaton
        wholes = frozenset(number for number, symbol in enumerate(bnf.symbols) if not symbol.helper)
        self.node_symbols = wholes - automaton.transparent
        self._nullable = {labels[number] for number in wholes & first_follow.nullable}
        self._spoken = {labels[number] for number in wholes if first_follow.first[number]}
        spoken = [string for string in bnf.source.strings if string.name in self._spoken]
        self.strings = {string.name: string for string in spoken if not string.written}
        self._transparent = {string.name: string for string in spoken if string.written}

    def firsts(self, elements: Sequence[Element], step: int = 1) -> list[str]:
        """The labels that can be the first of these elements to cover a word; with a `step` of -1, the last."""
        found = []
        for label in leading(map(_label, elements[::step]), self._nullable):
            if label in self._transparent:
                options = self._transparent[label].options
                found += [inner for option in options for inner in self.firsts(option.elements, step)]
            elif label in self._spoken:
                found.append(label)
        return found

    def daughters(self, options: Sequence[Option]) -> list[Element]:
        """The elements of these options, with those of a transparent string in its place."""
        found = []
        for element in (element for option in options for element in option.elements):
            inner = self._transparent.get(_label(element))
            found += self.daughters(inner.options) if inner else [element]
        return found

    def first_daughters(self, options: Sequence[Option]) -> set[str]:
        return {label for option in options for label in self.firsts(option.elements)}

    @cached_property
    def mothers(self) -> dict[str, list[str]]:
        """For each label, the strings that it may begin, in the grammar's order."""
        found: defaultdict[str, list[str]] = defaultdict(list)
        for name, string in self.strings.items():
            labels = self.first_daughters(string.options)
            if string.conjunction and string.conjunction.zeroing:
                labels = set(map(_label, self.daughters(string.options)))
            for label in labels:
                found[label].append(name)
        return dict(found)

    @cached_property
    def joiners(self) -> dict[str, int]:
        """For each string that conjoins, the mask of the terminals that can come after a first conjunct."""
        firsts: defaultdict[str, int] = defaultdict(int)
        for label, first in zip(self._automaton.labels, self._automaton.first_follow.first, strict=True):
            firsts[label] |= first
        return {
            name: union(firsts[label] for label in self.firsts([string.conjunction.joiner, Element(name)]))
            for name, string in self.strings.items()
            if string.conjunction
        }

    @cached_property
    def followers(self) -> dict[str, set[str]]:
        """For each label, those that can be its next sister."""
        found: defaultdict[str, set[str]] = defaultdict(set)
        for name, string in (self.strings | self._transparent).items():
            members = self.first_daughters(string.options) if string.is_set else set()
            for option in string.options:
                for at, element in enumerate(option.elements):
                    for label in [_label(element)] if element.alias is None else self.firsts([element], -1):
                        found[label].update(self.firsts(option.elements[at + 1 :]))
                for label in self.firsts(option.elements, -1):
                    found[label] |= members
            if string.conjunction:
                joiner = [string.conjunction.joiner, Element(name)]
                found[name].update(self.firsts(joiner))
                found[_label(joiner[0])].add(name)
        return dict(found)
