"""Who pays for the growth. Every string, option and word class that elimination adds is charged exactly once.

What several restrictions cause together is shared equally among them. Such a share is only an estimate, which
picks the restrictions whose savings are measured.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from stringgrammar.model.bnf import BNF
from stringgrammar.model.symbols import Role

UNUSED = "(unused)"
OTHER = "(other)"

Causes = tuple[str, ...]


def added_symbols(bnf: BNF, role: Role, sources: Iterable[str]) -> dict[str, float]:
    made = ((symbol.source, symbol.restrictions) for symbol in bnf.symbols if symbol.role is role)
    return _shares(_charges(dict.fromkeys(sources, 1), made))


def added_options(bnf: BNF) -> dict[str, float]:
    """An option is due to what narrowed its string, and to the tests here that narrowed its elements."""
    grammar = bnf.source
    stated = {(each.string, each.name) for each in (*grammar.restrictions, *grammar.preferences)}
    made = []
    for lhs, rhs, _ in bnf.productions:
        source, own = bnf.symbols[lhs].source, bnf.symbols[lhs].restrictions
        below = {cause for element in rhs for cause in bnf.symbols[element].restrictions}
        causes = {*own, *(cause for cause in below if (source, cause) in stated)}
        made.append((source, tuple(sorted(causes or below))))
    return _shares(_charges({string.name: len(string.options) for string in grammar.strings}, made))


def _charges(before: Mapping[str, int], made: Iterable[tuple[str, Causes]]) -> dict[Causes, float]:
    """Each thing that was made of a source, and has causes, bears the same part of what that has gained."""
    by_source: dict[str, Counter[Causes]] = {source: Counter() for source in before}
    for source, causes in made:
        by_source[source][causes] += 1
    charges: defaultdict[Causes, float] = defaultdict(float)
    for source, found in by_source.items():
        gain = found.total() - before[source]
        del found[()]
        payers = Counter([(UNUSED,)]) if gain < 0 else found or Counter([()])
        for causes, number in payers.items() if gain else ():
            charges[causes] += gain * number / payers.total()
    return charges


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
