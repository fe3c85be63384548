"""An affix grammar in the paper's notation, and whether it and its source are self-embedding."""

import json
from collections.abc import Iterator, Sequence
from functools import cached_property

from stringgrammar.algorithms.first_follow import leading
from stringgrammar.algorithms.graphs import spread
from stringgrammar.algorithms.interning import memoised
from stringgrammar.cfg.embedding import Descent, self_embedding_cycle
from stringgrammar.engines.affix.engine import AffixEngine
from stringgrammar.engines.affix.rules import AffixRule, AffixSymbol, Use, affix_rules
from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.engines.transducer.principles import Principles
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model.bnf import BNF
from stringgrammar.model.symbols import Role
from stringgrammar.model.tree import Node

_PREDICTING, _OTHER = 1, 2  # bits: what kinds of label the last daughter so far may have
_HOW = {"earliest": "earliest identification", "recursion": "recursion alone"}


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _marked(names: Sequence[str], at: int | None) -> list[str]:
    return [f"[{name}]" if place == at else name for place, name in enumerate(names)]


class AffixGrammar:
    """`str()` gives the rules and the two verdicts. A cycle is a row of rules, each with the next in brackets."""

    def __init__(self, bnf: BNF, principles: str | None = None, budget: float = 1) -> None:
        self._bnf, self._budget = bnf, budget
        self._automaton = ItemAutomaton(bnf)
        self._principles = Principles(self._automaton, principles)

    def read(self, affixed: str, limit: int | None = None) -> Node:
        """The preferred tree of an affixed string, by the rules R."""
        return self._engine(limit).read(affixed)

    @memoised
    def _engine(self, limit: int | None) -> AffixEngine:
        scanner = Scanner(self._bnf.source)
        return AffixEngine(self._bnf, scanner, self._principles.name, limit, budget=self._budget)

    @cached_property
    def _rules(self) -> dict[AffixSymbol, list[AffixRule]]:
        return affix_rules(self._automaton, self._principles)

    @cached_property
    def _names(self) -> dict[AffixSymbol, str]:
        """A symbol with several uses gets a prime for each but its own."""
        names = {}
        taken = set()
        for part in sorted(self._rules, key=lambda part: part.uses != (Use.NODE,)):
            symbol = self._bnf.symbols[part.symbol]
            name = _quoted(symbol.name) if symbol.role is Role.LITERAL else f"{symbol.name}*"
            while name in taken:
                name += "'"
            taken.add(name)
            names[part] = name
        return names

    @cached_property
    def rules(self) -> tuple[str, ...]:
        """One line for each rule of a string, and then one for each word class."""
        lines = [self._line(part, rule) for part, rules in self._rules.items() for rule in rules]
        for number in sorted({number for number, _ in self._rules}):
            symbol = self._bnf.symbols[number]
            if symbol.role is Role.WORD_CLASS:
                words = dict.fromkeys(_quoted(entry.word) for entry in self._bnf.entries(number))
                words |= dict.fromkeys(map(str, self._bnf.open_tokens(number)))
                lines.append(f"{symbol.name}* -> {symbol.source} {{{', '.join(words)}}}")
        return tuple(dict.fromkeys(lines))

    def _line(self, part: AffixSymbol, rule: AffixRule, followed: int | None = None) -> str:
        nullable = self._automaton.first_follow.nullable
        body = [
            f"({self._names[each]})" if each.symbol in nullable else self._names[each] for each in rule.body
        ]
        line = " ".join([self._names[part], "->", *rule.prefixes, *_marked(body, followed), *rule.postfixes])
        if rule.predicted is None:
            return line
        sisters = self._principles.predicted[self._automaton.labels[part.symbol]]
        return f"{line} / after {' or '.join(sisters)}" if rule.predicted else f"{line} / elsewhere"

    @cached_property
    def source_cycle(self) -> tuple[str, ...]:
        """Shows that the eliminated grammar is self-embedding; empty if it is not."""
        options, first = self._bnf.options, self._automaton.first_follow.first

        def descents(symbol: int) -> list[Descent[int]]:
            found = []
            for number, (_, rhs, _) in enumerate(options[symbol]):
                spoken = [at for at, element in enumerate(rhs) if first[element]]
                found += [Descent(rhs[at], at > spoken[0], at < spoken[-1], number, at) for at in spoken]
            return found

        def name(number: int) -> str:
            symbol = self._bnf.symbols[number]
            return _quoted(symbol.name) if symbol.role is Role.LITERAL else symbol.name

        lines = []
        for lhs, step in self_embedding_cycle(self._bnf.starts, descents):
            body = [name(each) for each in options[lhs][step.option].rhs]
            lines.append(" ".join([name(lhs), "->", *_marked(body, step.at)]))
        return tuple(lines)

    @cached_property
    def affix_cycle(self) -> tuple[str, ...]:
        """Shows that the affix grammar is self-embedding; empty if it is not."""
        starts = [
            (AffixSymbol(start), False) for start in self._bnf.starts if AffixSymbol(start) in self._rules
        ]
        cycle = self_embedding_cycle(starts, lambda place: list(self._descents(*place)))
        return tuple(self._line(part, self._rules[part][step.option], step.at) for (part, _), step in cycle)

    def _descents(self, part: AffixSymbol, predicted: bool) -> Iterator[Descent[tuple[AffixSymbol, bool]]]:
        """A part is taken apart by whether its left sister predicts it, since its rules depend on that."""
        nullable = self._automaton.first_follow.nullable
        for number, rule in enumerate(self._rules[part]):
            if rule.predicted in (None, predicted):
                places = {(predicted and not rule.begins_node, bool(rule.prefixes))}
                for at, element in enumerate(rule.body):
                    right = bool(rule.postfixes) or at < len(rule.body) - 1
                    for is_predicted, left in sorted(places):
                        yield Descent((element, is_predicted), left, right, number, at)
                    kinds = self._last_kinds[element]
                    spoken = {(kind == _PREDICTING, True) for kind in (_PREDICTING, _OTHER) if kinds & kind}
                    places = places | spoken if element.symbol in nullable else spoken

    @cached_property
    def _last_kinds(self) -> dict[AffixSymbol, int]:
        """For each part, the kinds of the last node that it adds to its mother."""
        numbers = {part: number for number, part in enumerate(self._rules)}
        nullable = {part for part in numbers if part.symbol in self._automaton.first_follow.nullable}
        kinds = [0] * len(numbers)
        lasts: list[list[int]] = [[] for _ in numbers]
        for part, number in numbers.items():
            if part.symbol not in self._automaton.widths and part.uses != (Use.IN_SET,):
                predicts = self._automaton.labels[part.symbol] in self._principles.predicting
                kinds[number] = _PREDICTING if predicts else _OTHER
                continue
            for rule in self._rules[part]:
                lasts[number] += [numbers[each] for each in leading(reversed(rule.body), nullable)]
        return dict(zip(numbers, spread(kinds, lasts), strict=True))

    def __str__(self) -> str:
        source = self._bnf.source
        lines = [f"# The affix grammar of {source.name}, by {_HOW[self._principles.name]}."]
        if source.ignored:
            lines.append(f"# This is a superset of its language; left out: {', '.join(source.ignored)}.")
        if source.specialisation:
            lines.append(f"# {source.specialisation}")
        if self._automaton.first_follow.nullable:
            lines.append(
                "# An element in parentheses may be absent. A rule with none present writes nothing."
            )
        lines += [*self.rules, ""]
        for subject, cycle in (("The grammar", self.source_cycle), ("The affix grammar", self.affix_cycle)):
            lines.append(f"{subject} is self-embedding:" if cycle else f"{subject} is not self-embedding.")
            lines += [f"    {line}" for line in cycle]
        return "\n".join(lines) + "\n"

    def __repr__(self) -> str:
        return f"<AffixGrammar of {self._bnf.source.name}, by {_HOW[self._principles.name]}>"
