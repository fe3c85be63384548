"""Writing once what the variants of a grammar have in common.

Each step names a disjoint part of some options, or puts such a part back, so every analysis keeps its one
derivation.
"""

from collections import defaultdict
from collections.abc import Iterable

from stringgrammar.cfg.rules import Definition, Rules, reachable_only
from stringgrammar.cfg.sharing.inlining import inline
from stringgrammar.cfg.sharing.pieces import long_sources, with_named_pieces
from stringgrammar.cfg.sharing.stretches import share_stretches
from stringgrammar.cfg.sharing.unions import share_unions

# Factoring and unions each make work for the other. These are the factorings before each search for unions.
_FACTORINGS = (1, 2)


def shared(rules: Rules) -> Rules:
    """The same derivations, with repeated options and words written once."""
    return _finished(_share_options(_share_words(list(rules), False), False)) if rules else rules


def with_shared_options(rules: Rules, keep_factored: bool = False) -> Rules:
    """The variants of a long source share their options. A string with its source's name is never inlined.

    `keep_factored` inlines no choice, so that a top-down consumer has no more to try than before.
    """
    return _finished(_share_options(list(rules), keep_factored))


def with_word_sets(rules: Rules, across_categories: bool = False) -> Rules:
    """The word classes of a long category become unions of disjoint word sets, and of smaller unions."""
    return _finished(_share_words(list(rules), across_categories))


def _share_options(rules: list[Definition], keep_factored: bool) -> list[Definition]:
    sources = long_sources([each for each in rules if not each.is_word_class])

    def strings() -> list[int]:
        return [n for n, each in enumerate(rules) if not each.is_word_class and each.source in sources]

    def may_go(each: Definition) -> bool:
        is_made_up = not each.is_word_class and each.source in sources and each.name != each.source
        return is_made_up and not (keep_factored and len(each.options) > 1)

    for factorings in _FACTORINGS:
        changed = strings()
        for _ in range(factorings):
            changed = share_stretches(rules, changed)
        for family in _by_source(rules, strings()):
            share_unions(rules, family)
    share_stretches(rules, strings())
    inline(rules, may_go)
    return rules


def _share_words(rules: list[Definition], across_categories: bool) -> list[Definition]:
    sources = long_sources([each for each in rules if each.is_word_class])
    classes = [n for n, each in enumerate(rules) if each.is_word_class and each.source in sources]
    for family in [classes] if across_categories and classes else _by_source(rules, classes):
        share_unions(rules, family)
    inline(rules, lambda each: each.is_word_class and not each.name)
    return rules


def _finished(rules: Rules) -> Rules:
    return with_named_pieces(reachable_only(rules))


def _by_source(rules: Rules, numbers: Iterable[int]) -> list[list[int]]:
    families: defaultdict[str, list[int]] = defaultdict(list)
    for number in numbers:
        families[rules[number].source].append(number)
    return list(families.values())
