"""The transducer's states and transitions, made when they are first needed."""

from __future__ import annotations

from dataclasses import dataclass

from stringgrammar.algorithms.first_follow import END
from stringgrammar.algorithms.graphs import union
from stringgrammar.algorithms.interning import memoised
from stringgrammar.engines.chart import forest
from stringgrammar.engines.transducer.collapse import Collapser, Link
from stringgrammar.engines.transducer.conditions import Conditions
from stringgrammar.engines.transducer.elements import UNTAGGED, CollapseCondition, Complete, Incomplete, Move
from stringgrammar.engines.transducer.principles import Affix
from stringgrammar.engines.transducer.suffixes import NO_SUFFIX
from stringgrammar.model import limits
from stringgrammar.model.errors import InputError
from stringgrammar.model.tree import Word


class ElementStack:
    """The incomplete elements of a state. The lowest is nameless, and waits for a start string.

    `repeated` is the label that has reached the limit, if one has. Equal stacks are one object.
    """

    __slots__ = ("below", "depth", "longer", "repeated", "top")

    def __init__(self, below: ElementStack | None, top: Incomplete) -> None:
        self.below, self.top = below, top
        self.depth: int = below.depth + 1 if below else 0
        self.repeated: str | None = None
        self.longer: dict[Incomplete, ElementStack] = {}

    def prefixes(self) -> list[ElementStack]:
        """From the lowest element alone up to this stack."""
        found = [self]
        while below := found[-1].below:
            found.append(below)
        return found[::-1]


# The incomplete elements, the complete one unless a word must be read first, and what is under way: a collapse,
# or the number of tokens that the last word still covers. The final state has no stack. A run makes
# millions of these, so they are plain tuples.
MachineState = tuple[ElementStack | None, Complete | None, Link | int]
FINAL: MachineState = (None, None, 0)
Transition = tuple[Move, MachineState]
PASS = Move(CollapseCondition.PASS)


@dataclass(frozen=True, slots=True, eq=False)
class InputSymbol:
    """What the machine reads at one position: the class and the length of each word that starts there.

    `ahead` is the mask of their terminals. A `passable` token may also be an affix, which is not read.
    """

    words: tuple[tuple[Complete, int], ...]
    ahead: int
    passable: bool = False


END_OF_INPUT = InputSymbol((), END)


def is_under_way(state: MachineState) -> bool:
    """Whether the machine is in the middle of a collapse or of a word."""
    _, _, under_way = state
    return bool(under_way)


def collapsed_range(repetitions: list[int]) -> tuple[int, int]:
    """A chain runs from the second repetition of a label to just before the third; at limit 2, one earlier."""
    first = 1 if len(repetitions) > 2 else 0
    return repetitions[first], repetitions[first + 1]


def checked_limit(limit: int | None) -> int:
    if limit is not None and limit < 2:
        raise InputError(
            f"the limit is the repetition that makes the transducer collapse, so {limit} is too low; give 2 or more"
        )
    return limit or limits.REPETITIONS


