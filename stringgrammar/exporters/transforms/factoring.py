"""Sharing what the options of a string have in common, so that a consumer tries each beginning once."""

from collections.abc import Sequence
from dataclasses import replace

from stringgrammar.cfg.rules import Definition, Item, Row, Rules, trimmed


def factored(rules: Rules) -> Rules:
    """The same sentences. No two options of a string begin alike, or differ in their first element alone."""
    return _Factoring(rules, "rest").result()


def factored_from_the_end(rules: Rules) -> Rules:
    return mirrored(_Factoring(mirrored(rules), "beginning").result())


def mirrored(rules: Rules) -> Rules:
    """Each option backwards."""
    return [definition.having(row[::-1] for row in definition.options) for definition in rules]


class _Factoring:
    def __init__(self, rules: Rules, remainder: str) -> None:
        self._rules, self._remainder = list(rules), remainder
        self._owners = list(rules)
        self._numbers: dict[tuple[frozenset[Row], bool], int] = {}

    def result(self) -> Rules:
        for number, definition in enumerate(self._rules):  # the list grows as remainders are made
            if not definition.is_word_class:
                self._rules[number] = definition.having(
                    self._options(definition.options, self._owners[number])
                )
        return trimmed(self._rules)

    def _options(self, options: Sequence[Row], owner: Definition) -> list[Row]:
        rests: dict[Item, list[Row]] = {}
        for row in options:
            if row:
                rests.setdefault(row[0], []).append(row[1:])
        firsts: dict[tuple[frozenset[Row], bool], list[Item]] = {}
        for first, found in rests.items():
            firsts.setdefault((frozenset(found), self._is_lexical(first)), []).append(first)
        rows: list[Row] = [()] if () in options else []
        for (_, is_lexical), group in firsts.items():
            rest = self._rest(rests[group[0]], owner)
            if len(group) > 1 and is_lexical:
                rows.append((self._word_class(group, owner), *rest))
            elif len(group) > 1 and rest:
                rows.append((self._piece([(first,) for first in group], "choice", owner), *rest))
            else:
                rows += [(first, *rest) for first in group]
        return rows

    def _is_lexical(self, item: Item) -> bool:
        return isinstance(item, str) or self._rules[item].is_word_class

    def _rest(self, rows: Sequence[Row], owner: Definition) -> Row:
        return rows[0] if len(rows) == 1 else (self._piece(rows, self._remainder, owner),)

    def _word_class(self, items: Sequence[Item], owner: Definition) -> int:
        words = {
            w for item in items for w in ([item] if isinstance(item, str) else self._rules[item].words())
        }
        return self._piece([(word,) for word in sorted(words)], "word", owner, is_word_class=True)

    def _piece(self, rows: Sequence[Row], suffix: str, owner: Definition, is_word_class: bool = False) -> int:
        number = self._numbers.setdefault((frozenset(rows), is_word_class), len(self._rules))
        if number == len(self._rules):
            self._rules.append(replace(owner.piece(suffix, "", rows), is_word_class=is_word_class))
            self._owners.append(owner)
        return number
