"""What leaving out a restriction saves, measured by eliminating the grammar without it."""

import re
from collections import Counter
from typing import NamedTuple

from stringgrammar.elimination.cache import compilation_of, eliminate_cached
from stringgrammar.elimination.pipeline import SUBSTITUTED
from stringgrammar.elimination.selection import relaxed, restriction_kinds
from stringgrammar.growth.attribution import added_options, added_symbols
from stringgrammar.model.bnf import BNF, Stage, source_of
from stringgrammar.model.errors import BudgetError, GrammarError
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.symbols import Role
from stringgrammar.support.arguments import checked
from stringgrammar.support.progress import Progress, quiet

USUAL_SAVINGS = 10


class Saving(NamedTuple):
    """How many fewer there are after substitution. They are None if the `note` says that it cannot be told."""

    restriction: str
    kind: str
    strings: int | None = None
    options: int | None = None
    word_classes: int | None = None
    note: str = "cannot be eliminated without it"


@checked
def savings(
    grammar: Grammar | BNF, n: int = USUAL_SAVINGS, *, budget: float = 1, progress: Progress = quiet
) -> list[Saving]:
    """The savings of the `n` restrictions or features that seem to cost most, the largest first."""
    source = source_of(grammar)
    if n <= 0 or source.variants:  # such a cut has lost what the restrictions rule out
        return []
    bnf = grammar if isinstance(grammar, BNF) else eliminate_cached(source, budget, progress)
    # `before` statements are eliminated later than substitution.
    kinds = {name: kind for name, kind in restriction_kinds(source).items() if kind != "next word"}
    names, whole, found = _costliest(bnf, list(kinds))[:n], by_papers_steps(bnf), []
    for number, name in enumerate(names, 1):

        def told(step: str, made: int, task: str = f"without {name} ({number} of {len(names)})") -> None:
            progress(f"{step} {task}", made)

        told("strings", 0)
        try:
            size = substituted_size(relaxed(source, [name]), budget, told)
        except (BudgetError, GrammarError):
            found.append(Saving(name, kinds[name]))
            continue
        saved = (
            whole.strings - size.strings,
            whole.options - size.options,
            whole.word_classes - size.word_classes,
        )
        note = "larger without it" if saved[0] < 0 else "more options without it" if saved[1] < 0 else ""
        found.append(Saving(name, kinds[name], *saved, note))
    return sorted(found, key=lambda each: (each.strings is not None, *each[2:5]), reverse=True)


def by_papers_steps(bnf: BNF) -> Stage:
    return next(step.size for step in bnf.steps if step.size.stage == SUBSTITUTED)


def substituted_size(grammar: Grammar, budget: float, progress: Progress) -> Stage:
    return compilation_of(grammar).substituted_size(grammar, budget, progress)


def _costliest(bnf: BNF, names: list[str]) -> list[str]:
    if bnf.source.has_features:
        # A share goes to the last feature of a path, such as AGR.NUM, but leaving out any of them saves.
        named = Counter(name for each in bnf.symbols for name in set(re.split(r"[.; ]", each.narrowing)))
        return sorted(names, key=named.__getitem__, reverse=True)
    strings, options = added_symbols(bnf, Role.STRING, bnf.source.by_name), added_options(bnf)
    return sorted(names, key=lambda name: (strings.get(name, 0), options.get(name, 0)), reverse=True)
