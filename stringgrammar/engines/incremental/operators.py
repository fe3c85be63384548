"""What Invoke-rule, Combine and Clear can do with the top of a stack. Each answer is worked out once."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from stringgrammar.algorithms.first_follow import END
from stringgrammar.algorithms.graphs import bits, mask_of, spread, union
from stringgrammar.algorithms.interning import Numbering, memoised
from stringgrammar.engines.incremental.states import NO_PHRASE, EntryState, EntryStates, PhraseMask
from stringgrammar.engines.incremental.steps import Actions, Operator, RunOutcome, Signal, Step
from stringgrammar.engines.items import ItemAutomaton, ItemSet, add_item
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF
from stringgrammar.model.grammar import Element
from stringgrammar.model.tree import Word

CLEARABLE = ("S", "VP")
Construction = tuple[str, tuple[Element, ...]]


class Lookahead(NamedTuple):
    """What comes next, as a mask of symbols and as a mask of terminals."""

    symbols: int
    terminals: int


ANYTHING, NOTHING_MORE = Lookahead(-1, -1), Lookahead(0, END)


class StackMove(NamedTuple):
    """A step that leaves an incomplete `state` or else a complete `phrase`, if the next word is in `ahead`."""

    step: Step
    combines: bool
    state: EntryState | None
    phrase: PhraseMask
    ahead: int


class Operators:
    def __init__(self, bnf: BNF, budget: float) -> None:
        self._bnf, self.grammar, self._budget = bnf, bnf.source, budget
        automaton = ItemAutomaton(bnf)
        first_follow = automaton.first_follow
        self._terminals = mask_of(symbol for symbol, bit in enumerate(first_follow.terminal_bits) if bit)
        self._follow, self._terminal_bits = first_follow.follow, first_follow.terminal_bits
        self.states = EntryStates(automaton, budget)
        self._openings: list[tuple[Actions, EntryState]] = []
        self._begun_by: defaultdict[int, list[int]] = defaultdict(list)
        self._corners = self._index_openings()
        self.starts = mask_of(
            symbol for (symbol,) in automaton.elements({(start,): 1 for start in bnf.starts})
        )
        self._clearable = CLEARABLE if self.grammar.clearable is None else self.grammar.clearable
        self._constructions = Numbering[Construction]()

    def _index_openings(self) -> list[int]:
        """Note which entries each symbol can open. Gives, for each symbol, those that can begin it."""
        leftmost: list[set[int]] = [set() for _ in self._bnf.symbols]
        for initial in self.states.initial:
            for actions, state in self.states.epsilon_paths(initial):
                for head, suffixes in state.heads.items():
                    self._begun_by[head].append(len(self._openings))
                    for suffix in suffixes:
                        for lhs in self.states.symbols(state.items[suffix]):
                            leftmost[lhs].add(head)
                self._openings.append(((initial.rule, *actions, Signal.TAKE), state))
        return spread([1 << symbol for symbol in range(len(leftmost))], leftmost)

    def _below(self, symbols: Iterable[int]) -> int:
        return union(self._corners[symbol] for symbol in symbols)

    def phrase_of(self, word: Word) -> PhraseMask:
        return PhraseMask(mask_of(self._bnf.terminals(word)))

    def lookahead(self, words: Iterable[Word]) -> Lookahead:
        symbols = {symbol for word in words for symbol in self._bnf.terminals(word)}
        return Lookahead(mask_of(symbols), sum(self._terminal_bits[symbol] for symbol in symbols))

    @memoised
    def expected(self, top: EntryState | None) -> int:
        """The symbols that can begin directly above this entry, or on an empty stack."""
        if top is None:
            return self._below(bits(self.starts))
        return self._below({head for _, state in self.states.epsilon_paths(top) for head in state.heads})

    @memoised
    def construction(self, state: EntryState) -> int:
        """A number that is the same for entries with the same category and needed list."""
        return self._constructions[state.rule.string, state.rule.needed(self.grammar)]

    @memoised
    def moves(self, top: EntryState | None, phrase: PhraseMask) -> list[StackMove]:
        """Each Combine and Invoke-rule for a complete phrase above this entry."""
        combined: list[StackMove] = []
        for actions, state in self.states.epsilon_paths(top) if top else ():
            if after := self.states.advanced(state, phrase):
                combined += self._settled(Operator.COMBINE, (*actions, Signal.TAKE), after)
        return combined + self._invoke(phrase, self.expected(top))

    @memoised
    def _begun(self, phrase: PhraseMask) -> list[tuple[Actions, EntryState]]:
        """The entries that have the phrase as their first spoken element."""
        numbers = {number for symbol in self.states.symbols(phrase) for number in self._begun_by[symbol]}
        openings = [self._openings[number] for number in sorted(numbers)]
        return [
            (actions, after) for actions, state in openings if (after := self.states.advanced(state, phrase))
        ]

    @memoised
    def _invoke(self, phrase: PhraseMask, expected: int) -> list[StackMove]:
        return [
            move
            for actions, state in self._begun(phrase)
            if (wanted := self.states.restricted(state, expected))
            for move in self._settled(Operator.INVOKE, actions, wanted)
        ]

    def _settled(self, operator: Operator, actions: Actions, state: EntryState) -> Iterator[StackMove]:
        """The entry either waits for more words, or is complete, with whatever it still needs left empty."""
        combines = operator is Operator.COMBINE
        if ahead := self.expected(state) & self._terminals:
            yield StackMove(Step(operator, actions), combines, state, NO_PHRASE, ahead)
        for skipped, last in self.states.epsilon_paths(state):
            if last.final:
                step = Step(operator, (*actions, *skipped, Signal.CLOSE))
                yield StackMove(step, combines, None, last.final, self._following(last.final))

    @memoised
    def _following(self, phrase: PhraseMask) -> int:
        return union(self._follow[symbol] for symbol in self.states.symbols(phrase))

    def can_clear(self, upper: EntryState) -> bool:
        """Whether the entry is a declared string, or lacks nothing but one, as a that-clause lacks its S."""
        sets = self.grammar.by_name
        needed = [
            element
            for element in upper.rule.needed(self.grammar)
            if element.literal or element.name not in sets or not sets[element.name].is_set
        ]
        return upper.rule.string in self._clearable or (
            len(needed) == 1 and needed[0].known_as in self._clearable
        )

    @memoised
    def cleared(self, lower: EntryState, upper: EntryState) -> list[tuple[Step, EntryState]]:
        """For each way in which the upper entry completes the lower, the one entry that stands for both."""
        routes: defaultdict[Actions, dict[int, int]] = defaultdict(dict)
        for symbol in self.states.symbols(upper.lhs):
            for actions, move in self._attachments(lower, PhraseMask(1 << symbol)):
                if move.phrase:
                    routes[actions][symbol] = move.phrase
        return [
            (Step(Operator.CLEAR, actions), self._completing(upper, completed))
            for actions, completed in routes.items()
        ]

    def _completing(self, upper: EntryState, completed: dict[int, int]) -> EntryState:
        items: ItemSet = {}
        for suffix, mask in upper.items.items():
            for symbol in self.states.symbols(mask):
                if symbol in completed:
                    add_item(items, suffix, completed[symbol])
        return self.states.state(upper.rule, items)

    def _attachments(self, lower: EntryState, phrase: PhraseMask) -> Iterator[tuple[Actions, StackMove]]:
        """Each Combine that the phrase reaches without another word, shortest first and round no cycle."""
        waiting: deque[tuple[Actions, tuple[PhraseMask, ...]]] = deque([((), (phrase,))])
        for _ in range(limits.EMPTY_CHOICES.limit(self._budget) + 1):
            if not waiting:
                return
            actions, chain = waiting.popleft()
            for move in self.moves(lower, chain[-1]):
                if move.combines:
                    yield actions + move.step.actions, move
                elif move.phrase and move.phrase not in chain:
                    waiting.append((actions + move.step.actions, (*chain, move.phrase)))
        raise limits.EMPTY_CHOICES.exceeded(
            self._budget, f"They are in {lower.rule.string}; --engine chart has no such limit."
        )

    def link(self, lower: EntryState, upper: EntryState) -> tuple[Actions, bool]:
        """How the upper entry goes into the lower: whether it is an element of it, or only begins one.

        The actions lead up to the moment before the lower entry takes that element.
        """
        for actions, move in self._attachments(lower, upper.lhs):
            combining = move.step.actions
            take = next(at for at in range(len(combining)) if _takes_phrase(combining, at))
            return actions[: len(actions) - len(combining) + take], True
        epsilon_paths = self.states.epsilon_paths(lower)
        return next(
            (actions for actions, state in epsilon_paths if self._below(state.heads) & upper.lhs), ()
        ), False


def _takes_phrase(actions: Actions, at: int) -> bool:
    """Whether this action takes the phrase on the stack, and not an empty one."""
    return actions[at] is Signal.TAKE and not (at and isinstance(actions[at - 1], RunOutcome))
