"""The grammar as it stands after one step: before substitution for a person to read, and from then on as BNF."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from stringgrammar.cfg.names import Names, joined
from stringgrammar.elimination.cache import compiled_rules, eliminate_cached
from stringgrammar.elimination.compiled import CompiledRules
from stringgrammar.elimination.constraints.restrictions.formulas import TRUE
from stringgrammar.elimination.intermediate import ConjunctRow, IntermediateGrammar, Nonterminal, Rule
from stringgrammar.elimination.pipeline import SPLIT, eliminate, intermediates
from stringgrammar.elimination.profiles import rules_alone
from stringgrammar.elimination.selection import kinds_of
from stringgrammar.exporters.formats.layout import WIDTH, backslashed, comment
from stringgrammar.exporters.options import STAGES
from stringgrammar.exporters.targets import export
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.errors import InputError, display_width
from stringgrammar.model.folding import Fold
from stringgrammar.model.grammar import Grammar, Option
from stringgrammar.model.restrictions import Ask, Order, Restriction, simple_tests
from stringgrammar.model.symbols import Role
from stringgrammar.support.arguments import checked
from stringgrammar.support.progress import Progress, quiet

_HEAD = re.compile(r"^(?:restriction|avoid|(concord ))[^:]*: ?")
_MOST_CAUSES = 6


@checked
def show_stage(grammar: Grammar | BNF, stage: str, *, budget: float = 1, progress: Progress = quiet) -> str:
    """The text of the grammar after splitting, ordering, conjunction, substitution or reduction."""
    source = source_of(grammar)
    if stage not in STAGES:
        raise InputError(f"unknown stage '{stage}'; choose from {', '.join(STAGES)}")
    if stage == "reduction":
        bnf = eliminate_cached(source, budget, progress)
    elif source.variants:
        raise InputError(
            f"{source.name} is cut to the variants that its examples use; only reduction is left"
        )
    elif stage == "substitution":
        compiled = compiled_rules(source, budget, progress)
        rules = eliminate(rules_alone(source, compiled.profiles), budget, progress, reduces=False)
        bnf = CompiledRules(rules, len(compiled.profiles)).bnf_for(source, compiled.numbers(source))
    else:
        # A grammar that conjoins nothing has no third step.
        *_, (step, intermediate) = list(intermediates(source, budget).items())[: STAGES.index(stage) + 1]
        return "\n".join(_lines(intermediate, step)) + "\n"
    return export(bnf, "bnf", None, None, "en-US", budget, lambda _: None, stage=stage)


def strings_in(intermediate: IntermediateGrammar) -> Iterator[tuple[Nonterminal, str, str, tuple[str, ...]]]:
    """Each nonterminal with a name, what sets it apart, and the restrictions that asked for that."""
    grammar = intermediate.grammar
    names = Names([*grammar.by_name, *(category.name for category in grammar.lexicon.categories)])
    for each in intermediate.nonterminals:
        parts = [part for part in (each.piece, *each.context) if part and each.role is Role.STRING]
        name = joined(each.source, *(part.label for part in parts))
        if parts and not names.claim(name):
            name = names.numbered(name, each.source)
        causes = tuple(sorted({cause for part in parts for cause in part.causes}))
        text = "; ".join(part.text for part in parts)
        yield each, backslashed(name) if each.role is Role.LITERAL else name, text, causes


def _lines(intermediate: IntermediateGrammar, step: str) -> Iterator[str]:
    grammar, size, found = intermediate.grammar, intermediate.step(step).size, list(strings_in(intermediate))
    yield f"# {grammar.name} after {step}. Strings: {size.strings:,}. Options: {size.options:,}."
    if shapes := ", ".join(dict.fromkeys(each.shape.name for each in grammar.befores)):
        yield from comment(f"What words ask of the next word is left too: {shapes}.", "#")
    yield f"start {' '.join(grammar.starts)}"
    names, ranks = [name for _, name, *_ in found], {name: at for at, name in enumerate(grammar.by_name)}
    strings = [row for row in found if row[0].role is Role.STRING and row[0].source]
    for each, name, text, causes in sorted(strings, key=lambda row: (ranks[row[0].source], bool(row[2]))):
        string, origin = grammar.by_name[each.source], f"from {grammar.spelled(each.source)}"
        yield ""
        if text or string.written:
            yield from comment(described(f"{origin}: {text}" if text else origin, causes), "#")
        is_set = string.is_set and step == SPLIT
        head = f"adjuncts {name} =" if is_set else f"{name} ="
        if not each.rules:
            yield f"{head}  # no option is left"
        for rule in each.rules:
            fold, _, number, *_ = rule.shape
            option = Option(()) if number is None or fold is Fold.SHARE else string.options[number]
            yield f"{head} {option_text(option, [names[element] for element in rule.rhs], grammar)}"
            head = "/".rjust(display_width(head))
            yield from _left(rule, option, grammar, len(head) + 5)
        for order in (order for order in grammar.orders if is_set and order.string == string.name):
            yield from wrapped(stated(order, grammar), 4)
        if each.row and string.conjunction:
            zeroing = " ".join(string.conjunction.zeroing)
            yield f"conjoin {name} with {names[each.row.joiner]}{zeroing and ' zeroing '}{zeroing}"
            yield from _left(each.row, Option(()), grammar, 4)


def _left(rule: Rule | ConjunctRow, option: Option, grammar: Grammar, indent: int) -> Iterator[str]:
    sources = [source for formula, source in (*rule.conditions, *rule.penalties) if formula != TRUE]
    texts = [stated(each, grammar) if each else "a conjunct must have words of its own" for each in sources]
    for text in dict.fromkeys([*texts, *features_of(option, grammar)]):
        yield from wrapped(text, min(indent, WIDTH // 3))


def option_text(option: Option, elements: list[str], grammar: Grammar) -> str:
    if option.core is not None and len(elements) == len(option.elements) > 1 and not grammar.has_features:
        elements[option.core] = f"^{elements[option.core]}"
    return (f"{option.label}: " if option.label else "") + (" ".join(elements) or "empty")


def features_of(option: Option, grammar: Grammar) -> list[str]:
    return [f"features: {option.place.text.strip()}"] if grammar.has_features and option.place else []


def stated(statement: Restriction | Order, grammar: Grammar) -> str:
    """Its name, its kind, and its test as the author wrote it. Those of a cut to examples have no text."""
    test, heads = _HEAD.subn(r"\1", " ".join(re.sub(r"\s#.*", "", statement.statement).split()))
    if test and not heads and isinstance(statement, Restriction):  # the statement is a whole definition
        asks = (each for each in simple_tests(statement.test) if isinstance(each, Ask))
        test = ", ".join(dict.fromkeys(f"{each.element.name}[{statement.name}]" for each in asks))
    return f"{statement.name}, {' '.join(sorted(kinds_of(statement, grammar)))}{test and ': '}{test}"


def described(text: str, causes: Sequence[str]) -> str:
    more = f" and {len(causes) - _MOST_CAUSES} more" * (len(causes) > _MOST_CAUSES)
    return f"{text} [{', '.join(causes[:_MOST_CAUSES])}{more}]" if causes else text


def wrapped(text: str, indent: int) -> list[str]:
    lines = textwrap.wrap(text, WIDTH - indent, subsequent_indent="    ", break_long_words=False)
    return [" " * indent + line for line in lines]
