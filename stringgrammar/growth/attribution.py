"""Who pays for the growth. Every string, option and word class that elimination adds is charged exactly once.

What several restrictions cause together is shared equally among them; `docs/growth.md` gives the rules.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from stringgrammar.model.bnf import BNF
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.symbols import Production, Role

SETS = "(adjunct sets)"
UNUSED = "(unused)"
OTHER = "(other)"

Causes = tuple[str, ...]
Charges = defaultdict[Causes, float]


def added_symbols(bnf: BNF, role: Role, sources: Iterable[str]) -> dict[str, float]:
    """A source with n variants has gained n - 1. Each variant that has causes bears the same part of that."""
    variants: dict[str, list[Causes]] = {source: [] for source in sources}
    for symbol in bnf.symbols:
        if symbol.role is role:
            variants[symbol.source].append(symbol.restrictions)
    charges: Charges = defaultdict(float)
    for found in variants.values():
        _charge_copies(charges, found)
    return _shares(charges)


def added_options(bnf: BNF) -> dict[str, float]:
    """An option is copied into variants of its string, and within each it is split into cases."""
    grammar, symbols = bnf.source, bnf.symbols
    holders: dict[Shape, dict[int, list[Production]]] = {
        Shape(Fold.OPTION, string.name, number): {}
        for string in grammar.strings
        for number in range(len(string.options))
    }
    for production in bnf.productions:
        holders.setdefault(_origin(production), {}).setdefault(production.lhs, []).append(production)
    stated = _stated(bnf)
    charges: Charges = defaultdict(float)
    for origin, by_variant in holders.items():
        _charge_copies(charges, [symbols[variant].restrictions for variant in by_variant])
        if origin.fold is not Fold.OPTION:
            charges[_reason_for_new(bnf, next(iter(by_variant.values()))[0])] += 1
        for variant, cases in by_variant.items():
            if len(cases) > 1:
                nearby = {*stated[origin.string, origin.option], *symbols[variant].restrictions}
                charges[_reason_for_cases(bnf, cases, nearby)] += len(cases) - 1
    return _shares(charges)


def _origin(production: Production) -> Shape:
    """The source option that a production spells out, or the kind of option that elimination invented."""
    fold, string, option, size, _ = production.shape
    if fold in (Fold.OPTION, Fold.MEMBER):
        return Shape(Fold.OPTION, string, option)
    return Shape(fold, string, option, bool(production.rhs) if fold is Fold.SLOTS else size)


def _stated(bnf: BNF) -> defaultdict[tuple[str, int | None], set[str]]:
    stated = defaultdict(set)
    for restriction in (*bnf.source.restrictions, *bnf.source.preferences):
        for option in (*restriction.options, *([None] if restriction.conjoined else [])):
            stated[restriction.string, option].add(restriction.name)
    return stated


def _reason_for_new(bnf: BNF, production: Production) -> Causes:
    shape = production.shape
    if shape.fold in (Fold.JOIN, Fold.SHARE):
        return (f"conjoin {shape.string}",)
    if shape.fold is Fold.SPLICE:
        return bnf.symbols[production.lhs].restrictions
    orders = sorted({order.name for order in bnf.source.orders if order.string == shape.string})
    return tuple(orders) if orders and production.rhs else (SETS,)


def _reason_for_cases(bnf: BNF, cases: Sequence[Production], nearby: set[str]) -> Causes:
    """What narrowed the elements in which the cases differ; of that, what is tested here, if any is."""
    elements = {element for case in cases for element in case.rhs}
    differing = elements - set.intersection(*(set(case.rhs) for case in cases)) or elements
    causes = {cause for element in differing for cause in bnf.symbols[element].restrictions}
    return tuple(sorted(causes & nearby or causes or nearby))


def _charge_copies(charges: Charges, copies: Sequence[Causes]) -> None:
    if not copies:
        charges[(UNUSED,)] -= 1
    elif len(copies) > 1:
        caused = Counter(causes for causes in copies if causes) or Counter([()])
        for causes, number in caused.items():
            charges[causes] += (len(copies) - 1) * number / caused.total()


def _shares(charges: Mapping[Causes, float]) -> dict[str, float]:
    """In tenths, rounded by largest remainder so that the sum stays whole."""
    tenths: defaultdict[str, float] = defaultdict(float)
    for causes, amount in charges.items():
        for cause in causes or (OTHER,):
            tenths[cause] += 10 * amount / max(len(causes), 1)
    rounded = {cause: int(round(amount, 6) // 1) for cause, amount in tenths.items()}
    by_remainder = sorted(tenths, key=lambda cause: (round(rounded[cause] - tenths[cause], 6), cause))
    for cause in by_remainder[: round(sum(tenths.values())) - sum(rounded.values())]:
        rounded[cause] += 1
    return {cause: amount / 10 for cause, amount in rounded.items()}
