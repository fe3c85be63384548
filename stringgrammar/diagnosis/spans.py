"""Where each rule could stand in a sentence if there were no restrictions. A set of positions is a bit mask."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from stringgrammar.algorithms.first_follow import leading
from stringgrammar.algorithms.graphs import bits, derivable
from stringgrammar.elimination.intermediate import ROOT, IntermediateGrammar, Rule

Span = tuple[int, int, int]  # a nonterminal, its start and its end
Stops = dict[tuple[Rule, int], list[int]]  # for a rule and a start: where it may be after 0, 1, … elements


class Spans:
    """Recognises the bare rules from right to left, then keeps what belongs to a whole sentence."""

    def __init__(self, intermediate: IntermediateGrammar) -> None:
        # Rules that differ only in their features are one row here.
        self._rows: list[dict[tuple[int, ...], list[Rule]]] = [{} for _ in intermediate.nonterminals]
        for rows, each in zip(self._rows, intermediate.nonterminals, strict=True):
            for rule in each.rules:
                rows.setdefault(rule.rhs, []).append(rule)
        rows_of_all = [(nonterminal, rhs) for nonterminal, rows in enumerate(self._rows) for rhs in rows]
        self._nullable = derivable(rows_of_all)
        self._begun_by: defaultdict[int, list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
        for nonterminal, rhs in rows_of_all:
            for element in leading(rhs, self._nullable):
                self._begun_by[element].append((nonterminal, rhs))

    def stops(self, words: Iterable[Span], size: int) -> Stops:
        """Empty if the rules give the sentence no tree."""
        ends = self._ends(words, size)
        wanted = {(ROOT, 0): ends[0].get(ROOT, 0) & 1 << size}
        agenda = dict.fromkeys(wanted)
        found: Stops = {}
        while agenda:
            nonterminal, start = key = next(iter(agenda))
            del agenda[key]
            for rhs, rules in self._rows[nonterminal].items():
                stops = _forward(rhs, start, ends)
                stops[-1] &= wanted[key]
                if not stops[-1]:
                    continue
                for at in reversed(range(len(rhs))):
                    for position in bits(stops[at]):
                        below = rhs[at], position
                        useful = ends[position].get(rhs[at], 0) & stops[at + 1]
                        if not useful:
                            stops[at] ^= 1 << position
                        elif useful & ~wanted.get(below, 0):
                            wanted[below] = wanted.get(below, 0) | useful
                            agenda[below] = None
                found.update({(rule, start): stops for rule in rules})
        return found

    def _ends(self, words: Iterable[Span], size: int) -> list[dict[int, int]]:
        """For each start, where each nonterminal can end."""
        ends: list[dict[int, int]] = [{} for _ in range(size + 1)]
        for nonterminal, start, end in words:
            ends[start][nonterminal] = ends[start].get(nonterminal, 0) | 1 << end
        for start in reversed(range(size + 1)):
            here = ends[start]
            agenda = dict.fromkeys(row for nonterminal in here for row in self._begun_by[nonterminal])
            here.update(dict.fromkeys(self._nullable, 1 << start))
            while agenda:
                nonterminal, rhs = row = next(iter(agenda))
                del agenda[row]
                if new := _forward(rhs, start, ends)[-1] & ~here.get(nonterminal, 0):
                    here[nonterminal] = here.get(nonterminal, 0) | new
                    agenda.update(dict.fromkeys(self._begun_by[nonterminal]))
        return ends


def _forward(rhs: Sequence[int], start: int, ends: list[dict[int, int]]) -> list[int]:
    stops = [1 << start]
    for element in rhs:
        reached = 0
        for position in bits(stops[-1]):
            reached |= ends[position].get(element, 0)
        stops.append(reached)
        if not reached:
            break
    return stops
