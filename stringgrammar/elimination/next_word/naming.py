"""How a variant that `before` makes differs from its symbol, in words."""

from stringgrammar.algorithms.graphs import bits
from stringgrammar.elimination.intermediate import Narrowing
from stringgrammar.elimination.next_word.boundaries import EMPTY, Boundaries, Boundary
from stringgrammar.model.lexicon import Need


def narrowing_of(boundaries: Boundaries, kept: int, possible: int) -> Narrowing:
    """`N_vowel` begins with a word of that shape, and `T_before_vowel` ends in one that needs such a word next."""
    own, every = (
        [boundary for number in bits(mask) if (boundary := boundaries.by_number[number])]
        for mask in (kept, possible)
    )
    shapes = {shape for each in every for shape in (*each.shapes, *(shape for shape, _ in each.needs))}
    tested = tuple(sorted(shapes))
    if not own:
        return Narrowing("empty", "is empty", tested)
    facts = [*_beginnings(own, every), *_endings(own, every)]
    if possible & EMPTY and not kept & EMPTY:
        facts.append(Narrowing("nonempty", "is not empty", () if facts else tested))
    facts = facts or [Narrowing("suited", "suits the words beside it", tested)]
    causes = tuple(sorted({cause for fact in facts for cause in fact.causes}))
    return Narrowing("_".join(fact.label for fact in facts), "; ".join(fact.text for fact in facts), causes)


def _beginnings(own: list[Boundary], every: list[Boundary]) -> list[Narrowing]:
    facts = []
    for shape in sorted({shape for each in every for shape in each.shapes}):
        answers = {shape in each.shapes for each in own}
        if answers == {True} and any(shape not in each.shapes for each in every):
            facts.append(Narrowing(shape, f"begins with the shape {shape}", (shape,)))
        elif answers == {False}:
            facts.append(Narrowing(f"not_{shape}", f"does not begin with the shape {shape}", (shape,)))
    return facts


def _endings(own: list[Boundary], every: list[Boundary]) -> list[Narrowing]:
    needs, others = {each.needs for each in own}, {each.needs for each in every}
    if needs == others:
        return []
    cases = [_in_words(each) for each in sorted(needs)]
    causes = tuple(sorted({shape for each in others for shape, _ in each}))
    return [Narrowing(f"before_{'_or_'.join(cases)}", f"stands before {' or '.join(cases)}", causes)]


def _in_words(needs: tuple[Need, ...]) -> str:
    return " and ".join(shape if wanted else f"not {shape}" for shape, wanted in needs) or "any"
