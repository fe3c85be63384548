"""The steps of elimination, in order."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from itertools import chain
from operator import itemgetter

from stringgrammar.algorithms.interning import forget
from stringgrammar.cfg.written import written_stage
from stringgrammar.elimination.allowance import blaming
from stringgrammar.elimination.conjunction import Oracle, conjoin
from stringgrammar.elimination.constraints.domain import AbstractDomain, Demand, abstract_domain
from stringgrammar.elimination.constraints.features.domain import FeatureDomain
from stringgrammar.elimination.constraints.features.opacity import (
    DEEP,
    UnboundedFeatureError,
    building_features,
)
from stringgrammar.elimination.constraints.features.terms import OpaqueValueError
from stringgrammar.elimination.constraints.restrictions.domain import RestrictionDomain
from stringgrammar.elimination.intermediate import IntermediateGrammar
from stringgrammar.elimination.long_options import factored
from stringgrammar.elimination.next_word.intersection import intersected
from stringgrammar.elimination.ordering import order_sets
from stringgrammar.elimination.plain import is_plain, numbered
from stringgrammar.elimination.preferences import with_costs
from stringgrammar.elimination.reduction.merging import reduce, unreduced
from stringgrammar.elimination.reduction.naming import Namer
from stringgrammar.elimination.splitting import split_options
from stringgrammar.elimination.substitution.fixpoint import Allowances, DemandNode, Fixpoint
from stringgrammar.elimination.substitution.variants import Substituted, Substitution, Variant
from stringgrammar.model.bnf import BNF, Stage, Step
from stringgrammar.model.errors import BudgetError
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.symbols import Production, Role, Symbol
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.progress import Progress, quiet

SPLIT, ORDERED, SUBSTITUTED = "option splitting", "ordered adjunct sets", "subcategory substitution"
_SAMPLE = 200


def intermediates(
    grammar: Grammar, budget: float = 1, *, tolerant: bool = False, to_substitute: bool = False
) -> dict[str, IntermediateGrammar]:
    """The grammar after each step that precedes substitution."""
    split = split_options(grammar, budget, tolerant=tolerant, to_substitute=to_substitute)
    ordered = order_sets(split, budget, tolerant=tolerant)
    found = {SPLIT: split, ORDERED: ordered}
    if any(nonterminal.row for nonterminal in ordered.nonterminals):
        found["conjunction"] = conjoin(ordered)
    return found


def last_intermediate(grammar: Grammar, budget: float = 1, *, tolerant: bool = False) -> IntermediateGrammar:
    return with_costs(list(intermediates(grammar, budget, tolerant=tolerant).values())[-1])


def domain_for(
    intermediate: IntermediateGrammar, budget: float = 1, *, on_demand: bool = False
) -> AbstractDomain:
    if intermediate.grammar.has_features:
        return abstract_domain(FeatureDomain(intermediate, budget, on_demand))
    return abstract_domain(RestrictionDomain(intermediate))


@paused_collector()
def eliminate(grammar: Grammar, budget: float = 1, progress: Progress = quiet, reduces: bool = True) -> BNF:
    """The restrictionless grammar with the same analyses. It looks at no word, so some word classes get no name."""
    if grammar.variants:
        bnf = _as_it_stands(grammar, *grammar.variants)
    elif is_plain(grammar):
        bnf = _as_it_stands(grammar, *numbered(grammar))
    else:
        bnf = by_every_step(grammar, budget, progress, reduces)
    if reduces and grammar.transparent and (shorter := factored(bnf)) is not bnf:
        bnf = measured(replace(shorter, steps=bnf.steps[:-1]), "reduction")
    return measured(intersected(bnf, budget), "next words") if grammar.befores else bnf


def measured(bnf: BNF, step: str) -> BNF:
    """The same grammar, with its size as that of one more step."""
    roles, profiles = [symbol.role for symbol in bnf.symbols], [symbol.profiles for symbol in bnf.symbols]
    rows = map(itemgetter(1), bnf.productions)
    return replace(bnf, steps=(*bnf.steps, _stage(step, bnf.source, roles, profiles, rows)))


def _as_it_stands(
    grammar: Grammar,
    symbols: tuple[Symbol, ...],
    productions: tuple[Production, ...],
    starts: tuple[int, ...],
) -> BNF:
    bnf = measured(BNF(grammar, symbols, productions, starts, (), written_stage), "reduction")
    [trimmed] = bnf.steps
    idle = [
        trimmed._replace(size=replace(trimmed.size, stage=name)) for name in (SPLIT, ORDERED, SUBSTITUTED)
    ]
    return replace(bnf, steps=(_source_stage(grammar), *idle, trimmed))


def by_every_step(
    grammar: Grammar, budget: float = 1, progress: Progress = quiet, reduces: bool = True
) -> BNF:
    with through_substitution(grammar, budget, progress) as (stages, substituted, kinds, namer):
        reduced = reduce(substituted, kinds) if reduces else unreduced(substituted)
        bnf = BNF(grammar, namer.symbols(reduced), reduced.productions, reduced.starts, stages, written_stage)
    return measured(bnf, "reduction") if reduces else bnf


@contextmanager
def through_substitution(
    grammar: Grammar, budget: float, progress: Progress
) -> Iterator[tuple[tuple[Step, ...], Substituted[Variant], Sequence[Hashable], Namer]]:
    """The paper's own steps: their sizes, the variants with their kinds, and what can name them."""
    stages = [_source_stage(grammar)]
    steps = intermediates(grammar, budget, to_substitute=True)
    for name, intermediate in steps.items():
        stages.append(intermediate.step(name))
    if any(string.conjunction and string.conjunction.zeroing for string in grammar.strings):
        intermediate = conjoin(steps[ORDERED], _oracle(intermediate, budget))
    fixpoint = _closed(with_costs(intermediate), budget, progress)
    substituted = _substituted(fixpoint, budget, progress)
    nonterminals = [intermediate.nonterminals[variant.node.nonterminal] for variant in substituted.variants]
    roles, sources = [each.role for each in nonterminals], [each.source for each in nonterminals]
    namer = Namer(fixpoint)
    profiles = list(map(namer.profiles, substituted.variants))
    rows = map(itemgetter(1), chain.from_iterable(substituted.options))
    stages.append(_stage(SUBSTITUTED, grammar, roles, profiles, rows))
    yield tuple(stages), substituted, list(zip(roles, sources, profiles, strict=True)), namer
    fixpoint.release()
    forget(fixpoint.domain)


