"""Merging equivalent states while the whole machine is built, before they can multiply.

An element remembers more than the rest of the sentence needs. Once "the student reads" and "the students read"
have their verbs, the same may follow both, yet the clause and the verb phrase are still singular in one state
and plural in the other. Each level of nesting would multiply such states. So the last two incomplete elements
are replaced by the first pair that was seen to go on in the same ways, with the same output.
"""

from collections.abc import Hashable

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.algorithms.interning import Numbering, memoised
from stringgrammar.engines.transducer.collapse import Link
from stringgrammar.engines.transducer.conditions import Conditions
from stringgrammar.engines.transducer.elements import CollapseCondition, Complete, Incomplete
from stringgrammar.engines.transducer.machine import (
    ElementStack,
    InputSymbol,
    Machine,
    MachineState,
    Transition,
)
from stringgrammar.engines.transducer.statements import written
from stringgrammar.engines.transducer.suffixes import NO_SUFFIX


class MergingMachine(Machine):
    def __init__(self, conditions: Conditions, limit: int) -> None:
        super().__init__(conditions, limit)
        self._pairs: dict[Hashable, tuple[Incomplete, Incomplete]] = {}
        self._links: dict[Hashable, Link] = {}
        self._readings: dict[tuple[Incomplete, InputSymbol], list[Transition]] = {}
        self._effects = Numbering[Hashable]()

    def _reading(self, stack: ElementStack, symbol: InputSymbol) -> list[Transition]:
        """The symbol holds every word class, and few of them fit, so they are tried once for each last element.

        That halves the time in which a large machine is found to pass its budget.
        """
        if stack.below is None:
            return super()._reading(stack, symbol)
        key = stack.top, symbol
        if key not in self._readings:
            self._readings[key] = super()._reading(stack, symbol)
        return [(read, (stack, word, rest)) for read, (_, word, rest) in self._readings[key]]

    def representative(self, state: MachineState) -> MachineState:
        stack, element, under_way = state
        if stack is None:
            return state
        return (
            self._merged(stack),
            element,
            self._link(under_way) if isinstance(under_way, Link) else under_way,
        )

    @memoised
    def _link(self, link: Link) -> Link:
        """The rest of a collapse matters only for what it writes. One that leads back to itself stays apart."""
        if link in reachable(_later_links(link), _later_links):
            return link
        moves = frozenset(
            (move.condition, written(move), move.prefixed, later and self._link(later))
            for move, later in link.moves
        )
        return self._links.setdefault(moves, link)

    @memoised
    def _merged(self, stack: ElementStack) -> ElementStack:
        if stack.below is None or stack.below.below is None:
            return stack
        above, node = self._pair(stack.below.top, stack.top)
        return self._push(self._push(stack.below.below, above), node)

    @memoised
    def _pair(self, above: Incomplete, node: Incomplete) -> tuple[Incomplete, Incomplete]:
        """In each item of the node, the variant matters only for what the element above would do with it."""
        attachment = self.attachment
        if node.descendant is not None or attachment.relations.joiners.get(node.label):
            return above, node
        items = frozenset(
            (suffix, self._effect(above, attachment.complete(node.label, [(variant, NO_SUFFIX, tag)])))
            for variant, suffix, tag in node.items
        )
        outside = above.label, above.predicts, above.descendant, above.affix, above.delayed
        return self._pairs.setdefault((outside, node.label, node.predicts, items), (above, node))

    @memoised
    def _effect(self, above: Incomplete, daughter: Complete, climbed: tuple[str, ...] = ()) -> int:
        """A number for all that can become of a complete element beside `above`."""
        outcomes: set[Hashable] = set()
        for move in self._conditions.moves(above, daughter, True):
            outcome: Hashable = move.complete or move.incomplete
            if move.condition is CollapseCondition.SOLE_DAUGHTER and move.mother not in climbed:
                assert move.complete
                outcome = move.complete.affix, self._effect(above, move.complete, (*climbed, move.mother))
            elif move.condition in (CollapseCondition.SOLE_DAUGHTER, CollapseCondition.LEFT_DAUGHTER):
                outcome = above, outcome  # it stays beside this very element
            outcomes.add((move.condition, move.mother, outcome))
        return self._effects[frozenset(outcomes)]


def _later_links(link: Link) -> list[Link]:
    return [later for _, later in link.moves if later]
