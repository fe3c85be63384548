"""Parsing the examples with the restricted engine, and reading their packed forests."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from stringgrammar.elimination.intermediate import Nonterminal
from stringgrammar.elimination.pipeline import domain_for, last_intermediate
from stringgrammar.engines.chart.forest import ForestNode
from stringgrammar.engines.chart.left_corner import Automaton, ChartEngine, Reduction, Shift, State
from stringgrammar.engines.chart.restricted import RestrictedAutomaton
from stringgrammar.engines.hearing import Hearing
from stringgrammar.lexicon.lattice import fitting
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.lexicon.tokeniser import Tokeniser
from stringgrammar.model.folding import Shape
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Word


class ExampleParser(Automaton):
    """The restricted engine. It notes the symbol that each label builds, which a forest does not hold."""

    def __init__(self, grammar: Grammar, budget: float, ignore_case: bool = False) -> None:
        intermediate = last_intermediate(grammar, budget)
        self._nonterminals = intermediate.nonterminals
        self._automaton = RestrictedAutomaton(intermediate, domain_for(intermediate, budget, on_demand=True))
        self.first_follow, self.roots = self._automaton.first_follow, self._automaton.roots
        self._ends: dict[ForestNode, Reduction] = {}
        self.nonterminals: dict[int, Nonterminal] = {}  # for each symbol, what it is a variant of
        self.scanner = Scanner(grammar, ignore_case=ignore_case)
        self._tokeniser = Tokeniser(self.scanner)
        self._engine = ChartEngine(self, fitting(self.scanner, grammar), budget)
        self._hearing = Hearing(self.scanner, self._tokeniser, lambda: self._engine)

    def expand(self, state: State) -> tuple[list[Reduction], list[Shift]]:
        ends, moves = self._automaton.expand(state)
        for end in ends:
            self._ends[end.label] = end
            self.nonterminals[end.symbol] = self._nonterminals[end.kind]
        return ends, moves

    def begin_sentence(self) -> None:
        self._automaton.begin_sentence()

    def terminals(self, word: Word) -> Iterable[tuple[int, int]]:
        found = self._automaton.terminals(word)
        self.nonterminals.update((symbol, self._nonterminals[kind]) for symbol, kind in found)
        return found

    def parse(self, sentence: str) -> list[ForestNode]:
        """The phrases of the start strings that cover the sentence; none if it is rejected."""
        forms = chain([sentence], (each.rest for each in self._hearing.shortened(sentence)))
        for tokens in chain.from_iterable(map(self._hearing.readings, forms)):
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
                        yield end.symbol, _shape(end.label), literals[move.kind]

    def symbol_of(self, phrase: ForestNode) -> int:
        if word := word_of(phrase):
            return next(symbol for symbol, _ in self.terminals(word))
        label, _ = next(pairs(phrase))
        return self._ends[label].symbol


def pairs(item: ForestNode) -> Iterator[tuple[ForestNode, ForestNode]]:
    """The ways to build an item. An edge pairs a shorter edge with a phrase; one with no element has none."""
    return zip(item.parts[::2], item.parts[1::2], strict=True)


def word_of(phrase: ForestNode) -> Word | None:
    return phrase.content if isinstance(phrase.content, Word) else None


def _shape(label: ForestNode) -> Shape:
    assert isinstance(label.content, Shape)
    return label.content


def rules_of(phrase: ForestNode) -> Iterator[tuple[Shape, ForestNode]]:
    """The shape of each rule that builds a phrase, with the edge that holds its elements."""
    return ((_shape(label), edge) for label, edge in pairs(phrase))


def elements_of(edge: ForestNode) -> list[list[ForestNode]]:
    """For each element of a rule, the phrases that stand there in some analysis."""
    elements = []
    edges = [edge]
    while found := [pair for each in edges for pair in pairs(each)]:
        edges = list(dict.fromkeys(shorter for shorter, _ in found))
        elements.append(list(dict.fromkeys(phrase for _, phrase in found)))
    return elements[::-1]