def _oracle(intermediate: IntermediateGrammar, budget: float) -> Oracle:
    """The signatures of a nonterminal if no condition applied: a cheap superset, as the demand stays small."""
    nonterminals = [
        replace(nonterminal, rules=[replace(rule, conditions=()) for rule in nonterminal.rules])
        for nonterminal in intermediate.nonterminals
    ]
    relaxed = replace(intermediate, nonterminals=nonterminals)
    domain = abstract_domain(RestrictionDomain(relaxed))
    allowed = Allowances.of(relaxed, domain, budget)

    @cache
    def signatures(nonterminal: int, demand: int) -> list[int]:
        fixpoint = Fixpoint(relaxed, domain, allowed, (nonterminal, Demand(demand)))
        _close(fixpoint)
        fixpoint.release()
        return fixpoint.root.masks

    return signatures


def _closed(intermediate: IntermediateGrammar, budget: float, progress: Progress) -> Fixpoint:
    """If the fixpoint passes its budget, it is tried again with some values made opaque; see `opacity`."""

    def attempt(domain: AbstractDomain) -> Fixpoint:
        fixpoint = Fixpoint(intermediate, domain, Allowances.of(intermediate, domain, budget))
        _close(fixpoint, progress)
        return fixpoint

    room = intermediate.memory.left
    try:
        return attempt(domain_for(intermediate, budget))
    except BudgetError as error:
        refusal, is_unbounded = error.message, isinstance(error, UnboundedFeatureError)
    opaque = building_features(intermediate.grammar) | ({DEEP} if is_unbounded else set())
    while opaque:
        intermediate.memory.left = room
        try:
            return attempt(
                abstract_domain(FeatureDomain(intermediate, budget, on_demand=False, opaque=opaque))
            )
        except OpaqueValueError as broken:
            opaque.remove(broken.feature)
    raise BudgetError(refusal)


