"""The cheapest changes that make a sentence of some tokens, found by parsing a lattice of all the changes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from stringgrammar.lexicon.arcs import CHANGED, Change, CostlyWord, Match, cost_of, scanned
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.lexicon.trie import Node
from stringgrammar.model.result import Engine
from stringgrammar.model.tree import Tree, Word

Changes = tuple[Change, ...]  # from left to right
_MOST_PARSES = 200


def first_words(chart: Engine, tokens: Sequence[str], most: int = 1) -> list[list[Word]]:
    """The words of each of the first analyses."""
    trees = (analysis.tree for analysis in chart.parse(tokens, most).analyses if analysis.tree)
    return [tree.words() if isinstance(tree, Tree) else [tree] for tree in trees]


def changed(tokens: Sequence[str], changes: Changes) -> tuple[str, ...]:
    made = list(tokens)
    for change in reversed(changes):
        made[change.start : change.end] = change.tokens
    return tuple(made)


def cheapest_changes(
    chart: Engine, scanner: Scanner, tokens: Sequence[str], changes: Sequence[Change]
) -> Iterator[Changes]:
    """The sets of changes after which the chart parser accepts the tokens, cheapest first. None has a needless one.

    The next set lacks a change of each earlier one, so it is sought with each left out in turn (Lawler 1972).
    """
    matches = scanner.scan(tokens)
    heap: list[tuple[int, int, Changes, frozenset[Change]]] = []
    tried: set[frozenset[Change]] = set()
    given: set[Changes] = set()
    untried: list[frozenset[Change]] = [frozenset()]
    while True:
        for barred in (each for each in untried if each not in tried and len(tried) < _MOST_PARSES):
            tried.add(barred)
            lattice = _lattice(scanner, tokens, matches, [each for each in changes if each not in barred])
            for words in first_words(chart, scanned(tokens, lattice)):
                made = tuple(each for word in words if isinstance(word, CostlyWord) for each in word.changes)
                heappush(heap, (sum(map(cost_of, words)), len(tried), made, barred))
        if not heap:
            return
        _, _, made, barred = heappop(heap)
        if made not in given:
            given.add(made)
            yield made
        untried = [barred | {change} for change in made]


def _lattice(
    scanner: Scanner, tokens: Sequence[str], matches: list[list[Match]], changes: Sequence[Change]
) -> list[list[Match]]:
    """No arc is empty: a word takes the skips before it and inside it, and the last also those after it."""
    steps = defaultdict(list, {at: [Change(at, at + 1, (token,), 0)] for at, token in enumerate(tokens)})
    for change in changes:
        steps[change.start].append(change)
    root, size = scanner.trie.root, len(tokens)
    lattice: list[list[Match]] = [[] for _ in tokens]
    to_end: dict[int, Changes] = {}  # the skips that leave nothing after a position
    ends = {end for row in matches for end, _ in row} | {each.end for each in changes if each.tokens}
    ends.update(at for at, token in enumerate(tokens, 1) if token in scanner.tokens)
    for start in sorted({0, *ends} - {size}, reverse=True):  # no word starts where none can end
        arcs: list[tuple[int, Word, Changes]] = []
        reached: dict[int, dict[Node, Changes]] = {start: {root: ()}}
        while reached:
            for node, made in reached.pop(at := min(reached)).items():
                if node is not root:
                    arcs += [(at, word, made) for word in node.words if made]
                elif at < size:
                    arcs += [(end, word, made) for end, word in matches[at]]
                else:
                    to_end[start] = made
                for number, step in enumerate(steps[at]):
                    if after := node.after(step.tokens):
                        longer = (*made, step) if number else made
                        known = reached.setdefault(step.end, {})
                        known[after] = min(known.get(after, longer), longer, key=_cost)
        arcs += [(size, word, made + to_end[end]) for end, word, made in arcs if end in to_end]
        lattice[start] = [Match(end, _charged(word, made)) for end, word, made in arcs]
    return lattice


def _cost(changes: Changes) -> int:
    return CHANGED * sum(change.cost for change in changes)


def _charged(word: Word, made: Changes) -> Word:
    return CostlyWord(word.text, word.entry, cost=cost_of(word) + _cost(made), changes=made) if made else word
