"""The report's tables, as pandas frames."""

from collections import Counter, defaultdict
from dataclasses import astuple, replace
from operator import sub
from pathlib import Path

import pandas as pd

from stringgrammar.cfg.written import written_rules
from stringgrammar.elimination.selection import restriction_kinds, statements
from stringgrammar.growth.attribution import added_options, added_symbols
from stringgrammar.growth.savings import Saving, by_papers_steps, substituted_size
from stringgrammar.model.bnf import BNF
from stringgrammar.model.symbols import Role
from stringgrammar.support.progress import Progress

SHARING, SHORTHAND = "(sharing)", "(shorthand)"
# Salkoff & Sager's figures for their grammar of English.
_PAPER_BEFORE, _PAPER_AFTER, _PAPER_CONJUNCTION = 200, 2_000, 5


def by_stage(bnf: BNF) -> pd.DataFrame:
    return pd.DataFrame(
        map(astuple, bnf.stages), columns=["stage", "strings", "options", "word_classes", "symbols"]
    )


def by_string(bnf: BNF) -> pd.DataFrame:
    made = [symbol for symbol in bnf.symbols if symbol.role is Role.STRING]
    unshared = Counter(symbol.source for symbol in made)
    variants = {symbol.name for symbol in made if not symbol.helper}
    causes: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for symbol in made:
        causes[symbol.source].update(symbol.restrictions)
    written = [each for each in written_rules(bnf) if not each.is_word_class]
    strings = Counter(each.source for each in written)
    helpers = Counter(each.source for each in written if each.name not in variants)
    options = Counter(each.source for each in written for _ in each.options)
    stated = Counter({each.name: 0 if each.written else len(each.options) for each in bnf.source.strings})
    rows = [
        (
            name,
            stated[name],
            strings[name],
            helpers[name],
            options[name],
            _commonest(causes[name]),
            unshared[name],
        )
        for name in {**stated, **strings}
    ]
    columns = ["string", "source_options", "strings", "helpers", "options", "split_most_by", "before_sharing"]
    return _largest_first(pd.DataFrame(rows, columns=columns), ["strings", "options"])


def by_saving(savings: list[Saving]) -> pd.DataFrame:
    columns = ["restriction", "kind", "saved_strings", "saved_options", "saved_word_classes", "note"]
    return pd.DataFrame(savings, columns=columns, dtype=object)


def by_restriction(bnf: BNF) -> pd.DataFrame:
    grammar = bnf.source
    strings = added_symbols(bnf, Role.STRING, grammar.by_name)
    classes = added_symbols(bnf, Role.WORD_CLASS, (category.name for category in grammar.lexicon.categories))
    options = added_options(bnf)
    touched = Counter(cause for s in bnf.symbols if s.role is Role.STRING for cause in s.restrictions)
    kinds = restriction_kinds(grammar)
    places = {
        name: f"{Path(each.place.file).name}:{each.place.line}"
        for name, each in reversed(statements(grammar))
    }
    rows = [
        (
            name,
            kinds.get(name, ""),
            places.get(name, ""),
            *(added.get(name, 0.0) for added in (strings, options, classes)),
            touched[name],
        )
        for name in dict.fromkeys([*kinds, *sorted({*strings, *options, *classes})])
    ]
    short = [len(string.options) for string in grammar.strings if string.written]
    before, after = (astuple(stage)[1:4] for stage in bnf.stages[-2:])
    for name, gain in ((SHORTHAND, [len(short), sum(short), 0]), (SHARING, list(map(sub, after, before)))):
        if any(gain):
            rows.append((name, "", "", *map(float, gain), 0))
    columns = [
        "restriction",
        "kind",
        "place",
        "added_strings",
        "added_options",
        "added_word_classes",
        "strings_touched",
    ]
    return _largest_first(pd.DataFrame(rows, columns=columns), columns[3:6])


def by_category(bnf: BNF) -> pd.DataFrame:
    lexicon = bnf.source.lexicon
    entries = Counter(entry.category for entry in lexicon.entries)
    unshared = Counter(symbol.source for symbol in bnf.symbols if symbol.role is Role.WORD_CLASS)
    written = [each for each in written_rules(bnf) if each.is_word_class]
    classes = Counter(each.source for each in written)
    listed = Counter(each.source for each in written for _ in each.words())
    names = (category.name for category in lexicon.categories)
    rows = [(name, entries[name], classes[name], listed[name], unshared[name]) for name in names]
    frame = pd.DataFrame(
        rows, columns=["category", "entries", "word_classes", "entries_in_classes", "before_sharing"]
    )
    return _largest_first(frame, ["word_classes", "entries"])


def beside_the_paper(bnf: BNF, budget: float, progress: Progress) -> pd.DataFrame:
    """The cost of conjunction is measured by eliminating the grammar once more, without it."""
    grammar, before, after = bnf.source, bnf.stages[0].strings, by_papers_steps(bnf)
    conjoins = any(string.conjunction for string in grammar.strings) and not grammar.variants
    plain = after
    if conjoins:
        strings = tuple(replace(string, conjunction=None) for string in grammar.strings)
        plain = substituted_size(replace(grammar, strings=strings), budget, progress)
    rows: list[tuple[str, float, int]] = [
        ("strings with restrictions", before, _PAPER_BEFORE),
        (f"strings without restrictions{', conjunction left out' * conjoins}", plain.strings, _PAPER_AFTER),
        ("growth factor", ratio(plain.strings, before), _PAPER_AFTER // _PAPER_BEFORE),
    ]
    if conjoins:
        rows.append(
            ("further factor for conjunction", ratio(after.strings, plain.strings), _PAPER_CONJUNCTION)
        )
    return pd.DataFrame(rows, columns=["measure", "this_grammar", "paper"], dtype=object)


def ratio(after: int, before: int) -> float:
    return round(after / before, 1) if before else 0.0


def _commonest(causes: Counter[str]) -> str:
    names = [name for name, _ in causes.most_common(3)]
    return ", ".join(names) + (", …" if len(causes) > len(names) else "")


def _largest_first(frame: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    return frame.sort_values(columns, ascending=False, kind="stable", ignore_index=True)