def _substituted(fixpoint: Fixpoint, budget: float, progress: Progress) -> Substituted[Variant]:
    substitution = Substitution(fixpoint, budget, lambda made: progress("strings", made))
    with _blaming_nodes(fixpoint, lambda: Counter(variant.node for variant in substitution.variants)):
        return substitution.run()


def _close(fixpoint: Fixpoint, progress: Progress = quiet) -> None:
    with _blaming_nodes(fixpoint, lambda: Counter({node: _work(node) for node in fixpoint.nodes})):
        fixpoint.close(lambda made: progress("combinations", made))


@contextmanager
def _blaming_nodes(fixpoint: Fixpoint, sizes: Callable[[], Counter[DemandNode]]) -> Iterator[None]:
    """After any failure the memory is given back, since another attempt or another engine may follow."""
    try:
        with blaming(lambda: _culprits(fixpoint, sizes())):
            yield
    except Exception:
        fixpoint.release()
        raise


def _source_stage(grammar: Grammar) -> Step:
    """What stands under `?`, `*` or `+` or in a choice is no string yet, but its symbols count."""
    named = [string for string in grammar.strings if not string.written]
    options = sum(len(string.options) for string in named)
    symbols = sum(len(option.elements) or 1 for string in grammar.strings for option in string.options)
    size = Stage("source", len(named), options, len(grammar.lexicon.categories), symbols)
    return Step(size, (1,) * len(grammar.lexicon.profiles))


def _stage(
    name: str,
    grammar: Grammar,
    roles: Sequence[Role],
    profiles: Sequence[Sequence[int]],
    rows: Iterable[tuple[int, ...]],
) -> Step:
    uses = Counter(chain.from_iterable(profiles))
    lengths = list(map(len, rows))
    symbols = sum(lengths) + lengths.count(0)
    size = Stage(name, roles.count(Role.STRING), len(lengths), roles.count(Role.WORD_CLASS), symbols)
    return Step(size, tuple(map(uses.__getitem__, range(len(grammar.lexicon.profiles)))))


def _work(node: DemandNode) -> int:
    return len(node.signatures) + sum(
        len(layer.states) for diagram in node.diagrams for layer in diagram.layers
    )


def _culprits(fixpoint: Fixpoint, sizes: Counter[DemandNode]) -> str:
    """The strings that had grown most, each with the restrictions or features that split it most."""
    largest: dict[str, DemandNode] = {}
    totals: Counter[str] = Counter()
    for node, size in sizes.most_common():
        source = fixpoint.intermediate.nonterminals[node.nonterminal].source
        largest.setdefault(source, node)
        totals[source] += size
    lines = ["These were growing most:"]
    for source, size in totals.most_common(5):
        node = largest[source]
        nodes = dict.fromkeys([node, *(child for diagram in node.diagrams for child in diagram.children)])
        causes = Counter(cause for each in nodes for cause in _splitters(fixpoint.domain, each))
        # A rule can grow before any of its phrases has a signature.
        rules = fixpoint.intermediate.nonterminals[node.nonterminal].rules
        causes = causes or Counter(
            each.source.name for rule in rules for each in rule.conditions if each.source
        )
        if source and causes:
            lines.append(
                f"    {source}: {size:,} cases, by {', '.join(name for name, _ in causes.most_common(8))}"
            )
    lines.append("Parse with --engine restricted, or leave some of these out with --ignore NAME.")
    return "\n".join(lines)


def _splitters(domain: AbstractDomain, node: DemandNode) -> list[str]:
    """The causes of the facts that tell a sample of the node's signatures apart."""
    sample = node.signatures[:: len(node.signatures) // _SAMPLE + 1]
    facts = domain.facts(node.nonterminal, node.demand, sample)
    telling = (fact for fact in facts if 0 < fact.signatures.bit_count() < len(sample))
    return [cause for fact in telling for cause in fact.narrowing.causes]
