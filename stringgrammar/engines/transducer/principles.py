"""The two sets of principles that put each constituent's label before it or after it."""

from collections import defaultdict
from enum import IntEnum

from stringgrammar.algorithms.graphs import components
from stringgrammar.algorithms.interning import memoised
from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.engines.transducer.relations import Relations
from stringgrammar.model.errors import InputError, did_you_mean
from stringgrammar.model.folding import Fold, Shape

PRINCIPLES = ("earliest", "recursion")


class Affix(IntEnum):
    NONE = 0
    PREFIX = 1
    POSTFIX = 2
    BY_SISTER = 3  # a prefix where the left sister predicts it, and a postfix elsewhere

    def beside(self, predicting_sister: bool) -> "Affix":
        if self is Affix.BY_SISTER:
            return Affix.PREFIX if predicting_sister else Affix.POSTFIX
        return self


class Principles:
    """The affix of each source rule. All the variants of a rule take the same one.

    A `predicting` label can have only one label as its next sister; `predicted` lists them by that label.
    """

    def __init__(self, automaton: ItemAutomaton, name: str | None = None) -> None:
        self.name = name or PRINCIPLES[0]
        if self.name not in PRINCIPLES:
            hint = did_you_mean(self.name, PRINCIPLES) or f"; choose {' or '.join(PRINCIPLES)}"
            raise InputError(f"unknown principles '{name}'{hint}")
        self._relations = relations = Relations(automaton)
        begins = {
            name: relations.first_daughters(string.options) for name, string in relations.strings.items()
        }
        groups = components(begins, lambda label: begins.get(label, ()))
        self._component = {label: number for number, group in enumerate(groups) for label in group}
        self._mothers: defaultdict[str, set[str]] = defaultdict(set)
        for mother, labels in begins.items():
            for label in labels | ({mother} if relations.strings[mother].conjunction else set()):
                self._mothers[label].add(mother)
        earliest = self.name == "earliest"
        self.predicting = {
            label for label, after in relations.followers.items() if earliest and len(after) == 1
        }
        self.predicted: dict[str, list[str]] = {}
        for sister in sorted(self.predicting):
            (label,) = relations.followers[sister]
            self.predicted.setdefault(label, []).append(sister)

    @memoised
    def affix(self, shape: Shape) -> Affix:
        """The affix of a node that ends with this shape. A whole adjunct set counts as one rule."""
        string = self._relations.strings.get(shape.string)
        if string is None:
            return Affix.NONE
        if shape.fold is Fold.JOIN:
            return Affix.POSTFIX  # a row begins with a string of its own name
        options = string.options if string.is_set or shape.option is None else (string.options[shape.option],)
        firsts = self._relations.first_daughters(options)
        if any(self._component[label] == self._component[string.name] for label in firsts):
            return Affix.POSTFIX
        lexical = all(element.literal for element in self._relations.daughters(options))
        if self.name == "recursion" or lexical or all(len(self._mothers[label]) == 1 for label in firsts):
            return Affix.PREFIX
        return Affix.BY_SISTER if string.name in self.predicted else Affix.POSTFIX
