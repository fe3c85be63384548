"""CO(2) to CO(8): what can become of the last, complete element of a state."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from stringgrammar.algorithms.first_follow import END
from stringgrammar.algorithms.graphs import derivable, reachable
from stringgrammar.algorithms.interning import memoised
from stringgrammar.engines.chart import forest
from stringgrammar.engines.chart.forest import NOTHING, ForestNode
from stringgrammar.engines.transducer.attachment import Attachment
from stringgrammar.engines.transducer.elements import ANYTHING, CollapseCondition, Complete, Incomplete, Move
from stringgrammar.engines.transducer.principles import Affix

# Right association: a new mother takes the next word lower than an old one. Late closure: closing comes last.
_PREFERRED = [
    CollapseCondition.LEFT_DAUGHTER,
    CollapseCondition.MEDIAL_DAUGHTER,
    CollapseCondition.SOLE_DAUGHTER,
]


class Conditions:
    """With `partial`, any phrase may end a piece of the sentence, whatever follows it."""

    def __init__(self, attachment: Attachment, partial: bool) -> None:
        self.attachment, self.partial = attachment, partial

    def viable(self, above: Incomplete, daughter: Complete, ahead: int) -> list[Move]:
        """The moves that can lead on to one of the terminals `ahead`, preferred first.

        A chain of sole daughters that ends nowhere is left out, or every state with this element would climb it.
        """
        possible: dict[Complete, list[Move]] = {}

        def mothers(element: Complete) -> list[Complete]:
            if (element, ahead) in above.viable:
                return []
            conjoins = bool(self.attachment.relations.joiners.get(element.label, 0) & ahead)
            possible[element] = [move for move in self.moves(above, element, conjoins) if move.ahead & ahead]
            return [mother for move in possible[element] for mother in _climbed(move)]

        known = [element for element in reachable([daughter], mothers) if above.viable.get((element, ahead))]
        climbs = [(element, _climbed(move)) for element, moves in possible.items() for move in moves]
        useful = derivable(climbs, known)
        for element, moves in possible.items():
            above.viable[element, ahead] = [move for move in moves if useful.issuperset(_climbed(move))]
        return above.viable[daughter, ahead]

    @memoised
    def moves(self, above: Incomplete, daughter: Complete, conjoins: bool = False) -> list[Move]:
        """The moves of a complete element to the right of `above`. It begins a row only if it `conjoins`."""
        found = [
            *self._as_first_daughter(above, daughter, conjoins),
            *self.as_later_daughter(above, daughter),
        ]
        found.sort(key=lambda move: (*_PREFERRED, move.condition).index(move.condition))
        return found

    def _as_first_daughter(self, above: Incomplete, daughter: Complete, conjoins: bool) -> Iterator[Move]:
        attachment = self.attachment
        mothers = [(before, attachment.narrowed(begun, above)) for before, begun in self._begun_by(daughter)]
        if conjoins:
            mothers.append((NOTHING, attachment.row(daughter, above)))
        for before, mother in mothers:
            if mother:
                move = _attaching(CollapseCondition.LEFT_DAUGHTER, mother.label, daughter, before)
                yield from self._going_on(move, mother, CollapseCondition.SOLE_DAUGHTER)

    @memoised
    def _begun_by(self, daughter: Complete) -> list[tuple[ForestNode, Incomplete]]:
        attachment = self.attachment
        return [
            (before, begun)
            for label in attachment.relations.mothers.get(daughter.label, ())
            for root, before in attachment.epsilon_closure(attachment.root(label))
            if (begun := attachment.advance(root, daughter))
        ]

    def as_later_daughter(self, above: Incomplete, daughter: Complete) -> Iterator[Move]:
        attachment = self.attachment
        if above.descendant is not None:
            if root := attachment.fulfil(above, daughter):
                move = _attaching(
                    CollapseCondition.DESCENDANTS_DAUGHTER, above.descendant, daughter, NOTHING, above
                )
                move.complete, move.ahead = root, self._follow(root)
                yield move
            return
        for node, before in attachment.epsilon_closure(above):
            if mother := attachment.advance(node, daughter):
                move = _attaching(CollapseCondition.MEDIAL_DAUGHTER, mother.label, daughter, before, above)
                yield from self._going_on(move, mother, CollapseCondition.RIGHT_DAUGHTER)

    def _going_on(self, move: Move, mother: Incomplete, closing: CollapseCondition) -> Iterator[Move]:
        """The mother has its new daughter. Either it waits for another, or it is complete."""
        for after, shape, complete in self.attachment.endings(mother):
            closed = replace(move, condition=closing, after=after, shape=shape, complete=complete)
            closed.weight, closed.ahead = _product(move.weight, forest.count(after)), self._follow(complete)
            yield closed
        if self.attachment.asked(mother) and mother.first:
            move.incomplete, move.ahead = mother, mother.first
            yield move

    def _follow(self, element: Complete) -> int:
        if self.partial:
            return ANYTHING
        return element.follow if element.label else END


def _product(one: int | float, other: int | float) -> int | float:
    """Of two positive counts. Plain multiplication overflows when `inf` meets a huge integer."""
    return inf if inf in (one, other) else one * other


def _climbed(move: Move) -> tuple[Complete, ...]:
    """The mother, if the move makes the element her sole daughter."""
    return (move.complete,) if move.complete and move.condition is CollapseCondition.SOLE_DAUGHTER else ()


def _attaching(
    condition: CollapseCondition,
    mother: str,
    daughter: Complete,
    before: ForestNode,
    above: Incomplete | None = None,
) -> Move:
    move = Move(condition, mother, daughter, before, weight=forest.count(before))
    if daughter.affix:
        affix = daughter.affix.beside(above is not None and above.predicts)
        move.prefixed = affix is Affix.PREFIX
        move.postfixes = () if move.prefixed else (daughter.label,)
    if above:
        move.postfixes += above.delayed
    return move
