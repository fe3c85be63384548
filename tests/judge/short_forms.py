"""Random grammars that also have named tests, `iff`, `is a (b or c)`, `NP[acc]`, `SET.option` and prefixes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from random import Random

from tests.judge.case import LONGEST_SENTENCE, Case, listable
from tests.judge.grammar import (
    Agrees,
    Carrying,
    Compound,
    Concord,
    Grammar,
    Is,
    Quantified,
    Reference,
    Restriction,
    Site,
    Test,
    is_literal,
    known_as,
    written_out,
)
from tests.judge.shorthand import random_shorthand
from tests.judge.skeleton import random_sentences
from tests.judge.trees import TreeLister

_KINDS = ("agrees", "concord", "quantified", "iff", "several", "carrying")
_TRIES = 12


@lru_cache(maxsize=128)
def random_short_forms(seed: int) -> Case:
    """One statement of each kind is added, if one is found that takes away some analyses but not most."""
    random, grammar = Random(seed), random_shorthand(seed).grammar
    form = tuple(rule._replace(prefix=random.choice(("", "ge", "ge"))) for rule in grammar.form)
    grammar = replace(grammar, form=form, restrictions=grammar.restrictions[:2], befores=(), is_short=True)
    lister = TreeLister(grammar)
    drawn = random_sentences(random, written_out(grammar), 40, LONGEST_SENTENCE - 2)
    case = Case(
        grammar, [each for each in listable(lister, drawn) if 0 < len(lister.trees(each)) < 30], (), lister
    )
    for kind in _KINDS:
        drafts = list(_drafts(random, case.grammar, kind))
        for draft in random.sample(drafts, min(_TRIES, len(drafts))):
            changed = case.with_grammar(draft)
            if _total(case) / 2 <= _total(changed) < _total(case):
                case = changed
                break
    return case


def _total(case: Case) -> int:
    return sum(map(case.count, case.sentences))


def _drafts(random: Random, grammar: Grammar, kind: str) -> Iterator[Grammar]:
    """The grammar with one more statement, in each place that can take it."""
    for name, string in grammar.strings.items():
        for number, option in enumerate(string.options):
            names = list(map(known_as, option.elements))
            if kind == "carrying":
                for at in (at for at, each in enumerate(names) if each):
                    yield replace(grammar, carrying=(Carrying(name, number, at, _few(random)),))
                continue
            # These stand once in each option that has them, and in the same way.
            elements = {
                each: element
                for each, element in zip(names, option.elements, strict=True)
                if each
                and all(
                    [e for e in o.elements if known_as(e) == each] in ([], [element]) for o in string.options
                )
            }
            single = [
                Reference(each)
                for each, element in elements.items()
                if not element.endswith(("*", "+"))
                and not (each in grammar.strings and grammar.strings[each].is_set)
            ]
            members = [
                Reference(each, None, inner.name)
                for each in elements
                if each in grammar.strings
                for inner in grammar.strings[each].options
                if inner.name and not is_literal(inner.name)
            ]
            groups = (random.choice(list(grammar.groups)),)
            for one in single if kind in ("iff", "several") else members:
                other = random.choice([each for each in single + members if each != one] or [None])
                if kind == "concord" and other:
                    named = tuple(".".join(filter(None, each)) for each in (one, other))
                    concord = Concord("among", Site(name), named, groups)
                    yield replace(grammar, concords=(*grammar.concords, concord))
                elif test := _test(random, kind, one, other, groups):
                    rule = Restriction(kind + "_rule", (Site(name),), test)
                    yield replace(grammar, restrictions=(*grammar.restrictions, rule))


def _few(random: Random) -> tuple[str, ...]:
    return tuple(random.sample(("sg", "pl", "fem", "masc"), random.choice((1, 1, 2))))


def _test(random: Random, kind: str, one: Reference, other: Reference | None, groups: tuple) -> Test | None:
    def several(reference: Reference) -> Test:
        terms = tuple(
            tuple(_few(random) for _ in range(size)) for size in random.choice(((2,), (1,), (2, 1)))
        )
        test = Is(reference, "several", terms, negated=random.random() < 0.5)
        return Quantified(random.choice(("every", "every", "some")), test) if reference.member else test

    if kind in ("several", "quantified"):
        return several(one)
    if other and kind == "iff":
        return Compound("iff", (several(one), several(other)))
    return Agrees(*random.sample((one, other), 2), groups) if other and kind == "agrees" else None
