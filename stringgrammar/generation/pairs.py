"""Minimal pairs: a sentence, and a near twin that the grammar rejects but would accept without one restriction.

Good sentences that use the restricted option are changed a little first, since that needs no second elimination.
Where that finds too few, bad sentences are drawn from the grammar without the restriction, and mended.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

from stringgrammar.cfg.packed import packed
from stringgrammar.elimination.cache import eliminate_cached
from stringgrammar.elimination.pipeline import domain_for, last_intermediate
from stringgrammar.elimination.selection import without_restriction
from stringgrammar.engines.chart.left_corner import Automaton, ChartEngine
from stringgrammar.engines.chart.plain import PlainAutomaton
from stringgrammar.engines.chart.restricted import RestrictedAutomaton
from stringgrammar.generation.counts import NO_COUNTS, Counts
from stringgrammar.generation.framing import Framer
from stringgrammar.generation.perturbations import FAR, NEAR, OTHER_FORM, OTHER_WORD, Distance, Perturbations
from stringgrammar.generation.sampling import sampler_for, word_limit
from stringgrammar.generation.yields import Tokens, YieldTable
from stringgrammar.lexicon.lattice import fitting
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import BudgetError, InputError
from stringgrammar.model.folding import Fold
from stringgrammar.model.grammar import Element, Grammar, Option, String
from stringgrammar.model.restrictions import Ask, Assignment, Contains, Not, Or, Reference, Restriction, Site
from stringgrammar.model.specialisation import Position, Specialisation
from stringgrammar.model.symbols import Production
from stringgrammar.model.tree import Word
from stringgrammar.support.progress import Progress

_USUAL_WORDS = 16  # only a limit: the sentences are kept short anyway
_BROKEN = "is broken"  # no grammar can have a name with a space
_TOP = "broken sentence"


class Pair(NamedTuple):
    good: str
    bad: str


class PairFinder:
    def __init__(
        self,
        yields: YieldTable,
        name: str,
        seed: int,
        max_words: int | None,
        budget: float,
        progress: Progress,
        counts: Counts = NO_COUNTS,
    ) -> None:
        self._yields, self._name, self._budget, self._progress = yields, name, budget, progress
        self._grammar = grammar = yields.bnf.source
        if name in grammar.ignored:
            raise InputError(
                f"{name} is left out, so nothing can break it; drop it from --ignore or add it to --only"
            )
        self._lax = without_restriction(grammar, name)
        self._random = Random(seed)
        self._most = word_limit(yields, max_words, _USUAL_WORDS)
        self._scanner = Scanner(grammar)
        self._is_good = self._judge(PlainAutomaton(packed(yields.bnf), grammar.lexicon))
        self._perturbations = Perturbations(sampler_for(yields, counts), self._random)
        self._counts = counts
        self._used: set[Tokens] = set()

    def pairs(self) -> Iterator[Pair]:
        """Until the budget of tries passes with no new pair. No sentence comes twice."""
        is_lax = self._restricted_judge(self._lax)
        # A sentence can lie outside the variants that some examples use, and still break nothing.
        obeys = self._restricted_judge(self._grammar) if self._grammar.variants else self._is_good

        def is_bad(tokens: Tokens) -> bool:
            return not obeys(tokens) and is_lax(tokens)

        found = 0
        goals = self._goals(self._yields.bnf)
        for good, bad in self._paired(
            self._yields, goals, lambda _: True, is_bad, (OTHER_FORM, OTHER_WORD, NEAR)
        ):
            found += 1
            yield Pair(good, bad)
        breaking = _always_breaking(self._grammar, self._lax, self._name)
        try:
            yields = YieldTable(eliminate_cached(breaking or self._lax, self._budget, self._progress))
        except BudgetError:
            if found:
                return
            raise
        goals = None if breaking else self._goals(yields.bnf)
        for bad, good in self._paired(
            yields, goals, lambda tokens: not obeys(tokens), self._is_good, (OTHER_WORD, NEAR, FAR)
        ):
            found += 1
            yield Pair(good, bad)
        if not yields.starts:
            raise InputError(f"no sentence breaks {self._name} alone; 'stringgrammar check' may say why")
        if not found:
            raise InputError(
                f"found no pair for {self._name} of up to {self._most} words: whatever breaks it may also break "
                "another restriction or have another analysis. To search further, raise --max-words or --budget"
            )

    def _paired(
        self,
        yields: YieldTable,
        goals: list[Production] | None,
        suits: Callable[[Tokens], bool],
        twin_suits: Callable[[Tokens], bool],
        distances: Sequence[Distance],
    ) -> Iterator[tuple[str, str]]:
        """Each distance is allowed in turn, once the one before finds nothing more."""
        framer = Framer(sampler_for(yields, self._counts), goals, self._most, self._random)
        for farthest in distances if framer.goals else ():
            tries = 0
            while tries < limits.PAIR_TRIES.limit(self._budget):
                framed = framer.sentence()
                tries += 1
                if not framed.tokens or framed.tokens in self._used or not suits(framed.tokens):
                    continue
                for twin in filter(self._is_usable, self._perturbations.near(framed, farthest)):
                    tries += 1
                    if twin_suits(twin):
                        self._used |= {framed.tokens, twin}
                        tries = 0
                        yield " ".join(framed.tokens), " ".join(twin)
                        break

    def _is_usable(self, twin: Tokens) -> bool:
        return len(twin) <= self._most and twin not in self._used and not any(self._scanner.unlisted(twin))

    def _restricted_judge(self, grammar: Grammar) -> Callable[[Tokens], bool]:
        intermediate = last_intermediate(grammar, self._budget)
        automaton = RestrictedAutomaton(intermediate, domain_for(intermediate, self._budget, on_demand=True))
        return self._judge(automaton, fitting(self._scanner, grammar))

    def _judge(self, automaton: Automaton, scanner: Scanner | None = None) -> Callable[[Tokens], bool]:
        engine = ChartEngine(automaton, scanner or self._scanner, self._budget)
        return lambda tokens: engine.parse(tokens, 0).accepted

    def _goals(self, bnf: BNF) -> list[Production] | None:
        """The options in which the restriction is tested. A feature can be tested anywhere."""
        if self._grammar.has_features:
            return None
        restrictions = [each for each in self._grammar.restrictions if each.name == self._name]
        options = {(each.string, option) for each in restrictions for option in each.options}
        rows = {(each.string, Fold.JOIN) for each in restrictions if each.conjoined}
        sets = {order.string for order in self._grammar.orders if order.name == self._name}
        listed = self._listed_by_before(bnf)
        return [
            production
            for production in bnf.productions
            if ((shape := production.shape).string, shape.option) in options
            or (shape.string, shape.fold) in rows
            or (shape.string in sets and production.rhs)
            or not listed.isdisjoint(production.rhs)
        ]

    def _listed_by_before(self, bnf: BNF) -> set[int]:
        """The terminals with a word that asks about the shape of this name."""
        words = {
            word for each in self._grammar.befores if each.shape.name == self._name for word in each.words
        }
        entries = [entry for entry in bnf.source.lexicon.entries if entry.word in words and entry.needs]
        listed = [*(Word(entry.word, entry) for entry in entries), *map(Word, words)]
        return {terminal for word in listed for terminal in bnf.terminals(word)}


def _always_breaking(grammar: Grammar, lax: Grammar, name: str) -> Grammar | None:
    """The grammar whose every analysis breaks the restriction somewhere, where the notation can say so."""
    restrictions = [each for each in grammar.restrictions if each.name == name]
    if (
        not restrictions
        or any(each.conjoined for each in restrictions)
        or len(lax.orders) + len(lax.befores) < len(grammar.orders) + len(grammar.befores)
    ):
        return None
    marks = [Assignment(_BROKEN, True, r.string, r.options, False, Not(r.test)) for r in restrictions]
    questions = [
        Contains(Site(string), (_BROKEN,)) for string in dict.fromkeys(r.string for r in restrictions)
    ]
    tests = [Or(tuple(Ask(Reference(start), question) for question in questions)) for start in grammar.starts]
    demands = [
        Restriction(name, _TOP, (at,), False, test, restrictions[0].place) for at, test in enumerate(tests)
    ]
    return replace(
        lax,
        starts=(_TOP,),
        strings=(*lax.strings, String(_TOP, tuple(Option((Element(start),)) for start in grammar.starts))),
        restrictions=(*lax.restrictions, *demands),
        assignments=(*lax.assignments, *marks),
        specialisation=lax.specialisation and _under_top(lax.specialisation, grammar.starts),
    )


def _under_top(cut: Specialisation, starts: Sequence[str]) -> Specialisation:
    """The same cut, for start strings that have become the options of _TOP."""
    moved = (
        (position if position.parent else Position(position.name, _TOP, starts.index(position.name)), usage)
        for position, usage in cut.usages
    )
    return replace(cut, usages=tuple(moved))
