"""CO(9): joining a chain of incomplete elements, each as the last daughter of the one before.

Which variant each node is depends on the daughter that the lowest one still lacks. So the chain is closed from
below around a stand-in for that daughter, whose every variant carries its own tag up to the root.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from stringgrammar.algorithms.interning import memoised
from stringgrammar.engines.transducer.conditions import Conditions
from stringgrammar.engines.transducer.elements import (
    ROW,
    CollapseCondition,
    Complete,
    Incomplete,
    Move,
    tag_of,
)
from stringgrammar.engines.transducer.suffixes import NO_SUFFIX


@dataclass(slots=True, eq=False)
class Link:
    """A point in a collapse. Its moves lead down the chain, to the next link or to the end."""

    moves: list[tuple[Move, Link | None]] = field(default_factory=list)


# The nodes closed so far, each with its delayed postfixes, and the link that leads down from it.
_Level = dict[tuple[Complete, tuple[str, ...]], Link]


class Collapser:
    def __init__(self, conditions: Conditions, limit: int) -> None:
        self._attachment, self._conditions, self._limit = conditions.attachment, conditions, limit

    @memoised
    def collapse(self, chain: tuple[Incomplete, ...]) -> list[tuple[Incomplete, Link]]:
        """Each root with a descendant that the chain can become, and the link that tells how."""
        lowest = chain[-1]
        level: _Level = {}
        for stand_in in self._stand_ins(lowest):
            for move in self._conditions.as_later_daughter(lowest, stand_in):
                if move.complete:
                    link = level.setdefault((move.complete, move.postfixes), Link())
                    link.moves.append((replace(move, daughter=None, joining=True, postfixes=()), None))
        for above in reversed(chain[:-1]):
            level = self._joined(above, level)
        descendant = lowest.descendant or lowest.label
        make = self._attachment.incomplete
        return [
            (make(root.label, root.items, lowest.predicts, descendant, root.affix, delayed), link)
            for (root, delayed), link in level.items()
        ]

    def _stand_ins(self, node: Incomplete) -> list[Complete]:
        """One for each label that the node's next daughter can have."""
        attachment, automaton = self._attachment, self._attachment.automaton
        by_label: dict[str, set[int]] = {}
        for later, _ in attachment.epsilon_closure(node):
            for symbol in attachment.awaiting(later):
                if automaton.first_follow.first[symbol]:
                    by_label.setdefault(automaton.labels[symbol], set()).add(symbol)
        found = []
        for label in sorted(by_label):
            string = attachment.relations.strings.get(label)
            suffixes = (NO_SUFFIX, ROW) if string and string.conjunction else (NO_SUFFIX,)
            items = [
                (symbol, suffix, tag_of(symbol, suffix)) for symbol in by_label[label] for suffix in suffixes
            ]
            found.append(attachment.complete(label, items))
        return found

    def _joined(self, above: Incomplete, below: _Level) -> _Level:
        """Close `above` around what is below it, which may first become the sole daughter of other nodes."""
        closed: _Level = {}
        agenda = list(below)
        for daughter, delayed in agenda:
            for move in self._conditions.moves(above, daughter):
                # Postfixes wait in the state until the chain ends, so they too are held to the limit.
                more = delayed + move.postfixes
                if move.complete and all(more.count(label) < self._limit for label in move.postfixes):
                    level = below if move.condition is CollapseCondition.SOLE_DAUGHTER else closed
                    key = move.complete, more
                    if key not in level:
                        level[key] = Link()
                        if level is below:
                            agenda.append(key)
                    level[key].moves.append(
                        (replace(move, joining=True, postfixes=()), below[daughter, delayed])
                    )
        return closed
