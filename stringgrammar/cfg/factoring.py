"""Left factoring: sharing the beginnings of a string's options, so that a consumer tries each beginning once."""

from dataclasses import replace
from math import inf

from stringgrammar.cfg.rules import Definition, Item, Row, Rules, RulesBuilder, by_first, mirrored, trimmed


def factored(rules: Rules, remainder: str = "rest") -> Rules:
    """The same sentences. No two options of a string begin alike, or differ in their first element alone."""
    result, owners = RulesBuilder(rules), list(rules)
    for number, definition in enumerate(result):  # the list grows as remainders are made
        if not definition.is_word_class:
            result[number] = definition.having(_options(result, definition, owners[number], remainder))
            owners += [owners[number]] * (len(result) - len(owners))
    return trimmed(result)


def factored_from_the_end(rules: Rules) -> Rules:
    return mirrored(factored(mirrored(rules), "beginning"))


def _options(rules: RulesBuilder, definition: Definition, owner: Definition, remainder: str) -> list[Row]:
    rests = by_first(definition.options)
    firsts: dict[tuple[frozenset[Row], bool], list[Item]] = {}
    for first, found in rests.items():
        is_lexical = isinstance(first, str) or rules[first].is_word_class
        firsts.setdefault((frozenset(found), is_lexical), []).append(first)
    rows: list[Row] = [()] if () in definition.options else []
    for (_, is_lexical), group in firsts.items():
        rest = rules.either(rests[group[0]], owner, remainder, inf)
        if len(group) > 1 and is_lexical:
            words = {w for item in group for w in ([item] if isinstance(item, str) else rules[item].words())}
            word_class = replace(owner, is_word_class=True)
            rows.append((rules.choice([(word,) for word in sorted(words)], word_class, "word"), *rest))
        elif len(group) > 1 and rest:
            rows.append((rules.choice([(first,) for first in group], owner, "choice"), *rest))
        else:
            rows += [(first, *rest) for first in group]
    return rows
