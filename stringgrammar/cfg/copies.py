"""Keeping a grammar small for a speech recogniser, which copies a rule into each place that refers to it.

The rules here have recursion only at the end of an option, and keep it there.
"""

from collections.abc import Sequence
from functools import cache

from stringgrammar.algorithms.graphs import components
from stringgrammar.cfg.automata import Determiniser, StateEliminator
from stringgrammar.cfg.factoring import factored, factored_from_the_end
from stringgrammar.cfg.merging import merged
from stringgrammar.cfg.rules import START, Item, Rules, substituted, trimmed

# Factoring leaves `home` a 17th of its copied words, and the automata a 13th of those.
_FEW_COPIES, _HOPELESS_COPIES = 1_000, 10**10
_SMALL_STRING, _LARGE_STRING = 30, 20_000
_EFFORT = 1_500_000
_LARGEST_WALKED_GROUP = 10


def with_few_copies(rules: Rules) -> Rules:
    """The same sentences. A grammar that is small already is left as its author would know it."""
    for shrink in (_factored_at_both_ends, _through_automata, _factored_at_both_ends):
        if _FEW_COPIES < copied_words(rules) < _HOPELESS_COPIES:
            rules = min(rules, shrink(rules), key=copied_words)
    return rules


def _factored_at_both_ends(rules: Rules) -> Rules:
    return merged(factored(merged(factored_from_the_end(rules))))


def _through_automata(rules: Rules) -> Rules:
    """From the words upward, each string is rewritten from its minimal automaton where that is shorter.

    Two automata are tried: one over words, and one in which the strings of other sources are letters.
    """
    result = list(rules)
    determiniser = Determiniser(result, _EFFORT)
    groups = list(components([START], lambda number: rules[number].references()))
    group_of = {member: at for at, group in enumerate(groups) for member in group}
    entries = {START} | {
        used for n in group_of for used in rules[n].references() if group_of[used] != group_of[n]
    }
    sizes: dict[Item, int] = {}
    shorter: dict[Item, Item] = {}

    def shorten(member: int) -> None:
        definition, eliminator = result[member], StateEliminator(result, sizes, result[member])

        def is_near(number: int) -> bool:
            near = result[number].is_word_class or result[number].source == definition.source
            return near or group_of.get(number) == group_of[member]

        for opens in (is_near, lambda number: sizes[number] < _LARGE_STRING or is_near(number)):
            states = determiniser.automaton(member, opens)
            if states and (row := eliminator.row_for(states, sizes[shorter.get(member, member)])):
                shorter[member], sizes[len(result)] = len(result), eliminator.size(row)
                result.append(definition.having([row]))

    for group in groups:
        for member in group:
            result[member] = rules[member].having(substituted(row, shorter) for row in rules[member].options)
        sizes.update(_sizes_in(group, result, sizes))
        for member in sorted(entries.intersection(group)):
            if sizes[member] > _SMALL_STRING and not rules[member].is_word_class:
                shorten(member)
    if START in shorter:
        result[START] = rules[START].having([(shorter[START],)])
    return merged(trimmed(result))


def copied_words(rules: Rules) -> int:
    """How many words the copies hold. For a large group of recursive strings this is a lower bound."""
    sizes: dict[Item, int] = {}
    for group in components([START], lambda number: rules[number].references()):
        sizes.update(_sizes_in(group, rules, sizes))
    return sizes[START]


def _sizes_in(group: Sequence[int], rules: Rules, known: dict[Item, int]) -> dict[Item, int]:
    own = {
        member: sum(known.get(item, isinstance(item, str)) for row in rules[member].options for item in row)
        for member in group
    }
    if len(group) == 1 or len(group) > _LARGEST_WALKED_GROUP:
        return dict.fromkeys(group, sum(own.values()))

    @cache
    def size(member: int, ahead: frozenset[int]) -> int:
        """A reference to a rule that is being copied becomes a loop."""
        return own[member] + sum(size(n, ahead - {n}) for n in rules[member].references() if n in ahead)

    return {member: size(member, frozenset(group) - {member}) for member in group}
