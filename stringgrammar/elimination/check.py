"""Warnings about a grammar that can be read, but probably does not say what its author meant."""

from collections import defaultdict
from collections.abc import Iterator

from stringgrammar.algorithms.graphs import components, derivable, reachable
from stringgrammar.elimination.cache import eliminate_cached
from stringgrammar.elimination.conjunction import conjoin
from stringgrammar.elimination.constraints.domain import abstract_domain
from stringgrammar.elimination.constraints.restrictions.domain import RestrictionDomain
from stringgrammar.elimination.constraints.restrictions.formulas import FALSE, TRUE, Formulas
from stringgrammar.elimination.emptiness import holders_of_start, why_no_sentence
from stringgrammar.elimination.intermediate import Condition, Rule
from stringgrammar.elimination.ordering import order_sets
from stringgrammar.elimination.profiles import with_open_profiles
from stringgrammar.elimination.splitting import split_options
from stringgrammar.elimination.substitution.fixpoint import Allowances, Fixpoint
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import BudgetError, Place, located
from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.model.restrictions import Order, Restriction


def warnings_for(grammar: Grammar, budget: float = 1) -> list[str]:
    filled = with_open_profiles(grammar)
    reached, productive = _reached(grammar), _productive(filled)
    found = [*grammar.notes, *(located(*warning) for warning in _useless(grammar, reached, productive))]
    try:
        found += _verdicts(filled, budget)
        bnf = eliminate_cached(filled, budget)
        found += () if bnf.starts else why_no_sentence(filled, budget)
    except BudgetError:
        note = (
            "the grammar is too large to eliminate in full, so its restrictions and cycles were not checked"
        )
        return [*found, f"{note}; 'stringgrammar eliminate' shows what grows"]
    return [*found, *_ruled_out(bnf, reached & productive), *_cycles(bnf)]


def _useless(grammar: Grammar, reached: set[str], productive: set[str]) -> Iterator[tuple[str, Place | None]]:
    above = holders_of_start(grammar)
    for string in (string for string in grammar.strings if not string.written):
        if string.options and string.name not in reached:
            advice = (
                "if it is the start, name it with start, %start or --start"
                if string.name in above
                else "use it or remove it"
            )
            yield f"{string.name} is unreachable from {grammar.starts[0]}; {advice}", string.place
        elif string.options and string.name not in productive:
            yield f"{string.name} can produce nothing: none of its options ever ends in words", string.place
    for category in grammar.lexicon.categories:
        if category.name not in reached:
            yield f"the category {category.name} is unreachable from {grammar.starts[0]}", category.place
        elif category.name not in productive:
            yield f"the category {category.name} has no words, so it can produce nothing", category.place


def _reached(grammar: Grammar) -> set[str]:
    def elements(name: str) -> list[str]:
        string = grammar.by_name.get(name)
        found = [element for option in string.options for element in option.elements] if string else []
        found += [string.conjunction.joiner] if string and string.conjunction else []
        return [element.name for element in found if not element.literal]

    return set(reachable(grammar.starts, elements))


def _productive(grammar: Grammar) -> set[str]:
    given = [Element(entry.category) for entry in grammar.lexicon.profiles]
    given += [Element(string.name) for string in grammar.strings if string.is_set and not string.needs_member]
    given += [Element(text, literal=True) for text in grammar.literals()]
    rules = (
        (Element(string.name), option.elements) for string in grammar.strings for option in string.options
    )
    return {element.name for element in derivable(rules, given) if not element.literal}


def _verdicts(grammar: Grammar, budget: float) -> Iterator[str]:
    """Try each restriction on the phrases that its elements can really be, whatever its neighbours say."""
    if not grammar.restrictions:
        return
    intermediate = conjoin(
        order_sets(split_options(grammar, budget, tolerant=True, to_substitute=True), budget)
    )

    def watched(rule: Rule) -> list[int]:
        """A restriction's predicates are put even where another restriction settles the matter."""
        return [domain.simplified(rule, condition.formula) for condition in rule.conditions]

    domain: RestrictionDomain = RestrictionDomain(intermediate, watched)
    abstract = abstract_domain(domain)
    fixpoint = Fixpoint(intermediate, abstract, Allowances.of(intermediate, abstract, budget))
    try:
        fixpoint.close()
    finally:
        fixpoint.release()
    outcomes: defaultdict[tuple[str, Place], set[int]] = defaultdict(set)
    tried: set[Rule] = set()
    for node in fixpoint.nodes:
        for rule in intermediate.nonterminals[node.nonterminal].rules:
            if rule not in tried and rule.conditions:
                tried.add(rule)
                signatures = [child.masks for child in fixpoint.elements(node, rule)]
                for source, formula in _by_source(intermediate.formulas, rule.conditions).items():
                    outcomes[source.name, source.place] |= _values(
                        intermediate.formulas, domain.simplified(rule, formula), signatures
                    )
    for name, place in dict.fromkeys((each.name, each.place) for each in grammar.restrictions):
        values = outcomes.get((name, place))
        if values == {TRUE}:
            yield located(f"the restriction {name} can never fail, so it has no effect", place)
        elif values == {FALSE}:
            yield located(f"the restriction {name} can never hold, so its options are never taken", place)


def _by_source(formulas: Formulas, conditions: tuple[Condition, ...]) -> dict[Restriction | Order, int]:
    found: dict[Restriction | Order, int] = {}
    for formula, source in conditions:
        if source:
            found[source] = formulas.all([found.get(source, TRUE), formula])
    return found


def _values(formulas: Formulas, formula: int, signatures: list[list[int]]) -> set[int]:
    left = {formula}
    for position, found in enumerate(signatures):
        mask = formulas.asked(formula).get(position, 0)
        left = {
            formulas.settle(rest, position, signature)
            for signature in {signature & mask for signature in found}
            for rest in left
        }
    return left


def _ruled_out(bnf: BNF, usable: set[str]) -> Iterator[str]:
    """Strings and options that stand in no analysis, though the rules alone would allow them."""
    grammar = bnf.source
    if not bnf.starts:
        yield f"{grammar.name} has no sentence at all"
        return
    taken = {(shape.string, shape.option) for _, _, shape in bnf.productions}
    present = {symbol.source for symbol in bnf.symbols}
    cause = (
        "the features rule it out, or an earlier rule says the same"
        if grammar.has_features
        else "the restrictions rule it out"
    )
    for string in grammar.strings:
        for number, option in enumerate(string.options if string.name in present else ()):
            possible = all(element.literal or element.name in usable for element in option.elements)
            if possible and (string.name, number) not in taken:
                what = f"this option of {string.written or string.name}"
                if option.elements or not string.written:
                    yield located(f"{what} can produce nothing: {cause}", option.place)


def _cycles(bnf: BNF) -> Iterator[str]:
    nullable = derivable((lhs, rhs) for lhs, rhs, _ in bnf.productions)
    alone: defaultdict[int, list[int]] = defaultdict(list)
    for lhs, rhs, _ in bnf.productions:
        needed = [symbol for symbol in rhs if symbol not in nullable]
        if len(needed) <= 1:
            alone[lhs] += needed or rhs
    cycles: dict[frozenset[str], list[str]] = {}
    for component in components(list(alone), alone.__getitem__):
        if len(component) > 1 or component[0] in alone[component[0]]:
            names = list(dict.fromkeys(bnf.symbols[symbol].source for symbol in component))
            cycles.setdefault(frozenset(names), names)
    for names in cycles.values():
        message = f"a cycle through {', '.join(names)} adds no word, so some sentences have endless analyses"
        yield located(message, bnf.source.by_name[names[0]].place)
