"""The elements that the machine's states are made of, and the moves that it makes.

An element stands for one node of the source's tree, and keeps every variant that the node may still be. So the
machine never guesses a variant, and a tree has one path. Equal elements are one object.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NewType

from stringgrammar.engines.chart.forest import NOTHING, ForestNode
from stringgrammar.engines.transducer.principles import Affix
from stringgrammar.engines.transducer.suffixes import SuffixId
from stringgrammar.model.folding import Shape

# A tag is set only during a collapse: it says which last daughter a variant depends on.
Tag = NewType("Tag", int)
# A variant, a suffix and a tag. A complete element's suffix is what a first conjunct leaves to its row, or ROW.
TaggedItem = tuple[int, SuffixId, Tag]
ROW = SuffixId(-1)
UNTAGGED = Tag(-1)
ANYTHING = -1  # the mask with every bit set


def tag_of(symbol: int, suffix: SuffixId) -> Tag:
    return Tag(2 * symbol + (suffix == ROW))


def tagged_symbol(tag: Tag) -> int:
    return tag // 2


@dataclass(slots=True, eq=False)
class Complete:
    """A finished node. `follow` is the mask of the terminals that may come next."""

    label: str
    items: frozenset[TaggedItem]
    affix: Affix
    literal: bool
    follow: int


@dataclass(slots=True, eq=False)
class Incomplete:
    """A node that is open to more daughters, with how far it is into which rules.

    After a collapse it is a closed root with an open `descendant`. Its items are then the root's variants, each
    tagged with the one last daughter that would bear it out. The postfixes of the nodes between are `delayed`
    until that daughter comes. `predicts` says that its last daughter so far can have only one label as its next
    sister.
    """

    label: str
    items: frozenset[TaggedItem]
    predicts: bool = False
    descendant: str | None = None
    affix: Affix = Affix.NONE
    delayed: tuple[str, ...] = ()
    # All that follows is worked out from the above when it is first needed.
    awaiting: dict[int, list[TaggedItem]] | None = None
    awaits_conjunct: bool = False
    marked: dict[int, list[TaggedItem]] = field(default_factory=dict)
    asked: int | None = None  # the symbols that rules name at the left edge of the next daughter
    first: int = 0  # the terminals that can begin it
    viable: dict[tuple[Complete, int], list[Move]] = field(default_factory=dict)  # by lookahead


class CollapseCondition(IntEnum):
    """The paper's numbers. `READ` is CO(1), and the second half of CO(4), CO(5) and CO(8)."""

    READ = 1
    FINAL = 2
    SOLE_DAUGHTER = 3
    LEFT_DAUGHTER = 4
    MEDIAL_DAUGHTER = 5
    RIGHT_DAUGHTER = 6
    DESCENDANTS_DAUGHTER = 7
    NO_DAUGHTER = 8
    COLLAPSE = 9
    PASS = 10  # a later token of a word, or an affix in a string that is being read back


@dataclass(slots=True, eq=False)
class Move:
    """What one transition does. It writes at most one statement, about `mother` and `daughter`.

    The empty elements `before` and `after` the daughter are stepped over, in `weight` ways. With a `shape` the
    mother is complete. A collapse is a COLLAPSE move for the `size` elements from index `at` on, and then, from
    the top of the chain down, one `joining` move for each node in it; the last has no daughter yet.
    """

    condition: CollapseCondition
    mother: str = ""
    daughter: Complete | None = None
    before: ForestNode = NOTHING
    after: ForestNode = NOTHING
    shape: Shape | None = None
    weight: int | float = 1
    complete: Complete | None = None  # what the mother has become: one of these two
    incomplete: Incomplete | None = None
    ahead: int = ANYTHING  # the terminals before which the move can lead anywhere
    prefixed: bool = False  # whether the daughter takes a prefix
    postfixes: tuple[str, ...] = ()
    joining: bool = False
    at: int = 0  # for READ: which of the words that start here
    size: int = 0
