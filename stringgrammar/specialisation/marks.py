"""Keeping marks with the phrases that they went with, so that a question ends in "?" and a command does not.

A *mark* is a string with only literals below it, such as `ENDMARK = "." / "?"`. It has no words whose
subcategories could tie it to its neighbours, so the cut ties its options to those of the core beside it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import chain

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.algorithms.interning import memoised
from stringgrammar.engines.chart.forest import ForestNode
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.grammar import Grammar, Option, String
from stringgrammar.model.restrictions import Ask, Not, Or, Reference, Restriction, Took
from stringgrammar.model.specialisation import EXAMPLES
from stringgrammar.specialisation.forests import elements_of, rules_of
from stringgrammar.specialisation.words import is_made_of


class MarkRecorder:
    def __init__(self, grammar: Grammar) -> None:
        self._strings = grammar.by_name
        # By string, option and position of a mark: for each option of the core, those of the mark.
        self._seen: defaultdict[tuple[str, int, int], dict[str | None, set[str | None]]] = defaultdict(dict)

    def add(self, shape: Shape, elements: list[list[ForestNode]]) -> None:
        """Record one use of an option."""
        string = self._strings[shape.string]
        if shape.option is None or (string.conjunction and string.conjunction.zeroing):
            return
        option = string.options[shape.option]
        if option.core is None or not self._string_at(option, option.core):
            return
        for at in range(len(option.elements)):
            mark = self._string_at(option, at)
            if at != option.core and mark and self._is_mark(mark.name):
                seen = self._seen[string.name, shape.option, at]
                for name in self._options_taken(elements[option.core]):
                    seen.setdefault(name, set()).update(self._options_taken(elements[at]))

    @memoised
    def _is_mark(self, name: str) -> bool:
        def elements(name: str) -> list[str]:
            options = self._strings[name].options if name in self._strings else ()
            return [each.name for option in options for each in option.elements if not each.literal]

        below = [self._strings.get(each) for each in reachable([name], elements)]
        return all(string and not string.conjunction for string in below)

    def _string_at(self, option: Option, at: int) -> String | None:
        element = option.elements[at]
        string = None if element.literal else self._strings.get(element.name)
        return None if string is None or string.is_set or string.written else string

    def _options_taken(self, phrases: list[ForestNode]) -> set[str | None]:
        """The names of the options that these phrases took, or their conjuncts."""
        shapes = (shape for phrase in reachable(phrases, _conjuncts) for shape, _ in rules_of(phrase))
        return {
            self._strings[each.string].options[each.option].name for each in shapes if each.option is not None
        }

    def restrictions(self, words: Collection[str]) -> Iterator[Restriction]:
        """If the core took an option, the mark takes one that went with it, or one that `words` lists."""
        for (name, number, at), seen in sorted(self._seen.items()):
            option = self._strings[name].options[number]
            assert option.core is not None and option.place
            core, mark = _reference(option, option.core), _reference(option, at)
            listed = {
                each.name
                for each in self._strings[mark.name].options
                if each.elements and all(one.literal and is_made_of(one.name, words) for one in each.elements)
            }
            everything = listed.union(*seen.values())
            for taken in sorted(filter(None, seen)):
                allowed = seen[taken] | listed
                if allowed != everything and None not in allowed:
                    marks = (Ask(mark, Took(each)) for each in sorted(filter(None, allowed)))
                    test = Or((Not(Ask(core, Took(taken))), *marks))
                    yield Restriction(EXAMPLES, name, (number,), False, test, option.place)


def _conjuncts(phrase: ForestNode) -> Iterator[ForestNode]:
    for shape, edge in rules_of(phrase):
        if shape.option is None:
            yield from chain(*elements_of(edge)[:: 2 if shape.fold is Fold.JOIN else 1])


def _reference(option: Option, at: int) -> Reference:
    name = option.elements[at].name
    return Reference(name, option.positions(name).index(at) + 1)
