"""Which demands of each nonterminal are needed, worked out from the start downward.

This is the demand analysis of the magic-sets transformation, except that related demands are merged.
"""

from collections import deque
from typing import Generic

from stringgrammar.elimination.constraints.domain import ConstraintDomain, DemandT, SignatureT
from stringgrammar.elimination.intermediate import ROOT, IntermediateGrammar

# Two demands are served by their union if this much of the smaller lies in the larger. Unrelated predicates stay
# apart, since their signatures would multiply; related ones share the work of one fixpoint.
RELATED = 0.5


class Demands(Generic[DemandT, SignatureT]):
    """For each nonterminal, a few demands that between them cover every demand asked of it.

    With `overlap` 0, each nonterminal has a single demand. From another `root`, only what is asked is followed.
    """

    def __init__(
        self,
        intermediate: IntermediateGrammar,
        domain: ConstraintDomain[DemandT, SignatureT],
        overlap: float = RELATED,
        *,
        root: tuple[int, DemandT] | None = None,
    ) -> None:
        self._domain, self._overlap = domain, overlap
        self._demands: list[list[DemandT]] = [[] for _ in intermediate.nonterminals]
        self._covers: dict[tuple[int, DemandT], DemandT] = {}
        self._agenda: deque[tuple[int, DemandT]] = deque()
        seen = {(number, domain.no_demand) for number in range(len(self._demands))} if root else set()
        self._add(*root or (ROOT, domain.no_demand))
        while self._agenda:
            nonterminal, demand = self._agenda.popleft()
            if demand in self._demands[nonterminal]:
                for rule in intermediate.nonterminals[nonterminal].rules:
                    for wanted in zip(rule.rhs, domain.demands(nonterminal, rule, demand), strict=True):
                        if wanted not in seen:
                            seen.add(wanted)
                            self._add(*wanted)

    def _add(self, nonterminal: int, demand: DemandT) -> None:
        domain, demands = self._domain, self._demands[nonterminal]
        if any(domain.union(demand, other) == other for other in demands):
            return
        while related := [other for other in demands if self._related(demand, other)]:
            demands.remove(related[0])
            demand = domain.union(demand, related[0])
        demands.append(demand)
        self._agenda.append((nonterminal, demand))

    def _related(self, demand: DemandT, other: DemandT) -> bool:
        size = self._domain.size
        common = size(demand) + size(other) - size(self._domain.union(demand, other))
        return not self._overlap or common >= self._overlap * min(size(demand), size(other))

    def cover(self, nonterminal: int, wanted: DemandT) -> DemandT:
        """The smallest of the nonterminal's demands that includes the wanted one."""
        if (nonterminal, wanted) not in self._covers:
            covering = (
                demand
                for demand in self._demands[nonterminal]
                if self._domain.union(demand, wanted) == demand
            )
            self._covers[nonterminal, wanted] = min(covering, key=self._domain.size, default=wanted)
        return self._covers[nonterminal, wanted]
