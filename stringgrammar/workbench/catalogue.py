"""The rules of the written BNF, arranged by their source strings for browsing."""

from collections import defaultdict
from collections.abc import Sequence

from stringgrammar.algorithms.best_first import BestFirst
from stringgrammar.cfg.rules import Item, Row, Rules, with_distinct_options
from stringgrammar.cfg.sharing import shared
from stringgrammar.cfg.written import rules_of
from stringgrammar.exporters.formats.bnf import _SPELLING
from stringgrammar.exporters.formats.naming import names_for
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import InputError, Place, did_you_mean
from stringgrammar.model.restrictions import Order, Restriction
from stringgrammar.model.symbols import Role
from stringgrammar.support.collector import paused_collector
from stringgrammar.workbench.views import Record, page, quotation

_MATCHES_ON_A_PAGE = 40
_VARIANTS_ON_A_PAGE = 20
_OPTIONS_AT_FIRST, _WORDS_AT_FIRST, _MORE_OPTIONS = 6, 30, 200
_LONGEST_EXAMPLE = 60
_MOST_QUOTED = 100


class Catalogue:
    @paused_collector()
    def __init__(self, bnf: BNF) -> None:
        self._grammar = grammar = bnf.source
        self._rules = with_distinct_options(shared(rules_of(bnf))) if bnf.starts else []
        self._names = names_for(self._rules, _SPELLING) if self._rules else []
        self._numbers = {name: number for number, name in enumerate(self._names)}
        self._symbols = {symbol.name: symbol for symbol in bnf.symbols if symbol.role is not Role.LITERAL}
        self._shortest = _shortest_options(self._rules)
        self._categories = {category.name: category for category in grammar.lexicon.categories}
        self._variants: dict[str, list[int]] = {name: [] for name in (*grammar.by_name, *self._categories)}
        self._tests: list[Restriction | Order] = [
            *grammar.restrictions,
            *grammar.orders,
            *grammar.preferences,
        ]
        self._holders: defaultdict[str, list[int]] = defaultdict(list)
        for number, rule in enumerate(self._rules):
            self._variants.setdefault(rule.source, []).append(number)
            for word in {part for text in rule.words() for part in (text, *text.split(" "))}:
                self._holders[word.casefold()].append(number)

    def search(self, query: str, offset: int) -> Record:
        """The rules that hold the word, and the sources, restrictions and rules with the text in their name."""
        text = query.strip().strip("<>").casefold()
        found: list[Record] = [
            {"source": name, "note": f"{len(variants):,}"}
            for name, variants in self._variants.items()
            if text in name.casefold()
        ]
        if text:
            holders = dict.fromkeys(self._holders.get(query.strip().casefold(), []))
            found += [
                {"rule": self._names[at], "word": query.strip(), "note": "has the word"} for at in holders
            ]
            tests = dict.fromkeys(
                (each.name, each.string) for each in self._tests if text in each.name.casefold()
            )
            found += [{"source": string, "restriction": name, "note": name} for name, string in tests]
            found += [
                {"rule": name, "note": ""}
                for number, name in enumerate(self._names)
                if text in name.casefold() and name not in self._variants and number not in holders
            ]
            found.sort(
                key=lambda match: (
                    str(match.get("restriction") or match.get("source") or match["rule"]).casefold() != text
                )
            )
        return page(found, offset, _MATCHES_ON_A_PAGE)

    def family(self, source: str, rule: str, word: str, offset: int, encoding: str | None) -> Record:
        """A source and a page of its variants; given a `rule` that is still there, the page that has it."""
        if rule in self._numbers or (rule and not source):
            number = self._number(rule)
            source = self._rules[number].source
            offset = self._variants[source].index(number) // _VARIANTS_ON_A_PAGE * _VARIANTS_ON_A_PAGE
        source = source or self._grammar.starts[0]
        if source not in self._variants:
            raise InputError(f"there is no string '{source}'{did_you_mean(source, self._variants)}")
        numbers = self._variants[source]
        offset = offset if offset < len(numbers) else 0
        shown = [self._variant(number, word) for number in numbers[offset : offset + _VARIANTS_ON_A_PAGE]]
        variants = page(numbers, offset, _VARIANTS_ON_A_PAGE) | {"items": shown}
        return {**self._source(source, encoding), "variants": variants}

    def options(self, rule: str, word: str, offset: int) -> Record:
        return self._options(self._number(rule), word, offset, _MORE_OPTIONS)

    def _number(self, rule: str) -> int:
        if rule not in self._numbers:
            raise InputError(f"the written BNF has no rule '{rule}'; a save may have renamed it")
        return self._numbers[rule]

    def _source(self, name: str, encoding: str | None) -> Record:
        grammar = self._grammar
        string, category = grammar.by_name.get(name), self._categories.get(name)
        options = string.options if string else ()
        places: list[Place | None] = [string.place if string else category.place if category else None]
        if grammar.has_features:  # each option is a statement of its own
            places = [option.place for option in options] or places
        lines = {(place.file, place.line): place for place in places if place}
        tests = {each.place: each.name for each in self._tests if each.string == name}
        elements = (element.name for option in options for element in option.elements if not element.literal)
        return {
            "name": name,
            "kind": "category" if category else "adjunct set" if string and string.is_set else "string",
            "definition": [quotation(place, encoding) for place in list(lines.values())[:_MOST_QUOTED]],
            "elements": list(dict.fromkeys(elements)),
            "restrictions": [{"name": tests[place], **(quotation(place, encoding) or {})} for place in tests],
        }

    def _variant(self, number: int, word: str) -> Record:
        rule = self._rules[number]
        symbol = self._symbols.get(rule.name)
        return {
            "name": self._names[number],
            "origin": symbol.narrowing if symbol and not symbol.helper else rule.origin.partition(" [")[0],
            "restrictions": symbol.restrictions if symbol else (),
            "isWordClass": rule.is_word_class,
            "example": self._example(number),
            "options": self._options(
                number, word, 0, _WORDS_AT_FIRST if rule.is_word_class else _OPTIONS_AT_FIRST
            ),
        }

    def _options(self, number: int, word: str, offset: int, size: int) -> Record:
        """Those that hold the word come first."""

        def is_sought(item: Item) -> bool:
            return isinstance(item, str) and f" {word.casefold()} " in f" {item.casefold()} "

        def shown_item(item: Item) -> Record:
            if isinstance(item, int):
                return {"rule": self._names[item]}
            return {"word": item, "isSought": True} if is_sought(item) else {"word": item}

        rows: Sequence[Row] = self._rules[number].options
        rows = sorted(rows, key=lambda row: not any(map(is_sought, row))) if word else rows
        shown = [list(map(shown_item, row)) for row in rows[offset : offset + size]]
        return page(rows, offset, size) | {"items": shown}

    def _example(self, number: int) -> str:
        words: list[str] = []
        stack: list[Item] = [number]
        while stack and len(words) < _LONGEST_EXAMPLE:
            item = stack.pop()
            if isinstance(item, str):
                words.append(item)
            else:
                stack.extend(reversed(self._shortest[item]))
        return " ".join([*words, "…"] if stack else words)


def _shortest_options(rules: Rules) -> dict[int, Row]:
    """For each rule, the option that gives the fewest words, less its empty elements (Knuth 1977).

    `YieldTable` does this for a BNF, which lacks the rules that sharing adds.
    """
    rows = [(number, row) for number, rule in enumerate(rules) for row in rule.options]
    lengths, unknown = [0] * len(rows), [0] * len(rows)
    users: list[list[int]] = [[] for _ in rules]
    search = BestFirst[int, int, Row]()
    for at, (number, row) in enumerate(rows):
        for item in row:
            if isinstance(item, str):
                lengths[at] += item.count(" ") + 1
            else:
                unknown[at] += 1
                users[item].append(at)
        if not unknown[at]:
            search.offer(number, lengths[at], row, tie=at)
    chosen: dict[int, Row] = {}
    for number, length, row in search:
        chosen[number] = tuple(item for item in row if isinstance(item, str) or chosen[item])
        for user in users[number]:
            lengths[user] += length
            unknown[user] -= 1
            if not unknown[user]:
                owner, option = rows[user]
                search.offer(owner, lengths[user], option, tie=user)
    return chosen