class Machine:
    """With no `limit` it never collapses. With `partial` it reads any row of phrases."""

    def __init__(self, conditions: Conditions, limit: int | None) -> None:
        self.attachment = attachment = conditions.attachment
        self.limit, self.partial = limit, conditions.partial
        self._conditions = conditions
        self._collapser = Collapser(conditions, limit or 0)
        automaton = attachment.automaton
        starts = (
            [*attachment.relations.node_symbols, automaton.stray] if self.partial else automaton.bnf.starts
        )
        items = [(automaton.stray, attachment.suffixes.of_start(start), UNTAGGED) for start in starts]
        self._bottom = self._lowest(attachment.incomplete("", items))
        self.initial: MachineState = (self._bottom, None, 0)
        self._reads: list[Move] = []

    def word_class(self, word: Word) -> Complete:
        attachment, automaton = self.attachment, self.attachment.automaton
        items = [
            (symbol, NO_SUFFIX, UNTAGGED) for symbol in automaton.bnf.terminals(word) or [automaton.stray]
        ]
        if word.entry is None:
            return attachment.complete(f'"{word.text}"', items, literal=True)
        return attachment.complete(
            word.entry.category, items, Affix.PREFIX if attachment.principles else Affix.NONE
        )

    @memoised
    def symbol(self, words: tuple[tuple[Complete, int], ...], passable: bool) -> InputSymbol:
        terminal_bits = self.attachment.automaton.first_follow.terminal_bits
        ahead = union(terminal_bits[terminal] for element, _ in words for terminal, _, _ in element.items)
        self._reads += [Move(CollapseCondition.READ, at=at) for at in range(len(self._reads), len(words))]
        return InputSymbol(words, ahead, passable)

    def transitions(self, state: MachineState, symbol: InputSymbol) -> list[Transition]:
        """Preferred first. READ and PASS use up the symbol; the other moves only look at it."""
        stack, element, under_way = state
        if stack is None:
            return []
        if element is None:
            return self._reading(stack, symbol)
        if under_way:
            if isinstance(under_way, Link):
                return [(move, (stack, element, link or 0)) for move, link in under_way.moves]
            return [] if symbol is END_OF_INPUT else [(PASS, (stack, element, under_way - 1))]
        if stack.repeated is not None:
            return [(move, (shorter, element, link)) for move, shorter, link in self._collapsed(stack)]
        above, below = stack.top, stack.below
        moves = above.viable.get((element, symbol.ahead))
        if moves is None:
            moves = self._conditions.viable(above, element, symbol.ahead)
        found: list[Transition] = []
        for move in moves:
            condition = move.condition
            if condition is CollapseCondition.SOLE_DAUGHTER:
                found.append((move, (stack, move.complete, 0)))
            elif move.incomplete:
                base = stack if condition is CollapseCondition.LEFT_DAUGHTER else below
                assert base
                longer = base.longer.get(move.incomplete) or self._push(base, move.incomplete)
                found.append((move, (longer, None, 0)))
            elif below:
                found.append((move, (below, move.complete, 0)))
            elif symbol.ahead & END:
                found.append((move, FINAL))
            elif self.partial:
                found.append((move, self.initial))
        return found

    def _reading(self, stack: ElementStack, symbol: InputSymbol) -> list[Transition]:
        found: list[Transition] = []
        for read, (element, length) in zip(self._reads, symbol.words, strict=False):
            if seen := self.attachment.word(element, stack.top):
                found.append((read, (stack, seen, length - 1)))
        if stack is self._bottom and symbol.ahead & END and not self.partial:
            for after, shape, _ in self.attachment.endings(stack.top):
                move = Move(CollapseCondition.FINAL, after=after, shape=shape, weight=forest.count(after))
                found.append((move, FINAL))
        return found

    def is_blocked(self, state: MachineState) -> bool:
        """Whether it has reached the limit and cannot collapse."""
        stack, _, _ = state
        return stack is not None and stack.repeated is not None and not self._collapsed(stack)

    @memoised
    def _lowest(self, node: Incomplete) -> ElementStack:
        return ElementStack(None, node)

    def _push(self, stack: ElementStack, node: Incomplete) -> ElementStack:
        longer = stack.longer.get(node)
        if longer is None:
            longer = stack.longer[node] = ElementStack(stack, node)
            if self.limit is not None and longer.depth >= self.limit:
                label, times = node.label, 1
                lower: ElementStack | None = stack
                while lower:
                    times += lower.top.label == label
                    lower = lower.below
                if times >= self.limit:
                    longer.repeated = label
        return longer

    @memoised
    def _collapsed(self, stack: ElementStack) -> list[tuple[Move, ElementStack, Link]]:
        prefixes = stack.prefixes()
        nodes = [prefix.top for prefix in prefixes]
        first, last = collapsed_range([at for at, node in enumerate(nodes) if node.label == stack.repeated])
        move = Move(CollapseCondition.COLLAPSE, at=first, size=last - first)
        found = []
        for root, link in self._collapser.collapse(tuple(nodes[first - 1 : last])):
            if self.attachment.narrowed(nodes[last], root):
                shorter = self._push(prefixes[first - 2], root) if first > 1 else self._lowest(root)
                for node in nodes[last:]:
                    shorter = self._push(shorter, node)
                found.append((move, shorter, link))
        return found
