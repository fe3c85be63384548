"""The part of the eliminated grammar that the examples use, read off their forests.

A symbol of the restricted engine is a string with all that the restrictions can know of it. Any phrase of a
symbol can replace any other, and a phrase has only one symbol. So the productions that occur in the forests
form a plain grammar with at most one derivation for each analysis of the source, and none besides.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.engines.chart.forest import ForestNode
from stringgrammar.model import limits
from stringgrammar.model.folding import Shape
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.specialisation import EXAMPLES, Variants
from stringgrammar.model.symbols import Production, Role, Symbol
from stringgrammar.model.tree import Word
from stringgrammar.specialisation.forests import ExampleParser, elements_of, pairs, rules_of
from stringgrammar.specialisation.words import is_made_of

Options = defaultdict[int, dict[tuple[Shape, tuple[int, ...]], None]]
Endings = dict[tuple[ForestNode, tuple[int, ...]], None]


def used_variants(
    grammar: Grammar, parser: ExampleParser, sentences: Iterable[str], words: Collection[str], budget: float
) -> Variants:
    """The word classes hold the words of `grammar`, which has the parser's rules and some of its words.

    A literal among the `words` is added to each variant that it can be on its own.
    """
    options: Options = defaultdict(dict)
    starts: dict[int, None] = {}
    for sentence in sentences:
        phrases = parser.parse(sentence)
        starts.update(dict.fromkeys(map(parser.symbol_of, phrases)))
        _add_productions(parser, phrases, options, budget)
    listed = (text for text in grammar.literals() if is_made_of(text, words))
    for symbol, shape, literal in parser.lone_literals(listed):
        options[symbol][shape, (literal,)] = None
    kept = reachable(starts, lambda symbol: (element for _, rhs in options[symbol] for element in rhs))
    numbers = {symbol: number for number, symbol in enumerate(kept)}
    productions = (
        Production(numbers[symbol], tuple(numbers[element] for element in rhs), shape)
        for symbol in kept
        for shape, rhs in options[symbol]
    )
    return Variants(_symbols(grammar, parser, kept), tuple(productions), tuple(numbers[s] for s in starts))


def _add_productions(
    parser: ExampleParser, starts: list[ForestNode], options: Options, budget: float
) -> None:
    def elements(phrase: ForestNode) -> Iterator[ForestNode]:
        return (each for _, edge in rules_of(phrase) for found in elements_of(edge) for each in found)

    for phrase in reachable(starts, elements):
        found = options[parser.symbol_of(phrase)]
        for shape, edge in rules_of(phrase):
            # From the last element backward: each edge that is left, with the symbols that follow it.
            endings: Endings = {(edge, ()): None}
            while endings:
                longer: Endings = {}
                for rest, rhs in endings:
                    if not rest.parts:
                        found[shape, rhs] = None
                    for shorter, element in pairs(rest):
                        longer[shorter, (parser.symbol_of(element), *rhs)] = None
                    if len(longer) + len(found) > limits.OPTIONS.limit(budget):
                        detail = f"The examples use {shape.string} in too many ways; shorten the longest."
                        raise limits.OPTIONS.exceeded(budget, detail)
                endings = longer


def _symbols(grammar: Grammar, parser: ExampleParser, kept: list[int]) -> tuple[Symbol, ...]:
    """A string with one variant keeps its name, and other variants are numbered."""
    profiles: defaultdict[int, list[int]] = defaultdict(list)
    for number, profile in enumerate(grammar.lexicon.profiles):
        for symbol, _ in parser.terminals(Word("", profile)):
            profiles[symbol].append(number)
    nonterminals = [parser.nonterminals[symbol] for symbol in kept]
    wholes = Counter(
        nonterminal.source
        for nonterminal in nonterminals
        if nonterminal.role is not Role.LITERAL and not nonterminal.piece
    )
    taken = {*grammar.by_name, *(category.name for category in grammar.lexicon.categories)}
    suffixes: Counter[str] = Counter()
    symbols = []
    for symbol, nonterminal in zip(kept, nonterminals, strict=True):
        name, narrowing = nonterminal.source, ""
        if nonterminal.role is not Role.LITERAL and (nonterminal.piece or wholes[name] > 1):
            narrowing = nonterminal.piece.text if nonterminal.piece else "a variant that the examples use"
            while name in taken:
                suffixes[nonterminal.source] += 1
                name = f"{nonterminal.source}_{suffixes[nonterminal.source]}"
            taken.add(name)
        causes = (EXAMPLES,) if narrowing else ()
        symbols.append(
            Symbol(
                name,
                nonterminal.role,
                nonterminal.source,
                narrowing,
                causes,
                bool(nonterminal.piece),
                tuple(profiles[symbol]),
            )
        )
    return tuple(symbols)
