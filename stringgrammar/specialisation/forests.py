"""Parsing the examples with the restricted engine, and reading their packed forests."""

from collections.abc import Iterable, Iterator, Sequence

from stringgrammar.eliminate.draft import Part
from stringgrammar.eliminate.steps import last_draft, method_for
from stringgrammar.model.folding import Shape
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Word
from stringgrammar.parse.chart import Automaton, ChartEngine, End, Move, State
from stringgrammar.parse.forest import Item
from stringgrammar.parse.restricted import RestrictedAutomaton
from stringgrammar.parse.scanner import Scanner
from stringgrammar.parse.tokeniser import Tokeniser

_LEAF_LENGTH = 3


class ExampleParser(Automaton):
    """The restricted engine. It notes the symbol that each label builds, which a forest does not hold."""

    def __init__(self, grammar: Grammar, budget: float) -> None:
        draft = last_draft(grammar, budget)
        self._parts = draft.parts
        self._automaton = RestrictedAutomaton(draft, method_for(draft, budget, on_demand=True))
        self.backbone, self.roots = self._automaton.backbone, self._automaton.roots
        self._ends: dict[int, End] = {}
        self.parts: dict[int, Part] = {}  # for each symbol, what it is a variant of
        self.scanner = Scanner(grammar)
        self._tokeniser = Tokeniser(self.scanner)
        self._engine = ChartEngine(self, self.scanner, budget)

    def expand(self, state: State) -> tuple[list[End], list[Move]]:
        ends, moves = self._automaton.expand(state)
        for end in ends:
            self._ends[id(end.label)] = end
            self.parts[end.symbol] = self._parts[end.kind]
        return ends, moves

    def terminals(self, word: Word) -> Iterable[tuple[int, int]]:
        found = self._automaton.terminals(word)
        self.parts.update((symbol, self._parts[kind]) for symbol, kind in found)
        return found

    def parse(self, sentence: str) -> list[Item]:
        """The phrases of the start strings that cover the sentence; none if it is rejected."""
        for tokens in self._tokeniser.readings(sentence):
            if root := self._engine.forest(tokens):
                tops = (top for _, top in pairs(root))
                return [start for top in tops for _, edge in pairs(top) for _, start in pairs(edge)]
        return []

    def unknown_words(self, sentence: str) -> Sequence[str]:
        return min((self.scanner.unlisted(each)[0] for each in self._tokeniser.readings(sentence)), key=len)

    def lone_literals(self, texts: Iterable[str]) -> Iterator[tuple[int, Shape, int]]:
        """Each rule that is just one of these literals, as its symbol, its shape and the literal's symbol."""
        literals = {kind: symbol for text in texts for symbol, kind in self.terminals(Word(text))}
        for root in self.roots if literals else ():
            for move in self._automaton.expand(root)[1]:
                if move.kind in literals and (after := move.table[literals[move.kind]]):
                    for end in self._automaton.expand(after)[0]:
                        yield end.symbol, end.label[2], literals[move.kind]

    def symbol_of(self, phrase: Item) -> int:
        if word := word_of(phrase):
            return next(symbol for symbol, _ in self.terminals(word))
        label, _ = next(pairs(phrase))
        return self._ends[id(label)].symbol


def pairs(item: Item) -> Iterator[tuple[Item, Item]]:
    """The ways to build an item. An edge pairs a shorter edge with a phrase; one with no element has none."""
    return zip(item[2::2], item[3::2], strict=False)


def word_of(phrase: Item) -> Word | None:
    content = phrase[2]
    return content if len(phrase) == _LEAF_LENGTH and isinstance(content, Word) else None


def rules_of(phrase: Item) -> Iterator[tuple[Shape, Item]]:
    """The shape of each rule that builds a phrase, with the edge that holds its elements."""
    return ((label[2], edge) for label, edge in pairs(phrase))


def elements_of(edge: Item) -> list[list[Item]]:
    """For each element of a rule, the phrases that stand there in some analysis."""
    elements = []
    edges = [edge]
    while found := [pair for each in edges for pair in pairs(each)]:
        edges = list({id(shorter): shorter for shorter, _ in found}.values())
        elements.append(list({id(phrase): phrase for _, phrase in found}.values()))
    return elements[::-1]
