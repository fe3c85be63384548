"""What the analyses of the examples use: the entries, and the options of each string in each position."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.elimination.constraints.features.duplicates import differences
from stringgrammar.engines.chart.forest import ForestNode
from stringgrammar.model.features import FeatureRule
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.grammar import Element, Grammar, Option, String
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.specialisation import JOINER, Adjuncts, Position, Usage
from stringgrammar.specialisation.forests import elements_of, pairs, rules_of, word_of
from stringgrammar.specialisation.marks import MarkRecorder
from stringgrammar.specialisation.words import is_made_of

# Past either of these the rows of an adjunct set are not listed, and its options may come in any row.
_LONGEST_ROW = 50
_MOST_PARTIAL_ROWS = 5_000

# A phrase, its position, and how many first elements it shares with other conjuncts.
Visit = tuple[ForestNode, Position, int]


@dataclass(slots=True)
class _Seen:
    options: set[int] = field(default_factory=set)
    rows: set[Adjuncts] | None = field(default_factory=set)
    conjoined: bool = False
    zeroing: set[tuple[int, int]] = field(default_factory=set)


class UsageRecorder:
    """Walks packed forests. A phrase is visited once for each position, however many trees hold it."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self.entries: dict[Entry, None] = {}
        self._seen: defaultdict[Position, _Seen] = defaultdict(_Seen)
        for start in grammar.starts:
            if start in grammar.by_name:  # so that a start which no example uses is left with nothing
                self._seen[Position(start)] = _Seen()
        self.marks = MarkRecorder(grammar)
        self._duplicates: dict[tuple[str, int], list[int]] = {}

    def add(self, starts: list[ForestNode]) -> None:
        """Record the analyses of one example."""
        agenda = [visit for start in starts for visit in self._entered(start, "", 0, 0)]
        visited = set()
        while agenda:
            phrase, position, shared = visit = agenda.pop()
            if visit not in visited:
                visited.add(visit)
                for shape, edge in rules_of(phrase):
                    agenda += self._record(shape, elements_of(edge), position, shared)

    def _entered(self, phrase: ForestNode, parent: str, option: int, at: int) -> Iterator[Visit]:
        """Note a word; or give the visit to a whole string in its position."""
        if word := word_of(phrase):
            if word.entry:
                self.entries[word.entry] = None
            return
        shape, _ = next(rules_of(phrase))
        position = Position(shape.string, parent, option, at)
        seen = self._seen[position]
        if self._grammar.by_name[shape.string].is_set and seen.rows is not None:
            rows = _rows_of(phrase)
            seen.rows = None if rows is None else seen.rows | rows
        yield phrase, position, 0

    def _record(
        self, shape: Shape, elements: list[list[ForestNode]], position: Position, shared: int
    ) -> Iterator[Visit]:
        """Note one rule. Slots and conjuncts stay in the string's position, and elements get their own."""
        seen, pieces = self._seen[position], elements
        if shape.fold is Fold.JOIN:
            seen.conjoined = True
            pieces = elements[::2]
            for joiner in elements[1]:
                yield from self._entered(joiner, shape.string, JOINER, 0)
        elif shape.option is not None:
            size = len(elements) if shape.fold is Fold.OPTION else shape.size
            options = self._with_duplicates(shape.string, shape.option)
            seen.options.update(options)
            self.marks.add(shape, elements)
            for at, phrases in enumerate(elements[:size], shared):
                for phrase in phrases:
                    for option in options:
                        yield from self._entered(phrase, shape.string, option, at)
            pieces = elements[size:]
            if shape.fold is Fold.SHARE:
                shared += size
                seen.zeroing.add((shape.option, shared))
        yield from ((piece, position, shared) for phrases in pieces for piece in phrases)

    def _with_duplicates(self, name: str, number: int) -> list[int]:
        """The option, and the feature rules that can instantiate like it.

        Such rules count once only where they stand side by side over the same elements, so they are cut alike.
        """
        if not self._grammar.has_features:
            return [number]
        if (name, number) not in self._duplicates:
            options, ignored = self._grammar.by_name[name].options, self._grammar.ignored

            def alike(one: int) -> Iterator[int]:
                return (at for at, other in enumerate(options) if _can_coincide(options[one], other, ignored))

            group = reachable([number], alike)
            self._duplicates.update(((name, each), group) for each in group)
        return self._duplicates[name, number]

    def usages(self, words: Collection[str]) -> tuple[tuple[Position, Usage], ...]:
        """Where a string was a single literal, it may also be any of its literals that `words` lists."""
        found = []
        for position, seen in sorted(self._seen.items(), key=lambda pair: pair[0]):
            string = self._grammar.by_name[position.name]
            options = set(seen.options)
            if words and not string.is_set:
                for number in _literals_like(string, seen.options, words):
                    options.update(self._with_duplicates(string.name, number))
            rows = tuple(sorted(seen.rows)) if string.is_set and seen.rows is not None else None
            usage = Usage(tuple(sorted(options)), rows, seen.conjoined, tuple(sorted(seen.zeroing)))
            found.append((position, usage))
        return tuple(found)


def _can_coincide(one: Option, other: Option, ignored: Collection[str]) -> bool:
    if one.elements != other.elements or not one.features or not other.features:
        return False
    first, second = (
        FeatureRule(rule.mother.without(ignored), tuple(each.without(ignored) for each in rule.daughters))
        if ignored
        else rule
        for rule in (one.features, other.features)
    )
    return differences(first, second) is not None


def _literals_like(string: String, kept: Collection[int], words: Collection[str]) -> list[int]:
    literals: dict[int, Element] = {
        number: option.elements[0]
        for number, option in enumerate(string.options)
        if len(option.elements) == 1 and option.elements[0].literal
    }
    if literals.keys().isdisjoint(kept):
        return []
    return [number for number, literal in literals.items() if is_made_of(literal.name, words)]


def _rows_of(adjunct_set: ForestNode) -> set[Adjuncts] | None:
    """The rows of options that a set has in its analyses; None if they are too many."""
    rows = set()
    # Each partial row comes with what is still to be read: phrases, and (marked True) edges of slots.
    agenda: list[tuple[Adjuncts, tuple[tuple[ForestNode, bool], ...]]] = [((), ((adjunct_set, False),))]
    visited = set()
    while agenda:
        row, unread = agenda.pop()
        if (row, unread) in visited:
            continue
        visited.add((row, unread))
        if len(row) > _LONGEST_ROW or len(visited) > _MOST_PARTIAL_ROWS:
            return None
        if not unread:
            rows.add(row)
            continue
        (item, is_edge), later = unread[0], unread[1:]
        if is_edge:
            steps = [(row, ((shorter, True), (slot, False), *later)) for shorter, slot in pairs(item)]
            agenda += steps or [(row, later)]
            continue
        for shape, edge in rules_of(item):
            if shape.option is None:
                agenda.append((row, ((edge, True), *later)))
            elif rests := elements_of(edge)[shape.size :]:
                agenda += [((*row, shape.option), ((rest, False), *later)) for rest in rests[0]]
            else:
                agenda.append(((*row, shape.option), later))
    return rows
