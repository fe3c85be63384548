"""Substitution in a row of conjuncts, without pairing every conjunct with every row.

A row answers a `Some` question with yes if any of its pieces does, so its atom is the union of theirs. All
the unions come from a few generators. And a variant depends on few of the questions, so its cases can be found
among the few classes that those questions make.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

from stringgrammar.algorithms.graphs import bits, mask_of


def add_unions(closed: dict[int, None], generators: Iterable[int], spend: Callable[[int, int], None]) -> None:
    """Extend a set of masks that is closed under union, so that it stays closed."""
    for generator in sorted(generators, key=int.bit_count):
        if generator not in closed:
            known = len(closed)
            closed.update(dict.fromkeys([generator, *[generator | other for other in closed]]))
            spend(known // 8, len(closed) - known)  # these joins are far cheaper than a rule's


class AtomIndex:
    """For each question, the mask of the atoms that answer it with yes."""

    def __init__(self, atoms: Sequence[int]) -> None:
        self._atoms = atoms
        self._everything = (1 << len(atoms)) - 1
        self._holders: dict[int, int] = {}

    def holders(self, question: int) -> int:
        if question not in self._holders:
            bit = 1 << question
            self._holders[question] = mask_of([at for at, atom in enumerate(self._atoms) if atom & bit])
        return self._holders[question]

    def deciding(self, wanted: int) -> int:
        """A few questions whose answers tell the wanted atoms from the others."""
        chosen = 0
        groups = [self._everything]
        while groups:
            group = groups.pop()
            inside, outside = group & wanted, group & ~wanted
            if inside and outside:
                differing = self._first(inside) ^ self._first(outside)
                question = min(
                    bits(differing & chosen or differing), key=lambda q: self._mixed(inside, outside, q)
                )
                chosen |= 1 << question
                groups += [group & self.holders(question), group & ~self.holders(question)]
        return chosen

    def _first(self, atoms: int) -> int:
        return self._atoms[(atoms & -atoms).bit_length() - 1]

    def _mixed(self, inside: int, outside: int, question: int) -> int:
        """How many pairs of a wanted and an unwanted atom the question leaves together."""
        yes, other_yes = ((group & self.holders(question)).bit_count() for group in (inside, outside))
        return yes * other_yes + (inside.bit_count() - yes) * (outside.bit_count() - other_yes)

    def classes(self, questions: int, among: int = -1, denied: int = 0) -> dict[int, int]:
        """The atoms `among` some, by their answers to the questions; without those that affirm a `denied` one."""
        among &= self._everything
        for question in bits(denied):
            among &= ~self.holders(question)
        found = {0: among} if among else {}
        for question in bits(questions & ~denied):
            holders, bit = self.holders(question), 1 << question
            halves = (
                (answers | yes, atoms & (holders if yes else ~holders))
                for answers, atoms in found.items()
                for yes in (0, bit)
            )
            found = {answers: atoms for answers, atoms in halves if atoms}
        return found


def row_cases(
    row: AtomIndex, wanted: int, first: AtomIndex, joiners: dict[int, int], rest: AtomIndex
) -> Iterator[tuple[int, int, int]]:
    """Disjoint cases, as masks of the atoms of a first conjunct, a conjunction and the rest of the row.

    `joiners` has, for each atom that a conjunction gives the row, the conjunction's own atoms.
    """
    questions = row.deciding(wanted)
    goals = row.classes(questions, wanted)
    denied = questions
    for goal in goals:
        denied &= ~goal
    firsts, rests = (index.classes(questions, denied=denied) for index in (first, rest))
    endings: dict[int, int] = {}
    by_cases: dict[tuple[tuple[int, int], ...], int] = {}
    for given, joiner in joiners.items():
        by_ending: dict[int, int] = {}
        for answers, atoms in firsts.items():
            so_far = answers | given & questions
            if so_far not in endings:
                endings[so_far] = sum([mask for more, mask in rests.items() if so_far | more in goals])
            if ending := endings[so_far]:
                by_ending[ending] = by_ending.get(ending, 0) | atoms
        cases = tuple(sorted(by_ending.items()))
        by_cases[cases] = by_cases.get(cases, 0) | joiner
    for cases, joiner in by_cases.items():
        yield from ((atoms, joiner, ending) for ending, atoms in cases)
