"""Substitution in a row of conjuncts, without pairing every conjunct with every row.

A row answers a `Some` predicate with yes if any of its pieces does, so its signature is the union of theirs. All
the unions come from a few generators. And a variant depends on few of the predicates, so its cases can be found
among the few classes that those predicates make.
"""

from collections.abc import Iterator, Sequence

from stringgrammar.algorithms.graphs import bits, lowest, transposed, union
from stringgrammar.elimination.allowance import BITS_IN_A_BYTE, BITS_IN_A_STEP, ENTRY_BYTES, Allowance


class SignatureIndex:
    """For each predicate, the mask of the signatures that answer it with yes."""

    def __init__(self, signatures: Sequence[int], steps: Allowance, memory: Allowance) -> None:
        self._signatures, self._steps, self._memory = signatures, steps, memory
        self._mask_bytes = ENTRY_BYTES + len(signatures) // BITS_IN_A_BYTE
        self._everything = (1 << len(signatures)) - 1
        affirmed = union(signatures)
        memory.spend(affirmed.bit_count() * self._mask_bytes)
        self._holders = transposed(signatures, affirmed)
        self._last_deciding: dict[int, int] = {}

    def spend(self, masks: int) -> None:
        """Pay for the work on this many masks of the signatures."""
        self._steps.spend(masks * (1 + len(self._signatures) // BITS_IN_A_STEP))

    def holders(self, predicate: int) -> int:
        return self._holders.get(predicate, 0)

    def deciding(self, wanted: int) -> int:
        """A few predicates whose answers tell the wanted signatures from the others."""
        if wanted not in self._last_deciding:  # a row has two rules, which ask the same in turn
            self._last_deciding = {wanted: self._deciding(wanted)}
        return self._last_deciding[wanted]

    def _deciding(self, wanted: int) -> int:
        chosen = 0
        groups = [self._everything]
        while groups:
            group = groups.pop()
            inside, outside = group & wanted, group & ~wanted
            if inside and outside:
                differing = self._first(inside) ^ self._first(outside)
                self.spend(differing.bit_count())
                predicate = min(
                    bits(differing & chosen or differing), key=lambda q: self._mixed(inside, outside, q)
                )
                chosen |= 1 << predicate
                groups += [group & self.holders(predicate), group & ~self.holders(predicate)]
        return chosen

    def _first(self, signatures: int) -> int:
        return self._signatures[lowest(signatures)]

    def _mixed(self, inside: int, outside: int, predicate: int) -> int:
        """How many pairs of a wanted and an unwanted signature the predicate leaves together."""
        holders = self.holders(predicate)
        yes, other_yes = (inside & holders).bit_count(), (outside & holders).bit_count()
        return yes * other_yes + (inside.bit_count() - yes) * (outside.bit_count() - other_yes)

    def classes(self, predicates: int, among: int = -1, denied: int = 0) -> dict[int, int]:
        """The signatures `among` some that affirm no `denied` predicate, by their answers to the predicates."""
        among &= self._everything
        for predicate in bits(denied):
            among &= ~self.holders(predicate)
        found = {0: among} if among else {}
        for predicate in bits(predicates & ~denied):
            self.spend(len(found))
            self._memory.require(3 * len(found) * self._mask_bytes)
            holders, bit = self.holders(predicate), 1 << predicate
            halves = {}
            for answers, signatures in found.items():
                affirming = signatures & holders
                if affirming != signatures:
                    halves[answers] = signatures ^ affirming
                if affirming:
                    halves[answers | bit] = affirming
            found = halves
        return found


def row_cases(
    row: SignatureIndex, wanted: int, first: SignatureIndex, joiners: dict[int, int], rest: SignatureIndex
) -> Iterator[tuple[int, int, int]]:
    """Disjoint cases, as masks of the signatures of a first conjunct, a conjunction and the rest of the row.

    `joiners` has, for each signature that a conjunction gives the row, the conjunction's own signatures.
    """
    predicates = row.deciding(wanted)
    goals = row.classes(predicates, wanted)
    denied = predicates
    for goal in goals:
        denied &= ~goal
    firsts = first.classes(predicates, denied=denied)
    rests = firsts if rest is first else rest.classes(predicates, denied=denied)
    endings: dict[int, int] = {}
    by_cases: dict[tuple[tuple[int, int], ...], int] = {}
    for given, joiner in joiners.items():
        by_ending: dict[int, int] = {}
        first.spend(len(firsts))
        for answers, signatures in firsts.items():
            so_far = answers | given & predicates
            if so_far not in endings:
                rest.spend(len(rests))
                endings[so_far] = sum([mask for more, mask in rests.items() if so_far | more in goals])
            if ending := endings[so_far]:
                by_ending[ending] = by_ending.get(ending, 0) | signatures
        cases = tuple(sorted(by_ending.items()))
        by_cases[cases] = by_cases.get(cases, 0) | joiner
    for cases, joiner in by_cases.items():
        yield from ((signatures, joiner, ending) for ending, signatures in cases)
